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
    if header and delimiter == " ":
        header = _uncommented(header, body)
    columns = _named_columns(source, header) if header else None
    numbers = NumberReader(source, delimiter)
    poses, names, afters = [], [], []
    for line, cells in body:
        if header and len(cells) > len(header[1]):
            cause = f"has {len(cells)} cells under {len(header[1])} headings"
            raise source.refuse(f"{cause}; quote a cell that holds {delimiter!r}", line)
        roles = columns or _unnamed_columns(source, line, cells)
        cell = {role: cells[at] if at < len(cells) else "" for role, (at, _) in roles.items()}
        axes = ["x", "y", "yaw"] if cell.get("yaw") else ["x", "y"]
        poses.append(tuple(numbers.read(cell[axis], axis, line) * roles[axis][1] for axis in axes))
        names.append(cell.get("name", ""))
        afters.append((line, cell.get("after", "")))
    numbers.finish()
    if not header and _may_be_misread(poses, names):
        source.warn("has no header, and was read as x, y, yaw, name; add one if that is wrong")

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


def _is_comment(source: Source, row: Row, header: Row | None) -> bool:
    """Neither a name such as '#3' nor a spreadsheet's '#DIV/0!' starts a comment. One that could
    be meant as a waypoint gets a warning."""
    line, (first, *rest) = row
    if not first.startswith("#") or (rest and _SPREADSHEET_ERROR.fullmatch(first)):
        return False
    roles = [(_role(each) or [""])[0] for each in header[1]] if header else ["name", "x", "y"]
    place = [cell for role, cell in zip(roles[1:], rest, strict=False) if role in ("x", "y")]
    if first == "#" or roles[0] in ("x", "y", "yaw") or not any(map(is_number, place)):
        return True
    if first[1].isdigit() and (header or not is_number(first[1:])):
        return False
    source.warn(f"{reprlib.repr(first)} was taken for a comment", line)
    return True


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
        elif _is_comment(source, (line, cells), header):
            continue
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


def _uncommented(header: Row, body: list[Row]) -> Row:
    """numpy.savetxt writes its header as a comment. Over full rows, '#' heads their numbers."""
    line, headings = header
    if headings[0] == "#" and all(len(cells) < len(headings) for _, cells in body):
        return line, headings[1:]
    return header


def _may_be_misread(poses: list[tuple[float, ...]], names: list[str]) -> bool:
    """Without a header, a column of row numbers or decimal commas would pass for other columns."""
    counted = [pose[0] - index for index, pose in enumerate(poses) if len(pose) == 3]
    if len(poses) > 2 and counted in ([0] * len(poses), [1] * len(poses)):
        return True
    return bool(names) and all(map(str.isdecimal, names))


def _may_be_waypoint(cells: list[str]) -> bool:
    return is_number(cells[0]) or cells[0].startswith("#") or sum(map(is_number, cells)) > 1


def _named_columns(source: Source, header: Row) -> Columns:
    line, headings = header
    columns: Columns = {}
    unused = []
    for at, heading in enumerate(headings):
        if (role := _role(heading)) is None:
            if heading:
                unused.append(heading)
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
