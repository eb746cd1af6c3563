"""A waypoint file as a list for each field."""

from collections.abc import Collection
from dataclasses import replace

from ..errors import ErrorCode
from ..limits import DEFAULT_LIMITS, Limits
from ..mission import Mission
from .missions import read_contents
from .source import PathLike
from .waypoint_list import WaypointList

_LISTED = WaypointList.__annotations__


def load_waypoints(
    path: PathLike, limits: Limits = DEFAULT_LIMITS, *, columns: str | None = None
) -> WaypointList:
    """Read a file as `load_mission` does, into lists for the arguments of `Planner.plan`.

    Args:
        path: As for `load_mission`.
        limits: Likewise.
        columns: Likewise.
    """
    file = read_contents(path, columns, limits)
    if not file.waypoints:
        cause = "holds areas and no waypoints; use load_mission"
        raise file.source.refuse(cause, code=ErrorCode.NO_WAYPOINTS)
    rules = {key: value for key, value in file.rules.items() if key in _LISTED}
    lost = [key for key in file.rules if key not in rules]
    if lost := lost + [f"{n}s" for n in file.details if f"{n}s" not in _LISTED]:
        file.source.warn(f"load_waypoints leaves out its {', '.join(lost)}; use load_mission")
    rules["chargers"] = list(dict.fromkeys(each.pose for each in rules.get("chargers", ())))
    lists = as_lists(Mission(file.waypoints), file.details)
    return replace(lists, **rules, map_size=file.map_size)


def as_lists(mission: Mission, details: Collection[str] = ()) -> WaypointList:
    """A list is empty if no waypoint has a value for it, unless it is among `details`."""
    values = {key: value for key, value in vars(mission).items() if key in _LISTED}
    for name in ("wait", "load", "task"):
        column = [getattr(each, name) for each in mission.waypoints]
        values[f"{name}s"] = column if any(column) or name in details else []
    values |= {"precedences": list(mission.precedences), "groups": mission.groups}
    values["objective"] = mission.objective if mission.objective != "distance" else ""
    values["chargers"] = [each.pose for each in mission.chargers]
    return WaypointList([each.pose for each in mission.waypoints], mission.names, **values)
