"""The legs of a tour, with as much clearance as the range allows."""

from dataclasses import dataclass

import numpy as np

from ..deadline import Deadline
from ..grid.body import TAUT
from ..grid.motion import drive_through, seconds_to_stops
from ..grid.path import polyline
from ..grid.placement import Placement
from ..support.arrays import Floats
from ..tour.rounds import trip_allowances
from ..tour.solver import Tour
from .network import Network, legs_through
from .query import Query

_SHARES = (1, 0.5, 0.25, 0)  # of the clearance, tried in turn for a trip that is too long


@dataclass(frozen=True, eq=False)
class Course:
    """`stops` are rows of (x, y, yaw), from the start on. `legs` are the bends between them."""

    stops: Floats
    legs: list[Floats]
    costs: Floats  # of each leg
    warnings: list[str]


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
    trips, smaller_margins, warnings = [], [], []
    if options.max_trip_cost is not None and options.objective == "distance":
        constraints = query.constraints.among(placed.usable())
        trips = trip_allowances(costs, tour.route, options.max_trip_cost, constraints)
    if trips and options.straighten:
        smaller_margins = [*(network.floor.margin(share, detours=False) for share in _SHARES), TAUT]
    for first, last, allowance in trips:
        points = stops[first : last + 1, :2]
        for margin in smaller_margins:
            if _length(points, legs[first:last]) <= allowance:
                break
            legs[first:last] = network.legs(points[:-1], points[1:], margin, deadline)
        if (over := _length(points, legs[first:last]) - allowance) > 0:
            warnings.append(
                f"the trip that ends at stop {last - query.first} is {over:.2g} m over the range "
                "by length, since costs run between the centres of cells"
            )
    if options.objective == "time":
        leg_costs = np.diff(seconds_to_stops(network.floor, drive_through(stops, legs)))
    else:
        leg_costs = costs[tour.route[:-1], tour.route[1:]]
    course = Course(stops, legs, leg_costs, warnings)
    return _leaving_first(query, placed, course) if placed.leaves_first else course


def _leaving_first(query: Query, placed: Placement, course: Course) -> Course:
    """The course from where the robot really stands, by way of the free cell that it began at."""
    stops = np.vstack([query.poses[0], course.stops[1:]])
    legs = [np.vstack([course.stops[0, :2], course.legs[0]]), *course.legs[1:]]
    warning = (
        f"{query.label(0)} is on a blocked cell, so the path first leaves it by "
        f"{placed.statuses[0].moved:.2f} m"
    )
    return Course(stops, legs, course.costs, [*course.warnings, warning])


def _length(stops: Floats, legs: list[Floats]) -> float:
    points, _ = polyline(stops, legs)
    return float(np.hypot(*np.diff(points, axis=0).T).sum())
