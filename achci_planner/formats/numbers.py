"""Numbers as people and spreadsheets write them."""

import re
import reprlib

from .source import Source

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’\xa0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")  # noqa: RUF001
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def as_number(text: str) -> float | None:
    """A number with a decimal point, or None."""
    try:
        return None if "_" in text else float(text.replace("\u2212", "-"))
    except ValueError:
        return None


def _with_point(text: str) -> tuple[str, str]:
    """A table's cell as Python writes numbers, and the decimal mark that it shows, if any."""
    text = text.replace("\u2212", "-")
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[1] not in ".," or sum(map(text.count, ".,")) > 1):
        text = text.replace(grouped[1], "")
    if "," in text:
        return text.replace(",", "."), ","
    return text, "." if "." in text else ""


def number_in(text: str) -> float | None:
    """The number in a table's cell, with either decimal mark, or None."""
    number = as_number(text)
    return as_number(_with_point(text)[0]) if number is None else number


def is_number(text: str) -> bool:
    return number_in(text) is not None


class NumberReader:
    """Reads the cells of one table, which has to keep to one decimal mark. Call `finish` last."""

    def __init__(self, source: Source, delimiter: str) -> None:
        self._source = source
        self._seen: dict[str, tuple[str, int]] = {}  # the first cell with each mark, and its line
        self._comma_is_decimal = delimiter == ";"

    def read(self, cell: str, name: str, line: int) -> float:
        text, mark = _with_point(cell)
        number = as_number(text)
        if number is None:
            shown = reprlib.repr(cell) if cell else "empty"
            raise self._source.refuse(f"{name} is {shown}; it must be a number", line)
        if mark:
            self.note(mark, cell, line)
        if mark == "," and not _EITHER_WAY.fullmatch(cell):
            self._comma_is_decimal = True
        return number

    def note(self, mark: str, cell: str, line: int) -> None:
        self._seen.setdefault(mark, (cell, line))
        if len(self._seen) > 1:
            other, other_line = self._seen["," if mark == "." else "."]
            raise self._source.refuse(
                f"{reprlib.repr(cell)} has another decimal mark than {reprlib.repr(other)} on line "
                f"{other_line}; use one mark, and no thousands separators",
                line,
            )

    def finish(self) -> None:
        if "," in self._seen and not self._comma_is_decimal:
            cell, line = self._seen[","]
            cause = f"the comma in '{cell}' may mark decimals or thousands; use a decimal point"
            raise self._source.refuse(cause, line)
