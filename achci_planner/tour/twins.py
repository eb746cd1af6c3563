"""The Jonker-Volgenant transformation: directed costs on n nodes as symmetric costs on 2n.

Each node i gets a copy n + i, called its twin here and a ghost node in some texts. Arcs arrive at
the node and leave from its twin.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..limits import DEFAULT_LIMITS, Limits
from ..support.arrays import Floats, Matrix
from .matrix import checked_matrix


def jonker_volgenant(costs: Matrix, limits: Limits = DEFAULT_LIMITS) -> Floats:
    """The symmetric (2n, 2n) matrix whose cheapest cycle is the cheapest tour of `costs`.

    A node and its twin are joined for nothing. The twin of i and node j are joined for
    `costs[i, j]` plus a constant above any tour's cost, so a cheapest cycle never parts twins. All
    other edges are infinite. `solve` reads these entries from the n x n matrix as it needs them.

    Args:
        costs: `costs[from, to]`, with inf for a forbidden arc. The twin of node i is node n + i.
        limits: The largest problem to take on.
    """
    directed = checked_matrix(costs, limits).astype(float)
    size = len(directed)
    np.fill_diagonal(directed, 0)
    directed += 2 * size * (directed.max(where=directed < np.inf, initial=0) or 1)
    np.fill_diagonal(directed, 0)
    symmetric = np.full((2 * size, 2 * size), np.inf)
    symmetric[size:, :size], symmetric[:size, size:] = directed, directed.T
    np.fill_diagonal(symmetric, 0)
    return symmetric


def from_twin_cycle(cycle: Sequence[int], start: int = 0) -> list[int]:
    """The directed tour from `start` that a cycle of 2n nodes, either way round, stands for.

    Args:
        cycle: An order of the nodes of the matrix that `jonker_volgenant` made.
        start: The node to begin with.
    """
    nodes, size = list(cycle), len(cycle) // 2
    if sorted(nodes) != list(range(2 * size)) or not 0 <= start < size:
        message = f"the cycle must hold each of 2n nodes once, and start ({start}) must be below n"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    first = nodes.index(start)
    nodes = nodes[first:] + nodes[:first]
    if nodes[1] != size + start:
        nodes[1:] = nodes[:0:-1]
    for node, following in zip(nodes[::2], nodes[1::2], strict=True):
        if following != size + node:
            message = f"the cycle parts node {node % size} from its twin, so it is no directed tour"
            raise PlanningError(ErrorCode.NO_TOUR, message)
    return [int(node) for node in nodes[::2]]
