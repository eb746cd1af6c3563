"""Waypoints as CSV and its relatives."""

import math
import re
import reprlib
from collections.abc import Iterator

from ..limits import Limits
from .numbers import NumberReader, is_number
from .source import Source
from .tables import Row, read_table
from .waypoint_list import NameIndex, WaypointList

_ALIASES = {"theta": "yaw", "heading": "yaw", "label": "name"}
_SPREADSHEET_ERROR = re.compile(r"#[^\W\d_][\w/]*[!?]|#N/?[ABDV]")
_LENGTHS = {"": 1.0, "m": 1.0, "cm": 0.01, "mm": 0.001}
_ANGLES = {"": 1.0, "rad": 1.0, "radians": 1.0}
_ANGLES |= dict.fromkeys(["deg", "degrees", "°"], math.pi / 180)
_UNITS = {"x": _LENGTHS, "y": _LENGTHS, "yaw": _ANGLES, "name": {"": 1.0}, "after": {"": 1.0}}

Columns = dict[str, tuple[int, float]]  # each role's column, and the factor of its unit


def read_waypoint_table(source: Source, limits: Limits) -> WaypointList:
    delimiter, rows = read_table(source, _is_header)
    header, body = _split(source, rows, limits)
    columns = header and _named_columns(source, header)
    numbers = NumberReader(source, delimiter)
    poses, names, afters = [], [], []
    for line, cells in body:
        if header and len(cells) > len(header[1]):
            cause = f"has {len(cells)} cells under {len(header[1])} headings"
            raise source.refuse(f"{cause}; quote a cell that holds {delimiter!r}", line)
        roles = columns or _unnamed_columns(source, line, cells)
        cell = {role: cells[at] if at < len(cells) else "" for role, (at, _) in roles.items()}
        axes = ["x", "y", *["yaw"] * bool(cell.get("yaw"))]
        poses.append(tuple(numbers.read(cell[axis], axis, line) * roles[axis][1] for axis in axes))
        names.append(cell.get("name", ""))
        afters.append((line, cell.get("after", "")))
    numbers.finish()

    index, precedences = NameIndex(names), []
    for after, (line, befores) in enumerate(afters):
        with source.blamed(line):
            precedences += [
                (index.find(each.strip()), after) for each in befores.split("|") if each
            ]
    return WaypointList(poses, names, precedences)


def _role(heading: str) -> tuple[str, float] | None:
    word, *unit = re.findall(r"[^\W_]+|°", heading.lower()) or [""]
    role = _ALIASES.get(word, word)
    factor = _UNITS.get(role, {}).get(" ".join(unit))
    return None if factor is None else (role, factor)


def _is_header(cells: list[str]) -> bool:
    return {"x", "y"} <= {role[0] for role in map(_role, cells) if role}


def _has_place(cells: list[str]) -> bool:
    return len(cells) > 2 and all(map(is_number, cells[1:3]))


def _is_comment(cells: list[str]) -> bool:
    """Neither a name such as '#3' nor a spreadsheet's '#DIV/0!' starts a comment."""
    first = cells[0]
    named_row = first[1:2].isdigit() and _has_place(cells)
    broken_row = len(cells) > 1 and _SPREADSHEET_ERROR.fullmatch(first)
    return first.startswith("#") and not named_row and not broken_row


def _split(source: Source, rows: Iterator[Row], limits: Limits) -> tuple[Row | None, list[Row]]:
    """The header, if any, and the waypoints' rows. Text above both is a title."""
    header: Row | None = None
    above: list[Row] = []
    body: list[Row] = []
    for line, cells in rows:
        if not body and _is_header(cells):
            header = line, cells
        elif header and cells == header[1]:
            continue  # two files, joined
        elif _is_comment(cells) or (_is_commented_out(cells) and not _starts_with_name(header)):
            if cells[0][1:2].isalpha() and _has_place(cells):  # it could be meant as a name
                source.warn(f"{reprlib.repr(cells[0])} was taken for a comment", line)
        elif header or body or _may_be_waypoint(cells):
            body.append((line, cells))
            if len(body) > limits.max_waypoints:
                with source.blamed(line):
                    limits.check_waypoints(len(body))
        else:
            above = [(line, cells)]
    if not header and above and (not body or len(above[0][1]) >= len(body[0][1])):
        line, cells = above[0]
        cause = f"{reprlib.repr(cells)} is neither a waypoint nor a header with columns x and y"
        raise source.refuse(cause, line)
    if not header and above:
        source.warn(f"{reprlib.repr(' '.join(above[0][1]))} was taken for a title", above[0][0])
    return header, body


def _is_commented_out(cells: list[str]) -> bool:
    return cells[0].startswith("#") and is_number(cells[0][1:])


def _starts_with_name(header: Row | None) -> bool:
    return header is not None and (_role(header[1][0]) or [""])[0] not in ("x", "y", "yaw")


def _may_be_waypoint(cells: list[str]) -> bool:
    return is_number(cells[0]) or cells[0].startswith("#") or sum(map(is_number, cells)) > 1


def _named_columns(source: Source, header: Row) -> Columns:
    line, headings = header
    columns: Columns = {}
    unused = []
    for at, heading in enumerate(headings):
        if (role := _role(heading)) is None:
            unused += [heading] * bool(heading)
        elif columns.setdefault(role[0], (at, role[1]))[0] != at:
            first = headings[columns[role[0]][0]]
            cause = f"both {reprlib.repr(first)} and {reprlib.repr(heading)} give {role[0]}"
            raise source.refuse(f"{cause}; rename one", line)
    if unused:
        source.warn(f"the columns {reprlib.repr(unused)} are not used", line)
    return columns


def _unnamed_columns(source: Source, line: int, cells: list[str]) -> Columns:
    if len(cells) > 2 and cells[0] and not is_number(cells[0]) and is_number(cells[2]):
        roles = ["name", "x", "y", "yaw"]
    elif len(cells) == 3 and not is_number(cells[2]):
        roles = ["x", "y", "name"]
    else:
        roles = ["x", "y", "yaw", "name"]
    if len(cells) > len(roles):
        cause = f"has {len(cells)} cells, and no header says which are x and y; add one"
        raise source.refuse(cause, line)
    return {role: (at, 1.0) for at, role in enumerate(roles)}
