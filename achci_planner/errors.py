"""The one exception that every refusal raises, and its codes."""

from collections.abc import Sequence
from enum import IntEnum

from .status import WaypointStatus


class ErrorCode(IntEnum):
    """Why a call failed. The values are those of `error_code` in PlanTour.srv."""

    NONE = 0
    INVALID_INPUT = 1
    INVALID_FILE = 2
    INVALID_MAP = 3
    INVALID_ZONE = 4
    INVALID_PRECEDENCE = 5
    LIMIT_EXCEEDED = 6
    NO_MAP = 7
    NO_WAYPOINTS = 8
    NO_TRANSFORM = 9
    BAD_START = 10
    BAD_WAYPOINTS = 11
    NO_TOUR = 12
    TIMEOUT = 13
    CANCELLED = 14
    INTERNAL_ERROR = 15


class PlanningError(Exception):
    """Every refusal by this package.

    Attributes:
        code: An ErrorCode.
        message: The cause, and a way out.
        statuses: One for each waypoint if they were placed, else none.
    """

    def __init__(
        self, code: ErrorCode, message: str, statuses: Sequence[WaypointStatus] = ()
    ) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        self.statuses = tuple(statuses)

    def __str__(self) -> str:
        return self.message
