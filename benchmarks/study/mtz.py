"""Proven optima of small cases, from the Miller-Tucker-Zemlin model."""

import numpy as np
from scipy import optimize, sparse

from achci_planner.support.arrays import Floats


def optimal_tour(costs: Floats, seconds: float) -> list[int] | None:
    """None if no tour is proven optimal in time. Variables: x for each arc, u for each node."""
    size = len(costs)
    tails, heads = np.nonzero(~np.eye(size, dtype=bool))
    arcs, nodes = len(tails), sparse.identity(size, format="csr")
    no_u = sparse.csr_matrix((size, size))
    once = sparse.bmat([[nodes[tails].T, no_u], [nodes[heads].T, no_u]])
    # u[i] - u[j] + n x[i,j] <= n - 1 on the arcs that avoid node 0, whose own u is not used.
    ranks = sparse.hstack([size * sparse.identity(arcs), nodes[tails] - nodes[heads]]).tocsr()
    is_arc = np.arange(arcs + size) < arcs
    result = optimize.milp(
        np.concatenate([costs[tails, heads], np.zeros(size)]),
        integrality=is_arc,
        bounds=optimize.Bounds(np.where(is_arc, 0, 1), np.where(is_arc, 1, size - 1)),
        constraints=[
            optimize.LinearConstraint(once, 1, 1),
            optimize.LinearConstraint(ranks[(tails > 0) & (heads > 0)], -np.inf, size - 1),
        ],
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    if not result.success:
        return None
    after = heads[result.x[:arcs] > 0.5]
    order = [0]
    while len(order) < size:
        order.append(int(after[order[-1]]))
    return order
