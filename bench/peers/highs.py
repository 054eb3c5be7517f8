"""The peer for large LPs: HiGHS's dual simplex, with one commodity per source."""

import time

import numpy
from scipy import optimize, sparse


def solve(nodes: int, links: list[tuple[int, int]],
          demands: list[tuple[int, int, int]]) -> tuple[float, float]:
    """Return the least congestion, and the seconds spent in the solver."""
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
