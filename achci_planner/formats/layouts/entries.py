"""A waypoint as a file gives it: a row of a table, or an item of a document."""

import re
import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..source import Source
from .columns import Columns, has_capital_yaw
from .guessing import Guess
from .roles import SKIPPED, UNITS, Role, role_of

_WITH_UNIT = re.compile(r"(.{0,40}\d) ?([a-zA-Z°]{1,8})")
_MOST_NAMED = 8


class Cell(NamedTuple):
    key: str
    text: str
    line: int
    factor: float | None = None  # of the unit, if one is stated
    quoted: bool = False


@dataclass
class Entry:
    line: int
    label: str  # how messages speak of it. A row needs none, having its line
    cells: dict[str, Cell]  # by role. None is empty

    def called(self, role: str) -> str:
        key = self.cells[role].key
        return f"{key} of {self.label}" if self.label else key


class Reading:
    """The entries of one file, and what has to be said about how they were read.

    Args:
        read_number: Turns text, its name and its line into a number, or refuses it.
    """

    def __init__(
        self, source: Source, columns: Columns, read_number: Callable[[str, str, int], float]
    ) -> None:
        self.source, self.columns, self._read_number = source, columns, read_number
        self.entries: list[Entry] = []
        self.keys: set[str] = set()  # all that the entries have
        self.unused: dict[str, None] = {}  # keys, in the file's order
        self._assigned: dict[tuple[str, ...], dict[str, tuple[int, Role]]] = {}
        self._doubts: dict[str, None] = {}

    def add(self, line: int, label: str, cells: Sequence[Cell]) -> Entry:
        roles = self.roles(tuple(cell.key for cell in cells), line)
        entry = Entry(line, label, {})
        for name, (at, role) in roles.items():
            if cells[at].text or name in ("x", "y"):
                entry.cells[name] = cells[at]._replace(factor=role.factor)
        self.entries.append(entry)
        return entry

    def roles(self, keys: tuple[str, ...], line: int) -> dict[str, tuple[int, Role]]:
        if keys not in self._assigned:
            with self.source.blamed(line):
                roles, unused = self.columns.assign(keys)
            if "x" in roles and "y" in roles and roles["x"][1].prefix:
                x, y = (reprlib.repr(keys[roles[axis][0]]) for axis in "xy")
                self.doubt(f"x and y were read from {x} and {y}")
            if "yaw" in roles and keys[roles["yaw"][0]] == "Y" and has_capital_yaw(keys):
                self.doubt("'Y' beside 'y' was read as the yaw", "rename it")
            self._assigned[keys] = roles
            self.keys.update(keys)
            self.unused |= dict.fromkeys(unused)
        return self._assigned[keys]

    def apply_units(self) -> None:
        """Where the file names its values, all that `columns` can add by name is their units."""
        for name in self.columns.names:
            role = role_of(name)
            if role is None or role.name in (SKIPPED, "z"):
                continue
            if not (entries := self.having(role.name)):
                cause = f"names its values, and none of them is {name}, which columns gives"
                raise self.source.refuse(f"{cause}; write {name}=KEY there")
            for entry in entries if role.factor else []:
                entry.cells[role.name] = entry.cells[role.name]._replace(factor=role.factor)

    def hinted(self, rows: Sequence[Sequence[str]], guess: Guess) -> Guess:
        """A comment may be out of date, so it counts only where the numbers show no quaternion,
        and it is sure only where they agree."""
        names = self.columns.hints.get(max(map(len, rows)))
        if names is None or "qw" in guess.names:
            return guess
        roles = [role.name if role else SKIPPED for role in map(role_of, names)]
        return Guess(names, roles == guess.names)

    def having(self, *roles: str) -> list[Entry]:
        return [entry for entry in self.entries if all(role in entry.cells for role in roles)]

    def rename(self, old: str, new: str) -> None:
        for entry in self.having(old):
            entry.cells[new] = entry.cells.pop(old)

    def discard(self, role: str) -> None:
        for entry in self.having(role):
            self.unused[entry.cells.pop(role).key] = None

    def measure(self, entry: Entry, role: str) -> tuple[float, float | None]:
        """A number as it is written, and the factor of its unit if one is stated."""
        _, text, line, factor, _ = entry.cells[role]
        found = _WITH_UNIT.fullmatch(text)
        if found and found[2].lower() in UNITS.get(role, ()):
            text, factor = found[1], UNITS[role][found[2].lower()]
        return self._read_number(text, entry.called(role), line), factor

    def number(self, entry: Entry, role: str) -> float:
        """In metres, radians or seconds. A role that the entry lacks is 0."""
        value, factor = self.measure(entry, role) if role in entry.cells else (0.0, None)
        return value * (factor or 1.0)

    def doubt(self, how: str, remedy: str = "set columns") -> None:
        """Say how the file was read, where the numbers do not prove it."""
        if how not in self._doubts and len(self._doubts) < _MOST_NAMED:
            self._doubts[how] = None
            self.source.warn(f"{how}; if that is wrong, {remedy}")

    def check_renamed(self, also_seen: Iterable[str] = ()) -> None:
        seen = {key.lower() for key in (*self.keys, *also_seen)}
        if missing := self.columns.renamed.keys() - seen:
            raise self.source.refuse(
                f"has no key or heading {listing(missing)}, which columns gives"
            )


def listing(keys: Iterable[str]) -> str:
    """The first few, for a message."""
    names = list(keys)
    shown = ", ".join(repr(each[:60]) for each in names[:_MOST_NAMED])
    return shown if len(names) <= _MOST_NAMED else f"{shown} and {len(names) - _MOST_NAMED} more"
