"""A map as a grey image."""

import numpy as np
from numpy.typing import NDArray

from ..grid.gridmap import GridMap

_BY_OCCUPANCY = np.append(255 - 2 * np.arange(101), 190).astype(np.uint8)  # the last is unknown


def shades(grid: GridMap) -> NDArray[np.uint8]:
    return _BY_OCCUPANCY[grid.occupancy]


def shrunk(grey: NDArray[np.uint8], longest: int) -> tuple[NDArray[np.uint8], int]:
    """At most `longest` pixels a side, and the cells per pixel. The darkest wins, so walls stay."""
    step = -(-max(grey.shape) // longest)
    for axis in (0, 1):
        grey = np.minimum.reduceat(grey, np.arange(0, grey.shape[axis], step), axis)
    return grey, step
