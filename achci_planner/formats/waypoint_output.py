"""Writing a mission: as our own document, as a table, or for Nav2's RViz panel."""

import csv
import io
import json
import math
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import yaml

from ..grid.zones import Zone
from ..mission import DETAILS, Mission, Waypoint
from ..support.options import MISSION_OPTIONS
from ..support.records import Option
from ..support.rotations import about_z, suggests_degrees
from ..support.text import plain
from .areas import area_entry
from .contents import NameIndex
from .documents import FORMAT_VERSION
from .output import replacing
from .source import PathLike, Source
from .spreadsheets import guarded

_BY_SUFFIX = {".csv": "csv", ".yaml": "yaml", ".yml": "yaml", ".json": "json"}
_COLUMNS = {"objective": "tour_objective", "capacity": "tour_capacity", "charge": "tour_charge"}
_COLUMNS["max_trip_cost"] = "max_trip_cost"


def save_mission(mission: Mission, path: PathLike) -> None:
    """Write a file, whole or not at all, that `load_mission` reads as an equal mission.

    Args:
        mission: Its poses have to be finite.
        path: It ends in .yaml, .yml or .json.

    Raises:
        PlanningError: The message names the file and the cause.
    """
    target = Source(path)
    if not isinstance(mission, Mission):
        raise target.refuse(f"cannot hold a {type(mission).__name__}; give a Mission")
    if (layout := _BY_SUFFIX.get(target.suffix)) not in ("yaml", "json"):
        raise target.refuse("a mission file's name must end in .yaml, .yml or .json")
    if mission.frame_id != mission.frame_id.strip():
        raise target.refuse(f"cannot hold the frame_id {mission.frame_id!r}; remove its blanks")
    document = _document(mission)
    try:
        json.dumps(document, allow_nan=False, ensure_ascii=False).encode()
    except UnicodeError:
        raise target.refuse("cannot hold text that is not valid Unicode") from None
    except ValueError:
        raise target.refuse("cannot hold a pose with NaN or infinity in it") from None
    _write(path, document, layout)


def layout_for(path: PathLike, rviz: bool = False) -> str:
    """By the name's ending: csv, yaml, json or rviz."""
    target = Source(path)
    layout = _BY_SUFFIX.get(target.suffix)
    if layout is None:
        raise target.refuse(f"a waypoint file's name must end in {', '.join(_BY_SUFFIX)}")
    if rviz and layout != "yaml":
        raise target.refuse("the name of a file for the RViz panel must end in .yaml")
    return "rviz" if rviz else layout


def save_stops(path: PathLike, stops: Mission, layout: str) -> None:
    """For other programs too, so a number that one stop has is written for all."""
    target = Source(path)
    used = [o for o in DETAILS if any(getattr(w, o.name) != o.default for w in stops.waypoints)]
    always = ["objective", *(each.name for each in used if each.default != "")]
    lost = [n for n in ("zones", "shipments") if getattr(stops, n) and layout in ("csv", "rviz")]
    content: Any
    if layout == "rviz":
        content = _panel(stops)
        lost += [f"{each.name}s" for each in used if each.name not in ("name", "group")]
        lost += ["chargers"] if stops.chargers else []
    elif layout == "csv":
        content = _table(target, stops, always)
    else:
        content = _document(replace(stops, frame_id=stops.frame_id or "map"), always)
    if lost:
        target.warn(f"has no room for all of the mission, and lacks the {', '.join(lost)}")
    _write(path, content, layout)


def _write(path: PathLike, content: Any, layout: str) -> None:
    if layout == "json":
        content = json.dumps(content, indent=1) + "\n"
    elif layout != "csv":
        style: dict[str, Any] = {"default_flow_style": None, "width": 1000, "allow_unicode": True}
        content = yaml.safe_dump(content, sort_keys=False, **style)
    # Without a byte-order mark, Excel takes a table for the local code page.
    encoding = "utf-8-sig" if layout == "csv" and not content.isascii() else "utf-8"
    with replacing(path) as file:
        file.write(content.encode(encoding))


def _said(record: object, options: Iterable[Option], always: Collection[str]) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    values = ((each, getattr(record, each.name)) for each in options)
    return {o.name: value for o, value in values if value != o.default or o.name in always}


def _pose(pose: tuple[float, ...]) -> dict[str, Any]:
    """A large yaw states its unit, or it would be read as degrees."""
    yaw = "yaw_rad" if pose[2:] and suggests_degrees(pose[2]) else "yaw"
    return dict(zip(("x", "y", yaw), pose, strict=False))


def _entries(waypoints: Iterable[Waypoint], always: Collection[str] = ()) -> list[dict[str, Any]]:
    return [_pose(each.pose) | _said(each, DETAILS, always) for each in waypoints]


def _zone(zone: Zone) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": str(zone.name)} if zone.name else {}
    if zone.one_way is not None:
        entry["one_way_radians" if suggests_degrees(zone.one_way) else "one_way"] = zone.one_way
    if zone.cost_factor != 1:
        entry["cost_factor"] = zone.cost_factor
    if zone.keep_out or entry.keys() <= {"name"}:
        entry["keep_out"] = zone.keep_out
    return entry | {"polygon": np.asarray(zone.polygon).tolist()}


def _references(names: list[str], barred: str = "") -> list[str | int | None]:
    """For each waypoint its name, or else its index, if that cannot be taken for another's."""
    index = NameIndex(names)
    return [
        next((each for each in (name, at) if index.meant(str(each)) == {at}), None)
        for at, name in enumerate("" if barred and barred in name else name for name in names)
    ]


def _document(mission: Mission, always: Collection[str] = ()) -> dict[str, Any]:
    start, references = mission.start, _references(mission.names)

    def named(at: int) -> Any:
        return {"index": at} if references[at] is None else references[at]

    document = {
        "version": FORMAT_VERSION,
        "frame_id": mission.frame_id or None,
        "start": _pose(start) if isinstance(start, tuple) else start,
        **_said(mission, MISSION_OPTIONS, always),
        "waypoints": _entries(mission.waypoints, always),
        "precedences": [[named(at) for at in rule] for rule in mission.precedences],
        "shipments": [
            ({"on_board": True} if pickup is None else {"pickup": named(pickup)})
            | {"drop_off": named(drop_off), "load": load}
            for pickup, drop_off, load in mission.parcels
        ],
        "chargers": _entries(mission.chargers),
        "zones": [_zone(each) for each in mission.zones],
        "areas": [area_entry(each) for each in mission.areas],
    }
    return {key: v for key, v in document.items() if v not in (None, []) or key == "waypoints"}


def _table(target: Source, mission: Mission, always: Collection[str]) -> str:
    rows = _entries(mission.waypoints, always)
    references = _references([plain(name).strip() for name in mission.names], barred="|")
    for before, later in mission.precedences:
        if (word := references[before]) is None:
            target.warn("lacks a precedence of a waypoint whose name could be taken for an index")
        else:
            rows[later]["after"] = f"{rows[later].get('after', '')}|{word}".lstrip("|")
    settings = _said(mission, MISSION_OPTIONS, always)
    rows[0] |= {column: settings[name] for name, column in _COLUMNS.items() if name in settings}
    rows += [each | {"charger": "yes"} for each in _entries(mission.chargers)]
    headings = ["x", "y", "yaw", *(each.name for each in DETAILS), "after", "charger"]
    used, text = {"name"}.union(*rows), io.StringIO()
    headings = [each for each in (*headings, *_COLUMNS.values()) if each in used]
    writer = csv.DictWriter(text, headings, lineterminator="\n")
    writer.writeheader()
    for row in rows:
        if "yaw_rad" in row:
            row["yaw"] = math.remainder(row.pop("yaw_rad"), math.tau)
        texts = {key: value for key, value in row.items() if isinstance(value, str)}
        writer.writerow(row | {key: guarded(plain(value).strip()) for key, value in texts.items()})
    return text.getvalue()


def _panel(mission: Mission) -> dict[str, Any]:
    entries = {}
    for index, each in enumerate(mission.waypoints):
        *axis, w = about_z(each.yaw or 0.0)
        entries[f"waypoint{index}"] = {"pose": [each.x, each.y, 0.0], "orientation": [w, *axis]}
    return {"waypoints": entries}
