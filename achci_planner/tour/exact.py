"""The optimum of a small problem, by Held and Karp's dynamic programme."""

import numpy as np

from .problem import Problem

MAX_STOPS = 12


def is_small(problem: Problem) -> bool:
    return problem.size - 1 - problem.open <= MAX_STOPS


def optimal_order(problem: Problem) -> list[int]:
    """The cheapest order that keeps the end and the precedences."""
    count = problem.size - 1 - problem.open  # the stops are nodes 1 to count; bit i is node i + 1
    ending = [problem.goal] * problem.open
    if count == 0:
        return [0, *ending]
    costs = problem.costs.astype(float)
    stops = slice(1, count + 1)
    needs = np.zeros(count, dtype=int)
    for before, after in problem.rules:
        needs[after - 1] |= 1 << (before - 1)

    sets, bits = np.arange(1 << count), 1 << np.arange(count)
    inside = (sets[:, None] & bits) != 0
    may_add = ~inside & ((sets[:, None] & needs) == needs)
    sizes = inside.sum(axis=1)
    # cheapest[s, i]: from the start through the set s, ending at its stop i.
    cheapest = np.full(inside.shape, np.inf)
    cheapest[bits, np.arange(count)] = np.where(may_add[0], costs[0, stops], np.inf)
    for size in range(1, count):
        layer = sets[sizes == size]
        onward = (cheapest[layer].T[:, :, None] + costs[stops, None, stops]).min(axis=0)
        rows, added = may_add[layer].nonzero()
        cheapest[layer[rows] | bits[added], added] = onward[rows, added]

    order, left, head = ending, int(sets[-1]), problem.goal
    while left:
        head = 1 + int((cheapest[left] + costs[stops, head]).argmin())
        left ^= 1 << (head - 1)
        order = [head, *order]
    return [0, *order]
