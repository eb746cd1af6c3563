"""A mission as the pipeline works on it: numbered points, with the rules in those numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..grid.placement import Placement
from ..mission import ROBOT, Mission
from ..support import checks
from ..support.arrays import Floats, Mask
from ..support.options import SEARCH_OPTIONS, PlanOptions
from ..support.records import pick
from ..support.text import charger_label, waypoint_label
from ..tour.constraints import FULL, Constraints, Parcel, checked_groups
from ..tour.rules import Rule, checked_rules, rules_among


@dataclass(frozen=True)
class Query:
    """Point 0 is the start, waypoint i is point `first + i`, and the chargers are the last points.
    `rules` and `constraints` are in points, and those of a group stand on its first member."""

    mission: Mission
    poses: Floats  # yaw is NaN where none was given; a bad yaw makes x and y NaN instead
    first: int
    rules: list[Rule]
    options: PlanOptions
    constraints: Constraints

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
            charger = self.chargers.index(point)
            name = charger_label(charger, self.mission.chargers[charger].name[:80])
        elif (waypoint := point - self.first) >= 0:
            name = waypoint_label(waypoint, self.mission.waypoints[waypoint].name[:80])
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

    def passed_along(self, route: Sequence[int], placed: Placement) -> Mask:
        """Which stops of such a route the robot is asked to pass. The start is none of them."""
        passed = np.zeros(len(self.poses), dtype=bool)
        passed[self.waypoints] = [not each.halt for each in self.mission.waypoints]
        passed[0] = False
        return passed[placed.usable()][list(route)]


def make_query(
    mission: Mission, search: Mapping[str, Any], own_start: tuple[float, ...] | None = None
) -> Query:
    """`search` has a value for each of SEARCH_OPTIONS. Refuses rules that do not go together.
    `own_start` is for a mission that has neither a start nor a waypoint."""
    options = PlanOptions.picked_from(vars(mission) | pick(search, SEARCH_OPTIONS))
    if not (count := len(mission.waypoints)) and not mission.areas:
        raise PlanningError(ErrorCode.NO_WAYPOINTS, "there are no waypoints; give at least one")
    if not count and mission.end == "last":
        message = "end is 'last', but there is no waypoint to end at; add one, or end elsewhere"
        raise PlanningError(ErrorCode.NO_WAYPOINTS, message)
    if mission.start == ROBOT:
        message = "start is 'robot', but only the nodes know where that is; give a pose"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    _check_range(mission)
    start = [each for each in (mission.start, own_start) if each is not None]
    first = len(start)
    poses = as_rows([*start, *(each.pose for each in (*mission.waypoints, *mission.chargers))])
    fixed_start, fixed_end = None if start else 0, count - 1 if mission.end == "last" else None
    groups = checked_groups(mission.groups, count, fixed_start, fixed_end)
    rules = checked_rules(
        mission.precedences, count, fixed_start, fixed_end, groups, mission.parcels
    )
    point = {member: group[0] for group in groups for member in group}
    point = {index: first + point.get(index, index) for index in range(count)}
    loads = [0.0] * first + [each.load for each in (*mission.waypoints, *mission.chargers)]
    constraints = Constraints(
        groups=[[member + first for member in group] for group in groups],
        loads=loads if any(loads) else (),
        chargers=range(first + count, len(poses)),
        charge=mission.charge,
        shipments=[
            Parcel(None if pickup is None else point[pickup], point[drop_off], load)
            for pickup, drop_off, load in mission.parcels
        ],
        keep_order=mission.keep_order,
    )
    aboard = sum(each.load for each in constraints.shipments if each.pickup in (None, 0))
    if mission.capacity is not None and aboard > mission.capacity * FULL:
        cause = f"the shipments on board at the start are a load of {aboard:g}"
        message = f"{cause}; raise capacity from {mission.capacity:g}"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    rules = [(before + first, after + first) for before, after in rules]
    return Query(mission, poses, first, rules, options, constraints)


def as_rows(poses: Sequence[Sequence[float]]) -> Floats:
    """As `Query.poses`."""
    rows = np.array([(*pose, np.nan)[:3] for pose in poses]).reshape(-1, 3)
    has_yaw = np.array([len(pose) == 3 for pose in poses], dtype=bool)
    rows[has_yaw & ~np.isfinite(rows[:, 2])] = np.nan
    return rows


def _check_range(mission: Mission) -> None:
    if mission.max_trip_cost is not None:
        if mission.charge is not None:
            name = "charge, a part of max_trip_cost,"
            checks.number(name, mission.charge, 0, mission.max_trip_cost)
    elif mission.chargers or mission.charge is not None:
        given = "there are chargers" if mission.chargers else f"charge is {mission.charge:g}"
        message = f"{given}, but there is no range to refill; give max_trip_cost"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
