"""What a waypoint file holds."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..errors import ErrorCode, PlanningError
from ..grid.gridmap import GridMap
from .source import Source


@dataclass(frozen=True)
class WaypointList:
    """What `load_waypoints` returns.

    Attributes:
        poses: (x, y) or (x, y, yaw), in metres and radians.
        names: One for each waypoint. It may be empty.
        precedences: Pairs of waypoints (before, after).
        max_trip_cost: The range, if the file gives one.
        frame_id: The frame of all poses, if the file names one.
        map_size: The width and height that a MAPF scenario is for.
        waits: Seconds at each waypoint. Empty if the file gives none.
        loads: What is picked up at each waypoint. Empty if the file gives none.
        tasks: What to do at each waypoint. Empty if the file gives none.
        groups: Lists of waypoints, of which one each is to be visited.
        chargers: Poses where the range is refilled. They are not among `poses`.
        capacity: The most load that the robot carries, if the file gives one.
        charge: The range left at the outset, if the file gives one.
        objective: "distance" or "time", or empty if the file does not say.
    """

    poses: list[tuple[float, ...]]
    names: list[str]
    precedences: list[tuple[int, int]] = field(default_factory=list)
    max_trip_cost: float | None = None
    frame_id: str = ""
    map_size: tuple[int, int] | None = None
    waits: list[float] = field(default_factory=list)
    loads: list[float] = field(default_factory=list)
    tasks: list[str] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)
    chargers: list[tuple[float, ...]] = field(default_factory=list)
    capacity: float | None = None
    charge: float | None = None
    objective: str = ""


class NameIndex:
    """Finds the waypoint that a rule means, by its name or by its index."""

    def __init__(self, names: Sequence[str]) -> None:
        self._count = len(names)
        self._named: dict[str, set[int]] = {}
        for index, name in enumerate(names):
            if name:
                self._named.setdefault(name, set()).add(index)

    def find(self, reference: str) -> int:
        """For a precedence."""
        return self._find(reference, "a precedence", ErrorCode.INVALID_PRECEDENCE)

    def find_member(self, reference: str) -> int:
        """For a group."""
        return self._find(reference, "a group", ErrorCode.INVALID_FILE)

    def _find(self, reference: str, rule: str, code: ErrorCode) -> int:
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
        raise PlanningError(code, f"{reprlib.repr(reference)} in {rule} {cause}")


def check_fits(waypoints: WaypointList, grid: GridMap, source: Source) -> None:
    """Refuse a MAPF scenario that was made for another map."""
    if waypoints.map_size not in (None, (grid.width, grid.height)):
        made_for = " x ".join(map(str, waypoints.map_size))
        cause = f"is for a map of {made_for} cells, but this one has {grid.width} x {grid.height}"
        raise source.refuse(cause)
