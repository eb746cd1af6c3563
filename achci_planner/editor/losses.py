"""What a file holds besides its mission, and would lose if the mission were saved over it."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import yaml

from ..cover.area import Area
from ..grid.zones import Zone
from ..mission import ROBOT, Mission, Shipment, Waypoint

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_POSE = {each.name for each in fields(Waypoint)}
_ENTRIES = {
    "waypoints": _POSE,
    "chargers": _POSE,
    "start": {"x", "y", "yaw"},
    "zones": {each.name for each in fields(Zone)} | {"one_way_degrees"},
    "areas": {each.name for each in fields(Area)},
    "shipments": {each.name for each in fields(Shipment)} | {"on_board"},
}
_TOP = {each.name for each in fields(Mission)} | {"version"}
_KEYS_NAMED = 5


def losses(content: bytes) -> list[str]:
    """In words. `content` is what `load_mission` has read, so its size and depth are bounded."""
    try:
        text = content.decode("utf-8-sig")
        document = yaml.load(text, _LOADER)
    except (UnicodeError, yaml.YAMLError):
        document = None
    waypoints = document.get("waypoints") if isinstance(document, dict) else None
    if isinstance(document, dict) and "waypoints" not in document and document.get("areas"):
        waypoints = []
    if not isinstance(waypoints, list) or not all(map(_is_ours, waypoints)):
        return ["its layout, with any comments, further columns or keys, and references to nodes"]
    lost = ["its comments"] if _has_comments(text) else []
    chargers = listed if isinstance(listed := document.get("chargers"), list) else []
    if any(map(_names_a_node, [document.get("start", ROBOT), *chargers])):
        lost.append("its references to nodes of the graph, which become places")
    if keys := sorted(set(_unknown_keys(document))):
        more = " and others" if len(keys) > _KEYS_NAMED else ""
        lost.append(f"its keys {', '.join(map(repr, keys[:_KEYS_NAMED]))}{more}")
    return lost


def _is_ours(entry: Any) -> bool:
    return isinstance(entry, dict) and {"x", "y"} <= entry.keys()


def _names_a_node(entry: Any) -> bool:
    if isinstance(entry, dict):
        return "x" not in entry and bool({"name", "node"} & entry.keys())
    return isinstance(entry, str) and entry.lower() not in (ROBOT, "", "null", "~")


def _has_comments(text: str) -> bool:
    """A # that is in no scalar begins one."""
    if "#" not in text:
        return False
    scalars = (each for each in yaml.scan(text, _LOADER) if isinstance(each, yaml.ScalarToken))
    return text.count("#") > sum(each.value.count("#") for each in scalars)


def _unknown_keys(document: dict[str, Any]) -> Iterator[str]:
    yield from document.keys() - _TOP
    for key, value in document.items():
        for entry in value if isinstance(value, list) else [value]:
            if key in _TOP and isinstance(entry, dict):
                yield from entry.keys() - _ENTRIES.get(key, set())
