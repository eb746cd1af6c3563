"""The optimum of a small problem, by Held and Karp's dynamic programme.

The stops are nodes 1 to n. In a *set* of them, bit i stands for node i + 1.
"""

import numpy as np

from ..support.arrays import Floats, Mask
from .problem import Problem

MAX_STOPS = 12


def is_small(problem: Problem) -> bool:
    return problem.stop_count <= MAX_STOPS


def optimal_order(problem: Problem) -> list[int]:
    """The cheapest order that keeps the end and the precedences."""
    count, ending = problem.stop_count, problem.ending
    if count == 0:
        return [0, *ending]
    costs, stops = problem.costs.astype(float), slice(1, count + 1)
    sets = np.arange(1 << count)
    inside = (sets[:, None] >> np.arange(count) & 1) == 1
    too_late = np.zeros_like(inside)  # the set holds a stop that must follow this one
    for before, after in problem.rules:
        too_late[:, before - 1] |= inside[:, after - 1]
    ways = _cheapest_ways(costs, inside, ~inside & ~too_late)

    order, left = [problem.goal], sets[-1]
    while left:
        order.insert(0, 1 + int((ways[left] + costs[stops, order[0]]).argmin()))
        left ^= 1 << (order[0] - 1)
    return [0, *order[:-1], *ending]


def _cheapest_ways(costs: Floats, inside: Mask, may_add: Mask) -> Floats:
    """[s, i]: from the start through the set s, ending at its stop i."""
    count, sizes = inside.shape[1], inside.sum(axis=1)
    stops, bits = slice(1, count + 1), 1 << np.arange(count)
    ways = np.full(inside.shape, np.inf)
    ways[bits, np.arange(count)] = costs[0, stops]
    for size in range(1, count):
        layer = np.flatnonzero(sizes == size)
        onward = (ways[layer].T[:, :, None] + costs[stops, None, stops]).min(axis=0)
        rows, added = may_add[layer].nonzero()
        ways[layer[rows] | bits[added], added] = onward[rows, added]
    return ways
