"""Which nodes can be served at all, within the range and the capacity."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..support.arrays import Floats, Mask
from ..support.options import TourOptions
from .constraints import FULL, Constraints

_ROUNDING = 1 + 1e-9


def linked_chargers(
    matrix: Floats, start: int, chargers: Sequence[int], max_trip_cost: float
) -> list[int]:
    """Those that the robot can get to from the start, and back from, by hops within its range."""
    nodes = [start, *chargers]
    linked = matrix[np.ix_(nodes, nodes)] <= max_trip_cost * _ROUNDING
    for via in range(len(nodes)):
        linked |= linked[:, via, None] & linked[via]
    return [node for i, node in enumerate(nodes) if i and linked[0, i] and linked[i, 0]]


def shortest_trips(
    matrix: Floats, stations: Sequence[int], max_trip_cost: float
) -> tuple[Floats, Mask]:
    """The least cost from one of `stations` to each node and on to one, and whether that is out of
    range."""
    rows = list(stations)
    both_ways = matrix[rows].min(axis=0).astype(float) + matrix[:, rows].min(axis=1)
    both_ways[rows] = 0
    return both_ways, both_ways > max_trip_cost * _ROUNDING


def trip_allowances(
    matrix: Floats, route: Sequence[int], max_trip_cost: float, constraints: Constraints
) -> list[tuple[int, int, float]]:
    """Each trip's first and last place in `route`, and what it may cost. The last of an open tour
    has to keep enough to get to the start or a charger."""
    refills = [0, *constraints.chargers]
    cuts = sorted({len(route) - 1, *(i for i, node in enumerate(route) if node in refills)})
    trips = []
    for first, last in pairwise(cuts):
        available = max_trip_cost
        if first == 0 and constraints.charge is not None:
            available = constraints.charge
        reserve = 0 if route[last] in refills else matrix[route[last], refills].min()
        trips.append((first, last, available * (1 + 1e-6) - reserve))
    return trips


def servable_nodes(
    matrix: Floats, start: int, last: int | None, constraints: Constraints, options: TourOptions
) -> list[int]:
    """All nodes but the members of groups that cannot be chosen. Refuses if any other node, or a
    whole group, cannot be served."""
    causes = {}
    for node, load in enumerate(constraints.loads):  # that of the start is never carried
        if node != start and options.capacity is not None and load > options.capacity * FULL:
            causes[node] = (
                f"node {node} has a load of {load:g}; raise capacity from {options.capacity:g}"
            )
    if options.max_trip_cost is not None:
        both_ways, too_far = shortest_trips(matrix, [start], options.max_trip_cost)
        for node in np.flatnonzero(too_far).tolist():
            causes[node] = (
                f"node {node} is out of range: there and back costs {both_ways[node]:g}; "
                f"raise max_trip_cost from {options.max_trip_cost:g}"
            )
    left_out: set[int] = set()
    for group in constraints.groups:
        if group[0] in (start, last):
            left_out.update(group[1:])
        elif any(member not in causes for member in group):
            left_out.update(member for member in group if member in causes)
    if refused := causes.keys() - left_out:
        raise PlanningError(ErrorCode.NO_TOUR, f"{causes[min(refused)]}, or leave the node out")
    return [node for node in range(len(matrix)) if node not in left_out]
