"""Waypoints as CSV and its relatives."""

from collections.abc import Sequence

from ...limits import Limits
from ..contents import Contents
from ..numbers import NumberReader, is_number
from ..source import Source
from ..spreadsheets import unguarded
from ..tables import Row, read_table
from .columns import Columns
from .details import assemble
from .entries import Cell, Reading, listing
from .guessing import MOST_COLUMNS, Guess, guess_columns
from .rows import (
    MOST_HEADINGS,
    is_header,
    split_rows,
    with_units,
    without_second_table,
    without_totals,
)

_MOST_MIXED = 4  # x, y, yaw and name


def read_waypoint_table(source: Source, limits: Limits, columns: Columns) -> Contents:
    if columns.chosen:
        raise source.refuse("is a table, and has no lists for columns to choose from")
    delimiter, rows = read_table(source, lambda cells: is_header(cells, columns))
    header, body = split_rows(source, rows, limits, columns)
    if header and delimiter == " ":
        header = _uncommented(header, body)
    if header:
        header, body = with_units(header, body, columns)
        body = without_second_table(source, header, body, columns)
    body = without_totals(source, body)
    if not body:
        return Contents(source)
    numbers = NumberReader(source, delimiter)
    reading = Reading(source, columns, numbers.read)
    by_heading = header is not None and len(header[1]) != len(columns.names)
    if header and by_heading:
        keys = [_headings(reading, header, body, delimiter)] * len(body)
    elif columns.names:
        keys = [given_names(reading, [cells for _, cells in body])] * len(body)
    else:
        keys = _guessed_names(reading, body)
    for (line, cells), names in zip(body, keys, strict=True):
        used = sorted(at for at, _ in reading.roles(tuple(names), line).values())
        texts = [unguarded(cells[at]) if at < len(cells) else "" for at in used]
        reading.add(
            line, "", [Cell(names[at], text, line) for at, text in zip(used, texts, strict=True)]
        )
    reading.check_renamed()
    if by_heading:
        reading.apply_units()
    contents = assemble(reading)
    numbers.finish()
    if reading.unused:
        source.warn(f"the columns {listing(reading.unused)} are not used", header and header[0])
    return contents


def given_names(reading: Reading, rows: Sequence[Sequence[str]]) -> list[str]:
    """Those of `columns`, if they fit the rows."""
    names, width = reading.columns.names, max(map(len, rows))
    if width < len(names):
        raise reading.source.refuse(
            f"has {width} values a waypoint, but columns names {len(names)}"
        )
    reading.unused |= {f"number {at + 1}": None for at in range(len(names), width)[:MOST_COLUMNS]}
    return names


def _uncommented(header: Row, body: list[Row]) -> Row:
    """numpy.savetxt writes its header as a comment. Over full rows, '#' heads their numbers."""
    line, headings = header
    if headings[0] == "#" and all(len(cells) < len(headings) for _, cells in body):
        return line, headings[1:]
    return header


def _headings(reading: Reading, header: Row, body: list[Row], delimiter: str) -> list[str]:
    headings = list(header[1])
    for line, cells in body:
        if len(cells) > len(headings):
            cause = f"has {len(cells)} cells under {len(headings)} headings"
            raise reading.source.refuse(f"{cause}; quote a cell that holds {delimiter!r}", line)
    headings, beyond = headings[:MOST_HEADINGS], headings[MOST_HEADINGS:]
    lower = [each.lower() for each in headings]
    for at in range(2, len(lower)):
        if sorted(lower[at : at + 4]) == list("wxyz") and lower.index("x") < at:
            headings[at : at + 4] = [f"q{axis}" for axis in lower[at : at + 4]]
            break
    reading.roles(tuple(headings), header[0])
    reading.unused |= dict.fromkeys(filter(None, beyond))
    return headings


def _guessed_names(reading: Reading, body: list[Row]) -> list[list[str]]:
    rows = [cells for _, cells in body]
    width = max(map(len, rows))
    if width <= _MOST_MIXED and _is_mixed(rows):
        guesses = _row_by_row(rows)
        _check_names(reading, body, guesses)
    else:
        guesses = [reading.hinted(rows, guess_columns(rows))] * len(rows)
    if doubtful := next((guess for guess in guesses if not guess.sure), None):
        if width > _MOST_MIXED and all(
            cell.lstrip("-").isdecimal() for row in rows for cell in row
        ):
            # They may have been split at decimal commas.
            cause = f"has {width} cells, and no header says which are x and y"
            raise reading.source.refuse(f"{cause}; add one, or set columns", body[0][0])
        how = f"has no header, and was read as {','.join(doubtful.names)}"
        reading.doubt(how, f"add one or {doubtful.remedy}")
    return [guess.names for guess in guesses]


def _is_mixed(rows: list[list[str]]) -> bool:
    """Whether a column holds both numbers and text."""
    kinds = {(at, is_number(cell)) for row in rows for at, cell in enumerate(row) if cell}
    return len(kinds) > len({at for at, _ in kinds})


def _row_by_row(rows: list[list[str]]) -> list[Guess]:
    """A yaw or a name may be left out, and a name may be a number."""
    firsts = [row[0] for row in rows if is_number(row[0])]
    is_even = {len(row) for row in rows} in ({3}, {4})
    if is_even and 0 < len(firsts) < len(rows) and all(map(str.isdecimal, firsts)):
        return [Guess(["name", "x", "y", "yaw"], False)] * len(rows)
    guesses = []
    for cells in rows:
        if len(cells) > 2 and cells[0] and not is_number(cells[0]) and is_number(cells[2]):
            guesses.append(Guess(["name", "x", "y", "yaw"], True))
        elif len(cells) == 3 and not is_number(cells[2]):
            guesses.append(Guess(["x", "y", "name"], True))
        else:
            sure = len(cells) < _MOST_MIXED or not is_number(cells[-1])
            guesses.append(Guess(["x", "y", "yaw", "name"], sure))
    return guesses


def _check_names(reading: Reading, body: list[Row], guesses: list[Guess]) -> None:
    """Text where a row of the same length has its x may be a broken number, such as n/a."""
    firsts = [
        (line, cells, guess.names[0]) for (line, cells), guess in zip(body, guesses, strict=True)
    ]
    widths = {len(cells) for _, cells, role in firsts if role == "x"}
    for line, cells, role in firsts:
        if role == "name" and len(cells) in widths:
            how = f"{listing(cells[:1])} was taken for a name, though other rows have their x there"
            reading.source.warn(f"{how}; if that is wrong, correct it", line)
            return
