"""Plan, drive and check, and compare with driving the waypoints in the order given."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..grid.gridmap import GridMap
from ..planner import Planner
from ..results import Plan
from ..support.arrays import Floats
from .checker import REACH, check_drive
from .robot import Motion, Robot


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

    def __str__(self) -> str:
        lines = [
            f"reached {self.reached} of {self.waypoints} waypoints with "
            f"{len(self.collisions)} collisions: {self.distance:.1f} m in {self.time:.0f} s"
        ]
        lines += [f"missed waypoint {index}" for index in self.missed[:10]]
        lines += [f"collision at ({x:g}, {y:g})" for x, y in self.collisions[:10]]
        return "\n".join(lines)


def judge(
    grid: GridMap,
    motion: Motion,
    waypoints: Sequence[Sequence[float]],
    moved: Sequence[float],
    robot_radius: float,
    allow_unknown: bool = False,
    groups: Sequence[Sequence[int]] = (),
) -> Report:
    """`moved` is how far each waypoint was snapped, which the robot may fall short by. A group
    counts as one waypoint, which is reached if any member is."""
    targets = [pose[:2] for pose in waypoints]
    reach = REACH + np.array(moved)
    verdict = check_drive(grid, motion.poses, targets, robot_radius, reach, allow_unknown)
    missed, count = set(verdict.missed), len(targets)
    for group in groups:
        missed.difference_update(group[1:] if missed.issuperset(group) else group)
        count -= len(group) - 1
    return Report(
        count,
        count - len(missed),
        sorted(missed),
        verdict.collisions,
        motion.distance,
        motion.duration,
        not missed and not verdict.collisions,
    )


def drive_as_given(
    planner: Planner, waypoints: Floats | Sequence[Sequence[float]], robot: Robot, **options: Any
) -> Motion:
    """`options` go to `Planner.plan`. A group takes the turn of its first waypoint."""
    later_members = {each for group in options.get("groups", ()) for each in sorted(group)[1:]}
    chain = list(pairwise(i for i in range(len(waypoints)) if i not in later_members))
    options |= {"precedences": chain, "improve": False, "path_spacing": 1e9}  # bends alone will do
    plan: Plan = planner.plan(waypoints, **options)
    return robot.drive(plan.path)
