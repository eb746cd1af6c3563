"""A kinematic robot that turns on the spot and drives straight."""

from dataclasses import dataclass

import numpy as np

from ..support import checks
from ..support.arrays import Floats

_LEAST_TURN = 1e-9


@dataclass(frozen=True, eq=False)
class Motion:
    """The robot has `poses[i]`, (x, y, yaw), at `times[i]`, and moves evenly in between."""

    times: Floats
    poses: Floats

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def distance(self) -> float:
        return float(np.hypot(*np.diff(self.poses[:, :2], axis=0).T).sum())

    def at(self, times: Floats) -> Floats:
        return np.column_stack([np.interp(times, self.times, axis) for axis in self.poses.T])


@dataclass(frozen=True)
class Robot:
    """`speed` is in metres and `turn_rate` in radians per second."""

    speed: float = 1.0
    turn_rate: float = 1.5

    def __post_init__(self) -> None:
        checks.number("speed", self.speed, 1e-3, 1e3)
        checks.number("turn_rate", self.turn_rate, 1e-3, 1e3)

    def drive(self, path: Floats) -> Motion:
        """From the path's first pose, turn to face each next position and drive to it.

        The poses come from adding up those commands, not from the path.
        """
        spans = np.diff(path[:, :2], axis=0)
        spans = spans[spans.any(axis=1)]
        bearings = np.arctan2(spans[:, 1], spans[:, 0])
        turns = (np.diff(bearings, prepend=path[0, 2]) + np.pi) % (2 * np.pi) - np.pi
        commands = np.zeros((2 * len(spans) + 1, 2))  # radians to turn, metres to drive
        commands[1::2, 0], commands[2::2, 1] = turns, np.hypot(spans[:, 0], spans[:, 1])

        yaws = path[0, 2] + commands[:, 0].cumsum()
        steps = commands[:, 1:] * np.column_stack([np.cos(yaws), np.sin(yaws)])
        poses = np.column_stack([path[0, :2] + steps.cumsum(axis=0), yaws])
        times = (np.abs(commands) / (self.turn_rate, self.speed)).sum(axis=1).cumsum()
        moved = np.abs(commands).max(axis=1) > _LEAST_TURN
        moved[0] = True
        return Motion(times[moved], poses[moved])
