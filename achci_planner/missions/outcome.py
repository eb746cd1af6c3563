"""A tour and its course as a Plan: in the caller's waypoints, with the path, times and gaps."""

from ..grid.floor import Floor
from ..grid.gaps import gap_warnings, measure_gaps
from ..grid.motion import drive_through, seconds_to_stops
from ..grid.path import Path
from ..grid.placement import Placement
from ..results import Plan, Stop
from ..status import Status, WaypointStatus
from ..support.stopwatch import Stopwatch
from ..support.text import log_warnings
from ..tour.solver import Tour
from .mission import Mission
from .tracing import Course


def make_plan(
    mission: Mission,
    placed: Placement,
    tour: Tour,
    course: Course,
    path: Path,
    floor: Floor,
    clock: Stopwatch,
) -> Plan:
    """The nodes of `tour` are the usable points of `placed`."""
    drive = drive_through(course.stops, course.legs)
    min_clearance, tight_places = measure_gaps(floor, drive)
    warnings = _warnings(mission, placed) + course.warnings + gap_warnings(tight_places)
    log_warnings(warnings)

    usable, stops, waited = placed.usable(), [], 0.0
    points = [usable[node] for node in tour.route]
    seconds = seconds_to_stops(floor, drive).tolist()
    poses, indices = path.poses[path.stop_indices].tolist(), path.stop_indices.tolist()
    for place in range(mission.first, len(points)):  # a separate start pose is no stop
        point, (x, y, yaw) = points[place], poses[place]
        charger = mission.chargers.index(point) if point in mission.chargers else -1
        is_return = point == 0 and place > 0
        waypoint = -1 if is_return or charger >= 0 else point - mission.first
        stops.append(Stop(waypoint, (x, y, yaw), indices[place], charger, seconds[place] + waited))
        if waypoint >= 0:
            waited += mission.waits[waypoint]
    return Plan(
        order=[stop.waypoint for stop in stops if stop.waypoint >= 0],
        cost=tour.cost,
        achci_cost=tour.achci_cost,
        length=path.length,
        path=path.poses,
        stops=stops,
        statuses=_statuses(mission, placed, set(points)),
        timed_out=tour.timed_out,
        warnings=[*floor.warnings, *warnings],
        timings=clock.lap("path"),
        min_clearance=min_clearance,
        tight_places=tight_places,
        duration=seconds[-1] + waited,
    )


def _statuses(mission: Mission, placed: Placement, visited: set[int]) -> list[WaypointStatus]:
    statuses = list(placed.statuses)
    for group in mission.constraints.groups:
        for chosen in visited.intersection(group):
            reason = f"is in a group with waypoint {chosen - mission.first}, which is visited"
            for point in group:
                if point != chosen and statuses[point].usable:
                    statuses[point] = WaypointStatus(Status.NOT_CHOSEN, reason=reason)
    return statuses[mission.waypoints]


def _warnings(mission: Mission, placed: Placement) -> list[str]:
    """Chargers have no statuses in a plan, so what became of them is told here."""
    warnings = mission.constraints.warnings(mission.options)
    for point in mission.chargers:
        status = placed.statuses[point]
        if status.code != Status.OK:
            unused = "" if status.usable else "; it is not used"
            warnings.append(f"{mission.label(point)} {status.reason}{unused}")
    return warnings
