"""What spreadsheets put into a table, and what they would make of a name."""

import re

ERROR = re.compile(r"#[^\W\d_][\w/]*[!?]|#N/?[ABDV]")
TOTAL = re.compile(r"(?i)((grand |sub-?)?totals?|sum|summe|gesamt|average|mean|count|合計|合计):?")
# A formula, a number, a date, a truth value, or blanks that would be trimmed.
_NOT_TEXT = re.compile(
    r"(?is)[-=+@#\s].*|[.$(]?\d[\d\s.,:/%)e+-]*|true|false"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[ /-]?\d{1,4}"
)


def guarded(name: str) -> str:
    """With an apostrophe in front, where a spreadsheet or our reader would not keep it as it is."""
    return f"'{name}" if _needs_guard(name) else name


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _needs_guard(cell) else cell


def _needs_guard(name: str) -> bool:
    bare = name.lstrip("'")
    return bool(_NOT_TEXT.fullmatch(bare) or TOTAL.fullmatch(bare))
