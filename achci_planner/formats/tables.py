"""Rows of delimited text, whichever delimiter it was saved with."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from .numbers import is_number
from .source import Source

Row = tuple[int, list[str]]  # a line number, and cells up to the last that is not empty

_DELIMITERS = ("\t", ";", ",", "|", " ")
_BRACKETED = re.compile(r"[][()\d\s,.eE+-]+")
_BEFORE_REMARK = re.compile(r"[][()\d\s,;.eE+-]*[])\d](?= +#)")
_ONE_BRACKETED = re.compile(r"\([\d.]+\)")
_LAST_BRACKET = re.compile(r"(?<=\d)[])],?(?=\s*$)")
_NAMED_LIST = re.compile(r"([^\W\d][\w.-]{0,99})(?:\s*[:=]|(?=[\s[(]))([][()\d\s,.eE+-]+[])])")
_LINES_SAMPLED = 50
_CHARACTERS_SAMPLED = 2000


def read_table(
    source: Source, is_header: Callable[[list[str]], bool] = lambda _: False
) -> tuple[str, Iterator[Row]]:
    """The delimiter, and the rows that are not empty.

    It is the first delimiter that gives a header, or else the one that gives most rows of numbers.
    """
    lines = (_without_brackets(_without_remark(line)) for _, line in source.lines())
    head, filled = [], 0
    for line in lines:
        head.append(line)
        if (filled := filled + bool(line.strip())) == _LINES_SAMPLED:
            break
    if _are_named_lists(head):
        return ",", _rows(source, map(_as_named_row, chain(head, lines)), ",")
    if head and (declared := re.fullmatch(r'(?i)"?sep=([\t;,| ])"?\s*', head[0])):
        return declared[1], _rows(source, chain(["\n"], head[1:], lines), declared[1])

    def merit(delimiter: str) -> tuple[bool, int]:
        sample = (line[:_CHARACTERS_SAMPLED] for line in head if line.strip())
        rows = [next(_cells([line], delimiter, strict=False)) for line in sample]
        numeric = sum(sum(map(is_number, islice(filter(None, row), 8))) > 1 for row in rows)
        return any(map(is_header, rows)), numeric

    delimiter = max(_DELIMITERS, key=merit)
    return delimiter, _rows(source, chain(head, lines), delimiter)


def _without_remark(line: str) -> str:
    """A comment may follow a row of numbers. Where blanks part the cells, '#3' is a name."""
    found = _BEFORE_REMARK.match(line[:_CHARACTERS_SAMPLED]) if "#" in line else None
    if not found or len(re.findall(r"[^\s,;]+", found[0])) < 2:
        return line
    is_remark = line[found.end() :].strip().startswith("# ")
    return found[0] + "\n" if is_remark or not re.search(r"\d\s+[-+\d]", found[0]) else line


def _without_brackets(line: str) -> str:
    """A row may be a list or a tuple of numbers as Python prints it, or the rest of one that was
    pasted. Brackets round a single number stay, as an accountant's minus must not be lost."""
    if not _BRACKETED.fullmatch(line) or _ONE_BRACKETED.search(line):
        return line
    if line.lstrip()[:1] in ("[", "("):
        return re.sub(r"[][()]", "", line)
    return line if "(" in line or "[" in line else _LAST_BRACKET.sub("", line)


def _named_list(line: str) -> list[str] | None:
    """The cells of `dock[1, 2]`, or of `dock: 1 2 0 [0, 0, 0, 1]`."""
    found = _NAMED_LIST.fullmatch(line.strip()) if len(line) < _CHARACTERS_SAMPLED else None
    if not found or _ONE_BRACKETED.search(line):
        return None
    numbers = re.findall(r"[^][()\s,]+", found[2])
    has_gap = re.search(r"[(,[]\s*,", found[2])
    return [found[1], *numbers] if len(numbers) > 1 and not has_gap else None


def _are_named_lists(head: list[str]) -> bool:
    """All lines have to agree, as a title may look like one."""
    lines = [line for line in head if line.strip() and not line.lstrip().startswith("#")]
    return bool(lines) and all(map(_named_list, lines))


def _as_named_row(line: str) -> str:
    cells = _named_list(line)
    return ",".join(cells) + "\n" if cells else line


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
