"""Site rules drawn as polygons, and the cells that they cover."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import length_hint

import numpy as np
from numpy.typing import ArrayLike

from .._core import fill_polygon
from ..errors import ErrorCode, PlanningError
from ..limits import Limits
from ..support import checks
from ..support.arrays import Floats, Mask
from .gridmap import GridMap

# With weights beyond this, a double could no longer tell one step from the next on a large map.
MAX_WEIGHT = 1e6
_FARTHEST_CORNER = 1e9
_FACTOR_WORK = 8
_ALWAYS_ALLOWED = 32  # times the cells of the map, so that a large map may have a few large zones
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


def checked_zones(zones: Iterable[Zone], limits: Limits | None = None) -> tuple[Zone, ...]:
    """Hashable copies of the zones. A bad one is refused by its index."""
    if not np.iterable(zones):
        raise PlanningError(ErrorCode.INVALID_ZONE, "zones must be a list of Zone")
    checked, corners = [], 0
    for index, zone in enumerate(zones):
        if limits is not None and isinstance(zone, Zone):
            corners += length_hint(zone.polygon)
            limits.check_zone_corners(corners)
        checked.append(checked_zone(zone, f"zone {index}"))
    return tuple(checked)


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
    left, bottom, right, top = _box(corners, grid)
    return (slice(bottom, top), slice(left, right)), fill_polygon(corners, left, bottom, right, top)


def contains(zone: Zone, point: ArrayLike) -> bool:
    return bool(fill_polygon(np.subtract(zone.polygon, point), 0, 0, 1, 1).any())


def check_zone_cells(zones: Iterable[Zone], grid: GridMap, limits: Limits) -> None:
    """The work is by the boxes round the zones, and is several times as much for a cost factor."""
    work = 0
    for zone in zones:
        left, bottom, right, top = _box(grid.to_grid(zone.polygon) - 0.5, grid)
        work += (right - left) * (top - bottom) * (1 if zone.cost_factor == 1 else _FACTOR_WORK)
    if work > _ALWAYS_ALLOWED * grid.occupancy.size:
        limits.check("max_zone_cells", work, "cells under zones", "merge zones that overlap")


def _box(corners: Floats, grid: GridMap) -> list[int]:
    extremes = np.ceil([corners.min(axis=0), corners.max(axis=0)])
    return extremes.clip(0, (grid.width, grid.height)).astype(int).ravel().tolist()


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
