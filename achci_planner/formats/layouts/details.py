"""From entries to a WaypointList: names, frames, waits, loads, tasks, groups and chargers."""

import math
import reprlib
from collections.abc import Sequence
from typing import Any

from ...errors import ErrorCode, PlanningError
from ...support import checks
from ..documents import Node
from ..numbers import is_number, number_in
from ..source import Source
from ..waypoint_list import NameIndex, WaypointList
from .entries import Cell, Entry, Reading
from .poses import read_poses

OBJECTIVES = ("distance", "time")
SETTINGS = ("max_trip_cost", "capacity", "charge", "objective")


def assemble(reading: Reading, frames: Sequence[Cell] = ()) -> WaypointList:
    """`frames` are those that the file gives for all of its entries."""
    poses, stops, chargers = [], [], []
    for entry, pose in zip(reading.entries, read_poses(reading), strict=True):
        if _is_charger(reading.source, entry):
            chargers.append(pose)
        else:
            poses.append(pose)
            stops.append(entry)
    names = [_name(entry) for entry in stops]
    tasks = [_text(entry, "task") for entry in stops]
    return WaypointList(
        poses,
        names,
        _precedences(reading.source, stops, names),
        frame_id=_frame(reading, frames),
        waits=_amounts(reading, stops, "wait"),
        loads=_amounts(reading, stops, "load"),
        tasks=tasks if any(tasks) else [],
        groups=_groups(stops),
        chargers=list(dict.fromkeys(chargers)),
        **_settings(reading),
    )


def checked_setting(name: str, value: Any) -> Any:
    """One of SETTINGS. As everywhere, a range or a capacity of 0 is none."""
    if name == "objective":
        if value.lower() not in OBJECTIVES:
            cause = f"objective is {reprlib.repr(value)}; it must be {' or '.join(OBJECTIVES)}"
            raise PlanningError(ErrorCode.INVALID_FILE, cause)
        return value.lower()
    number = checks.number(name, value, 0, code=ErrorCode.INVALID_FILE)
    return number if name == "charge" else number or None


def common_frame(source: Source, frames: Sequence[Cell]) -> str:
    for cell in frames:
        if cell.text.lstrip("/") != frames[0].text.lstrip("/"):
            ours, theirs = reprlib.repr(cell.text), reprlib.repr(frames[0].text)
            cause = f"{cell.key} is {ours}, but {theirs} on line {frames[0].line}"
            raise source.refuse(f"{cause}; give all poses in one frame", cell.line)
    return frames[0].text if frames else ""


def _text(entry: Entry, role: str) -> str:
    return entry.cells[role].text if role in entry.cells else ""


def _name(entry: Entry) -> str:
    """A bare number as a name could not be told from an index."""
    number = _text(entry, "id")
    value = number_in(number)
    if value is not None and value.is_integer():
        number = f"id{number if number.isdecimal() else int(value)}"
    return _text(entry, "name") or number


def _is_charger(source: Source, entry: Entry) -> bool:
    if "charger" not in entry.cells:
        return False
    _, text, line, _ = entry.cells["charger"]
    is_charger = text.lower() == "x" or Node(source, line, text).flag(entry.called("charger"))
    for role in ("wait", "load", "task", "group", "after") if is_charger else ():
        if _text(entry, role) and number_in(_text(entry, role)) != 0:
            cause = f"{entry.called(role)} is given for a charger, which is no waypoint"
            raise source.refuse(f"{cause}; list the place twice to have both", line)
    return is_charger


def _frame(reading: Reading, frames: Sequence[Cell]) -> str:
    if all(is_number(entry.cells["frame"].text) for entry in reading.having("frame")):
        reading.discard("frame")  # of a recording
    own = [entry.cells["frame"] for entry in reading.having("frame")]
    frame = common_frame(reading.source, [*frames, *own])
    if not frames and frame.lstrip("/") not in ("", "map") and len(own) < len(reading.entries):
        cause = f"{own[0].key} is {reprlib.repr(frame)}, but other waypoints name no frame"
        raise reading.source.refuse(f"{cause}; give all poses in one frame", own[0].line)
    return frame


def _amounts(reading: Reading, stops: list[Entry], role: str) -> list[float]:
    if all(entry.cells[role].text.lower() in ("true", "false") for entry in reading.having(role)):
        reading.discard(role)  # another program's switch
        return []
    amounts = []
    for entry in stops:
        amount = reading.number(entry, role)
        if not 0 <= amount < math.inf:
            _, text, line, _ = entry.cells[role]
            cause = f"{entry.called(role)} is {reprlib.repr(text)}"
            raise reading.source.refuse(f"{cause}; it must be a finite number of at least 0", line)
        amounts.append(amount)
    return amounts


def _groups(stops: list[Entry]) -> list[list[int]]:
    groups: dict[str, list[int]] = {}
    for index, entry in enumerate(stops):
        if group := _text(entry, "group"):
            groups.setdefault(group.removesuffix(".0"), []).append(index)
    return list(groups.values())


def _precedences(source: Source, stops: list[Entry], names: list[str]) -> list[tuple[int, int]]:
    index, rules = NameIndex(names), []
    for after, entry in enumerate(stops):
        if befores := dict.fromkeys(filter(None, _text(entry, "after").split("|"))):
            with source.blamed(entry.cells["after"].line):
                rules += [(index.find(each.strip()), after) for each in befores]
    return rules


def _settings(reading: Reading) -> dict[str, Any]:
    """A table has no top, so any row may give these."""
    settings: dict[str, Any] = {}
    for name in SETTINGS:
        for entry in reading.having(name):
            cell = entry.cells[name]
            value = cell.text if name == "objective" else reading.number(entry, name)
            with reading.source.blamed(cell.line):
                value = checked_setting(name, value)
            if settings.setdefault(name, value) != value:
                cause = f"{cell.key} is for the whole tour, and differs from an earlier one"
                raise reading.source.refuse(cause, cell.line)
    return settings
