"""The commands: from their arguments to a call, and from its outcome to a report."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any

from ._call import Call, Input, Outcome
from ._errors import ArgumentError, InputError
from ._graphs import Graph, copy_graph, is_graph, keyword
from ._options import Setting, find_option, keyword_of, options_of, outputs_of, settings_of
from ._reports import Report, Sweep
from ._sources import Named, Source, Text
from ._tables import as_text, demands_of, shop_table, table_of, traffic_table, with_header
from ._values import is_boolean, is_collection, is_frame, is_path, text_of

# A path, a name, or a graph or a table of a package that this one does not need.
Argument = Any

JOBS = ["job", "origin", "time", "destination", "weight"]
SMALL_TABLES = {"paths", "link-stats", "flow-stats", "machine-stats"}  # whatever the packets
MATRIX: Setting = ("traffic-format", "series")


def topology_input(topology: Argument) -> Named | Graph:
    return Named(text_of(topology)) if is_path(topology) else copy_graph(topology)


def network_call(command: str, topology: Argument) -> Call:
    network = topology_input(topology)
    return Call(command, [network], [], network if isinstance(network, Graph) else None)


def shop_input(shop: Argument) -> Source:
    return Named(text_of(shop)) if is_path(shop) else as_text(shop_table(shop), "the shop", None)


def placement_call(command: str, topology: Argument, jobs: Argument) -> Call:
    call = network_call(command, topology)
    if is_path(jobs):
        call.inputs.append(Named(text_of(jobs)))
    else:
        table = with_header(table_of(jobs, "the jobs"), JOBS, "the jobs")
        call.inputs.append(as_text(table, "the jobs", call.graph))
    return call


def add_traffic(call: Call, traffics: Mapping[str, Argument]) -> None:
    """The first is an input, and the others are a sweep's option."""
    tables = {name: traffic_table(item) for name, item in traffics.items() if not is_path(item)}
    matrices = sum(table.is_matrix for table in tables.values())
    if matrices:
        if matrices < len(traffics):
            raise InputError("a matrix without labels can be swept only with others of its kind; "
                             "give it labels in a DataFrame")
        call.settings.append(MATRIX)
    if isinstance(call.inputs[0], Graph) and "the traffic" in tables:
        demands = demands_of(tables["the traffic"], call.inputs[0])
        if demands:
            call.inputs.append(demands)
            return
    sources: list[Source] = [as_text(tables[name], name, call.graph) if name in tables
                             else Named(text_of(item)) for name, item in traffics.items()]
    call.inputs.append(sources[0])
    call.settings.extend(("traffic", source) for source in sources[1:])


def routing_call(command: str, topology: Argument, traffic: Argument) -> Call:
    call = network_call(command, topology)
    add_traffic(call, {"the traffic": traffic})
    return call


def needs_picture(call: Call) -> bool:
    """Whether to draw during the first run: a second would be slow to come, or might differ."""
    return (call.command in ("run", "place") and not call.has("svg") and not call.reads_stream()
            and (call.has("time-limit") or "ipykernel" in sys.modules))


def carry_out(call: Call, options: Mapping[str, Any]) -> Outcome:
    wanted = set()
    for name, value in options.items():
        option = find_option(call.command, name)
        if option.name in outputs_of(call.command) and is_boolean(value):
            if value and not any(word in option.help for word in ("CSV", "page")):
                raise ArgumentError(f"{name} takes a path to write")
            wanted |= {option.name} if value else set()
        elif value is not None:
            call.settings.extend(settings_of(call.command, option, value, call.graph))
    if (call.has("time-limit") or call.reads_stream()) and not call.is_sweep():
        wanted |= {name for name in SMALL_TABLES & outputs_of(call.command) if not call.has(name)}
    if "svg" not in wanted and needs_picture(call):
        try:
            return call.solve(wanted | {"svg"})
        except InputError as error:  # a network too large to draw is refused before the work
            if "--svg" not in str(error):
                raise
    return call.solve(wanted)


def report_of(call: Call, options: Mapping[str, Any]) -> Report:
    return Report(call, carry_out(call, options))


def run(topology: Argument, traffic: Argument, **options: Any) -> Report:
    """Chooses paths, sends every packet, and reports the makespan beside its lower bound.

    The topology is a path, a generator such as "torus:8x8", or a graph of networkx or igraph. The
    traffic is a path, a pattern such as "transpose", a dict of pairs, a matrix or a DataFrame.
    pktsync.options("run") lists the keywords.
    """
    return report_of(routing_call("run", topology, traffic), options)


def route(topology: Argument, traffic: Argument, **options: Any) -> Report:
    """Chooses paths, and reports their congestion and dilation. The inputs are those of `run`."""
    return report_of(routing_call("route", topology, traffic), options)


def shop(shop: Argument, **options: Any) -> Report | Any:
    """Schedules a job shop. Several values for an option make a Sweep, as with the command.

    The shop is a path, a generator such as "robots:8x8,6", a table of type, machine and time, or
    a list or a dict of jobs, each a list of (machine, time).
    """
    call = Call("shop", [shop_input(shop)], [])
    outcome = carry_out(call, options)
    return Sweep(outcome) if call.is_sweep() else Report(call, outcome)


def place(topology: Argument, jobs: Argument, **options: Any) -> Report:
    """Chooses a machine and a start for each job, from a path or a table of job, origin and time.
    """
    return report_of(placement_call("place", topology, jobs), options)


def has_job_column(table: Argument) -> bool:
    if isinstance(table, list) and table and isinstance(table[0], Mapping):
        table = table[0]
    return (is_frame(table) or isinstance(table, Mapping)) and "job" in map(keyword, table)


def verify(topology: Argument, traffic: Argument = None, **options: Any) -> Report:
    """Checks files or tables, such as schedule=report.schedule(), or raises ViolationError.

    Give the inputs and the options that they were made for: a topology and its traffic or its
    jobs, or a shop alone.
    """
    if traffic is None:
        call = Call("verify", [shop_input(topology)], [])
    elif options.get("placement") or any(map(has_job_column, (traffic, options.get("schedule")))):
        call = placement_call("verify", topology, traffic)
    else:
        call = routing_call("verify", topology, traffic)
    return report_of(call, options)


def is_whole_traffic(item: Any) -> bool:
    """Whether an item of a list is a traffic, rather than one row of a traffic."""
    if is_path(item) or getattr(item, "ndim", 0) == 2:
        return True
    if isinstance(item, Mapping):
        return any(isinstance(key, tuple) for key in item)
    return isinstance(item, list) and all(isinstance(row, (list, Mapping)) for row in item)


def sweep_call(topologies: Argument) -> Call:
    if not is_collection(topologies) or is_graph(topologies):
        return network_call("sweep", topologies)
    named = (topologies.items() if isinstance(topologies, Mapping)
             else ((f"network {index}", item) for index, item in enumerate(topologies)))
    inputs = [(text_of(name), topology_input(item)) for name, item in named]
    if not inputs:
        raise InputError("the sweep has no topologies")
    graphs = [item for _, item in inputs if isinstance(item, Graph)]
    if isinstance(topologies, Mapping) and len(graphs) < len(inputs):
        raise ArgumentError("a dict of topologies names graphs; list paths and generators")
    files: list[Input] = [Text(name, item.as_json()) if isinstance(item, Graph) else item
                          for name, item in inputs]
    return Call("sweep", files, [], graphs[0] if graphs else None)


def sweep(topology: Argument, traffic: Argument = None, **options: Any) -> Sweep:
    """Runs every combination of the options' values, which may be lists or ranges.

    The topology may be a list, or a dict of graphs by name, and the traffic may be a list. A shop
    stands alone. A point that cannot run has its reason under the key "error".
    """
    if traffic is None:
        if is_graph(topology):
            raise ArgumentError("a sweep of a graph needs a traffic")
        return Sweep(carry_out(Call("sweep", [shop_input(topology)], []), options))
    call = sweep_call(topology)
    if isinstance(traffic, (list, tuple)) and traffic and all(map(is_whole_traffic, traffic)):
        add_traffic(call, {f"traffic {index}": item for index, item in enumerate(traffic)})
    else:
        add_traffic(call, {"the traffic": traffic})
    return Sweep(carry_out(call, options))


def options(command: str) -> dict[str, str]:
    """The keywords of a command, such as "run", each with a line of help."""
    if not options_of(command):
        raise InputError(f"there is no command {command!r}")
    return {keyword_of(name): option.help.rstrip(":")
            for name, option in options_of(command).items()}
