"""Bounds on the size of a job, checked before the memory is taken."""

from dataclasses import dataclass, fields

from .errors import ErrorCode, PlanningError
from .support import checks


@dataclass(frozen=True)
class Limits:
    """`max_snap_cells` bounds `snap_distance` in cells, as snapping looks at all within it."""

    max_waypoints: int = 5_000
    max_cells: int = 64_000_000
    max_path_poses: int = 200_000
    max_snap_cells: int = 256

    def __post_init__(self) -> None:
        for field in fields(self):
            checks.integer(field.name, getattr(self, field.name), 1, 2**31 - 1)

    def check(self, limit: str, amount: float, what: str, remedy: str) -> None:
        """Refuse an `amount` of `what` that is over the field named `limit`."""
        allowed = getattr(self, limit)
        if amount > allowed:
            shown = f"{amount:,.0f}" if amount < 1e15 else "over 1e15"
            raise PlanningError(
                ErrorCode.LIMIT_EXCEEDED,
                f"{shown} {what} exceed the limit of {allowed:,}; {remedy}, or raise {limit}",
            )

    def check_waypoints(self, count: int) -> None:
        self.check("max_waypoints", count, "waypoints", "plan them in batches")

    def check_cells(self, count: int) -> None:
        self.check("max_cells", count, "map cells", "crop the map or make it coarser")

    def check_snap(self, snap_distance: float, resolution: float) -> None:
        remedy = f"lower snap_distance from {snap_distance:g} m"
        self.check("max_snap_cells", snap_distance / resolution, "cells of snapping", remedy)


DEFAULT_LIMITS = Limits()


def checked_limits(limits: object) -> Limits:
    if not isinstance(limits, Limits):
        message = f"limits is a {type(limits).__name__}; give a Limits, or leave it out"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    return limits
