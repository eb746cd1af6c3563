"""What each cell weighs: as a level, which is an index into a table of weights."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import ErrorCode, PlanningError
from ..support.arrays import Mask
from ..support.options import FloorOptions
from .gridmap import GridMap
from .obstacles import sampled
from .zones import MAX_WEIGHT, Window, Zone, covered_cells

Levels = NDArray[np.uint16]


class SlowArea(NamedTuple):
    """The cells `inside` a `window` of the grid weigh `factor` times as much."""

    label: str
    window: Window
    inside: Mask
    factor: float


def slow_zones(zones: Iterable[Zone], grid: GridMap) -> Iterator[SlowArea]:
    for index, zone in enumerate(zones):
        if zone.cost_factor != 1:
            yield SlowArea(f"zone {index}", *covered_cells(zone, grid), zone.cost_factor)


def speed_limits(mask: GridMap, grid: GridMap, options: FloorOptions) -> Iterator[SlowArea]:
    """Those below the robot's speed. As in Nav2, a value or a limit of 0 means no limit."""
    values = sampled(mask, grid)
    for value in np.flatnonzero(np.bincount(values[values > 0])).tolist():
        limit = options.speed_mask_base + options.speed_mask_multiplier * value
        if options.speed_mask_type == "percent":
            limit *= options.speed / 100
        if 1e-9 < limit < options.speed:
            inside = values == value
            rows, columns = (np.flatnonzero(inside.any(axis)) for axis in (1, 0))
            window = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
            label = f"the speed mask's value {value}"
            yield SlowArea(label, window, inside[window], options.speed / limit)


def weigh(
    grid: GridMap, passable: Mask, cost_weight: float, areas: Iterable[SlowArea]
) -> tuple[Levels, list[float]]:
    """Each cell's index into a table of weights, 0 where it is blocked, and that table."""
    levels, weights = passable.astype(np.uint16), [1.0, 1.0]
    if cost_weight:
        levels *= (np.clip(grid.occupancy, 0, 98) + 1).astype(np.uint8)
        weights = [1.0, *(1 + cost_weight * value / 98 for value in range(99))]
    known = {weight: level for level, weight in enumerate(weights) if level}
    for label, window, inside, factor in areas:
        old = levels[window][inside]
        renamed = np.zeros(len(weights), dtype=np.uint16)
        for level in _in_use(old, len(weights)):
            weight = weights[level] * factor
            if weight > MAX_WEIGHT or len(weights) > np.iinfo(np.uint16).max:
                raise PlanningError(
                    ErrorCode.INVALID_ZONE,
                    f"{label} brings a cell's weight to {weight:g}, one of {len(weights)} on "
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
