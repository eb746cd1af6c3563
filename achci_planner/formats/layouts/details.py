"""From entries to Waypoints and chargers, with their frame and the rules that rows give."""

import math
import re
import reprlib
from collections.abc import Sequence
from typing import Any

from ...errors import ErrorCode, PlanningError
from ...mission import DETAILS, Waypoint, as_waypoint
from ...support import checks
from ...support.options import OBJECTIVES
from ..contents import Contents, NameIndex
from ..documents import Node
from ..numbers import is_number, number_in
from ..source import Source
from .entries import Cell, Entry, Reading
from .poses import read_poses

SETTINGS = ("max_trip_cost", "capacity", "charge", "objective")
OF_STOPS = (*(each.name for each in DETAILS if each.name != "name"), "after")  # not of chargers
_DEFAULTS = {each.name: each.default for each in DETAILS}


def assemble(reading: Reading, frames: Sequence[Cell] = ()) -> Contents:
    """`frames` are those that the file gives for all of its entries."""
    source, poses = reading.source, read_poses(reading)
    for role in (name for name, default in _DEFAULTS.items() if isinstance(default, float)):
        if all(_text(entry, role).lower() in ("true", "false") for entry in reading.having(role)):
            reading.discard(role)  # another program's switch
    stops, waypoints = [], []
    chargers: dict[tuple[float, ...], Waypoint] = {}
    for entry, pose in zip(reading.entries, poses, strict=True):
        is_charger = _is_charger(source, entry)
        roles = [] if is_charger else [role for role in _DEFAULTS if role in entry.cells]
        details = {role: _detail(reading, entry, role) for role in roles} | {"name": _name(entry)}
        with source.blamed(entry.line):
            waypoint = as_waypoint(pose, entry.label or "the waypoint", **details)
        if is_charger:
            chargers.setdefault(pose, waypoint)
        else:
            stops.append(entry)
            waypoints.append(waypoint)
    rules = {
        "precedences": _precedences(source, stops, [each.name for each in waypoints]),
        "frame_id": _frame(reading, frames),
        "chargers": list(chargers.values()),
    }
    given = [role for role in _DEFAULTS if reading.having(role)]
    return Contents(source, waypoints, rules | _settings(reading), given)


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
    frames = [cell._replace(text=cell.text.strip()) for cell in frames]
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
    _, text, line, *_ = entry.cells["charger"]
    is_charger = text.lower() == "x" or Node(source, line, text).flag(entry.called("charger"))
    for role in OF_STOPS if is_charger else ():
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


def _detail(reading: Reading, entry: Entry, role: str) -> Any:
    """By the type of its default."""
    _, text, line, _, quoted = entry.cells[role]
    if isinstance(_DEFAULTS[role], bool):
        return Node(reading.source, line, text).flag(entry.called(role))
    if isinstance(_DEFAULTS[role], str):
        is_float = role == "group" and not quoted and re.fullmatch(r"-?[0-9]+\.0", text)
        return text.removesuffix(".0") if is_float else text
    if not 0 <= (amount := reading.number(entry, role)) < math.inf:
        cause = f"{entry.called(role)} is {reprlib.repr(text)}"
        raise reading.source.refuse(f"{cause}; it must be a finite number of at least 0", line)
    return amount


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
