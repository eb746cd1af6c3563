"""The optimum of a small problem, by Held and Karp's dynamic programme.

The stops are nodes 1 to n. In a *set* of them, bit i stands for node i + 1.
"""

import numpy as np

from ..support.arrays import Floats, Ints, Mask
from .problem import Problem
from .trips import reserve

MAX_STOPS = 12


def is_small(problem: Problem) -> bool:
    return problem.stop_count <= MAX_STOPS


def optimal_order(problem: Problem, limit: float = np.inf) -> list[int]:
    """The order that keeps the end and the precedences, and is cheapest once it has been cut into
    trips that fit `limit`."""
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

    def walk(left: int, totals: Floats) -> list[int]:
        """The stops of a set in order, from the cost of a trip that ends with each."""
        order: list[int] = []
        while left:
            order.insert(0, 1 + int(totals.argmin()))
            left ^= 1 << (order[0] - 1)
            totals = ways[left] + costs[stops, order[0]]
        return order

    if limit == np.inf:
        return [0, *walk(sets[-1], ways[-1] + costs[stops, problem.goal]), *ending]

    homeward = ways + costs[stops, 0]
    final = np.where(ways + reserve(problem)[stops] <= limit, ways, np.inf)
    final += costs[stops, problem.goal]
    trip_costs, final_costs = homeward.min(axis=1), final.min(axis=1)
    trip_costs[trip_costs > limit] = np.inf
    if problem.end == "last":
        final_costs[0] = costs[0, problem.goal]
    cheapest, last_trip = _cheapest_trips(trip_costs, inside, ~(too_late & ~inside).any(axis=1))

    trip = int((cheapest[::-1] + final_costs).argmin())  # reversed, the sets are their complements
    order, left = walk(trip, final[trip]), sets[-1] ^ trip
    while left:
        trip = last_trip[left]
        order, left = walk(trip, homeward[trip]) + order, left ^ trip
    return [0, *order, *ending]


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


def _cheapest_trips(trip_costs: Floats, inside: Mask, may_be_first: Mask) -> tuple[Floats, Ints]:
    """For each set that may be visited before all other stops: the least cost of doing so in trips
    that return to the start, and the set of the last of them."""
    sizes = inside.sum(axis=1)
    cheapest, last_trip = np.full(len(inside), np.inf), np.zeros(len(inside), dtype=int)
    cheapest[0] = 0
    for size in range(1, inside.shape[1] + 1):
        layer = np.flatnonzero((sizes == size) & may_be_first)
        members = 1 << inside[layer].nonzero()[1].reshape(len(layer), size)
        subsets = members @ inside[1 : 1 << size, :size].T
        totals = cheapest[layer[:, None] ^ subsets] + trip_costs[subsets]
        best = np.arange(len(layer)), totals.argmin(axis=1)
        cheapest[layer], last_trip[layer] = totals[best], subsets[best]
    return cheapest, last_trip
