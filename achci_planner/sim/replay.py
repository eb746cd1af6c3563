"""Plan, drive and check, and compare with driving the waypoints in the order given."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..mission import Mission
from ..planner import Planner
from ..results import Plan
from ..support.arrays import Floats
from .checker import REACH, check_on_site
from .robot import Motion, Robot
from .site import Site


@dataclass(frozen=True)
class Report:
    """Metres and simulated seconds. `collisions` are the centres of the cells that were hit."""

    waypoints: int
    reached: int
    missed: list[int]
    collisions: list[tuple[float, float]]
    distance: float
    time: float
    passed: bool
    min_gap: float  # from the body to the nearest obstacle; negative is contact
    wrong_way: float  # against one-way zones

    def __str__(self) -> str:
        lines = [
            f"reached {self.reached} of {self.waypoints} waypoints with "
            f"{len(self.collisions)} collisions: {self.distance:.1f} m in {self.time:.0f} s"
        ]
        if self.min_gap < math.inf:
            lines.append(f"least gap between the body and an obstacle: {self.min_gap:.3f} m")
        if self.wrong_way:
            lines.append(f"{self.wrong_way:.2f} m against one-way zones")
        lines += [f"missed waypoint {index}" for index in self.missed[:10]]
        lines += [f"collision at ({x:g}, {y:g})" for x, y in self.collisions[:10]]
        return "\n".join(lines)


def judge(site: Site, motion: Motion, mission: Mission, moved: Sequence[float]) -> Report:
    """`moved` is how far each waypoint was snapped, which the robot may fall short by. A group
    counts as one waypoint, which is reached if any member is."""
    targets = np.reshape([each.pose[:2] for each in mission.waypoints], (-1, 2))
    verdict = check_on_site(site, motion.poses, targets, REACH + np.array(moved))
    missed, count = set(verdict.missed), len(targets)
    for group in mission.groups:
        missed.difference_update(group[1:] if missed.issuperset(group) else group)
        count -= len(group) - 1
    verdict = replace(verdict, missed=sorted(missed))
    return Report(
        waypoints=count,
        reached=count - len(missed),
        distance=motion.distance,
        time=motion.duration,
        passed=verdict.passed,
        **vars(verdict),
    )


def drive_stops(
    site: Site, robot: Robot, path: Floats, stops: Iterable[tuple[int, int]], mission: Mission
) -> Motion:
    """Each of `stops` is a waypoint, or -1, and its place in `path`."""
    pauses: dict[int, float] = {}
    for waypoint, place in stops:
        wait = mission.waypoints[waypoint].wait if waypoint >= 0 else 0.0
        pauses[place] = pauses.get(place, 0.0) + wait
    return robot.drive(path, pauses, site.speeds)


def drive_plan(site: Site, robot: Robot, plan: Plan, mission: Mission) -> Motion:
    stops = [(stop.waypoint, stop.path_index) for stop in plan.stops]
    return drive_stops(site, robot, plan.path, stops, mission)


def drive_as_given(
    planner: Planner, site: Site, robot: Robot, mission: Mission, **search: Any
) -> Motion:
    """`search` goes to `Planner.plan`. A group takes the turn of its first waypoint."""
    search |= {"improve": False, "path_spacing": 1e9}  # bends alone will do
    plan = planner.plan(replace(mission, keep_order=True), **search)
    return drive_plan(site, robot, plan, mission)
