"""Rows of numbers as programs print them and people annotate them, made plain."""

import re

_BRACKETED = re.compile(r"[][()\d\s,.eE+-]+")
_BEFORE_REMARK = re.compile(r"[][()\d\s,;.eE+-]*[])\d](?= +#)")
_ONE_BRACKETED = re.compile(r"\([\d.]+\)")
_LAST_BRACKET = re.compile(r"(?<=\d)[])],?(?=\s*$)")
_NAMED_LIST = re.compile(r"([^\W\d][\w.-]{0,99})(?:\s*[:=]|(?=[\s[(]))([][()\d\s,.eE+-]+[])])")
_LONGEST = 2000


def without_remark(line: str) -> str:
    """A comment may follow a row of numbers. Where blanks part the cells, '#3' is a name."""
    found = _BEFORE_REMARK.match(line[:_LONGEST]) if "#" in line else None
    if not found or len(re.findall(r"[^\s,;]+", found[0])) < 2:
        return line
    is_spaced = re.search(r"\d\s+[-+.\d]", found[0])
    may_be_name = is_spaced and not line[found.end() :].strip().startswith("# ")
    return line if may_be_name else found[0] + "\n"


def without_brackets(line: str) -> str:
    """A row may be a list or a tuple of numbers as Python prints it, or the rest of one that was
    pasted. Brackets round a single number stay, as an accountant's minus must not be lost."""
    if not _BRACKETED.fullmatch(line) or _ONE_BRACKETED.search(line):
        return line
    if line.lstrip()[:1] in ("[", "("):
        return re.sub(r"[][()]", "", line)
    return line if "(" in line or "[" in line else _LAST_BRACKET.sub("", line)


def _named_list(line: str) -> list[str] | None:
    """The cells of `dock[1, 2]`, or of `dock: 1 2 0 [0, 0, 0, 1]`."""
    found = _NAMED_LIST.fullmatch(line.strip()) if len(line) < _LONGEST else None
    if not found or _ONE_BRACKETED.search(line):
        return None
    numbers = re.findall(r"[^][()\s,]+", found[2])
    has_gap = re.search(r"[(,[]\s*,", found[2])
    return [found[1], *numbers] if len(numbers) > 1 and not has_gap else None


def are_named_lists(head: list[str]) -> bool:
    """All lines have to agree, as a title may look like one."""
    lines = [line for line in head if line.strip() and not line.lstrip().startswith("#")]
    return bool(lines) and all(map(_named_list, lines))


def as_named_row(line: str) -> str:
    cells = _named_list(line)
    return ",".join(cells) + "\n" if cells else line
