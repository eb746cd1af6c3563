"""Which rows of a table are waypoints, and which a title, a header, a comment or a total."""

import math
import re
import reprlib
from collections.abc import Iterator
from itertools import zip_longest

from ...limits import Limits
from ..numbers import is_number, number_in
from ..source import Source
from ..spreadsheets import ERROR, TOTAL
from ..tables import Row
from .columns import Columns
from .poses import NO_GPS
from .roles import LENGTHS, UNITS

MOST_HEADINGS = 512
_MOST_ABOVE = 1000  # rows of titles and comments in which a header is looked for
_MOST_TOTALS = 4
_PROSE = re.compile(r"(?i)and|are|is|the|of|each|.*[:,]")


def is_header(cells: list[str], columns: Columns) -> bool:
    """An x and a y could also be words of a title or of a comment."""
    if cells[:1] == ["#"] and any(_PROSE.fullmatch(cell) for cell in cells[:MOST_HEADINGS]):
        return False
    headings = [cell for cell in cells[:MOST_HEADINGS] if len(cell.split()) <= 3]
    return columns.has_place(headings) and sum(map(is_number, headings)) < 2


def split_rows(
    source: Source, rows: Iterator[Row], limits: Limits, columns: Columns
) -> tuple[Row | None, list[Row]]:
    """The header, if any, and the waypoints' rows. Text above both is a title."""
    header: Row | None = None
    above: Row | None = None
    body: list[Row] = []
    roles = _roles(columns.names or ["name", "x", "y"], columns)
    for count, (line, cells) in enumerate(rows):
        is_remark = header is not None and cells[0].startswith("#") and header[1][0][:1] != "#"
        may_head = not body and not is_remark and count < _MOST_ABOVE
        if may_head and is_header(cells, columns):
            header, roles = (line, cells), _roles(cells, columns)
        elif header and cells == header[1]:
            continue  # two files, joined
        elif _is_comment(source, (line, cells), roles, header is not None):
            continue
        elif header or body or _may_be_waypoint(cells):
            body.append((line, cells))
            if len(body) > limits.max_waypoints + _MOST_TOTALS:
                with source.blamed(line):
                    limits.check_waypoints(len(body))
        else:
            above = line, cells
            if count > _MOST_ABOVE:
                break
    if not header and len(body) > 1 and body[0][1] == [str(len(body) - 1)]:
        del body[0]  # the number of rows
    if not header and above:
        _check_title(source, above, body, columns)
    return header, body


def with_units(header: Row, body: list[Row], columns: Columns) -> tuple[Row, list[Row]]:
    """A row of units under the headings joins them."""
    (line, headings), cells = header, body[0][1] if body else []
    roles = _roles(headings, columns)
    units = {role: cell.strip("[]()").lower() for role, cell in zip(roles, cells, strict=False)}
    if units.get("x") not in LENGTHS or any(map(is_number, cells)):
        return header, body
    headings = [
        f"{each} ({units[role]})" if units.get(role) in UNITS.get(role, ()) else each
        for each, role in zip_longest(headings, roles, fillvalue="")
    ]
    return (line, headings), body[1:]


def without_second_table(
    source: Source, header: Row, body: list[Row], columns: Columns
) -> list[Row]:
    """Other headings after an empty row begin another table, unless places follow them."""
    axes = [at for at, role in enumerate(_roles(header[1], columns)) if role in ("x", "y")]
    for at in range(len(body) - 1, 0, -1):
        line, cells = body[at]
        if all(axis < len(cells) and is_number(cells[axis]) for axis in axes):
            break
        is_heading = len(cells) > 1 and not any(map(is_number, cells))
        if is_heading and line > body[at - 1][0] + 1 and at < len(body) - 1:
            if is_header(cells, columns):
                break
            source.warn(f"a second table, headed {reprlib.repr(cells)}, is not used", line)
            return body[:at]
    return body


def without_totals(source: Source, body: list[Row]) -> list[Row]:
    """A place may be called Sum or Mean too, so those have to lack numbers or to add up."""
    kept = list(body)
    for _ in range(_MOST_TOTALS):
        line, cells = kept[-1] if len(kept) > 1 else (0, [])
        label = next((cell for cell in cells if TOTAL.fullmatch(cell)), None)
        if label is None or not ("total" in label.lower() or _sums_up(cells, kept[:-1])):
            break
        source.warn(f"the row {reprlib.repr(label)} was taken for a total, not a waypoint", line)
        kept.pop()
    return kept


def _sums_up(cells: list[str], others: list[Row]) -> bool:
    numbers = [(at, number_in(cell)) for at, cell in enumerate(cells[:8]) if is_number(cell)]
    agreeing = 0
    for at, number in numbers:
        total = sum(number_in(row[at]) or 0 for _, row in others if at < len(row))
        if number and any(math.isclose(number, total / n, rel_tol=1e-3) for n in (1, len(others))):
            agreeing += 1
    return len(numbers) < 2 or agreeing >= 2


def _roles(headings: list[str], columns: Columns) -> list[str]:
    roles = map(columns.role_of, headings[:MOST_HEADINGS])
    return [role.name if role else "" for role in roles]


def _check_title(source: Source, above: Row, body: list[Row], columns: Columns) -> None:
    line, cells = above
    if "latitude" in _roles(cells, columns) and not columns.names:
        raise source.refuse(NO_GPS, line)
    if re.match(r"<[?\w!]", cells[0]):
        raise source.refuse("is XML, so its name must end in .xml", line)
    if body and columns.names and len(cells) == len(body[0][1]):
        return  # a header, whose place `columns` takes
    if not body or (len(cells) >= len(body[0][1]) and not columns.names):
        cause = f"{reprlib.repr(cells)} is neither a waypoint nor a header with columns x and y"
        raise source.refuse(f"{cause}; rename them, or set columns", line)
    source.warn(f"{reprlib.repr(' '.join(cells))} was taken for a title", line)


def _is_comment(source: Source, row: Row, roles: list[str], has_header: bool) -> bool:
    """Neither a name such as '#3' nor a spreadsheet's '#DIV/0!' starts a comment. One that could
    be meant as a waypoint gets a warning."""
    line, (first, *rest) = row
    if not first.startswith("#") or (rest and ERROR.fullmatch(first)):
        return False
    place = [cell for role, cell in zip(roles[1:], rest, strict=False) if role in ("x", "y")]
    if first == "#" or roles[0] in ("x", "y", "yaw") or not any(map(is_number, place)):
        return True
    if first[1].isdigit() and (has_header or not is_number(first[1:])):
        return False
    source.warn(f"{reprlib.repr(first)} was taken for a comment", line)
    return True


def _may_be_waypoint(cells: list[str]) -> bool:
    return is_number(cells[0]) or cells[0].startswith("#") or sum(map(is_number, cells)) > 1
