"""What `Planner.plan` and `Planner.screen` return."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from .errors import PlanningError
from .status import WaypointStatus
from .support.arrays import Floats


@dataclass(frozen=True)
class Stop:
    """A pose to drive to.

    Attributes:
        waypoint: The waypoint's index, or -1 for the start, a charger or an end of a swath.
        pose: (x, y, yaw).
        path_index: Its row in the plan's `path`.
        charger: Its index into `chargers`, or -1 if it is none.
        arrival: Seconds from the start until the robot stands there, earlier waits included.
        halt: False if the robot passes at speed. It halts where the tour turns back or ends.
        area: The index of the area whose swath begins or ends here, or None.
    """

    waypoint: int
    pose: tuple[float, float, float]
    path_index: int
    charger: int = -1
    arrival: float = 0.0
    halt: bool = True
    area: int | None = None


@dataclass(frozen=True, eq=False)
class Leg:
    """The way from one stop to the next. With a start pose, the first leg begins there.

    Attributes:
        cost: Its share of the plan's cost.
        length: Metres along `path`.
        duration: Seconds in motion, with the turn at its end, and without waits.
        path: Its rows of the plan's `path`, with both ends.
        nodes: On a route graph, the ids of the nodes along it, with those at its ends.
        sweeping: True along a swath or an edge pass, where the tool runs.
    """

    cost: float
    length: float
    duration: float
    path: Floats
    sweeping: bool = False
    nodes: tuple[int, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class TightPlace:
    """A place where the path leaves the robot's body less than 5 cm.

    Attributes:
        x: Of the robot's centre.
        y: Of the robot's centre.
        gap: Metres from the body to the obstacle. Negative is contact.
        turning: Whether a footprint comes this near while it turns on the spot.
    """

    x: float
    y: float
    gap: float
    turning: bool = False


@dataclass(frozen=True, eq=False)
class Plan:
    """A tour and its path. Costs are metres where all weights are 1.

    Attributes:
        order: The visited waypoints, each once.
        cost: The sum of the grid costs of the legs driven.
        achci_cost: The same before improvement.
        length: Metres along `path`.
        path: A (k, 3) array of x, y and yaw, from the start through all stops.
        stops: Every pose to drive to, returns to the start and chargers included.
        statuses: What became of each waypoint given.
        timed_out: Whether `time_limit` cut the improvement short.
        warnings: What looks wrong, though a tour was possible.
        timings: Seconds, by stage.
        min_clearance: The least metres from the robot's body to an obstacle along `path`.
            Negative is contact, and inf means that the map has no obstacle.
        tight_places: Where that gap is under 5 cm, in the order driven.
        duration: Seconds for the whole tour, with turns and waits.
        legs: One between each two stops, and one from a start pose to the first.
        covered: The share of the areas that is swept, of what the tool can reach. 0 without areas.
    """

    order: list[int]
    cost: float
    achci_cost: float
    length: float
    path: Floats
    stops: list[Stop]
    statuses: list[WaypointStatus]
    timed_out: bool
    warnings: list[str]
    timings: dict[str, float]
    min_clearance: float = math.inf
    tight_places: list[TightPlace] = field(default_factory=list)
    duration: float = 0.0
    legs: list[Leg] = field(default_factory=list)
    covered: float = 0.0


@dataclass(frozen=True)
class Screening:
    """What a plan would make of a mission's places. `start` is None if it has no start pose."""

    start: WaypointStatus | None
    statuses: list[WaypointStatus]
    chargers: list[WaypointStatus]
    refusal: PlanningError | None
