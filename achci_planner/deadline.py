"""Time limits and cancellation, shared by the Python loops and the kernels."""

import math

from ._core import Deadline
from .errors import ErrorCode, PlanningError
from .support import checks

__all__ = ["Deadline", "as_deadline", "check_cancelled", "check_deadline"]


def as_deadline(time_limit: float | Deadline | None) -> Deadline:
    """Start the clock. A caller who wants to `cancel()` from another thread passes a Deadline."""
    if isinstance(time_limit, Deadline):
        return time_limit
    if time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf):
        return Deadline(math.inf)
    return Deadline(checks.number("time_limit", time_limit, 0, above=True))


def check_cancelled(deadline: Deadline) -> None:
    if deadline.cancelled():
        raise PlanningError(ErrorCode.CANCELLED, "planning was cancelled")


def check_deadline(deadline: Deadline, doing: str) -> None:
    """For the stages that come before any tour exists."""
    if deadline.passed():
        check_cancelled(deadline)
        raise PlanningError(
            ErrorCode.TIMEOUT,
            f"time_limit of {deadline.seconds:g} s passed while {doing}, before any tour existed; "
            "raise it, or plan fewer waypoints",
        )
