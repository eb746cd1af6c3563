"""What a map means for one robot under one set of site rules."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._core import GridSearch
from ..errors import ErrorCode, PlanningError
from ..limits import Limits, checked_limits
from ..support.arrays import Mask
from ..support.options import FloorOptions
from .gridmap import INSCRIBED, LETHAL, OCCUPIED, GridMap
from .obstacles import inflated, masked_cells
from .warnings import grid_warnings, zone_warnings
from .zones import MAX_WEIGHT, Zone, checked_zones, covered_cells, forbidden_moves

Levels = NDArray[np.uint16]


@dataclass(frozen=True)
class Floor:
    """`walls` are the occupied and kept-out cells. `passable` leaves out all that is blocked."""

    grid: GridMap
    options: FloorOptions
    walls: Mask
    passable: Mask
    search: GridSearch
    directed: bool
    zones: tuple[Zone, ...]
    warnings: tuple[str, ...]


def prepare_floor(
    grid: GridMap,
    keepout: GridMap | None,
    zones: Iterable[Zone],
    options: FloorOptions,
    limits: Limits,
) -> Floor:
    check_grid("grid", grid, limits)
    if keepout is not None:
        check_grid("keepout", keepout, limits)
    limits.check_snap(options.snap_distance, grid.resolution)
    zones = checked_zones(zones)
    radius, is_costmap = options.robot_radius / grid.resolution, options.map_kind == "costmap"
    values = grid.occupancy
    warnings = grid_warnings(grid, is_costmap, radius)

    # A costmap has its obstacles inflated already. Keep-outs never have.
    walls = np.zeros(values.shape, dtype=bool) if is_costmap else values >= OCCUPIED
    if keepout is not None:
        masked = masked_cells(keepout, grid)
        walls |= masked
        if not masked.any():
            warnings.append("the keep-out mask has no 100 over the map, so it keeps nothing out")
    forbidden = np.zeros(values.shape, dtype=np.uint8)
    for index, zone in enumerate(zones):
        window, inside = covered_cells(zone, grid)
        warnings += [f"zone {index} {warning}" for warning in zone_warnings(zone, inside)]
        if zone.keep_out:
            walls[window] |= inside
        if zone.one_way is not None:
            forbidden[window][inside] |= forbidden_moves(zone.one_way, grid)

    passable = ~inflated(walls, radius)
    if is_costmap:
        passable &= values < INSCRIBED
        walls |= values == LETHAL
    if not options.allow_unknown:
        passable &= values >= 0
    levels, weights = _weigh(grid, passable, options.cost_weight if is_costmap else 0, zones)
    directed = any(zone.one_way is not None for zone in zones) and bool(forbidden[passable].any())
    search = GridSearch(levels, weights, forbidden if directed else None)
    return Floor(grid, options, walls, passable, search, directed, zones, tuple(warnings))


def check_grid(name: str, grid: GridMap, limits: Limits) -> None:
    if not isinstance(grid, GridMap):
        message = f"{name} is a {type(grid).__name__}; give a GridMap, as load_map() returns"
        raise PlanningError(ErrorCode.INVALID_MAP, message)
    checked_limits(limits).check_cells(grid.occupancy.size)


def _weigh(
    grid: GridMap, passable: Mask, cost_weight: float, zones: Sequence[Zone]
) -> tuple[Levels, list[float]]:
    """Each cell's index into a table of weights, 0 where it is blocked, and that table."""
    levels, weights = passable.astype(np.uint16), [1.0, 1.0]
    if cost_weight:
        levels *= (np.clip(grid.occupancy, 0, 98) + 1).astype(np.uint8)
        weights = [1.0, *(1 + cost_weight * value / 98 for value in range(99))]
    known = {weight: level for level, weight in enumerate(weights) if level}
    for index, zone in enumerate(zones):
        if zone.cost_factor == 1:
            continue
        window, inside = covered_cells(zone, grid)
        old = levels[window][inside]
        renamed = np.zeros(len(weights), dtype=np.uint16)
        for level in _in_use(old, len(weights)):
            weight = weights[level] * zone.cost_factor
            if weight > MAX_WEIGHT or len(weights) > np.iinfo(np.uint16).max:
                raise PlanningError(
                    ErrorCode.INVALID_ZONE,
                    f"zone {index} brings a cell's weight to {weight:g}, one of {len(weights)} on "
                    f"this map; at most {MAX_WEIGHT:g} and 65,535 are possible, so use keep_out, "
                    "or fewer and smaller cost factors",
                )
            if weight not in known:
                known[weight] = len(weights)
                weights.append(weight)
            renamed[level] = known[weight]
        levels[window][inside] = renamed[old]
    if len(weights) > 2:
        highest = int(levels.max())
        if not (passable & (levels != highest)).any():  # all equal, so the corner graph will do
            return passable.astype(np.uint16), [1.0, weights[highest]]
    return levels, weights


def _in_use(levels: Levels, count: int) -> list[int]:
    used = np.zeros(count, dtype=bool)
    used[levels] = True
    return (np.flatnonzero(used[1:]) + 1).tolist()
