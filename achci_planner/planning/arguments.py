"""A Mission from the arguments of `Planner.plan` or `make_request`."""

import reprlib
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..limits import Limits
from ..mission import DETAILS, Mission, Waypoint, as_waypoints
from ..support import checks
from ..tour.constraints import checked_groups

_BLANK = Mission()
_RULES = [each.name for each in fields(Mission) if each.name != "waypoints"]


def mission_from(arguments: Mapping[str, Any], limits: Limits) -> Mission:
    """`waypoints` is a Mission or a list. The other arguments add to it, and may not repeat it."""
    given = arguments["waypoints"]
    mission = given if isinstance(given, Mission) else _BLANK
    rows = given.waypoints if given is mission else given
    if checks.is_list(rows):
        limits.check_waypoints(len(rows))
    rules = {name: arguments[name] for name in _RULES if _is_given(name, arguments)}
    for name in rules:
        if getattr(mission, name) != getattr(_BLANK, name):
            raise _given_twice(name)
    waypoints = as_waypoints(rows, "waypoints")
    if columns := _columns(arguments, waypoints):
        waypoints = tuple(
            replace(each, **dict(zip(columns, row, strict=True))) if any(row) else each
            for each, *row in zip(waypoints, *columns.values(), strict=True)
        )
    is_whole = given is mission and not rules and not columns
    return mission if is_whole else replace(mission, waypoints=waypoints, **rules)


def _is_given(name: str, arguments: Mapping[str, Any]) -> bool:
    blank = getattr(_BLANK, name)
    value = arguments.get(name, blank)
    if blank == () and checks.is_list(value):
        return len(value) > 0
    return type(value) is not type(blank) or value != blank


def _columns(arguments: Mapping[str, Any], waypoints: tuple[Waypoint, ...]) -> dict[str, list[Any]]:
    """By the field of Waypoint, the lists that have a value for each waypoint."""
    count = len(waypoints)
    groups = checked_groups(arguments["groups"], count, None, None) if count else []
    labels = {each: str(number) for number, group in enumerate(groups, 1) for each in group}
    lists = {**arguments, "groups": [labels.get(at, "") for at in range(count)] if labels else None}
    columns = {}
    for option in DETAILS:
        name = f"{option.name}s"
        if lists.get(name) is None or not (values := _one_for_each(name, lists[name], count)):
            continue
        if any(getattr(each, option.name) for each in waypoints):
            raise _given_twice(name)
        columns[option.name] = [
            option.checked(value, f"{name}[{index}]") for index, value in enumerate(values)
        ]
    return columns


def _one_for_each(name: str, values: Any, count: int) -> list[Any]:
    """Or none."""
    if isinstance(values, str | Mapping | set) or not checks.is_list(values):
        message = f"{name} is {reprlib.repr(values)}; it must be a list, with one for each waypoint"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    if len(values) not in (0, count):
        message = f"there are {len(values)} {name} for {count} waypoints; give one for each"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    return list(values)


def _given_twice(name: str) -> PlanningError:
    message = f"{name} is given twice, in the mission and as an argument; leave one out"
    return PlanningError(ErrorCode.INVALID_INPUT, message)
