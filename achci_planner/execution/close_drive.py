"""A drive that keeps close to its path, as a swath needs."""

import math

import numpy as np

from ..results import Leg
from ..support.arrays import Floats
from ..support.rotations import angle_between
from .drive import LEAST_GAIN, LONGEST_GOAL, RENEW_AT, Drive
from .goals import Goals
from .paths import SPACING, dense, straight_part

_NEAREST = 0.33  # metres to a goal; Nav2's sample parameters take 0.25 for having arrived
_STEP = 0.07  # metres by which such a goal moves on
OVERRUN = 0.2  # metres by which the last goal reaches beyond the end
_BULGE, _ALIGNED = 0.05, 0.1  # metres and radians


class CloseDrive(Drive):
    """A controller cuts bends by as much as it looks ahead, and stops short of a goal's end.

    So a goal reaches as far as the way from the robot is straight. Round a bend, and back onto the
    path, its end is kept just too far ahead to be reached. The last goal reaches a little beyond
    the end, and the drive has ARRIVED as soon as the robot is there.
    """

    def __init__(self, goals: Goals, path: Floats) -> None:
        x, y, yaw = path[-1]
        beyond = x + OVERRUN * math.cos(yaw), y + OVERRUN * math.sin(yaw), yaw
        super().__init__(goals, [Leg(0.0, 0.0, 0.0, np.vstack([path, beyond]))], 0.0)
        self._nearest, self._end = _NEAREST, len(dense(path)) - 1
        self._last = self._end

    @property
    def metres_driven(self) -> float:
        return float(self._along[self._at])

    def stop_after(self, metres: float) -> None:
        """From here, or at the path's end if that is sooner. A later call may let it go further."""
        self._last = min(self._index_after(metres), self._end)

    def _goal_is_done(self) -> None:
        if self._goal_end >= self._furthest() or self._last_pose is None:
            self._at = min(self._goal_end, self._last)
        else:  # this Nav2 is content with less
            self._nearest = max(self._nearest, self._gap_to(self._goal_end) + _STEP)

    def _needs_new_goal(self) -> bool:
        if self._goal_end >= self._furthest():
            return self._goal_end > self._furthest() or super()._needs_new_goal()
        if self._gap_to(self._goal_end) < self._nearest:
            return True
        here, end = self._along[[self._at, self._goal_end]]
        return bool(end - here < RENEW_AT and self._along[self._reach()] - end >= LEAST_GAIN)

    def _reach(self) -> int:
        last = min(self._index_after(LONGEST_GOAL), self._furthest())
        further = range(max(self._at, self._goal_end), last)
        nearest = next((at for at in further if self._gap_to(at) >= self._nearest + _STEP), last)
        pose = self._last_pose or self.path[self._at]
        if angle_between(pose[2], self.path[self._at, 2]) > _ALIGNED:
            return nearest  # towards a far goal it would swing wide
        ahead = np.vstack([pose, self.path[self._at + 1 : last + 1]])
        return max(nearest, self._at + straight_part(ahead, _BULGE))

    def _furthest(self) -> int:
        return min(self._last + round(OVERRUN / SPACING), len(self.path) - 1)

    def _gap_to(self, index: int) -> float:
        return math.dist((self._last_pose or self.path[self._at])[:2], self.path[index, :2])
