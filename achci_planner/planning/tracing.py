"""The legs of a tour, with as much clearance as the range allows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..deadline import Deadline
from ..grid.body import TAUT
from ..grid.floor import Floor
from ..grid.motion import drive_through, seconds_to_stops
from ..grid.passing import through_passed_stops
from ..grid.path import distances_along, polyline
from ..grid.placement import Placement
from ..support.arrays import Floats, Mask
from ..support.options import PlanOptions
from ..tour.reach import trip_allowances
from ..tour.solver import Tour
from .network import Network, legs_through
from .query import Query

_SHARES = (1, 0.5, 0.25, 0)  # of the clearance, tried in turn for a trip that is too long


@dataclass(frozen=True, eq=False)
class Course:
    """`stops` are rows of (x, y, yaw), from the start on. `legs` are the bends between them."""

    stops: Floats
    legs: list[Floats]
    halts: Mask  # for each stop
    costs: Floats  # of each leg
    nodes: list[tuple[int, ...]]  # of a graph, along each leg
    warnings: list[str]
    areas: Sequence[int | None] = ()  # none, or for each stop
    sweeping: Sequence[bool] = ()  # none, or for each leg


def trace(
    query: Query,
    placed: Placement,
    tour: Tour,
    costs: Floats,
    legs: list[Floats] | None,
    network: Network,
    deadline: Deadline,
) -> Course:
    """The nodes of `tour` and `costs` are the usable points of `placed`. `legs` may be known."""
    options, stops = query.options, query.poses_along(tour.route, placed)
    if legs is None:
        legs = legs_through(network, stops, options.straighten, deadline)
    trips = []
    if options.max_trip_cost is not None:
        constraints = query.constraints.among(placed.usable())
        trips = trip_allowances(costs, tour.route, options.max_trip_cost, constraints)
    halts = ~query.passed_along(tour.route, placed)
    course = Course(stops, legs, halts, costs[tour.route[:-1], tour.route[1:]], [], [])
    return finished(query, placed, course, trips, network, deadline, np.zeros(len(legs), bool))


def finished(
    query: Query,
    placed: Placement,
    course: Course,
    trips: list[tuple[int, int, float]],
    network: Network,
    deadline: Deadline,
    fixed: Mask,
) -> Course:
    """With each trip within its allowance, which the `fixed` legs do not yield to, and with curves
    through the stops that are not to be halts."""
    options, stops, legs = query.options, course.stops, list(course.legs)
    smaller_margins, warnings = [], list(course.warnings)
    if trips and options.straighten:
        smaller_margins = [*(network.floor.margin(share, detours=False) for share in _SHARES), TAUT]
    by_time = options.objective == "time"
    for first, last, allowance in () if by_time else trips:
        points, free = stops[first : last + 1, :2], first + np.flatnonzero(~fixed[first:last])
        for margin in smaller_margins:
            if _length(points, legs[first:last]) <= allowance:
                break
            shorter = network.legs(stops[free, :2], stops[free + 1, :2], margin, deadline)
            for index, bends in zip(free, shorter, strict=True):
                legs[index] = bends
        if (over := _length(points, legs[first:last]) - allowance) > 0:
            warnings.append(
                f"the trip that ends at stop {last - query.first} is {over:.2g} m over the range "
                "by length, since costs run between the centres of cells, or a lane's is fixed"
            )
    nodes = network.nodes_on(stops, legs)
    legs, halts = _passing(network.floor, options, stops, legs, ~course.halts, trips, deadline)
    costs = course.costs
    if by_time:
        costs = np.diff(seconds_to_stops(network.floor, drive_through(stops, legs, halts)))
    course = replace(course, legs=legs, halts=halts, costs=costs, nodes=nodes, warnings=warnings)
    return _leaving_first(query, placed, course) if placed.leaves_first else course


def _passing(
    floor: Floor,
    options: PlanOptions,
    stops: Floats,
    legs: list[Floats],
    passed: Mask,
    trips: list[tuple[int, int, float]],
    deadline: Deadline,
) -> tuple[list[Floats], Mask]:
    """The legs with curves through the passed stops, in each trip whose range allows for them."""
    curved, halts = through_passed_stops(floor, stops, legs, passed, options.straighten, deadline)
    if not trips or halts.all():
        return curved, halts
    drive = drive_through(stops, curved, halts)
    spent = distances_along(drive.corners)[drive.stop_indices]
    if options.objective == "time":
        spent = seconds_to_stops(floor, drive)
    for first, last, allowance in trips:
        if spent[last] - spent[first] > allowance:
            at, between = slice(first, last + 1), slice(first, last)
            curved[between], halts[at] = through_passed_stops(
                floor, stops[at], legs[between], passed[at], False, deadline
            )
    return curved, halts


def _leaving_first(query: Query, placed: Placement, course: Course) -> Course:
    """The course from where the robot really stands, by way of the free cell that it began at."""
    stops = np.vstack([query.poses[0], course.stops[1:]])
    legs = [np.vstack([course.stops[0, :2], course.legs[0]]), *course.legs[1:]]
    warning = (
        f"{query.label(0)} is on a blocked cell, so the path first leaves it by "
        f"{placed.statuses[0].moved:.2f} m"
    )
    return replace(course, stops=stops, legs=legs, warnings=[*course.warnings, warning])


def _length(stops: Floats, legs: list[Floats]) -> float:
    points, _ = polyline(stops, legs)
    return float(np.hypot(*np.diff(points, axis=0).T).sum())
