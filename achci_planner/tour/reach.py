"""Which nodes can be served at all, within the range and the capacity."""

from collections.abc import Sequence

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..support.arrays import Floats, Mask
from ..support.options import TourOptions
from .constraints import Constraints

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


def overloads(loads: Sequence[float], start: int, capacity: float | None) -> list[int]:
    """The nodes whose load alone is too much. That of the start is never carried."""
    if capacity is None:
        return []
    return [i for i, load in enumerate(loads) if i != start and load / capacity > 1 + 1e-12]


def servable_nodes(
    matrix: Floats, start: int, last: int | None, constraints: Constraints, options: TourOptions
) -> list[int]:
    """All nodes but the members of groups that cannot be chosen. Refuses if any other node, or a
    whole group, cannot be served."""
    causes = {}
    for node in overloads(constraints.loads, start, options.capacity):
        causes[node] = (
            f"node {node} has a load of {constraints.loads[node]:g}; "
            f"raise capacity from {options.capacity:g}"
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
