"""One pktsync_task: giving it inputs and options, and solving it so that Ctrl-C is heard."""

from __future__ import annotations

import collections
import ctypes
import itertools
import sys
import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from . import _library as c
from ._errors import FailureError, InputError, ViolationError
from ._graphs import Attributes, Graph
from ._sources import Demands

Row = dict[str, Any]

POLL_SECONDS = 0.05  # a signal that another thread takes does not end a wait
CANCEL_SECONDS = 0.5  # a phase that cannot be cancelled is then left to end by itself


class Option(NamedTuple):
    name: str
    kind: int
    placeholder: str
    help: str


def encode(text: str) -> bytes:
    if "\0" in text:
        raise InputError(f"{text!r} holds a null character")
    return text.encode("utf-8", "surrogateescape")


def decode(text: bytes | None) -> str:
    return (text or b"").decode("utf-8", "replace")


def array(element: Any, values: Sequence[Any]) -> Any:
    return (element * len(values))(*values)


def read_value(report: int, key: bytes) -> Any:
    library = c.library()
    kind = library.pktsync_report_type(report, key)
    if kind in (c.BOOLEAN, c.INTEGER):
        number = library.pktsync_report_integer(report, key)
        return bool(number) if kind == c.BOOLEAN else number
    if kind == c.REAL:  # to the digits of the command's JSON, which hide rounding errors
        return float(f"{library.pktsync_report_real(report, key):.15g}")
    return decode(library.pktsync_report_string(report, key)) if kind == c.STRING else None


def read_report(report: int) -> Row:
    keys = (c.library().pktsync_report_key(report, index) for index in itertools.count())
    return {decode(key): read_value(report, key) for key in itertools.takewhile(bool, keys)}


class Task:
    """A task remembers what it has refused, so only `solve` checks a status."""

    handle = None

    def __init__(self, command: str) -> None:
        self.library = c.library()
        self.handle = self.library.pktsync_new(encode(command))
        self.reports: list[Row] = []

    def __del__(self) -> None:
        if self.handle:
            self.library.pktsync_free(self.handle)

    def options(self) -> list[Option]:
        pointers = (self.library.pktsync_option_at(self.handle, i) for i in itertools.count())
        structs = (pointer.contents for pointer in itertools.takewhile(bool, pointers))
        return [Option(decode(s.name), s.kind, decode(s.placeholder), decode(s.help))
                for s in structs]

    def set(self, name: str, value: str | None) -> None:
        self.library.pktsync_set(self.handle, encode(name),
                                 None if value is None else encode(value))

    def add_input(self, name: str) -> None:
        self.library.pktsync_add_input(self.handle, encode(name))

    def add_graph(self, graph: Graph, both_ways: bool) -> None:
        """With `both_ways`, each edge is two links with consecutive numbers, as in a file."""
        links = []
        for edge, (start, end) in enumerate(graph.edges):
            links.append((start, end, edge))
            if both_ways and start != end:
                links.append((end, start, edge))
        self.library.pktsync_add_network(self.handle, len(graph.names), len(links),
                                         array(ctypes.c_uint32, [link[0] for link in links]),
                                         array(ctypes.c_uint32, [link[1] for link in links]))
        self.add_attributes(self.library.pktsync_add_node_attribute, graph.node_attributes)
        self.add_attributes(self.library.pktsync_add_link_attribute,
                            {name: [values[edge] for _, _, edge in links]
                             for name, values in graph.edge_attributes.items()})

    def add_attributes(self, add: Any, attributes: Attributes) -> None:
        for name, values in attributes.items():
            texts = [None if value is None else encode(value) for value in values]
            add(self.handle, encode(name), array(ctypes.c_char_p, texts))

    def add_demands(self, demands: Demands) -> None:
        self.library.pktsync_add_traffic(self.handle, len(demands.packets),
                                         array(ctypes.c_uint32, demands.sources),
                                         array(ctypes.c_uint32, demands.destinations),
                                         array(ctypes.c_double, demands.packets))

    def is_sweep(self) -> bool:
        return bool(self.library.pktsync_is_sweep(self.handle))

    def writes_standard_output(self) -> bool:
        return bool(self.library.pktsync_writes_standard_output(self.handle))

    def text(self) -> str:
        return decode(self.library.pktsync_report_text(self.library.pktsync_result(self.handle)))

    def solve(self, warn: Callable[[str], None]) -> None:
        """Fills `reports`. Python hears signals only between calls into C, so the work is done in
        a thread, which keeps the task alive. The caller's thread passes warnings on meanwhile."""
        messages: collections.deque[str] = collections.deque()
        outcome: list[int | BaseException] = []
        done = threading.Event()

        def take_warning(_: int, message: bytes) -> int:
            messages.append(decode(message))
            return 0

        def take_log(_: int, line: bytes) -> int:
            print("pktsync:", decode(line), file=sys.stderr)
            return 0

        def take_report(_: int, report: int) -> int:
            try:
                self.reports.append(read_report(report))
            except BaseException as error:  # ctypes would only print it
                outcome.append(error)
            return len(outcome)

        def work() -> None:
            callbacks = (c.WarningCallback(take_warning), c.ReportCallback(take_report),
                         c.WarningCallback(take_log))
            self.library.pktsync_on_warning(self.handle, callbacks[0], None)
            self.library.pktsync_on_report(self.handle, callbacks[1], None)
            self.library.pktsync_on_log(self.handle, callbacks[2], None)
            outcome.append(self.library.pktsync_solve(self.handle))
            done.set()

        try:
            threading.Thread(target=work, name="pktsync", daemon=True).start()
            finished = False
            while not finished:
                finished = done.wait(POLL_SECONDS)
                while messages:
                    warn(messages.popleft())
        except BaseException:
            self.library.pktsync_cancel(self.handle)
            done.wait(CANCEL_SECONDS)
            raise
        if isinstance(outcome[0], BaseException):
            raise outcome[0]
        if outcome[0] != c.OK:
            kind = {c.VIOLATION: ViolationError, c.BAD_INPUT: InputError}.get(outcome[0])
            raise (kind or FailureError)(decode(self.library.pktsync_error(self.handle)))
