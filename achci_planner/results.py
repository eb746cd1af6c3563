"""What `Planner.plan` returns."""

from __future__ import annotations

from dataclasses import dataclass

from .status import WaypointStatus
from .support.arrays import Floats


@dataclass(frozen=True)
class Stop:
    """A pose to drive to.

    Attributes:
        waypoint: The waypoint's index, or -1 for a return to the start or a charger.
        pose: (x, y, yaw).
        path_index: Its row in the plan's `path`.
        charger: Its index into `chargers`, or -1 for the start or a waypoint.
    """

    waypoint: int
    pose: tuple[float, float, float]
    path_index: int
    charger: int = -1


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
