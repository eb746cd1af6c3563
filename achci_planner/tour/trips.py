"""Cutting an order into trips that each fit a range.

A *route* is an order with a 0 for each return to the start, and with the node where it ends.
"""

from collections.abc import Sequence

import numpy as np

from ..support.arrays import Floats
from .problem import Problem


def scaled_range(problem: Problem, max_trip_cost: float | None) -> float:
    """In the problem's unit. A trip that fits exactly must still fit after rounding to float32."""
    if max_trip_cost is None:
        return np.inf
    # Any trip without a forbidden arc fits half the penalty.
    return min(max_trip_cost / problem.scale * (1 + 2e-7), problem.penalty / 2)


def reserve(problem: Problem) -> Floats:
    """The range that the final trip needs after each node: to finish, and then to get home."""
    home = problem.costs[:, 0].astype(float)
    return problem.costs[:, -1] + home[-1:] if problem.end == "last" else home


def split(problem: Problem, order: Sequence[int], limit: float) -> list[int]:
    """The cheapest route through `order` whose trips fit `limit`, which each stop alone must."""
    stops = list(order[1 : 1 + problem.stop_count])
    if limit == np.inf or not stops:
        return [0, *stops, problem.goal]
    along = np.concatenate([[0], problem.legs(stops).cumsum()])
    # A trip from stop i to stop j costs out[i] + along[j] + home[j].
    out, home = problem.costs[0, stops] - along, problem.costs[stops, 0]
    # cheapest[j]: to have done the first j stops and be home. first[j]: where that last trip began.
    cheapest, first = np.zeros(len(stops) + 1), np.zeros(len(stops) + 1, dtype=int)

    def best_trip(j: int, needed: float, paid: float) -> tuple[float, int]:
        so_far = out[: j + 1] + along[j]
        totals = np.where(so_far + needed <= limit, cheapest[: j + 1] + so_far + paid, np.inf)
        return totals.min(), int(totals.argmin())

    for j in range(len(stops)):
        cheapest[j + 1], first[j + 1] = best_trip(j, home[j], home[j])
    finish = problem.costs[:, problem.goal]
    cost, begin = best_trip(len(stops) - 1, reserve(problem)[stops[-1]], finish[stops[-1]])
    if problem.end == "last" and cheapest[-1] + finish[0] < cost:
        begin = len(stops)  # the final trip goes straight to the end
    route = [0, *stops[begin:], problem.goal]
    while begin:
        route = [0, *stops[first[begin] : begin], *route]
        begin = first[begin]
    return route


def order_of(route: Sequence[int]) -> list[int]:
    return [0, *(node for node in route if node)]


def trips_of(route: Sequence[int]) -> list[list[int]]:
    """Each trip's nodes, beginning with 0. A closed route's final 0 begins none."""
    starts = [index for index, node in enumerate(route[:-1]) if node == 0]
    ends = [*starts[1:], len(route) - 1 if route[-1] == 0 else len(route)]
    return [list(route[begin:end]) for begin, end in zip(starts, ends, strict=True)]
