"""What `Planner.plan` returns."""

from dataclasses import dataclass

from .status import WaypointStatus
from .support.arrays import Floats


@dataclass(frozen=True)
class Stop:
    """A pose to drive to. `waypoint` is -1 for a return to the start."""

    waypoint: int
    pose: tuple[float, float, float]
    path_index: int


@dataclass(frozen=True, eq=False)
class Plan:
    """A tour and its path. Costs are metres where all weights are 1."""

    order: list[int]  # the visited waypoints, each once
    cost: float  # the sum of the matrix costs of the legs driven
    achci_cost: float  # the same before improvement
    length: float  # metres along the path
    path: Floats  # (k, 3): x, y, yaw
    stops: list[Stop]
    statuses: list[WaypointStatus]  # one for each waypoint given
    timed_out: bool  # time_limit cut the improvement short
    warnings: list[str]
    timings: dict[str, float]  # seconds, by stage
