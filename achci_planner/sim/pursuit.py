"""Pure pursuit: steering on an arc to a point ahead on the path."""

import cmath
import math

import numpy as np

from ..support.arrays import Floats
from .site import step_lengths, subdivided

_STEP = 0.025  # metres between two decisions
_TURN_FIRST = math.pi / 4  # farther off than this, it turns on the spot, as Nav2's controller does


def pursue(pose: Floats, points: Floats, lookahead: float) -> Floats:
    """The poses from `pose` along `points` to the last of them."""
    line = [complex(x, y) for x, y in subdivided(points, step_lengths(points), _STEP).tolist()]
    at, yaw, target = complex(*pose[:2]), float(pose[2]), 0
    poses = [(at.real, at.imag, yaw)]
    for _ in range(4 * len(line) + 100):  # a robot that circles gives up, and misses its stop
        while target < len(line) - 1 and abs(line[target] - at) < max(lookahead, 2 * _STEP):
            target += 1
        distance, bearing = cmath.polar(line[target] - at)
        if distance < 1e-9:
            break
        off = math.remainder(bearing - yaw, math.tau)
        if abs(off) > _TURN_FIRST or distance <= _STEP:
            yaw, off = yaw + off, 0.0
            poses.append((at.real, at.imag, yaw))
        step = min(_STEP, distance)
        turn = 2 * math.sin(off) / distance * step
        at, yaw = at + cmath.rect(step, yaw + turn / 2), yaw + turn
        poses.append((at.real, at.imag, yaw))
    return np.array(poses)
