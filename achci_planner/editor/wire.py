"""A Mission as the page holds it, and back. Both follow the records' own fields."""

import math
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from typing import Any

from ..cover.area import Area
from ..errors import ErrorCode, PlanningError
from ..grid.zones import Zone
from ..limits import Limits
from ..mission import Mission, Shipment, Waypoint, as_waypoint
from ..support.records import Option

Json = dict[str, Any]


def to_page(value: Any) -> Any:
    """Records become objects. NaN and infinity, which JSON lacks, become null."""
    if is_dataclass(value):
        return {each.name: to_page(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, list | tuple):
        return [to_page(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def mission_from_page(sent: Any, limits: Limits) -> Mission:
    try:
        limits.check_waypoints(len(sent["waypoints"]))
        limits.check_zone_corners(sum(len(each["polygon"]) for each in sent["zones"]))
        records = {
            "waypoints": _waypoints(sent["waypoints"], "waypoint"),
            "chargers": _waypoints(sent["chargers"], "charger"),
            "zones": [Zone(**each) for each in sent["zones"]],
            "areas": [Area(**each) for each in sent.get("areas", ())],
            "shipments": [Shipment(**each) for each in sent["shipments"]],
        }
        return Mission(**sent | records)
    except (AttributeError, KeyError, TypeError) as error:
        raise PlanningError(ErrorCode.INVALID_INPUT, f"this is no mission ({error!r})") from None


def described(options: Iterable[Option]) -> list[Json]:
    """What the page needs to make an input for each."""
    shown = ("name", "default", "description", "low", "high", "above", "choices", "unset")
    return [
        {name: to_page(getattr(each, name)) for name in shown} | {"kind": _kind(each)}
        for each in options
    ]


def _kind(option: Option) -> str:
    if option.choices:
        return "choice"
    if isinstance(option.default, bool):
        return "flag"
    return "text" if isinstance(option.default, str) or option.reader else "number"


def _waypoints(entries: list[Json], noun: str) -> list[Waypoint]:
    waypoints = []
    for index, entry in enumerate(entries):
        details = entry.copy()
        pose = [math.nan if (value := details.pop(axis)) is None else value for axis in "xy"]
        if (yaw := details.pop("yaw", None)) is not None:
            pose.append(yaw)
        waypoints.append(as_waypoint(pose, f"{noun} {index}", **details))
    return waypoints
