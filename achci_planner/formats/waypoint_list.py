"""What a waypoint file holds."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..errors import ErrorCode, PlanningError
from ..grid.gridmap import GridMap
from .source import Source


@dataclass(frozen=True)
class WaypointList:
    """`poses` are (x, y) or (x, y, yaw). `names` has one entry for each, which may be empty."""

    poses: list[tuple[float, ...]]
    names: list[str]
    precedences: list[tuple[int, int]] = field(default_factory=list)
    max_trip_cost: float | None = None
    frame_id: str = ""
    map_size: tuple[int, int] | None = None  # the width and height that a MAPF scenario is for


class NameIndex:
    """Finds the waypoint that a rule means, by its name or by its index."""

    def __init__(self, names: Sequence[str]) -> None:
        self._count = len(names)
        self._named: dict[str, set[int]] = {}
        for index, name in enumerate(names):
            if name:
                self._named.setdefault(name, set()).add(index)

    def find(self, reference: str) -> int:
        meant = set(self._named.get(reference, ()))
        digits = reference.removesuffix(".0")  # from a column of floats
        if digits.isdecimal() and len(digits) < 10 and int(digits) < self._count:
            meant.add(int(digits))
        if len(meant) == 1:
            return meant.pop()
        if meant:
            cause = f"may mean waypoints {reprlib.repr(sorted(meant))}; give them distinct names"
        else:
            cause = f"is neither a waypoint's name nor an index from 0 to {self._count - 1}"
        message = f"{reprlib.repr(reference)} in a precedence {cause}"
        raise PlanningError(ErrorCode.INVALID_PRECEDENCE, message)


def check_fits(waypoints: WaypointList, grid: GridMap, source: Source) -> None:
    """Refuse a MAPF scenario that was made for another map."""
    if waypoints.map_size not in (None, (grid.width, grid.height)):
        made_for = " x ".join(map(str, waypoints.map_size))
        cause = f"is for a map of {made_for} cells, but this one has {grid.width} x {grid.height}"
        raise source.refuse(cause)
