"""What a caller asks for, checked once: waypoints, start, rules and options."""

import reprlib
from collections.abc import Sequence, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..grid.placement import Placement
from ..limits import Limits
from ..support.arrays import Floats, Pairs, Pose, Poses
from ..support.options import PlanOptions
from ..tour.rules import Rule, checked_rules


@dataclass(frozen=True)
class Mission:
    """Point 0 is the start, and waypoint i is point `first + i`. `rules` are between points."""

    poses: Floats  # yaw is NaN where none was given; a bad yaw makes x and y NaN instead
    first: int
    rules: list[Rule]
    options: PlanOptions

    @property
    def closed(self) -> bool:
        return self.options.end == "start"

    @property
    def last(self) -> int | None:
        """The point where the tour has to end, if that is a waypoint."""
        return len(self.poses) - 1 if self.options.end == "last" else None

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

    def poses_along(self, route: Sequence[int], placed: Placement) -> Floats:
        """Where the robot stops on a route through the usable points."""
        points = np.array(placed.usable())[list(route)]
        return np.column_stack([placed.positions[points], self.poses[points, 2]])


def make_mission(
    waypoints: Poses, start: Pose | None, precedences: Pairs, options: PlanOptions, limits: Limits
) -> Mission:
    poses = as_poses(waypoints, "waypoints", limits)
    count, first = len(poses), int(start is not None)
    if not count:
        raise PlanningError(ErrorCode.NO_WAYPOINTS, "there are no waypoints; give at least one")
    if start is not None:
        poses = np.vstack([as_poses([start], "start", limits), poses])
    fixed_start = 0 if start is None else None
    fixed_end = count - 1 if options.end == "last" else None
    rules = checked_rules(precedences, count, fixed_start, fixed_end)
    return Mission(poses, first, [(a + first, b + first) for a, b in rules], options)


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
