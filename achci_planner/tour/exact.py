"""When the optimum is computed, and not searched for."""

from ..deadline import Deadline
from .trips import Trips

MAX_STOPS = 12
MAX_WORK = 60_000_000  # in the kernel's basic steps


def optimal_route(trips: Trips, deadline: Deadline) -> list[int]:
    """Empty if the problem is too large, or the deadline has passed."""
    return trips.kernel.optimum(MAX_WORK, deadline) if len(trips.clusters) <= MAX_STOPS else []
