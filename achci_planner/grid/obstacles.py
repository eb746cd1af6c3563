"""Where the robot cannot be: occupied cells, keep-out masks, and the robot's radius around them."""

import math

import numpy as np

from ..support.arrays import Ints, Mask
from .gridmap import LETHAL, GridMap

# A message's resolution is a float32, which must not move the edge of the inflation by a cell.
_RADIUS_SLACK = 1e-6
_SHIFTS_UP_TO = 200  # cells of radius; beyond it, a distance transform is quicker


def inflated(occupied: Mask, radius: float) -> Mask:
    """The cells whose centres are within `radius` cells of an occupied cell's centre."""
    radius = min(radius * (1 + _RADIUS_SLACK), math.hypot(*occupied.shape))
    if radius < 1 or not occupied.any():
        return occupied.copy()
    if radius > _SHIFTS_UP_TO:
        from scipy.ndimage import distance_transform_edt  # slow to load, and seldom needed

        return distance_transform_edt(~occupied) <= radius
    # A disc is a stack of rows. From its rim to its middle they get wider, so one image is widened
    # step by step and laid over the result at each row's offset.
    result, widened, half_width = np.zeros_like(occupied), occupied.copy(), 0
    for offset in range(int(radius), -1, -1):
        while (half_width + 1) ** 2 + offset**2 <= radius**2:
            half_width += 1
            widened[:, half_width:] |= occupied[:, :-half_width]
            widened[:, :-half_width] |= occupied[:, half_width:]
        rows = max(len(occupied) - offset, 0)
        result[offset:] |= widened[:rows]
        result[:rows] |= widened[offset:]
    return result


def masked_cells(mask: GridMap, grid: GridMap) -> Mask:
    """The cells of `grid` whose centres lie on a 100 of `mask`."""
    return sampled(mask, grid) == LETHAL


def sampled(mask: GridMap, grid: GridMap) -> Ints:
    """The value of `mask` at the centre of each cell of `grid`, which is how Nav2 samples it."""
    # One more row and column, both 0, stand for everything outside the mask.
    values = np.pad(mask.occupancy, (0, 1))
    if mask.origin[2] == grid.origin[2]:  # rows map to rows, and columns to columns
        steps = np.arange(max(grid.width, grid.height)) + 0.5
        at = np.floor(mask.to_grid(grid.to_world(np.column_stack([steps, steps]))))
        at = np.where((at >= 0) & (at < (mask.width, mask.height)), at, -1).astype(int)
        return values[at[: grid.height, 1]][:, at[: grid.width, 0]]
    covered = np.empty(grid.occupancy.size, dtype=np.int8)
    for first in range(0, covered.size, 2**16):
        cells = np.arange(first, min(first + 2**16, covered.size))
        covered[cells] = values[np.divmod(mask.cells_at(grid.centres(cells)), mask.width)]
    return covered.reshape(grid.occupancy.shape)
