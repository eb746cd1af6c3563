"""Site rules drawn as polygons, and the cells that they cover."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ErrorCode, PlanningError
from ..support import checks
from ..support.arrays import Mask
from .gridmap import GridMap

# With weights beyond this, a double could no longer tell one step from the next on a large map.
MAX_WEIGHT = 1e6
_FARTHEST_CORNER = 1e9
# Just over a right angle, so that moving straight across is allowed whatever the rounding.
_ONE_WAY_TOLERANCE = math.radians(91)

Window = tuple[slice, slice]


@dataclass(frozen=True)
class Zone:
    """A rule for the cells whose centres lie inside a polygon.

    Attributes:
        polygon: Three or more (x, y), in the map's frame.
        keep_out: The cells count as occupied.
        one_way: A heading in radians. Travel may point at most 91 degrees off it.
        cost_factor: 1 or more; multiplies the cost of travel.
        name: Shown in markers.
    """

    polygon: ArrayLike
    keep_out: bool = False
    one_way: float | None = None
    cost_factor: float = 1.0
    name: str = ""


def checked_zones(zones: Iterable[Zone]) -> tuple[Zone, ...]:
    """Hashable copies of the zones. A bad one is refused by its index."""
    if not np.iterable(zones):
        raise PlanningError(ErrorCode.INVALID_ZONE, "zones must be a list of Zone")
    return tuple(checked_zone(zone, f"zone {index}") for index, zone in enumerate(zones))


def checked_obstacles(polygons: Iterable[ArrayLike]) -> tuple[Zone, ...]:
    """As keep-out zones."""
    if not np.iterable(polygons):
        raise PlanningError(ErrorCode.INVALID_ZONE, "obstacles must be a list of polygons")
    zones = (Zone(polygon, keep_out=True, name="obstacle") for polygon in polygons)
    return tuple(checked_zone(zone, f"obstacle {index}") for index, zone in enumerate(zones))


def checked_zone(zone: Zone, label: str) -> Zone:
    code = ErrorCode.INVALID_ZONE
    if not isinstance(zone, Zone):
        raise PlanningError(code, f"{label} is a {type(zone).__name__}; it must be a Zone")
    try:
        corners = np.asarray(zone.polygon, dtype=float)
    except (TypeError, ValueError, OverflowError):
        corners = np.zeros(1)
    if corners.size and (corners.ndim != 2 or corners.shape[1] != 2):
        raise PlanningError(code, f"{label}: the polygon must be a list of (x, y) numbers")
    if corners.size < 6:
        raise PlanningError(code, f"{label} has {corners.size // 2} points; it needs at least 3")
    for point, axis in np.argwhere(~(np.abs(corners) <= _FARTHEST_CORNER))[:1]:
        name = f"{label}: {'xy'[axis]} of point {point}"
        checks.number(name, corners[point, axis], -_FARTHEST_CORNER, _FARTHEST_CORNER, code=code)
    if isinstance(zone.one_way, bool):
        raise PlanningError(code, f"{label}: one_way must be a heading in radians, or None")
    heading = zone.one_way
    if heading is not None:
        heading = checks.number(f"{label}: one_way", heading, code=code)
    factor = checks.number(f"{label}: cost_factor", zone.cost_factor, 1, MAX_WEIGHT, code=code)
    polygon = tuple((x, y) for x, y in corners.tolist())
    keep_out = checks.flag(f"{label}: keep_out", zone.keep_out, code=code)
    return replace(zone, polygon=polygon, keep_out=keep_out, one_way=heading, cost_factor=factor)


def covered_cells(zone: Zone, grid: GridMap) -> tuple[Window, Mask]:
    """A window of the grid, and which of its cells have their centres inside the polygon.

    By the even-odd rule. A centre on an edge belongs to the side with the larger grid coordinate,
    so zones that share an edge neither overlap nor leave a gap.
    """
    corners = grid.to_grid(zone.polygon) - 0.5  # cell centres are now whole numbers
    size = (grid.width, grid.height)
    left, bottom = np.clip(np.ceil(corners.min(axis=0)), 0, size).astype(int)
    right, top = np.clip(np.ceil(corners.max(axis=0)), 0, size).astype(int)
    crossings = np.zeros((top - bottom, right - left + 1), dtype=bool)
    for ends in zip(corners.tolist(), np.roll(corners, 1, axis=0).tolist(), strict=True):
        (x0, y0), (x1, y1) = sorted(ends, key=lambda corner: corner[1])
        first, last = max(math.ceil(y0), bottom), min(math.ceil(y1), top)
        if first < last:
            rows = np.arange(first, last)
            columns = np.clip(np.ceil(x0 + (rows - y0) / (y1 - y0) * (x1 - x0)), left, right)
            crossings[rows - bottom, columns.astype(int) - left] ^= True
    inside = np.logical_xor.accumulate(crossings[:, :-1], axis=1)
    return (slice(bottom, top), slice(left, right)), inside


def forbidden_moves(heading: float, grid: GridMap) -> int:
    """Bit k is set if a one-way zone forbids the move k * 45 degrees from the grid's x axis."""
    angles = (grid.origin[2] + k * math.pi / 4 - heading for k in range(8))
    return sum(
        1 << k for k, angle in enumerate(angles) if math.cos(angle) < math.cos(_ONE_WAY_TOLERANCE)
    )


def arrow_of(zone: Zone) -> tuple[tuple[float, float], tuple[float, float]] | None:
    """The tail and tip of an arrow that shows a one-way zone's heading."""
    if zone.one_way is None:
        return None
    corners = np.asarray(zone.polygon, dtype=float)
    along = np.array([math.cos(zone.one_way), math.sin(zone.one_way)])
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    half = along * np.ptp(corners @ along) / 6
    (x0, y0), (x1, y1) = (middle - half).tolist(), (middle + half).tolist()
    return (x0, y0), (x1, y1)
