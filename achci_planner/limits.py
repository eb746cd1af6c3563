"""Bounds on the size of a problem, checked before the memory is taken."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from .errors import ErrorCode, PlanningError
from .support.records import Record, option


def _most(default: int, what: str) -> Any:
    return option(default, f"The most {what}.", low=1, high=2**31 - 1)


@dataclass(frozen=True)
class Limits(Record):
    """The largest problem to take on. One over a limit is refused with LIMIT_EXCEEDED.

    Attributes:
        max_waypoints: Waypoints in a plan or a file, and nodes in a cost matrix.
        max_cells: Cells in a map.
        max_path_poses: Poses in a path.
        max_snap_cells: `snap_distance` in cells, as snapping looks at all within it.
        max_zone_corners: Corners of all zones together.
        max_zone_cells: Cells in the boxes round all zones. One with a cost factor counts 8 times.
        max_graph_size: Nodes and edges of a route graph together.
    """

    max_waypoints: int = _most(5_000, "waypoints in a plan")
    max_cells: int = _most(64_000_000, "cells in a map")
    max_path_poses: int = _most(200_000, "poses in a path")
    max_snap_cells: int = _most(256, "cells that snap_distance may span")
    _: KW_ONLY
    max_zone_corners: int = _most(20_000, "corners of all zones together")
    max_zone_cells: int = _most(1_000_000_000, "cells in the boxes round all zones")
    max_graph_size: int = _most(1_000_000, "nodes and edges of a route graph together")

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
        """Refuse more than `max_waypoints`."""
        self.check("max_waypoints", count, "waypoints", "plan them in batches")

    def check_cells(self, count: int) -> None:
        """Refuse more than `max_cells`."""
        self.check("max_cells", count, "map cells", "crop the map or make it coarser")

    def check_zone_corners(self, count: int) -> None:
        """Refuse more than `max_zone_corners`."""
        self.check("max_zone_corners", count, "corners of zones", "simplify them, or use a mask")

    def check_graph(self, count: int) -> None:
        """Refuse more than `max_graph_size`."""
        self.check("max_graph_size", count, "nodes and edges", "thin the graph out")

    def check_snap(self, snap_distance: float, resolution: float) -> None:
        """Refuse a distance of more than `max_snap_cells`."""
        remedy = f"lower snap_distance from {snap_distance:g} m"
        self.check("max_snap_cells", snap_distance / resolution, "cells of snapping", remedy)


DEFAULT_LIMITS = Limits()


def checked_limits(limits: object) -> Limits:
    if not isinstance(limits, Limits):
        message = f"limits is a {type(limits).__name__}; give a Limits, or leave it out"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    return limits
