"""A caller's waypoints, start, end and rules, checked and numbered as one list of points."""

import reprlib
from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ErrorCode, PlanningError
from ..limits import Limits
from ..results import Stop
from ..support.arrays import Floats, Ints
from ..tour.rules import Rule, checked_rules


@dataclass(frozen=True)
class Mission:
    """Point 0 is the start, and waypoint i is point `first + i`. `rules` are between points."""

    poses: Floats  # yaw is NaN where none was given; a bad yaw makes x and y NaN instead
    first: int
    end: str
    rules: list[Rule]
    max_trip_cost: float | None

    def label(self, point: int) -> str:
        name = f"waypoint {point - self.first}"
        if point == 0:
            name = "the start" if self.first else f"the start ({name})"
        x, y = self.poses[point, :2]
        return name if np.isnan([x, y]).all() else f"{name} at ({x:g}, {y:g})"

    def rules_among(self, points: Sequence[int]) -> list[Rule]:
        """The rules between `points`, by their places in that list."""
        place = {point: index for index, point in enumerate(points)}
        return [(place[a], place[b]) for a, b in self.rules if a in place and b in place]

    def order(self, route: Ints) -> list[int]:
        """The waypoints along a route of points."""
        return [0] * (1 - self.first) + (route[route > 0] - self.first).tolist()

    def stops(self, route: Ints, path: Floats, indices: Ints) -> list[Stop]:
        """Each point of a route but a separate start pose. `indices` are their places in `path`."""
        waypoints = [0, *np.where(route > 0, route - self.first, -1)[1:].tolist()]
        rows = zip(waypoints, path[indices].tolist(), indices.tolist(), strict=True)
        return [Stop(each, (x, y, yaw), index) for each, (x, y, yaw), index in rows][self.first :]


def make_mission(
    waypoints: ArrayLike,
    start: ArrayLike | None,
    end: str,
    precedences: Iterable[Sequence[int]],
    max_trip_cost: float | None,
    limits: Limits,
) -> Mission:
    poses = as_poses(waypoints, "waypoints", limits)
    count, first = len(poses), int(start is not None)
    if not count:
        raise PlanningError(ErrorCode.NO_WAYPOINTS, "there are no waypoints; give at least one")
    if start is not None:
        poses = np.vstack([as_poses([start], "start", limits), poses])
    rules = checked_rules(
        precedences, count, None if first else 0, count - 1 if end == "last" else None
    )
    return Mission(poses, first, end, [(a + first, b + first) for a, b in rules], max_trip_cost)


def as_poses(rows: Any, name: str, limits: Limits) -> Floats:
    """Rows of (x, y) or (x, y, yaw), which may be mixed, as an (n, 3) array."""

    def refuse(what: str, value: object) -> PlanningError:
        message = f"{what} is {reprlib.repr(value)}; a pose is (x, y) or (x, y, yaw), in numbers"
        return PlanningError(ErrorCode.INVALID_INPUT, message)

    if not np.iterable(rows) or not isinstance(rows, Sized):
        raise refuse(f"{name}, which must be a list of poses,", rows)
    limits.check_waypoints(len(rows))
    poses = np.full((len(rows), 3), np.nan)
    for index, row in enumerate(rows):
        try:
            values = np.asarray(row) if isinstance(row, Sized) and len(row) in (2, 3) else None
        except (TypeError, ValueError):
            values = None
        if values is None or values.ndim != 1 or values.dtype.kind not in "iuf":
            raise refuse(name if name == "start" else f"{name}[{index}]", row)
        if len(values) == 2 or np.isfinite(values[2]):
            poses[index, : len(values)] = values
    return poses
