"""The Jonker-Volgenant transformation: directed costs on n nodes as symmetric costs on 2n.

Arcs arrive at node i and leave from its twin n + i.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ErrorCode, PlanningError
from ..limits import DEFAULT_LIMITS, Limits
from ..support.arrays import Floats
from .matrix import checked_matrix


def jonker_volgenant(costs: ArrayLike, limits: Limits = DEFAULT_LIMITS) -> Floats:
    """The symmetric (2n, 2n) matrix whose cheapest cycle is the cheapest tour of `costs`.

    A node and its twin are joined for nothing. The twin of i and node j are joined for
    `costs[i, j]` plus a constant above any tour's cost, so a cheapest cycle never parts twins. All
    other edges are infinite. `solve` reads these entries from the n x n matrix as it needs them.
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


def to_twin_cycle(order: Sequence[int]) -> list[int]:
    """A tour of n nodes as a cycle of 2n."""
    return [each for node in order for each in (node, len(order) + node)]


def from_twin_cycle(cycle: Sequence[int], start: int = 0) -> list[int]:
    """The directed tour from `start` that a cycle of 2n nodes, either way round, stands for."""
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
