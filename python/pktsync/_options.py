"""Keyword arguments as the library's options. An option's kind and placeholder say what it takes.
"""

from __future__ import annotations

import difflib
import functools
import re
from collections.abc import Mapping
from typing import Any, Union

from . import _library as c
from ._errors import ArgumentError, InputError
from ._graphs import Graph, node_name
from ._sources import Named, Source
from ._tables import as_text, table_of, with_header
from ._task import Option, Task
from ._values import is_boolean, is_collection, is_path, text_of

Setting = tuple[str, Union[Source, None]]

SEPARATORS = {"FROM..TO": "..", "I/N": "/", "ATTR[:UNIT]": ":"}  # by placeholder, for a tuple


@functools.lru_cache(maxsize=None)
def options_of(command: str) -> dict[str, Option]:
    return {option.name: option for option in Task(command).options()}


@functools.lru_cache(maxsize=None)
def outputs_of(command: str) -> frozenset[str]:
    """The options that name a file to write: those for which "-" is standard output."""
    def is_output(name: str) -> bool:
        task = Task(command)
        task.set(name, "-")
        return task.writes_standard_output()

    return frozenset(name for name, option in options_of(command).items()
                     if option.kind == c.FILE and is_output(name))


def keyword_of(name: str) -> str:
    return name.replace("-", "_")


def find_option(command: str, keyword: str) -> Option:
    options = options_of(command)
    option = options.get(keyword.replace("_", "-"))
    if option:
        return option
    guesses = difflib.get_close_matches(keyword, list(map(keyword_of, options)), 1, 0.7)
    hint = f"did you mean {guesses[0]!r}?" if guesses else f"see pktsync.options({command!r})"
    raise ArgumentError(f"{command}() has no option {keyword!r}; {hint}")


def is_pair(value: Any, graph: Graph | None) -> bool:
    """Whether this is two nodes, rather than two pairs or two texts such as "A,B"."""
    if not isinstance(value, (tuple, list)) or len(value) != 2:
        return False
    if graph and all(node in graph for node in value):
        return True
    return not any(is_collection(node) or "," in text_of(node) for node in value)


def pair_text(value: Any, graph: Graph | None) -> str:
    if is_collection(value):
        return ",".join(node_name(node, graph) for node in value)
    return text_of(value)


def texts_of(option: Option, value: Any, graph: Graph | None) -> list[str]:
    """The values of an option that may be given more than once."""
    if option.placeholder == "NODE":
        is_one = not is_collection(value) or graph is not None and value in graph
        return [node if isinstance(node, str) and node == "each" else node_name(node, graph)
                for node in ([value] if is_one else value)]
    if option.placeholder == "A,B=RATE" and isinstance(value, Mapping):
        return [f"{pair_text(pair, graph)}={text_of(rate)}" for pair, rate in value.items()]
    if option.placeholder in ("A,B", "LINK"):
        is_one = not is_collection(value) or is_pair(value, graph) and (
            option.placeholder == "A,B" or isinstance(value, tuple))  # a list may number links
        return [pair_text(pair, graph) for pair in ([value] if is_one else value)]
    return [text_of(item) for item in (value if is_collection(value) else [value])]


def flag_settings(command: str, name: str, value: Any) -> list[Setting]:
    if not is_boolean(value) and not (isinstance(value, int) and value in (0, 1)):
        raise ArgumentError(f"{keyword_of(name)} takes True or False, not {value!r}")
    if value:
        return [(name, None)]
    return [("no-" + name, None)] if "no-" + name in options_of(command) else []


def file_source(command: str, option: Option, value: Any, graph: Graph | None) -> Source:
    keyword = keyword_of(option.name)
    if option.name in outputs_of(command):
        if not is_path(value):
            raise ArgumentError(f"{keyword} takes a path to write, or True, not {value!r}")
        return text_of(value)
    if is_path(value):
        return Named(text_of(value))
    table = table_of(value, keyword)
    columns = re.match(r"(\w+(?:,\w+)+) rows", option.help)
    if columns and all(len(row) == columns[1].count(",") + 1 for row in table.rows):
        table = with_header(table, columns[1].split(","), keyword)
    return as_text(table, keyword, graph)


def settings_of(command: str, option: Option, value: Any, graph: Graph | None) -> list[Setting]:
    name, keyword = option.name, keyword_of(option.name)
    if option.kind == c.FLAG:
        return flag_settings(command, name, value)
    if is_boolean(value):
        raise ArgumentError(f"{keyword} takes a value ({option.placeholder}), not {value}")
    if option.kind == c.FILE:
        return [(name, file_source(command, option, value, graph))]
    if option.kind in (c.VALUES, c.AXIS):
        texts = texts_of(option, value, graph)
        if not texts and option.kind == c.AXIS:
            raise InputError(f"{keyword} has no values")
        return [(name, text) for text in texts]
    if isinstance(value, tuple) and option.placeholder in SEPARATORS:
        return [(name, SEPARATORS[option.placeholder].join(map(text_of, value)))]
    if is_collection(value):
        swept = options_of("sweep").get(name)
        hint = "; sweep() takes several" if swept and swept.kind == c.AXIS else ""
        raise ArgumentError(f"{keyword} takes one value{hint}")
    return [(name, text_of(value))]
