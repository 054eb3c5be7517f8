"""A command with copies of its arguments, which can be carried out more than once."""

from __future__ import annotations

import os
import re
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Union

from ._errors import Error, PktsyncWarning
from ._graphs import Graph
from ._options import Setting, outputs_of
from ._sources import Demands, Named, Source, Text
from ._task import Row, Task

Input = Union[Source, Graph, Demands]

PREFIX = "pktsync-"


class Outcome(NamedTuple):
    reports: list[Row]
    text: str
    files: dict[str, bytes]  # by the option that writes each


class Scratch:
    """Temporary files, in a folder that is made only if one is needed."""

    def __init__(self) -> None:
        self.folder: tempfile.TemporaryDirectory[str] | None = None
        self.texts: dict[str, Text] = {}

    def path(self, *parts: str) -> str:
        self.folder = self.folder or tempfile.TemporaryDirectory(prefix=PREFIX)
        path = os.path.join(self.folder.name, *parts)
        os.makedirs(os.path.dirname(path), exist_ok=True)
        return path

    def name_of(self, source: Source) -> str:
        if not isinstance(source, Text):
            return source if isinstance(source, str) else source.name
        # A picture's title shows the last part of the path.
        path = self.path(str(len(self.texts)), source.name.replace("/", "_"))
        with open(path, "wb") as file:
            file.write(source.content)
        self.texts[path] = source
        return path

    def hide(self, message: str) -> str:
        """Puts each input's own name for its file's, and a row from 0 for a line."""
        for path, text in self.texts.items():
            if text.header_lines is not None:
                first = text.header_lines + 1
                message = re.sub(re.escape(path) + r":(\d+)", lambda found: (
                    f"{path}, row {int(found[1]) - first}" if int(found[1]) >= first else path),
                    message)
            message = message.replace(path, text.name)
        return message

    def hide_in(self, content: bytes) -> bytes:
        """Pages and a sweep's rows name their inputs. Resumed rows may name an earlier folder."""
        if not self.texts:
            return content
        folders = re.escape(os.fsencode(os.path.join(tempfile.gettempdir(), PREFIX)))
        return re.sub(folders + rb"\w+/\d+/", b"", content)

    def hide_in_file(self, name: str) -> None:
        if not self.texts or name == "-" or name.startswith("/dev/") or not os.path.isfile(name):
            return
        path = Path(name).resolve()
        part = path.with_name(f".{path.name}.{os.getpid()}")
        part.write_bytes(self.hide_in(path.read_bytes()))
        shutil.copymode(path, part)
        part.replace(path)

    def close(self) -> None:
        if self.folder:
            self.folder.cleanup()


def warn(message: str) -> None:
    """Blames the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PktsyncWarning, stacklevel=level)


class Call(NamedTuple):
    command: str
    inputs: list[Input]
    settings: list[Setting]
    graph: Graph | None = None  # whose nodes the tables and the options hold

    def has(self, option: str) -> bool:
        return any(name == option for name, _ in self.settings)

    def is_sweep(self) -> bool:
        task = Task(self.command)
        for name, value in self.settings:
            if value is None or isinstance(value, str):
                task.set(name, value)
        return task.is_sweep()

    def reads_stream(self) -> bool:
        sources = [*self.inputs, *(value for _, value in self.settings)]
        return any(isinstance(source, Named) and source.is_stream for source in sources)

    def again(self) -> Call:
        """The call on the same inputs, without the user's output files. Other options depend on a
        trace, so that is still made."""
        settings = [(name, value.again() if isinstance(value, Named) else value)
                    for name, value in self.settings if name not in outputs_of(self.command)]
        if self.has("pcap") and "pcap" in outputs_of(self.command):
            settings.append(("pcap", os.devnull))
        inputs = [item.again() if isinstance(item, Named) else item for item in self.inputs]
        return self._replace(inputs=inputs, settings=settings)

    def prepare(self, task: Task, scratch: Scratch) -> None:
        for item in self.inputs:
            if isinstance(item, Graph):
                task.add_graph(item, both_ways=not item.directed and not self.has("undirected"))
            elif isinstance(item, Demands):
                task.add_demands(item)
            else:
                task.add_input(scratch.name_of(item))
        for name, value in self.settings:
            task.set(name, None if value is None else scratch.name_of(value))

    def solve(self, wanted: Iterable[str] = (), quiet: bool = False) -> Outcome:
        """`wanted` names the options whose files are to be kept in memory."""
        task, scratch = Task(self.command), Scratch()
        try:
            self.prepare(task, scratch)
            paths = {name: scratch.path(name) for name in wanted}
            for name, path in paths.items():
                task.set(name, path)
            task.solve(lambda message: None if quiet else warn(scratch.hide(message)))
            files = {name: scratch.hide_in(Path(path).read_bytes()) for name, path in paths.items()}
            for name, value in self.settings:
                if name in ("output", "html") and isinstance(value, str):
                    scratch.hide_in_file(value)
        except Error as error:
            error.args = (scratch.hide(str(error)),)
            raise
        finally:
            scratch.close()
        reports = [{key: scratch.hide(value) if isinstance(value, str) else value
                    for key, value in report.items()} for report in task.reports]
        return Outcome(reports, scratch.hide(task.text()), files)
