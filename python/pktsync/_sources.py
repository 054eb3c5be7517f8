"""What a task reads, in forms that can be given to the library again later."""

from __future__ import annotations

import os
import stat
from typing import NamedTuple, Union

from ._errors import Error

LARGEST_COPY = 4 << 20  # bytes


class Text(NamedTuple):
    """The content of a temporary file. Messages call it `name`."""

    name: str
    content: bytes
    header_lines: int | None = None  # those of a table that messages do not count as rows


class Demands(NamedTuple):
    """Traffic between a graph's nodes, by their numbers."""

    sources: list[int]
    destinations: list[int]
    packets: list[int]


def version_of(path: str) -> tuple[int, int, int] | None:
    """What changes when a regular file does; None for anything else."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


class Named:
    """A file, a generator or a pattern. A small file is copied, and a large one is watched."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.version = version_of(name)
        self.path = os.path.abspath(name) if self.version else name
        self.is_stream = name == "-" or not self.version and os.path.exists(name)
        self.copy = None
        if self.version and self.version[1] <= LARGEST_COPY and os.access(name, os.R_OK):
            with open(name, "rb") as file:
                self.copy = Text(os.path.basename(name), file.read())

    def again(self) -> Source:
        """The same input, whatever has become of the file or the working folder."""
        if self.copy:
            return self.copy
        if self.is_stream:
            raise Error(f"{self.name} cannot be read twice")
        if self.version and version_of(self.path) != self.version:
            raise Error(f"{self.name} has changed since the run")
        return self.path


Source = Union[str, Named, Text]
