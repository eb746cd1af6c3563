"""What became of a waypoint."""

from dataclasses import dataclass
from enum import IntEnum


class Status(IntEnum):
    """What became of a waypoint. Only OK and SNAPPED waypoints are visited.

    The values are those of `code` in WaypointStatus.msg, which explains each.
    """

    OK = 0
    SNAPPED = 1
    OUTSIDE_MAP = 2
    BLOCKED = 3
    UNREACHABLE = 4
    INVALID = 5
    OUT_OF_RANGE = 6
    PREDECESSOR_SKIPPED = 7
    NOT_CHOSEN = 8
    OVER_CAPACITY = 9
    DROP_OFF_SKIPPED = 10


@dataclass(frozen=True)
class WaypointStatus:
    """What became of one waypoint, and why.

    Attributes:
        code: A Status.
        moved: Metres from the waypoint to its stop.
        reason: The same in words. Empty for OK.
    """

    code: Status = Status.OK
    moved: float = 0.0
    reason: str = ""

    @property
    def usable(self) -> bool:
        """Whether a tour can visit the waypoint."""
        return self.code in (Status.OK, Status.SNAPPED)

    @property
    def refused(self) -> bool:
        """Whether it is left out, and not because another of its group is visited."""
        return not self.usable and self.code != Status.NOT_CHOSEN
