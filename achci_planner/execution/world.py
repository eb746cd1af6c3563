"""What a running tour needs of the world, and what the world answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Protocol

from ..grid.gridmap import GridMap
from ..mission import Mission, Waypoint
from ..results import Leg, Plan
from ..support.arrays import Floats
from .obstacles import Polygon

HOME = -1  # in the place of an index into the chargers


class Paused(Exception):
    """A pause has ended what the robot was doing, and it stands still."""


class Blocked(Exception):
    """An obstacle has appeared on the path ahead, and the robot has stopped short of it."""


class LegFailed(Exception):
    """The robot has not arrived. The text says why."""


class OutOfTime(LegFailed):
    """The robot has not arrived within its time limit."""


class Activity(IntEnum):
    """The values are those of `state` in RunTour.action."""

    PLANNING = 0
    DRIVING = 1
    AT_STOP = 2
    PAUSED = 3
    CHARGING = 4
    WAITING = 5


@dataclass(frozen=True)
class Visit:
    """To a `stop`, or if that is None, to a `charger`. `leg` starts at the visit before it."""

    place: Waypoint
    stop: int | None = None
    charger: int = HOME
    leg: Leg | None = None

    @property
    def is_home(self) -> bool:
        return self.stop is None and self.charger == HOME


class World(Protocol):
    """A call that moves the robot may raise Paused. Any may raise TourError to end the tour."""

    log: Any  # with `info` and `warning`
    follows_paths: bool  # False if it finds its own way to the end of a leg
    has_one_way_zones: bool  # as of the last plan

    def plan(
        self,
        mission: Mission,
        with_path: bool = True,
        shown: bool = False,
        obstacles: Sequence[Polygon] = (),
    ) -> Plan:
        """A plan that is `shown` is published for people to see. Raises PlanningError."""

    def drive(self, leg: Leg, seconds: float, is_blocked: Callable[[Floats], bool]) -> None:
        """Asks `is_blocked` about the path ahead as it goes. Raises Blocked or LegFailed."""

    def costmap(self, fresh: bool = False) -> GridMap | None:
        """What the sensors have seen, if that is known. `fresh` waits for the next."""

    def now(self) -> float:
        """Seconds."""

    def wait(self, seconds: float) -> None:
        """Stand still."""

    def is_paused(self) -> bool:
        """Whether a pause has been asked for."""

    def wait_for_resume(self) -> None:
        """Returns when the tour is not paused."""

    def do_task(self, place: Waypoint, seconds: float) -> str:
        """Why the place's task failed, or nothing."""

    def battery(self) -> float | None:
        """The level from 0 to 1, or None if no battery is watched."""

    def can_dock(self) -> bool:
        """Whether `dock` and `undock` are offered."""

    def dock(self, visit: Visit) -> None:
        """From near the charger. Raises LegFailed."""

    def undock(self) -> None:
        """Does nothing if the robot is not in a dock."""
