"""What each cell weighs: as a level, which is an index into a table of weights."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import ErrorCode, PlanningError
from ..support.arrays import Mask
from .gridmap import GridMap
from .zones import MAX_WEIGHT, Zone, covered_cells

Levels = NDArray[np.uint16]


def weigh(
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
