"""The peer for large LPs and for optimal schedules: HiGHS."""

import re
import subprocess
import time
from pathlib import Path

import numpy
from scipy import optimize, sparse


def solve(nodes: int, links: list[tuple[int, int]],
          demands: list[tuple[int, int, int]]) -> tuple[float, float]:
    """Return the least congestion, by the dual simplex with one commodity per source; and the
    seconds spent in the solver."""
    count = len(links)
    ends = [tail for tail, _ in links] + [head for _, head in links]
    incidence = sparse.coo_matrix(([1] * count + [-1] * count, (ends, 2 * list(range(count)))),
                                  shape=(nodes, count))
    supply = numpy.zeros((nodes, nodes))
    for source, destination, packets in demands:
        supply[source, source] += packets
        supply[source, destination] -= packets
    scale = supply.max()

    balance = sparse.hstack([sparse.kron(sparse.eye(nodes), incidence),
                             sparse.coo_matrix((nodes * nodes, 1))])
    load = sparse.hstack([sparse.eye(count)] * nodes + [-numpy.ones((count, 1))])
    objective = numpy.zeros(nodes * count + 1)
    objective[-1] = 1
    start = time.perf_counter()
    result = optimize.linprog(objective, load, numpy.zeros(count), balance, supply.ravel() / scale,
                              method="highs-ds")
    return result.fun * scale, time.perf_counter() - start


def solve_by_interior_point(program: str, folder: Path, nodes: int, links: list[tuple[int, int]],
                            demands: list[tuple[int, int, int]]) -> tuple[float, float]:
    """Likewise, by the interior-point method of the `highs` program, without crossover."""
    supply = numpy.zeros((nodes, nodes), dtype=int)
    for source, destination, packets in demands:
        supply[source, source] += packets
        supply[source, destination] -= packets
    rows = [" + ".join(f"f{s}_{e}" for s in range(nodes)) + " - z <= 0" for e in range(len(links))]
    for node in range(nodes):
        signs = [("+-"[link.index(node)], e) for e, link in enumerate(links) if node in link]
        rows += [" ".join(f"{sign} f{s}_{e}" for sign, e in signs) + f" = {supply[s, node]}"
                 for s in range(nodes)]
    model = folder / "flow.lp"
    model.write_text("\n".join(["min", "z", "st", *rows, "end\n"]))
    log = subprocess.run([program, "--solver", "ipm", "--run_crossover", "off", model], cwd=folder,
                         capture_output=True, text=True, check=True).stdout
    value, seconds = (float(re.findall(name + r" *: *(\S+)", log)[0])
                      for name in ("Objective value", "HiGHS run time"))
    return value, seconds


def can_end_by(nodes: int, links: list[tuple[int, int]], demands: list[tuple[int, int, int]],
               horizon: int, time_limit: float) -> tuple[bool | None, float]:
    """Return whether a schedule ends by the horizon, or None if time ran out; and the seconds spent
    in the solver. This is the time-expanded integer program, with one commodity per source."""
    arcs = links + [(node, node) for node in range(nodes)]  # a packet may wait
    tails, heads = (sparse.coo_matrix(([1] * len(arcs), ([arc[end] for arc in arcs],
                                                         range(len(arcs)))), (nodes, len(arcs)))
                    for end in (0, 1))
    one_source = (sparse.kron(sparse.eye(horizon + 1, horizon), tails)
                  - sparse.kron(sparse.eye(horizon + 1, horizon, -1), heads))
    sources = sorted({source for source, _, _ in demands})
    supply = numpy.zeros((len(sources), horizon + 1, nodes))
    for source, destination, packets in demands:
        supply[sources.index(source), 0, source] += packets
        supply[sources.index(source), horizon, destination] -= packets

    balance = sparse.kron(sparse.eye(len(sources)), one_source)
    slots = sparse.kron(sparse.eye(horizon), sparse.eye(len(links), len(arcs)))
    constraints = [optimize.LinearConstraint(balance, supply.ravel(), supply.ravel()),
                   optimize.LinearConstraint(sparse.hstack([slots] * len(sources)), ub=1)]
    start = time.perf_counter()
    result = optimize.milp(numpy.zeros(balance.shape[1]), integrality=1, constraints=constraints,
                           options={"time_limit": time_limit})
    return {0: True, 2: False}.get(result.status), time.perf_counter() - start
