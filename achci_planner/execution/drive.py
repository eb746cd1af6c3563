"""One drive along a path: where the robot is on it, and the short goals that keep it going."""

import math
from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from ..grid.path import distance_to_line, distances_along
from ..results import Leg
from ..support.arrays import Floats
from ..support.rotations import angle_between
from .endings import TourCode, TourError
from .goals import Goals, Order
from .paths import SPACING, before_loops, dense, straight_part, turn_between
from .world import Answer, Pose, Server

LONGEST_GOAL = 4.6  # metres that the robot drives on if this process is killed
RENEW_AT = 2.6  # metres of a goal that are left when the next is sent; controllers look 2 m ahead
LEAST_GAIN = 0.4  # metres by which a new goal must reach further
_OFF_PATH = 1.5  # metres, beyond which a controller no longer sees its path
_GONE_BY = 0.6  # metres past a stop, from where the robot will come no nearer to it
# A controller that aims far ahead, such as DWB, cuts bends. Once it has strayed, or has missed a
# stop, its goals end where the path bends, and just beyond a stop in a sharp bend.
_ASTRAY, _ASTRAY_FOR = 0.22, 0.5  # metres from the path, and along it
_BULGE, _SHORTEST_GOAL = 0.08, 1.05  # metres; with less than that ahead, a controller slows down
_BEND_POSES, _SHARP = round(1.5 / SPACING), math.radians(45)
# It also sets off in a wide arc while it still faces away, unless its goal is near.
_ASKEW, _TURNING_GOAL = 0.6, 0.55  # radians from the path's direction, and metres
_BEYOND = round(0.3 / SPACING)
_NEAR_END = 0.5  # metres
_FACING = 0.3  # radians from the last yaw
_STALL_SECONDS, _MOST_NUDGES = 0.7, 4


class Report(Enum):
    ARRIVED = auto()  # says Nav2
    PASSED = auto()  # the end of the present leg; the next is now the present one
    MISSED = auto()  # that end, by too much
    OFF_PATH = auto()
    FAILED = auto()


class Drive:
    """The robot passes the end of each leg but the last. `reason` says why it FAILED."""

    def __init__(
        self, goals: Goals, legs: Sequence[Leg], pass_tolerance: float, cuts_bends: bool = False
    ) -> None:
        self.cuts_bends, self._astray = cuts_bends, 0.0
        self._goals, self._legs, self._tolerance = goals, legs, pass_tolerance
        self._follows_path = goals.world.follows_paths
        paths = [dense(leg.path) for leg in legs]
        self.path = np.vstack([*(each[:-1] for each in paths), paths[-1][-1:]])
        self._ends = np.cumsum([0, *(len(each) - 1 for each in paths)])  # after the first's start
        self._along = distances_along(self.path)
        self._leg = self._at = self._goal_end = 0  # the last two are indices into the path
        self._last = len(self.path) - 1  # the pose that it ends at
        self._order: Order | None = None
        self._last_pose: Pose | None = None
        self._rest: tuple[float, Pose] | None = None  # since when it stands, near the end
        self._nudges, self._turns_later = 0, False
        self.reason = ""

    @property
    def leg(self) -> Leg:
        return self._legs[self._leg]

    @property
    def is_under_way(self) -> bool:
        return self._order is not None and self._order.is_accepted

    def share_left(self) -> float:
        """Of the present leg."""
        first, last = self._along[self._ends[self._leg : self._leg + 2]]
        return min(max((last - self._along[self._at]) / (last - first or 1), 0.0), 1.0)

    def ahead(self) -> Floats:
        """What is left of the present leg, and of the goal. Beyond both, where the robot is."""
        return self.path[self._at : max(self._ends[self._leg + 1], self._goal_end, self._at) + 1]

    def poll(self, pose: Pose | None) -> Report | None:
        if pose is not None and (report := self._track(pose)):
            return report
        reply = self._order.poll() if self._order else None
        if reply and reply.answer == Answer.FAILED:
            if reply.error == "INVALID_CONTROLLER":
                raise TourError(TourCode.DRIVING_FAILED, reply.reason)
            self.reason = reply.reason
            return Report.FAILED
        if reply and self._turns_later:
            reply, self._order, self._turns_later = None, None, False
        if reply:
            if self._goal_end >= self._ends[self._leg + 1] and self._leg < len(self._legs) - 1:
                return Report.MISSED
            self._goal_is_done()
            self._order = None
        if self._at >= self._last and (reply or self._last < len(self.path) - 1):
            return Report.ARRIVED
        if self._order is None or (self.is_under_way and self._needs_new_goal()):
            self._goal_end = self._reach()
            server = Server.FOLLOW_PATH if self._follows_path else Server.FOLLOW_WAYPOINTS
            self._order = Order(self._goals, server, self._goal())
            self._order.poll()
        return None

    def _goal(self) -> Floats:
        first = max(min(self._at, self._goal_end - 1), 0)
        path = self.path[first : self._goal_end + 1].copy()
        if self._turns_later and self._last_pose:
            x, y = path[-1, :2] - self._last_pose[:2]
            path[-1, 2] = math.atan2(y, x)
        return path

    def _goal_is_done(self) -> None:
        self._at = self._goal_end

    def _track(self, pose: Pose) -> Report | None:
        before, self._last_pose = self._last_pose or pose, pose
        step, end = math.dist(before[:2], pose[:2]), self._ends[self._leg + 1]
        # A path may come back near itself, so only its next stretch is searched.
        last = self._index_after(1.0 + 2 * step) if self._follows_path else end
        gaps = np.hypot(*(self.path[self._at : max(last, self._at) + 1, :2] - pose[:2]).T)
        if self._follows_path and gaps.min() > _OFF_PATH:
            return Report.OFF_PATH
        self._at += int(gaps.argmin())
        is_astray = self._follows_path and gaps.min() > _ASTRAY
        self._astray = self._astray + min(step, 0.1) if is_astray else 0.0
        self.cuts_bends |= self._astray > _ASTRAY_FOR
        to_go = self._along[end] - self._along[self._at]
        if self._leg == len(self._legs) - 1 or to_go > 1.0 + self._tolerance:
            return None
        stretch = np.array([before if step < 1.0 else pose, pose])[:, :2]
        if distance_to_line(self.path[end, :2], stretch) <= self._tolerance:
            self._leg += 1
            return Report.PASSED
        return Report.MISSED if to_go < -_GONE_BY else None

    def _needs_new_goal(self) -> bool:
        if not self._follows_path:
            return self._goal_end < self._reach()
        left, last = self._along[self._goal_end] - self._along[self._at], self._last
        if self._goal_end < last:
            end = self._reach() if left < RENEW_AT else self._goal_end
            gain = self._along[end] - self._along[self._goal_end]
            is_short_of_stop = self._goal_end <= self._ends[self._leg + 1] < end
            is_worth_it = gain >= (LEAST_GAIN if left > _SHORTEST_GOAL else LEAST_GAIN / 3)
            return gain > 0 and (is_worth_it or end == last or is_short_of_stop)
        return left < _NEAR_END and self._is_stalled()

    def _is_stalled(self) -> bool:
        """Pure pursuit only turns once it has been within the goal's tolerance, though the
        localisation may then put it outside again. A new goal makes it forget that.

        MPPI takes the last yaw too early, and may then stand beside the goal. So if a new goal
        does not help, the next ends facing the way there, and the turn gets a goal of its own.
        """
        pose, now = self._last_pose, self._goals.world.now()
        if pose is None or self._nudges == _MOST_NUDGES:
            return False
        is_turning = angle_between(pose[2], self.path[self._last, 2]) > _FACING
        if self._rest is None or is_turning or math.dist(pose[:2], self._rest[1][:2]) > 0.03:
            self._rest = now, pose
        if now - self._rest[0] < _STALL_SECONDS:
            return False
        self._rest, self._nudges = None, self._nudges + 1
        self._turns_later = self._nudges > 1
        return True

    def _reach(self) -> int:
        """Where the next goal ends."""
        if not self._follows_path:
            return int(self._ends[self._leg + 1])
        last = self._index_after(LONGEST_GOAL)
        if self.cuts_bends:
            straight = self._at + straight_part(self.path[self._at : last + 1], _BULGE)
            last = max(straight, min(last, self._index_after(_SHORTEST_GOAL)))
            near = min(last, self._index_after(_TURNING_GOAL))
            last = near if self._sets_off_askew(near) else last
        if self._goals.world.on_lanes:
            last = min(last, self._reach_on_lanes(last))
        for stop in self._ends[self._leg + 1 : -1] if self.cuts_bends else ():
            if stop >= last:
                break
            around = (
                self.path[max(stop - _BEND_POSES, 0) : stop + 1],
                self.path[stop : stop + _BEND_POSES],
            )
            if turn_between(*around, _BEND_POSES) > _SHARP:
                last = min(last, max(int(stop) + _BEYOND, self._at))
        return self._at + before_loops(self.path[self._at : last + 1])

    def _reach_on_lanes(self, last: int) -> int:
        """No bend may be cut even once, nor a turn back be driven as an arc."""
        pose, shortest = self._last_pose, self._index_after(_TURNING_GOAL)
        if pose and angle_between(pose[2], self.path[self._at, 2]) > _FACING:
            return shortest
        return max(shortest, self._at + straight_part(self.path[self._at : last + 1], _BULGE))

    def _sets_off_askew(self, ahead: int) -> bool:
        if self._last_pose is None or self._along[self._at] > _TURNING_GOAL:
            return False
        x, y = self.path[ahead, :2] - self.path[self._at, :2]
        return angle_between(self._last_pose[2], math.atan2(y, x)) > _ASKEW

    def _index_after(self, metres: float) -> int:
        return int(self._along.searchsorted(self._along[self._at] + metres, side="right")) - 1
