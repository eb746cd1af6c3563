"""How a stop and a tour can end."""

from enum import IntEnum


class Outcome(IntEnum):
    """What became of a stop. The values are those of StopResult.msg, which explains each."""

    OPEN = 0
    DONE = 1
    NOT_REACHED = 2
    TASK_FAILED = 3
    REFUSED = 4
    HELD_BACK = 5
    NOT_CHOSEN = 6

    @property
    def is_visit(self) -> bool:
        return self in (Outcome.DONE, Outcome.TASK_FAILED)

    @property
    def is_miss(self) -> bool:
        """Whether the stop has ended, and not as it should."""
        return self not in (Outcome.OPEN, Outcome.DONE, Outcome.NOT_CHOSEN)


class TourCode(IntEnum):
    """How a tour ended. The values are those of `error_code` in RunTour.action."""

    NONE = 0
    STOPS_MISSED = 1
    CANCELLED = 2
    BUSY = 3
    INVALID_GOAL = 4
    UNKNOWN_PLACE = 5
    PLANNING_FAILED = 6
    DRIVING_FAILED = 7
    BATTERY_FAILED = 8
    NO_TASK_SERVER = 9
    NOTHING_TO_RESUME = 10
    BAD_PROGRESS_FILE = 11
    INTERNAL_ERROR = 12
    WRONG_MAP = 13


class TourError(Exception):
    """The tour cannot begin or go on."""

    def __init__(self, code: TourCode, message: str) -> None:
        super().__init__(message)
        self.code = code
