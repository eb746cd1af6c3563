"""A kinematic robot. It turns on the spot and drives straight, or steers as a controller does."""

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from ..support.arrays import Floats
from ..support.options import ROBOT
from .site import step_lengths, subdivided

_LEAST_TURN = 1e-9
_SPEED_STEP = 0.02  # metres between two looks at the speed limit
_STEER_STEP = 0.025  # metres between two decisions
_TURN_FIRST = math.pi / 4  # farther off than this, it turns on the spot, as Nav2's controller does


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
        return float(step_lengths(self.poses).sum())

    def at(self, times: Floats) -> Floats:
        return np.column_stack([np.interp(times, self.times, axis) for axis in self.poses.T])


@dataclass(frozen=True)
class Robot:
    """`speed` is in metres and `turn_rate` in radians per second. With a `lookahead`, it steers
    for the point that many metres ahead on the path, and so cuts corners."""

    speed: float = 1.0
    turn_rate: float = 1.5
    lookahead: float = 0.0

    def __post_init__(self) -> None:
        for option in ROBOT:
            option.checked(getattr(self, option.name))

    def drive(
        self,
        path: Floats,
        waits: Mapping[int, float] | None = None,
        speeds: Callable[[Floats], Floats] | None = None,
    ) -> Motion:
        """From the path's first pose to its last.

        The keys of `waits` are the stops' places in the path. There the robot turns to the pose's
        yaw, and waits so many seconds. `speeds` gives its speed at points, where that varies.
        """
        waits = waits or {}
        follow = partial(_pursue, lookahead=self.lookahead) if self.lookahead else _turn_and_drive
        poses, waited = [path[:1]], [np.zeros(1)]
        for first, last in pairwise([0, *sorted({*waits, len(path) - 1})]):
            leg = follow(poses[-1][-1], path[first : last + 1, :2])
            if last in waits:
                x, y, yaw = leg[-1]
                leg = np.vstack([leg, *[(x, y, yaw + _wrapped(path[last, 2] - yaw))] * 2])
            poses.append(leg)
            waited.append(np.append(np.zeros(len(leg) - 1), waits.get(last, 0.0)))
        track, seconds = np.concatenate(poses), np.concatenate(waited)

        turning = np.abs(np.diff(track[:, 2])) / self.turn_rate
        seconds[1:] += np.maximum(turning, self._driving_seconds(track, speeds))
        moved = np.append(True, seconds[1:] > _LEAST_TURN)
        return Motion(seconds.cumsum()[moved], track[moved])

    def _driving_seconds(self, track: Floats, speeds: Callable[[Floats], Floats] | None) -> Floats:
        lengths = step_lengths(track)
        if speeds is None:
            return lengths / self.speed
        fine = subdivided(np.column_stack([track[:, :2], range(len(track))]), lengths, _SPEED_STEP)
        middles = (fine[:-1] + fine[1:]) / 2
        seconds = step_lengths(fine) / speeds(middles[:, :2])
        return np.bincount(middles[:, 2].astype(int), seconds, len(lengths)).astype(float)


def _turn_and_drive(pose: Floats, points: Floats) -> Floats:
    """Face each next point and drive to it. The poses come from adding up those commands."""
    spans = np.diff(points, axis=0)
    spans = spans[spans.any(axis=1)]
    commands = np.zeros((2 * len(spans) + 1, 2))  # radians to turn, metres to drive
    commands[1::2, 0] = _wrapped(np.diff(np.arctan2(spans[:, 1], spans[:, 0]), prepend=pose[2]))
    commands[2::2, 1] = np.hypot(spans[:, 0], spans[:, 1])
    yaws = pose[2] + commands[:, 0].cumsum()
    steps = commands[:, 1:] * np.column_stack([np.cos(yaws), np.sin(yaws)])
    return np.column_stack([pose[:2] + steps.cumsum(axis=0), yaws])


def _pursue(pose: Floats, points: Floats, lookahead: float) -> Floats:
    """Pure pursuit: from `pose` along `points`, on arcs to a point ahead."""
    line = [
        complex(x, y) for x, y in subdivided(points, step_lengths(points), _STEER_STEP).tolist()
    ]
    at, yaw, target = complex(*pose[:2]), float(pose[2]), 0
    poses = [(at.real, at.imag, yaw)]
    for _ in range(4 * len(line) + 100):  # a robot that circles gives up, and misses its stop
        while target < len(line) - 1 and abs(line[target] - at) < max(lookahead, 2 * _STEER_STEP):
            target += 1
        distance, bearing = cmath.polar(line[target] - at)
        if distance < 1e-9:
            break
        off = math.remainder(bearing - yaw, math.tau)
        if abs(off) > _TURN_FIRST or distance <= _STEER_STEP:
            yaw, off = yaw + off, 0.0
            poses.append((at.real, at.imag, yaw))
        step = min(_STEER_STEP, distance)
        turn = 2 * math.sin(off) / distance * step
        at, yaw = at + cmath.rect(step, yaw + turn / 2), yaw + turn
        poses.append((at.real, at.imag, yaw))
    return np.array(poses)


def _wrapped(angles: Floats) -> Floats:
    return (angles + np.pi) % (2 * np.pi) - np.pi
