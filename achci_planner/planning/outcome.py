"""A tour and its course as a Plan: in the caller's waypoints, with the path, times and gaps."""

from itertools import pairwise
from typing import Any

import numpy as np

from ..grid.floor import Floor
from ..grid.gaps import gap_warnings, measure_gaps
from ..grid.motion import drive_through, seconds_to_stops
from ..grid.path import Path, distances_along
from ..grid.placement import Placement
from ..results import Leg, Plan, Stop
from ..status import Status, WaypointStatus
from ..support.stopwatch import Stopwatch
from ..support.text import log_warnings
from ..tour.solver import Tour
from .query import Query
from .tracing import Course


def make_plan(
    query: Query,
    placed: Placement,
    tour: Tour,
    course: Course,
    path: Path,
    floor: Floor,
    clock: Stopwatch,
) -> Plan:
    """The nodes of `tour` are the usable points of `placed`, or -1 for an end of a swath."""
    drive = drive_through(course.stops, course.legs, course.halts)
    min_clearance, tight_places = measure_gaps(floor, drive)
    warnings = _warnings(query, placed) + course.warnings + gap_warnings(tight_places)
    log_warnings(warnings)

    usable, stops, waited = placed.usable(), [], 0.0
    points = [usable[node] if node >= 0 else -1 for node in tour.route]
    seconds = seconds_to_stops(floor, drive).tolist()
    poses, indices = path.poses[path.stop_indices].tolist(), path.stop_indices.tolist()
    areas = course.areas or [None] * len(points)
    for place in range(query.mission.start is not None, len(points)):  # a start pose is no stop
        point, (x, y, yaw) = points[place], poses[place]
        charger = query.chargers.index(point) if point in query.chargers else -1
        is_return = point == 0 and place > 0
        waypoint = -1 if is_return or charger >= 0 else max(point - query.first, -1)
        arrival, halt = seconds[place] + waited, bool(course.halts[place])
        details = charger, arrival, halt, areas[place]
        stops.append(Stop(waypoint, (x, y, yaw), indices[place], *details))
        if waypoint >= 0:
            waited += query.mission.waypoints[waypoint].wait
    saved = 0.0
    if query.options.objective == "time" and not course.halts.all():
        saved = tour.cost - float(course.costs.sum())  # the order was found with every halt
    return Plan(
        order=[stop.waypoint for stop in stops if stop.waypoint >= 0],
        cost=tour.cost - saved,
        achci_cost=tour.achci_cost - saved,
        length=path.length,
        path=path.poses,
        stops=stops,
        statuses=_statuses(query, placed, set(points)),
        timed_out=tour.timed_out,
        warnings=[*floor.warnings, *warnings],
        timings=clock.lap("path"),
        min_clearance=min_clearance,
        tight_places=tight_places,
        duration=seconds[-1] + waited,
        legs=_legs(course, path, seconds),
    )


def _legs(course: Course, path: Path, seconds: list[float]) -> list[Leg]:
    ends = path.stop_indices
    lengths, durations = np.diff(distances_along(path.poses)[ends]), np.diff(seconds)
    paths = (path.poses[first : last + 1] for first, last in pairwise(ends.tolist()))
    figures = course.costs.tolist(), lengths.tolist(), durations.tolist()
    sweeping = course.sweeping or [False] * len(course.legs)
    legs: Any = zip(*figures, paths, sweeping, course.nodes, strict=True)
    return [Leg(*fields, nodes=nodes) for *fields, nodes in legs]


def _statuses(query: Query, placed: Placement, visited: set[int]) -> list[WaypointStatus]:
    statuses = list(placed.statuses)
    for group in query.constraints.groups:
        for chosen in visited.intersection(group):
            reason = f"is in a group with waypoint {chosen - query.first}, which is visited"
            for point in group:
                if point != chosen and statuses[point].usable:
                    statuses[point] = WaypointStatus(Status.NOT_CHOSEN, reason=reason)
    return statuses[query.waypoints]


def _warnings(query: Query, placed: Placement) -> list[str]:
    """Chargers have no statuses in a plan, so what became of them is told here."""
    warnings = query.constraints.warnings(query.options)
    for number, (pickup, drop_off, _) in enumerate(query.constraints.shipments):
        if pickup is None and drop_off is not None and placed.statuses[drop_off].refused:
            warnings.append(f"shipment {number} stays on board: its drop-off is not visited")
    for point in query.chargers:
        status = placed.statuses[point]
        if status.code != Status.OK:
            unused = "" if status.usable else "; it is not used"
            warnings.append(f"{query.label(point)} {status.reason}{unused}")
    return warnings
