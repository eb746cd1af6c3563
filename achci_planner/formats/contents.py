"""What a reader found in a waypoint file, and how its rules refer to waypoints."""

import reprlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..grid.gridmap import GridMap
from ..mission import Mission, Waypoint, indices_by_name
from .source import Source


@dataclass
class Contents:
    source: Source
    waypoints: list[Waypoint] = field(default_factory=list)
    rules: dict[str, Any] = field(default_factory=dict)  # the other arguments of Mission
    details: Collection[str] = ()  # those that the file gives, if only as 0
    map_size: tuple[int, int] | None = None  # that a MAPF scenario is for

    def mission(self) -> Mission:
        with self.source.blamed():
            return Mission(self.waypoints, **self.rules)

    def check_fits(self, grid: GridMap) -> None:
        """Refuse a MAPF scenario that was made for another map."""
        if self.map_size not in (None, (grid.width, grid.height)):
            made_for, given = " x ".join(map(str, self.map_size)), f"{grid.width} x {grid.height}"
            raise self.source.refuse(f"is for a map of {made_for} cells, but this one has {given}")


class NameIndex:
    """Finds the waypoint that a rule means, by its name or by its index."""

    def __init__(self, names: Sequence[str]) -> None:
        self._count, self._named = len(names), indices_by_name(names)

    def meant(self, reference: str, by_name: bool = True) -> set[int]:
        meant = set(self._named.get(reference, ()) if by_name else ())
        digits = reference.removesuffix(".0")  # from a column of floats
        if digits.isdecimal() and len(digits) < 10 and int(digits) < self._count:
            meant.add(int(digits))
        return meant

    def find(self, reference: str, rule: str = "precedence", by_name: bool = True) -> int:
        if len(meant := self.meant(reference, by_name)) == 1:
            return meant.pop()
        if meant:
            cause = f"may mean waypoints {reprlib.repr(sorted(meant))}; give them distinct names"
        else:
            cause = f"is neither a waypoint's name nor an index from 0 to {self._count - 1}"
        code = ErrorCode.INVALID_FILE if rule == "group" else ErrorCode.INVALID_PRECEDENCE
        raise PlanningError(code, f"{reprlib.repr(reference)} in a {rule} {cause}")


def with_groups(
    waypoints: Sequence[Waypoint], groups: Iterable[tuple[object, list[str]]]
) -> list[Waypoint]:
    """Each of `groups` is a label and its members. A label that is taken gets a suffix."""
    grouped, index = list(waypoints), NameIndex([each.name for each in waypoints])
    taken = {"", *(each.group for each in waypoints)}
    for label, members in groups:
        while str(label) in taken:
            label = f"{label}_"
        taken.add(str(label))
        for reference in members:
            if grouped[at := index.find(reference, "group")].group:
                message = f"{reprlib.repr(reference)} is in a group already"
                raise PlanningError(ErrorCode.INVALID_FILE, message)
            grouped[at] = replace(grouped[at], group=str(label))
    return grouped
