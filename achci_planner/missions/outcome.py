"""A tour and its path, in the caller's waypoints."""

from collections.abc import Iterable

from ..grid.path import Path
from ..grid.placement import Placement
from ..results import Plan, Stop
from ..status import Status, WaypointStatus
from ..support.text import log_warnings
from ..tour.solver import Tour
from .mission import Mission


def make_plan(
    mission: Mission,
    placed: Placement,
    tour: Tour,
    path: Path,
    warnings: Iterable[str],
    timings: dict[str, float],
) -> Plan:
    """The nodes of `tour` are the usable points of `placed`."""
    usable = placed.usable()
    points = [usable[node] for node in tour.route]
    poses, indices = path.poses[path.stop_indices].tolist(), path.stop_indices.tolist()
    stops = []
    for point, (x, y, yaw), index in zip(points, poses, indices, strict=True):
        if point in mission.chargers:
            stops.append(Stop(-1, (x, y, yaw), index, mission.chargers.index(point)))
        else:
            is_return = point == 0 and bool(stops)
            stops.append(Stop(-1 if is_return else point - mission.first, (x, y, yaw), index))
    del stops[: mission.first]  # a separate start pose is no stop
    own_warnings = _warnings(mission, placed)
    log_warnings(own_warnings)
    return Plan(
        order=[stop.waypoint for stop in stops if stop.waypoint >= 0],
        cost=tour.cost,
        achci_cost=tour.achci_cost,
        length=path.length,
        path=path.poses,
        stops=stops,
        statuses=_statuses(mission, placed, set(points)),
        timed_out=tour.timed_out,
        warnings=[*warnings, *own_warnings],
        timings=timings,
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
