"""What a caller asks for, checked once: waypoints, start, rules and options."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..grid.placement import Placement
from ..limits import DEFAULT_LIMITS, Limits
from ..support import checks
from ..support.arrays import Floats, Groups, Numbers, Pairs, Pose, Poses
from ..support.options import PlanOptions
from ..support.text import waypoint_label
from ..tour.constraints import NONE, Constraints, checked_groups, checked_loads
from ..tour.rules import Rule, checked_rules, rules_among
from .lists import as_poses, checked_names, checked_waits

MAX_CHARGERS = 100  # cutting a tour into trips takes time by the square of their number


@dataclass(frozen=True)
class Mission:
    """Point 0 is the start, waypoint i is point `first + i`, and the chargers are the last points.
    `rules` and `constraints` are in points."""

    poses: Floats  # yaw is NaN where none was given; a bad yaw makes x and y NaN instead
    first: int
    rules: list[Rule]
    options: PlanOptions
    names: list[str]  # by waypoint, as are `waits`
    waits: list[float]
    constraints: Constraints = NONE

    @property
    def chargers(self) -> Sequence[int]:
        return self.constraints.chargers

    @property
    def waypoints(self) -> slice:
        """The points that are waypoints."""
        return slice(self.first, len(self.poses) - len(self.chargers))

    @property
    def closed(self) -> bool:
        return self.options.end == "start"

    @property
    def last(self) -> int | None:
        """The point where the tour has to end, if that is a waypoint."""
        return self.waypoints.stop - 1 if self.options.end == "last" else None

    def label(self, point: int) -> str:
        name = "the start"
        if point in self.chargers:
            name = f"charger {self.chargers.index(point)}"
        elif (waypoint := point - self.first) >= 0:
            name = waypoint_label(waypoint, self.names[waypoint][:80])
            if point == 0:
                name = f"the start ({name})"
        x, y = self.poses[point, :2]
        return name if np.isnan([x, y]).all() else f"{name} at ({x:g}, {y:g})"

    def rules_among(self, points: Sequence[int]) -> list[Rule]:
        """The rules between `points`, by their places in that list."""
        return rules_among(self.rules, self.constraints.groups, points)

    def poses_along(self, route: Sequence[int], placed: Placement) -> Floats:
        """Where the robot stops on a route through the usable points."""
        points = np.array(placed.usable())[list(route)]
        return np.column_stack([placed.positions[points], self.poses[points, 2]])


def make_mission(
    waypoints: Poses,
    start: Pose | None,
    precedences: Pairs,
    options: PlanOptions,
    limits: Limits,
    groups: Groups = (),
    loads: Numbers | None = None,
    chargers: Poses = (),
    names: Sequence[str] | None = None,
    waits: Numbers | None = None,
) -> Mission:
    poses = as_poses(waypoints, "waypoints", limits)
    count, first = len(poses), int(start is not None)
    if not count:
        raise PlanningError(ErrorCode.NO_WAYPOINTS, "there are no waypoints; give at least one")
    if start is not None:
        poses = np.vstack([as_poses([start], "start", limits), poses])
    fixed_start = 0 if start is None else None
    fixed_end = count - 1 if options.end == "last" else None
    members = checked_groups(groups, count, fixed_start, fixed_end)
    rules = checked_rules(precedences, count, fixed_start, fixed_end, members)
    stations = _charger_poses(chargers, options)
    amounts = checked_loads(loads, count)
    constraints = Constraints(
        groups=[[member + first for member in group] for group in members],
        loads=[0.0] * first + amounts + [0.0] * len(stations) if amounts else (),
        chargers=range(len(poses), len(poses) + len(stations)),
        charge=options.charge,
    )
    rules = [(before + first, after + first) for before, after in rules]
    details = checked_names(names, count), checked_waits(waits, count)
    return Mission(np.vstack([poses, stations]), first, rules, options, *details, constraints)


def check_charger_count(count: int) -> None:
    if count > MAX_CHARGERS:
        cause = f"{count:,} chargers exceed the limit of {MAX_CHARGERS}"
        raise PlanningError(
            ErrorCode.LIMIT_EXCEEDED, f"{cause}; leave out those far from the stops"
        )


def _charger_poses(chargers: Any, options: PlanOptions) -> Floats:
    """Also checks that the charge goes with the range."""
    if np.iterable(chargers) and isinstance(chargers, Sized):
        check_charger_count(len(chargers))
    poses = as_poses(chargers, "chargers", DEFAULT_LIMITS)
    if options.max_trip_cost is not None:
        if options.charge is not None:
            checks.number(
                "charge, a part of max_trip_cost,", options.charge, 0, options.max_trip_cost
            )
    elif len(poses) or options.charge is not None:
        given = "there are chargers" if len(poses) else f"charge is {options.charge:g}"
        message = f"{given}, but there is no range to refill; give max_trip_cost"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    return poses
