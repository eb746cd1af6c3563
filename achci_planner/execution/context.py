"""What the states of a running tour share."""

import math
from collections.abc import Callable
from typing import Any

from ..support.rotations import angle_between
from .energy import Energy
from .goals import Goals, Order
from .itinerary import Itinerary
from .navigator import Navigator
from .pace import Pace
from .settings import Policy
from .world import Pose, Reply, Server

_MOVE, _TURN = 0.03, 0.05  # metres and radians that count as motion
_TRACK_STEP, _TRACK_POINTS = 0.1, 2000


class Context:
    def __init__(
        self, tour: Itinerary, goals: Goals, policy: Policy, save: Callable[[Itinerary], None]
    ) -> None:
        self.tour, self.goals, self.world, self.policy = tour, goals, goals.world, policy
        self.log, self._save = self.world.log, save
        self.navigator = Navigator(tour, self.world, policy.replan)
        self.energy = Energy(tour, self.world, policy.battery, self.navigator)
        self.saves = 0
        self.pace = Pace()
        self.pose: Pose | None = None  # as of this step
        self.has_driven = False
        self.track: list[tuple[float, float]] = []  # where the robot has come from
        self.order: Order | None = None  # of the present state
        self._entered = self._moved = self.world.now()
        self._rest: Pose | None = None  # where it last moved to

    @property
    def is_blind(self) -> bool:
        """Under follow_waypoints with no pose from anywhere, Nav2's word has to do."""
        return self._rest is None and not self.world.follows_paths

    def save(self) -> None:
        self.saves += 1
        self._save(self.tour)

    def enter_state(self) -> None:
        self.order, self._entered = None, self.world.now()

    def seconds_in_state(self) -> float:
        return abs(self.world.now() - self._entered)  # a simulation's clock may be set back

    def time_limit(self, planned: float) -> float:
        """Seconds, for a drive of these planned seconds."""
        factor, margin = self.policy.driving.time_factor, self.policy.driving.time_margin
        return factor * planned * max(self.pace.ratio, 1.0) + margin if factor else math.inf

    def have_done(self, server: Server, order: Any) -> Reply | None:
        """Gives the order on the first call in a state. Returns its result when there is one."""
        self.order = self.order or Order(self.goals, server, order)
        return self.order.poll()

    def locate(self) -> None:
        if (pose := self.world.pose()) is not None:
            rest = self._rest or pose
            turn = angle_between(pose[2], rest[2])
            if self._rest is None or math.dist(pose[:2], rest[:2]) > _MOVE or turn > _TURN:
                self._rest, self._moved = pose, self.world.now()
            step = math.dist(pose[:2], self.track[-1]) if self.track else math.inf
            if step > _TRACK_STEP:  # after a leap, the way that it came is not known
                self.track = [*self.track[-_TRACK_POINTS:], pose[:2]] if step < 1 else [pose[:2]]
        self.pose = pose

    def still_for(self) -> float:
        """Seconds."""
        return 0.0 if self.pose is None else abs(self.world.now() - self._moved)

    def distance_to(self, point: Any) -> float:
        """From the robot; inf if it is not known where that is."""
        return math.inf if self.pose is None else math.dist(self.pose[:2], point[:2])

    def is_at(self, point: Any) -> bool:
        return self.is_blind or self.distance_to(point) <= self.policy.driving.stop_tolerance
