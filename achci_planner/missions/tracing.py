"""The legs of a tour, with as much clearance as the range allows."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._core import Margin
from ..deadline import Deadline
from ..grid.placement import Placement
from ..grid.router import Router
from ..support.arrays import Floats
from ..tour.solver import Tour
from .mission import Mission

_TAUT = Margin(wanted=0, snug=0, tight=0, contact=0, detour=0, tolerance=1, slack=0)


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
    router: Router,
    deadline: Deadline,
) -> Course:
    """The nodes of `tour` and `costs` are the usable points of `placed`."""
    stops = mission.poses_along(tour.route, placed)
    points, straighten = stops[:, :2], mission.options.straighten
    margin = router.margin() if straighten else None
    course = Course(stops, router.legs(points[:-1], points[1:], margin, deadline), [])
    if placed.leaves_first:
        course = leaving_first(mission, placed, course)
    for first, last, allowance in _trips(mission, tour, costs, placed):
        fallbacks = [router.margin(share, detours=False) for share in (1, 0.5, 0.25, 0)] + [_TAUT]
        while straighten and fallbacks and _length(course, first, last) > allowance:
            ends = points[first:last], points[first + 1 : last + 1]
            legs = router.legs(*ends, fallbacks.pop(0), deadline)
            if first == 0 and placed.leaves_first:
                legs[0] = np.vstack([points[0], legs[0]])
            course.legs[first:last] = legs
        if (over := _length(course, first, last) - allowance) > 0:
            course.warnings.append(
                f"the trip that ends at stop {last - mission.first} is {over:.2g} m over the range "
                "by length, since costs run between the centres of free cells"
            )
    return course


def leaving_first(mission: Mission, placed: Placement, course: Course) -> Course:
    """The course from where the robot really stands, by way of the free cell that it began at."""
    stops = np.vstack([mission.poses[0], course.stops[1:]])
    legs = [np.vstack([course.stops[0, :2], course.legs[0]]), *course.legs[1:]]
    warning = (
        f"{mission.label(0)} is on a blocked cell, so the path first leaves it by "
        f"{placed.statuses[0].moved:.2f} m"
    )
    return Course(stops, legs, [*course.warnings, warning])


def _trips(
    mission: Mission, tour: Tour, costs: Floats, placed: Placement
) -> list[tuple[int, int, float]]:
    """Each trip's first and last place in the route, and the metres that it may take."""
    limit, route = mission.options.max_trip_cost, tour.route
    if limit is None:
        return []
    refills = [0, *mission.constraints.among(placed.usable()).chargers]
    cuts = sorted({len(route) - 1, *(i for i, node in enumerate(route) if node in refills)})
    trips, charge = [], mission.options.charge
    for first, last in pairwise(cuts):
        available = charge if first == 0 and charge is not None else limit
        trips.append((first, last, available * (1 + 1e-6) - costs[route[last], refills].min()))
    return trips


def _length(course: Course, first: int, last: int) -> float:
    pieces = [course.stops[first, :2]]
    for leg in range(first, last):
        pieces += [course.legs[leg], course.stops[leg + 1, :2]]
    return float(np.hypot(*np.diff(np.vstack(pieces), axis=0).T).sum())
