"""How far a tour has got, and what is left to plan after a failure."""

from dataclasses import dataclass, field
from typing import Any

from ..formats.waypoint_list import WaypointList
from ..support.text import waypoint_label
from ..tour.rules import dependants

HOME = -1
Pose = tuple[float, ...]


@dataclass(frozen=True)
class Stage:
    """One call to the planner. `numbers` are the file's indices of its waypoints, or HOME."""

    numbers: list[int]
    arguments: dict[str, Any]  # for TourClient.plan, with "robot" for the robot's pose


@dataclass
class Itinerary:
    waypoints: WaypointList
    end: str
    max_trip_cost: float | None
    home: Pose = ()
    places: dict[int, Pose] = field(default_factory=dict)  # as planned, in the map's frame
    reached: set[int] = field(default_factory=set)
    passed: set[int] = field(default_factory=set)  # in a goal that gave no result
    missed: dict[int, str] = field(default_factory=dict)

    def label(self, number: int) -> str:
        if number == HOME:
            return "the start"
        return waypoint_label(number, self.waypoints.names[number])

    def left(self) -> list[int]:
        done = self.reached | self.missed.keys()
        return [number for number in range(len(self.waypoints.poses)) if number not in done]

    def is_awaited(self, number: int) -> bool:
        """Whether later stops depend on this one. Trips depend on the return before them."""
        return number == HOME or any(before == number for before, _ in self.waypoints.precedences)

    def miss(self, number: int, reason: str) -> None:
        self.missed[number] = reason
        for later, cause in dependants(self.waypoints.precedences, [number]).items():
            self.missed.setdefault(later, f"it must follow {self.label(cause)}, which was missed")

    def first_stage(self, start: str | None, skip_unreachable: bool) -> Stage:
        arguments = {
            "waypoints": self.waypoints.poses,
            "start": start,
            "end": self.end,
            "skip_unreachable": skip_unreachable,
            "precedences": self.waypoints.precedences,
            "max_trip_cost": self.max_trip_cost,
            "frame_id": self.waypoints.frame_id,
        }
        return Stage(list(range(len(self.waypoints.poses))), arguments)

    def way_home(self) -> Stage:
        return self._stage([HOME], "robot", "last")

    def remaining_stages(self) -> list[Stage]:
        """From where the robot is, to the end that the tour first had."""
        left = self.left()
        end = self.end
        if end == "last" and len(self.waypoints.poses) - 1 not in left:
            end = "anywhere"
        if not left:
            return [self.way_home()] if end == "start" else []
        if self.max_trip_cost is not None:
            # Trips begin at the start with the whole range, so the robot goes there first.
            return [self.way_home(), self._stage(left, self.home, end, self.max_trip_cost)]
        if end == "start":
            return [self._stage([*left, HOME], "robot", "last")]
        return [self._stage(left, "robot", end)]

    def _stage(
        self, numbers: list[int], start: Pose | str, end: str, max_trip_cost: float | None = None
    ) -> Stage:
        index = {number: place for place, number in enumerate(numbers)}
        rules = [
            (index[a], index[b]) for a, b in self.waypoints.precedences if {a, b} <= index.keys()
        ]
        poses = [self.home if number == HOME else self.places[number] for number in numbers]
        arguments = {"waypoints": poses, "start": start, "end": end, "precedences": rules}
        return Stage(
            numbers, arguments | {"max_trip_cost": max_trip_cost, "skip_unreachable": True}
        )
