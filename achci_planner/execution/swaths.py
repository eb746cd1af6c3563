"""The swaths of a lap: those that are left, put off or missed. All of this is saved."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..cover.swath import bends_of, cut_at, runs_of
from ..grid.path import distances_along, length_of, pairs_within
from ..mission import Waypoint
from ..results import Leg
from ..support.arrays import Floats
from .paths import SHARPEST_PASS, dense, turn_between

SHORTEST = 0.3  # metres; Nav2 takes a robot to have arrived when it is nearly this far off


@dataclass(frozen=True)
class Swath:
    """A line of an area, to drive with the tool on. `reason` says why it was put off or missed."""

    area: int
    points: tuple[tuple[float, float], ...]
    length: float
    cost: float
    duration: float
    reason: str = ""

    @classmethod
    def along(cls, leg: Leg, area: int) -> "Swath":
        points = bends_of(leg.path[:, :2])
        return cls(area, _as_tuples(points), length_of(points), leg.cost, leg.duration)

    @property
    def poses(self) -> Floats:
        """A dense path that ends facing the way on."""
        path = dense(np.column_stack([self.points, np.zeros(len(self.points))]))
        path[-1, 2] = path[-2:][0, 2]
        return path

    @property
    def end(self) -> Waypoint:
        return Waypoint(*self.points[-1])

    def part(self, begin: float, end: float, reason: str = "") -> "Swath":
        """Between two distances along it."""
        end = min(end, self.length)
        (points,) = cut_at(np.array(self.points), np.array([begin, end]))
        length, share = float(end - begin), float((end - begin) / (self.length or 1))
        cost, duration = self.cost * share, self.duration * share
        return Swath(self.area, _as_tuples(points), length, cost, duration, reason)

    def runs_into(self, other: "Swath") -> bool:
        """Whether the other goes on where this one ends, and does not turn back."""
        if self.area != other.area or math.dist(self.points[-1], other.points[0]) > 1e-6:
            return False
        return turn_between(self.poses, other.poses) <= SHARPEST_PASS

    def joined(self, other: "Swath") -> "Swath":
        points = _as_tuples(bends_of(np.array(self.points + other.points[1:])))
        sums = self.length + other.length, self.cost + other.cost, self.duration + other.duration
        return Swath(self.area, points, *sums, self.reason)

    def away_from(self, points: Floats, tolerance: float, reason: str) -> list["Swath"]:
        """Its parts that none of the points comes near, but for those too short to drive."""
        poses, points = self.poses[:, :2], points[:, :2]
        low, high = poses.min(axis=0) - tolerance, poses.max(axis=0) + tolerance
        around = points[((points >= low) & (points <= high)).all(axis=1)]
        pairs = pairs_within(np.vstack([poses, around]), tolerance)
        is_far = ~np.isin(np.arange(len(poses)), pairs[pairs[:, 1] >= len(poses), 0])
        along = distances_along(poses)
        parts = (self.part(along[first], along[end - 1], reason) for first, end in runs_of(is_far))
        return [part for part in parts if part.length >= SHORTEST]


@dataclass
class Sweep:
    """What is put off gets a second try when nothing else is left, and is then missed."""

    swept: list[float] = field(default_factory=list)  # metres in this lap, for each area
    laps_missed: list[int] = field(default_factory=list)  # in which it had a part missed
    to_lay: bool = False  # the planner has yet to lay this lap's swaths
    left: list[Swath] = field(default_factory=list)  # in the order of driving
    put_off: list[Swath] = field(default_factory=list)
    missed: list[Swath] = field(default_factory=list)
    is_under_way: bool = False  # the first that is left has been begun
    is_second_try: bool = False

    @classmethod
    def begin(cls, laps_missed: list[int]) -> "Sweep":
        return cls([0.0] * len(laps_missed), laps_missed, to_lay=bool(laps_missed))

    @property
    def is_open(self) -> bool:
        return bool(self.to_lay or self.left or self.put_off)

    def take(self, metres: float) -> Swath:
        """Off the start of the first swath. That takes all of it if too little would be left."""
        first = self.left.pop(0)
        self.is_under_way = bool(metres < first.length - SHORTEST)
        if not self.is_under_way:
            return first
        self.left.insert(0, first.part(metres, first.length))
        return first.part(0.0, metres)

    def halve(self) -> bool:
        """The first swath, so that there can be a charge in between, unless it is too short."""
        first, half = self.left[0], self.left[0].length / 2
        if half >= 2 * SHORTEST:
            self.left[:1] = first.part(0.0, half), first.part(half, first.length)
        return self.left[0] is not first

    def skip(self, part: Swath) -> None:
        parts = self.missed if self.is_second_try else self.put_off
        if self.is_second_try and all(each.area != part.area for each in parts):
            self.laps_missed[part.area] += 1
        if parts and parts[-1].runs_into(part):
            part = parts.pop().joined(part)
        parts.append(part)

    def try_again(self) -> bool:
        """Whether it is time for what was put off, which is then what is left."""
        if self.left or not self.put_off:
            return False
        self.left, self.put_off, self.is_second_try = self.put_off, [], True
        return True


def _as_tuples(points: Floats) -> tuple[tuple[float, float], ...]:
    return tuple((x, y) for x, y in points.tolist())
