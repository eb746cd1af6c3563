"""Writing waypoints: as a table, as our own document, or for Nav2's RViz panel."""

import contextlib
import csv
import io
import json
from collections.abc import Callable
from typing import Any

import yaml

from ..errors import PlanningError
from ..support.rotations import about_z
from ..support.text import plain
from .documents import FORMAT_VERSION
from .output import replacing
from .source import PathLike, Source
from .spreadsheets import guarded
from .waypoint_list import NameIndex, WaypointList

LAYOUTS = ("csv", "yaml", "json", "rviz")
_BY_SUFFIX = {".csv": "csv", ".yaml": "yaml", ".yml": "yaml", ".json": "json"}
_COLUMNS = {"objective": "tour_objective", "capacity": "tour_capacity", "charge": "tour_charge"}
_COLUMNS["max_trip_cost"] = "max_trip_cost"


def layout_for(path: PathLike, rviz: bool = False) -> str:
    """One of LAYOUTS, by the name's ending."""
    target = Source(path)
    layout = _BY_SUFFIX.get(target.suffix)
    if layout is None:
        raise target.refuse(f"a waypoint file's name must end in {', '.join(_BY_SUFFIX)}")
    if rviz and layout != "yaml":
        raise target.refuse("the name of a file for the RViz panel must end in .yaml")
    return "rviz" if rviz else layout


def save_waypoints(path: PathLike, waypoints: WaypointList, layout: str) -> None:
    """`load_waypoints` reads it back. What the layout has no room for is warned of."""
    target = Source(path)
    if layout == "csv":
        text = _table(target, waypoints)
    elif layout == "json":
        text = json.dumps(_document(target, waypoints), indent=1) + "\n"
    else:
        content = _panel(target, waypoints) if layout == "rviz" else _document(target, waypoints)
        style: dict[str, Any] = {"default_flow_style": None, "width": 1000, "allow_unicode": True}
        text = yaml.safe_dump(content, sort_keys=False, **style)
    # Without a byte-order mark, Excel takes a table for the local code page.
    encoding = "utf-8-sig" if layout == "csv" and not text.isascii() else "utf-8"
    with replacing(path) as file:
        file.write(text.encode(encoding))


def _pose(pose: tuple[float, ...]) -> dict[str, Any]:
    return dict(zip(("x", "y", "yaw"), map(float, pose), strict=False))


def _entries(waypoints: WaypointList) -> list[dict[str, Any]]:
    entries = [_pose(pose) for pose in waypoints.poses]
    details: dict[str, list[Any]] = {
        "name": waypoints.names,
        "wait": waypoints.waits,
        "load": waypoints.loads,
        "task": waypoints.tasks,
    }
    for key, values in details.items():
        for entry, value in zip(entries, values, strict=False):
            if value != "":
                entry[key] = value
    for number, group in enumerate(waypoints.groups, 1):
        for member in group:
            entries[member]["group"] = number
    return entries


def _settings(waypoints: WaypointList) -> dict[str, Any]:
    values = {name: getattr(waypoints, name) for name in _COLUMNS}
    return {name: value for name, value in values.items() if value not in (None, "")}


def _rules(
    target: Source, waypoints: WaypointList, names: list[str], fits: Callable[[str], bool]
) -> list[tuple[str, str, int]]:
    """For each precedence, the words for both of its waypoints, and the later one."""
    index = NameIndex(names)

    def reference(waypoint: int) -> str:
        for each in filter(fits, (names[waypoint], str(waypoint))):
            with contextlib.suppress(PlanningError):
                if index.find(each) == waypoint:
                    return each
        return ""

    rules = [(reference(a), reference(b), b) for a, b in waypoints.precedences]
    kept = [rule for rule in rules if rule[0] and rule[1]]
    if len(kept) < len(rules):
        target.warn("lacks the precedences of waypoints whose names could be taken for indices")
    return kept


def _document(target: Source, waypoints: WaypointList) -> dict[str, Any]:
    document = {"version": FORMAT_VERSION, "frame_id": waypoints.frame_id or "map"}
    document |= _settings(waypoints) | {"waypoints": _entries(waypoints)}
    if rules := _rules(target, waypoints, waypoints.names, bool):
        document["precedences"] = [[before, after] for before, after, _ in rules]
    if waypoints.chargers:
        document["chargers"] = [_pose(pose) for pose in waypoints.chargers]
    return document


def _table(target: Source, waypoints: WaypointList) -> str:
    rows = _entries(waypoints)
    names = [plain(name).strip() for name in waypoints.names]
    for before, _, later in _rules(
        target, waypoints, names, lambda text: "|" not in text and text != ""
    ):
        earlier = rows[later].get("after")
        rows[later]["after"] = f"{earlier}|{before}" if earlier else before
    rows[0] |= {_COLUMNS[name]: value for name, value in _settings(waypoints).items()}
    rows += [_pose(pose) | {"charger": "yes"} for pose in waypoints.chargers]
    headings = ["x", "y", "yaw", "name", "wait", "load", "task", "group", "after", "charger"]
    used = {"name"}.union(*rows)
    text = io.StringIO()
    writer = csv.DictWriter(
        text,
        [each for each in (*headings, *_COLUMNS.values()) if each in used],
        lineterminator="\n",
    )
    writer.writeheader()
    for row in rows:
        texts = {key: value for key, value in row.items() if isinstance(value, str)}
        writer.writerow(row | {key: guarded(plain(value).strip()) for key, value in texts.items()})
    return text.getvalue()


def _panel(target: Source, waypoints: WaypointList) -> dict[str, Any]:
    entries = {}
    for index, (x, y, *yaw) in enumerate(waypoints.poses):
        *axis, w = about_z(yaw[0] if yaw else 0.0)
        entries[f"waypoint{index}"] = {"pose": [x, y, 0.0], "orientation": [w, *axis]}
    details = ("waits", "loads", "tasks", "chargers")
    if lost := [name for name in details if any(getattr(waypoints, name))]:
        target.warn(f"the RViz panel's layout holds only poses, and lacks the {', '.join(lost)}")
    return {"waypoints": entries}
