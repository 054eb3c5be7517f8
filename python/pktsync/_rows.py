"""The library's CSV as rows of numbers and nodes."""

from __future__ import annotations

import csv
import functools
import io
import re
from collections.abc import Callable
from typing import Any

from ._graphs import Graph
from ._task import Row

WHOLE = re.compile(r"0|-?[1-9][0-9]{0,18}")
REALS = {"utilization", "dual_price", "mean_arrival"}


def unguarded(cell: str) -> str:
    return cell[1:] if re.match(r"'[=+\-@']", cell) else cell


def plain(text: str) -> Any:
    return int(text) if WHOLE.fullmatch(text) else text


def number(cell: str) -> Any:
    return None if not cell else int(cell) if cell.isdigit() else float(cell)


def split_path(cell: str, graph: Graph | None) -> tuple[Any, ...]:
    """The name of a graph's node may itself hold a ">"."""
    if not graph:
        return tuple(plain(unguarded(part)) for part in cell.split(">"))
    nodes, name = [], ""
    for part in cell.split(">"):
        name += part if name else unguarded(part)
        if name in graph.nodes_by_name:
            nodes.append(graph.nodes_by_name[name])
            name = ""
        else:
            name += ">"
    return tuple(nodes)


def reader_of(column: str, command: str, graph: Graph | None) -> Callable[[str], Any]:
    nodes = graph.nodes_by_name if graph else {}
    if column in ("from", "to", "source", "destination") or (command, column) == ("place",
                                                                                  "machine"):
        return lambda cell: nodes.get(unguarded(cell), plain(unguarded(cell)))
    if column == "name" or (command, column) == ("place", "job"):
        return lambda cell: plain(unguarded(cell))
    if column in ("path", "links"):
        return lambda cell: split_path(cell, graph if column == "path" else None)
    if column in REALS:
        return lambda cell: float(cell) if cell else None
    return number


def read_rows(content: bytes, command: str, graph: Graph | None) -> list[Row]:
    lines = csv.reader(io.StringIO(content.decode("utf-8", "replace"), newline=""))
    header: list[str] = next(lines, [])
    readers = [functools.lru_cache(maxsize=None)(reader_of(column, command, graph))
               for column in header]
    return [{column: read(cell) for column, read, cell in zip(header, readers, line)}
            for line in lines]
