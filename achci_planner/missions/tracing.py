"""The legs of a tour, with as much clearance as the range allows."""

from dataclasses import dataclass

import numpy as np

from ..deadline import Deadline
from ..grid.body import TAUT
from ..grid.placement import Placement
from ..grid.router import Router
from ..support.arrays import Floats
from ..tour.rounds import trip_allowances
from ..tour.solver import Tour
from .mission import Mission


@dataclass(frozen=True, eq=False)
class Course:
    """`stops` are rows of (x, y, yaw), from the start on. `legs` are the bends between them."""

    stops: Floats
    legs: list[Floats]
    warnings: list[str]


def trace(
    mission: Mission,
    placed: Placement,
    tour: Tour,
    costs: Floats,
    legs: list[Floats] | None,
    router: Router,
    deadline: Deadline,
) -> Course:
    """The nodes of `tour` and `costs` are the usable points of `placed`. `legs` may be known."""
    options, stops = mission.options, mission.poses_along(tour.route, placed)
    points, warnings = stops[:, :2], []
    if legs is None:
        margin = router.margin() if options.straighten else None
        legs = router.legs(points[:-1], points[1:], margin, deadline)
    trips = []
    if options.max_trip_cost is not None and options.objective == "distance":
        constraints = mission.constraints.among(placed.usable())
        trips = trip_allowances(costs, tour.route, options.max_trip_cost, constraints)
    for first, last, allowance in trips:
        tails, heads = points[first:last], points[first + 1 : last + 1]
        margins = [router.margin(share, detours=False) for share in (1, 0.5, 0.25, 0)] + [TAUT]
        while (
            options.straighten and margins and _length(tails, legs[first:last], heads) > allowance
        ):
            legs[first:last] = router.legs(tails, heads, margins.pop(0), deadline)
        if (over := _length(tails, legs[first:last], heads) - allowance) > 0:
            warnings.append(
                f"the trip that ends at stop {last - mission.first} is {over:.2g} m over the range "
                "by length, since costs run between the centres of cells"
            )
    course = Course(stops, legs, warnings)
    return _leaving_first(mission, placed, course) if placed.leaves_first else course


def _leaving_first(mission: Mission, placed: Placement, course: Course) -> Course:
    """The course from where the robot really stands, by way of the free cell that it began at."""
    stops = np.vstack([mission.poses[0], course.stops[1:]])
    legs = [np.vstack([course.stops[0, :2], course.legs[0]]), *course.legs[1:]]
    warning = (
        f"{mission.label(0)} is on a blocked cell, so the path first leaves it by "
        f"{placed.statuses[0].moved:.2f} m"
    )
    return Course(stops, legs, [*course.warnings, warning])


def _length(tails: Floats, legs: list[Floats], heads: Floats) -> float:
    pieces = [piece for each in zip(tails, legs, heads, strict=True) for piece in each]
    return float(np.hypot(*np.diff(np.vstack(pieces), axis=0).T).sum())
