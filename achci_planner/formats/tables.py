"""Rows of delimited text, whichever delimiter it was saved with."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from .number_rows import are_named_lists, as_named_row, without_brackets, without_remark
from .numbers import is_number
from .source import Source

Row = tuple[int, list[str]]  # a line number, and cells up to the last that is not empty

_DELIMITERS = ("\t", ";", ",", "|", " ")
_LINES_SAMPLED = 50
_CHARACTERS_SAMPLED = 2000


def read_table(
    source: Source, is_header: Callable[[list[str]], bool] = lambda _: False
) -> tuple[str, Iterator[Row]]:
    """The delimiter, and the rows that are not empty.

    It is the first delimiter that gives a header, or else the one that gives most rows of numbers.
    """
    lines = (without_brackets(without_remark(line)) for _, line in source.lines())
    head, filled = [], 0
    for line in lines:
        head.append(line)
        if (filled := filled + bool(line.strip())) == _LINES_SAMPLED:
            break
    if are_named_lists(head):
        return ",", _rows(source, map(as_named_row, chain(head, lines)), ",")
    if head and (declared := re.fullmatch(r'(?i)"?sep=([\t;,| ])"?\s*', head[0])):
        return declared[1], _rows(source, chain(["\n"], head[1:], lines), declared[1])

    def merit(delimiter: str) -> tuple[bool, int]:
        sample = (line[:_CHARACTERS_SAMPLED] for line in head if line.strip())
        rows = [next(_cells([line], delimiter, strict=False)) for line in sample]
        numeric = sum(sum(map(is_number, islice(filter(None, row), 8))) > 1 for row in rows)
        return any(map(is_header, rows)), numeric

    delimiter = max(_DELIMITERS, key=merit)
    return delimiter, _rows(source, chain(head, lines), delimiter)


def _cells(lines: Iterable[str], delimiter: str, strict: bool) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") + "\n" for line in lines)
    for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict):
        yield [cell.strip() for cell in row]


def _rows(source: Source, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    read = done = 0

    def counted() -> Iterator[str]:
        nonlocal read
        for line in lines:
            read += 1
            # A quote in a comment opens nothing, and blanks may follow a closing quote.
            if read == done + 1 and line.lstrip().startswith("#"):
                line = line.replace('"', "")
            yield re.sub(r'" +(?=[\t;,|]|$)', '"', line) if '" ' in line else line

    try:
        for cells in _cells(counted(), delimiter, strict=True):
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield done + 1, cells
            done = read
    except csv.Error as error:
        raise source.refuse(f"has a stray or unclosed quote ({error})", done + 1) from None
