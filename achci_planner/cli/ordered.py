"""A plan's stops as a list of waypoints, for `--output`."""

import math
from dataclasses import replace
from typing import TypeVar

from ..formats.waypoint_list import WaypointList
from ..results import Plan, Stop

Value = TypeVar("Value")


def in_order(waypoints: WaypointList, plan: Plan) -> WaypointList:
    """Every pose to drive to. What the tour leaves out is left out of the rules too."""
    place = {stop.waypoint: at for at, stop in enumerate(plan.stops) if stop.waypoint >= 0}

    def along(values: list[Value], otherwise: Value) -> list[Value]:
        stops = plan.stops if values else []
        return [values[stop.waypoint] if stop.waypoint >= 0 else otherwise for stop in stops]

    groups = [[place[each] for each in group if each in place] for group in waypoints.groups]
    rules = dict.fromkeys(waypoints.precedences)
    poses = [stop.pose for stop in plan.stops]
    return replace(
        waypoints,
        poses=[(x, y, math.remainder(yaw, math.tau)) for x, y, yaw in poses],
        names=[_name(stop, waypoints.names) for stop in plan.stops],
        waits=along(waypoints.waits, 0.0),
        loads=along(waypoints.loads, 0.0),
        tasks=along(waypoints.tasks, ""),
        groups=[group for group in groups if group],
        precedences=[(place[a], place[b]) for a, b in rules if a in place and b in place],
    )


def _name(stop: Stop, names: list[str]) -> str:
    if stop.waypoint >= 0:
        return names[stop.waypoint]
    return "return" if stop.charger < 0 else f"charger {stop.charger}"
