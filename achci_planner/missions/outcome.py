"""A tour and its path, in the caller's waypoints."""

from collections.abc import Iterable

from ..grid.path import Path
from ..grid.placement import Placement
from ..results import Plan, Stop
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
    points = placed.usable()
    waypoints = [points[node] - mission.first if node else -1 for node in tour.route]
    waypoints[0] = 0
    poses, indices = path.poses[path.stop_indices].tolist(), path.stop_indices.tolist()
    stops = [
        Stop(waypoint, (x, y, yaw), index)
        for waypoint, (x, y, yaw), index in zip(waypoints, poses, indices, strict=True)
    ][mission.first :]  # a separate start pose is no stop
    return Plan(
        order=[stop.waypoint for stop in stops if stop.waypoint >= 0],
        cost=tour.cost,
        achci_cost=tour.achci_cost,
        length=path.length,
        path=path.poses,
        stops=stops,
        statuses=placed.statuses[mission.first :],
        timed_out=tour.timed_out,
        warnings=list(warnings),
        timings=timings,
    )
