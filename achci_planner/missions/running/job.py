"""What a robot is asked to do: places, the rules among them, and how often."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...formats.waypoint_list import WaypointList
from ...grid.zones import Zone
from ...tour.rules import Rule, dependants

ROBOT, FIRST_WAYPOINT = "robot", "first_waypoint"
Polygon = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Place:
    """`pose` is (x, y) or (x, y, yaw). Of the places in one `group` above 0, one is visited."""

    pose: tuple[float, ...]
    frame_id: str = ""
    name: str = ""
    wait: float = 0.0
    load: float = 0.0
    group: int = 0
    task: str = ""


@dataclass(frozen=True)
class Job:
    """A whole tour, or the part of one that the planner is asked about. `laps` 0 is for ever."""

    places: tuple[Place, ...]
    precedences: tuple[Rule, ...] = ()
    start: Place | str = ROBOT
    end: str = "start"
    skip_unreachable: bool = False
    zones: tuple[Zone, ...] = ()
    objective: str = "distance"
    max_trip_cost: float | None = None
    charge: float | None = None
    chargers: tuple[Place, ...] = ()
    capacity: float | None = None
    time_limit: float | None = None
    laps: int = 1
    obstacles: tuple[Polygon, ...] = ()  # to keep out of, though they are no rule of the site

    @property
    def has_trips(self) -> bool:
        """Whether the robot may have to refill or unload on the way."""
        return self.max_trip_cost is not None or self.capacity is not None

    def groups(self) -> list[list[int]]:
        members: dict[int, list[int]] = {}
        for stop, place in enumerate(self.places):
            if place.group:
                members.setdefault(place.group, []).append(stop)
        return list(members.values())

    def rules_within(self, stops: Sequence[int]) -> list[Rule]:
        """The precedences between `stops`. A group's pass to its first member among them."""
        groups = self.leaders(range(len(self.places)))
        present = {groups[stop]: leader for stop, leader in self.leaders(stops).items()}
        rules = ((groups[before], groups[after]) for before, after in self.precedences)
        return [(present[a], present[b]) for a, b in rules if a in present and b in present]

    def leaders(self, stops: Iterable[int]) -> dict[int, int]:
        """For each of `stops`, the first of them in its group, or itself."""
        first: dict[int, int] = {}
        groups = ((stop, self.places[stop].group) for stop in stops)
        return {stop: first.setdefault(group, stop) if group else stop for stop, group in groups}

    def followers(self, stops: Sequence[int], skipped: Iterable[int]) -> dict[int, int]:
        """Those of `stops` that must follow a skipped one, and the one that each follows."""
        leaders = self.leaders(stops)
        causes = dependants(self.rules_within(stops), {leaders[stop] for stop in skipped})
        return {stop: causes[leader] for stop, leader in leaders.items() if leader in causes}

    def only(self, stops: Sequence[int], **changes: Any) -> "Job":
        """The same job for some of its places."""
        places = tuple(self.places[stop] for stop in stops)
        index = {stop: at for at, stop in enumerate(stops)}
        rules = tuple((index[a], index[b]) for a, b in self.rules_within(stops))
        return replace(self, places=places, precedences=rules, **changes)

    def plus(self, more: "Job") -> "Job":
        """With the places and precedences of `more` after its own. Their groups stay apart."""
        count, groups = len(self.places), max((each.group for each in self.places), default=0)
        places = (replace(p, group=p.group + groups) if p.group else p for p in more.places)
        rules = ((a + count, b + count) for a, b in more.precedences)
        return replace(
            self, places=(*self.places, *places), precedences=(*self.precedences, *rules)
        )

    def one_leg(
        self, start: Place | str, target: Place, obstacles: Sequence[Polygon] = ()
    ) -> "Job":
        """From one place to another, under the same zones."""
        return Job(
            (Place(target.pose, target.frame_id, target.name),),
            start=start,
            end="last",
            zones=self.zones,
            obstacles=tuple(obstacles),
            objective=self.objective,
            time_limit=self.time_limit,
        )


def job_from_file(file: WaypointList) -> Job:
    """All that a waypoint file says."""
    group_of = {stop: number for number, group in enumerate(file.groups, 1) for stop in group}
    places = (
        Place(
            tuple(pose),
            file.frame_id,
            file.names[stop],
            file.waits[stop] if file.waits else 0.0,
            file.loads[stop] if file.loads else 0.0,
            group_of.get(stop, 0),
            file.tasks[stop] if file.tasks else "",
        )
        for stop, pose in enumerate(file.poses)
    )
    return Job(
        tuple(places),
        tuple(file.precedences),
        objective=file.objective or "distance",
        max_trip_cost=file.max_trip_cost,
        charge=file.charge,
        chargers=tuple(Place(tuple(pose), file.frame_id) for pose in file.chargers),
        capacity=file.capacity,
    )
