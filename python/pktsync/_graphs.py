"""Copies of networkx's and igraph's graphs, and the names by which the library knows the nodes."""

from __future__ import annotations

import collections
import difflib
import json
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Optional

from ._errors import ArgumentError, InputError
from ._values import is_collection, is_missing, is_number, text_of

Attributes = dict[str, list[Optional[str]]]

LONGEST_VALUE = 1023  # bytes
TYPES = {"type", "nodetype", "devicetype", "device", "kind", "role"}
FLAGS = {"switch", "isswitch"}
FLAG_VALUES = {"1", "true", "yes", "0", "false", "no"}
COORDINATES = {"x", "y", "longitude", "lon", "lng", "latitude", "lat"}


def keyword(name: object) -> str:
    """A heading or an attribute's name, as the library compares it."""
    return "".join(filter(str.isalnum, str(name).lower()))


def has_meaning(name: str, value: object) -> bool:
    """Whether the library uses this attribute of a node. It refuses any other."""
    word = keyword(name)
    return (word in TYPES or word in COORDINATES and is_number(value)
            or word in FLAGS and text_of(value).lower() in FLAG_VALUES)


def node_attributes(given: Mapping[Any, Any]) -> dict[str, Any]:
    place = given.get("pos", ())
    merged = {**dict(zip("xy", place if is_collection(place) else ())), **given}
    return {name: value for name, value in merged.items() if has_meaning(name, value)}


def columns_of(records: Sequence[Mapping[Any, Any]]) -> Attributes:
    """Leaves out what cannot be a capacity, a delay or a type, such as a link's geometry."""
    columns: Attributes = collections.defaultdict(lambda: [None] * len(records))
    for index, record in enumerate(records):
        for name, value in record.items():
            if name != "" and not is_missing(value) and not is_collection(value):
                text = text_of(value)
                if len(text.encode("utf-8", "replace")) <= LONGEST_VALUE:
                    columns[str(name)][index] = text
    return dict(columns)


def distinct_names(nodes: Sequence[Any]) -> list[str]:
    """Nodes that would read alike, such as 1 and "1", get their positions after an @."""
    names = [unicodedata.normalize("NFC", " ".join(text_of(node).split())) for node in nodes]
    while True:
        uses = collections.Counter(names)
        if len(uses) == len(names) and "" not in uses:
            return names
        names = [name if name and uses[name] == 1 else f"{name}@{index}"
                 for index, name in enumerate(names)]


class Graph:
    """Nodes are numbered in the graph's order, and `edges` holds pairs of those numbers."""

    def __init__(self, nodes: list[Any], node_data: Iterable[Mapping[Any, Any]],
                 edges: list[tuple[int, int]], edge_data: Sequence[Mapping[Any, Any]],
                 directed: bool) -> None:
        self.edges, self.directed = edges, directed
        self.names = distinct_names(nodes)
        self.nodes_by_name = dict(zip(self.names, nodes))
        self.numbers: dict[Any, int] = {name: number for number, name in enumerate(self.names)}
        self.numbers.update((node, number) for number, node in enumerate(nodes))
        self.node_attributes = columns_of([node_attributes(data) for data in node_data])
        self.node_attributes["label"] = list(self.names)
        self.edge_attributes = columns_of(edge_data)

    def __contains__(self, node: object) -> bool:
        try:
            return node in self.numbers or text_of(node) in self.numbers
        except TypeError:  # it cannot be hashed
            return False

    def number_of(self, node: object) -> int:
        """The library would take an unknown name such as 0 for a position, so it is caught here."""
        if node not in self:
            guesses = difflib.get_close_matches(text_of(node), self.names, 1)
            hint = f"; did you mean {self.nodes_by_name[guesses[0]]!r}?" if guesses else ""
            raise InputError(f"the graph has no node {node!r}{hint}")
        return self.numbers[node if node in self.numbers else text_of(node)]

    def as_json(self) -> bytes:
        """Node-link JSON, for a sweep of several graphs: a task takes only one as arrays."""
        def record(columns: Attributes, index: int) -> dict[str, Any]:
            return {name: values[index] for name, values in columns.items() if values[index]}

        nodes = [{**record(self.node_attributes, number), "id": name}
                 for number, name in enumerate(self.names)]
        links = [{**record(self.edge_attributes, number),
                  "source": self.names[start], "target": self.names[end]}
                 for number, (start, end) in enumerate(self.edges)]
        return json.dumps({"directed": self.directed, "multigraph": True, "nodes": nodes,
                           "links": links}).encode()


def from_networkx(graph: Any) -> Graph:
    numbers = {node: number for number, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    return Graph(list(numbers), (data for _, data in graph.nodes(data=True)),
                 [(numbers[start], numbers[end]) for start, end, _ in edges],
                 [data for _, _, data in edges], graph.is_directed())


def igraph_nodes(graph: Any) -> list[Any]:
    for attribute in ("name", "_nx_name", "label"):
        if attribute in graph.vs.attributes():
            nodes = graph.vs[attribute]
            if len(set(nodes)) == len(nodes) and not any(map(is_missing, nodes)):
                return list(nodes)
    return list(range(graph.vcount()))


def from_igraph(graph: Any) -> Graph:
    """A vertex also goes by its index, unless some vertex has a number as its name."""
    nodes = igraph_nodes(graph)
    copy = Graph(nodes, (vertex.attributes() for vertex in graph.vs), graph.get_edgelist(),
                 [edge.attributes() for edge in graph.es], graph.is_directed())
    if not any(name.isdigit() for name in copy.names):
        copy.numbers.update((index, index) for index in range(len(nodes)))
    return copy


def is_graph(value: object) -> bool:
    return hasattr(value, "is_directed") and (hasattr(value, "vs") or hasattr(value, "nodes"))


def copy_graph(graph: object) -> Graph:
    if not is_graph(graph):
        raise ArgumentError("a topology is a path, a generator such as 'ring:8', or a graph of "
                            f"networkx or igraph, not {type(graph).__name__}")
    return from_igraph(graph) if hasattr(graph, "vs") else from_networkx(graph)


def node_name(node: object, graph: Graph | None) -> str:
    return graph.names[graph.number_of(node)] if graph else text_of(node)
