"""Traffic, shops, jobs and other tables, from Python's containers to the library's CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ._errors import ArgumentError, InputError
from ._graphs import Graph, keyword, node_name
from ._sources import Demands, Text
from ._values import is_boolean, is_collection, is_frame, is_missing, is_number, text_of

SOURCES = {"source", "src", "from", "origin"}
NODES = SOURCES | {"destination", "dst", "dest", "to", "target", "machine", "node"}
TRAFFIC = ["source", "destination", "demand"]  # the heading "packets" would forbid other units
SHOP = ["type", "machine", "time"]


class Table(NamedTuple):
    header: list[str]  # without one, the columns are in the library's order
    rows: list[Sequence[Any]]
    is_matrix: bool = False


def table_of(value: Any, name: str) -> Table:
    """From a DataFrame, a dict of columns, or rows that are dicts or sequences."""
    if is_frame(value):
        frame = value.reset_index() if any(value.index.names) else value
        numbered = list(frame.columns) == list(range(frame.shape[1]))
        return Table([] if numbered else [str(column) for column in frame.columns],
                     list(frame.itertuples(index=False, name=None)))
    if isinstance(value, Mapping) and all(map(is_collection, value.values())):
        if len({len(column) for column in value.values()}) > 1:
            raise InputError(f"{name}: the columns differ in length")
        return Table([str(column) for column in value], list(zip(*value.values())))
    rows = list(value) if is_collection(value) and not isinstance(value, Mapping) else [None]
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(key for row in rows for key in row))
        return Table([str(key) for key in header],
                     [[row.get(key) for key in header] for row in rows])
    if all(is_collection(row) and not isinstance(row, Mapping) for row in rows):
        return Table([], [list(row) for row in rows])
    raise ArgumentError(f"{name}: give a path, a DataFrame or a list of rows, not this "
                        f"{type(value).__name__}")


def shop_table(value: Any) -> Table:
    """A shop may also be a list or a dict of jobs, each a list of (machine, time)."""
    if is_collection(value) and not is_frame(value):
        value = value if isinstance(value, Mapping) else list(value)
        jobs = list(value.items() if isinstance(value, Mapping) else enumerate(value))
        if all(is_collection(steps) and all(is_collection(step) and len(step) == 2
                                            for step in steps) for _, steps in jobs):
            return Table(SHOP, [(job, *step) for job, steps in jobs for step in steps])
    return table_of(value, "the shop")


def pairs_table(items: Iterable[tuple[Any, Any]]) -> Table:
    """From {(source, destination): amount}, or {source: {destination: amount}}."""
    rows: list[Sequence[Any]] = []
    for key, amount in items:
        if isinstance(amount, Mapping):
            rows += [(key, *item) for item in amount.items()]
        elif isinstance(key, tuple) and len(key) == 2:
            rows.append((*key, amount))
        else:
            raise ArgumentError(f"the traffic: the key {key!r} is not a pair (source, destination)")
    return Table(TRAFFIC, rows)


def matrix_table(rows: list[Sequence[Any]]) -> Table:
    if any(len(row) != len(rows) for row in rows):
        raise InputError("the traffic: a matrix must be square; give rows of (source, destination, "
                         "packets) as tuples or dicts")
    # On one line, as a series of one matrix, its first row and column cannot be taken for labels.
    return Table([], [[0 if is_missing(cell) else cell for row in rows for cell in row]], True)


def frame_table(frame: Any) -> Table:
    """A DataFrame has a row for each demand if a column is the source. Otherwise it is a matrix."""
    sources, destinations = list(frame.index), list(frame.columns)
    headings = set(map(keyword, destinations))
    in_index = set(map(keyword, frame.index.names)) if frame.index.nlevels > 1 else set()
    if (headings | in_index) & SOURCES and set(sources) != set(destinations):
        return table_of(frame, "the traffic")
    rows = list(frame.itertuples(index=False, name=None))
    if sources == list(range(len(sources))):
        is_square = len(sources) == len(destinations)
        if destinations == list(range(len(destinations))):
            return matrix_table(rows) if is_square else traffic_table(rows)
        if is_square:
            sources = destinations
        elif not all(map(is_number, destinations)):
            raise InputError("the traffic: give a square DataFrame, or one with the columns "
                             "source, destination and packets")
    return Table(TRAFFIC, [(source, destination, amount) for source, row in zip(sources, rows)
                           for destination, amount in zip(destinations, row)
                           if not is_missing(amount) and amount != 0])


def traffic_table(value: Any) -> Table:
    if is_frame(value):
        return frame_table(value)
    if hasattr(value, "toarray"):  # a sparse matrix of scipy
        value = value.toarray()
    if hasattr(value, "items"):  # a dict, or a Series of pandas
        if all(isinstance(key, str) for key in value.keys()) and any(
                is_collection(item) and not isinstance(item, Mapping) for _, item in value.items()):
            return table_of(value, "the traffic")
        return pairs_table(value.items())
    if not is_collection(value):
        raise ArgumentError("traffic is a path, a pattern, a dict of pairs, a matrix or a "
                            f"DataFrame, not {type(value).__name__}")
    rows = value.tolist() if hasattr(value, "tolist") else list(value)
    table = table_of(rows, "the traffic")
    widths = {len(row) for row in table.rows}
    if table.header or not rows:
        return Table(table.header or TRAFFIC, table.rows)
    if not all(isinstance(row, tuple) for row in rows) or widths not in ({2}, {3}):
        return matrix_table(table.rows)
    if widths == {len(rows)} and all(is_number(cell) for row in rows for cell in row):
        raise InputError("the traffic: these tuples could be demands or a matrix; give demands as "
                         "a dict of pairs, or a matrix as lists")
    return Table(TRAFFIC[:widths.pop()], table.rows)


def demands_of(table: Table, graph: Graph) -> Demands | None:
    """The traffic as arrays, if it has only pairs and counts that a double holds exactly."""
    if table.header != TRAFFIC or not table.rows or not all(
            is_number(count) and 0 <= count <= 2 ** 53 and count % 1 == 0
            for _, _, count in table.rows):
        return None
    return Demands([graph.number_of(row[0]) for row in table.rows],
                   [graph.number_of(row[1]) for row in table.rows],
                   [int(row[2]) for row in table.rows])


def cell_text(heading: str, value: Any, graph: Graph | None) -> str:
    is_empty = isinstance(value, str) and not value and not (graph and value in graph)
    if is_empty or is_missing(value):
        return ""
    if heading in NODES:
        name = node_name(value, graph)
        return "'" + name if name[:1] in "=+-@'" else name  # the library takes the guard off
    if heading in ("path", "links") and is_collection(value):
        item_heading = "node" if heading == "path" else "link"
        return ">".join(cell_text(item_heading, item, graph) for item in value)
    return text_of(int(value) if is_boolean(value) else value)


def as_text(table: Table, name: str, graph: Graph | None) -> Text:
    stream = io.StringIO()
    quoting = csv.QUOTE_MINIMAL if table.is_matrix else csv.QUOTE_ALL
    writer = csv.writer(stream, quoting=quoting, lineterminator="\n")
    if table.header:
        writer.writerow(table.header)
    headings = [keyword(heading) for heading in table.header]
    for row in table.rows:
        writer.writerow(cell_text(heading, value, graph)
                        for heading, value in zip(headings or [""] * len(row), row))
    return Text(name, stream.getvalue().encode("utf-8", "replace"),
                1 if table.header or table.is_matrix else 0)


def with_header(table: Table, columns: Sequence[str], name: str) -> Table:
    """Names the columns of a table that lacks a header, so that its nodes can be told."""
    width = max(map(len, table.rows), default=len(columns))
    if not table.header and width > len(columns):
        raise InputError(f"{name}: a row has {width} values; give at most {', '.join(columns)}")
    return table if table.header else Table(list(columns[:width]), table.rows)
