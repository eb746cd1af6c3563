"""Keep-out zones as a mask for Nav2."""

from collections.abc import Iterable, Sequence

import numpy as np

from .gridmap import LETHAL, GridMap
from .zones import Zone, covered_cells

_RESOLUTION = 0.05  # that of Nav2's local costmap
_MOST_CELLS = 16_000_000


def mask_like(zones: Iterable[Zone], grid: GridMap) -> GridMap:
    """On the cells of `grid`. Outside the zones it is unknown, which Nav2's filter leaves alone;
    a 0 would turn the costmap's unknown cells into free ones."""
    cells = np.full(grid.occupancy.shape, -1, dtype=np.int8)
    for zone in zones:
        if zone.keep_out:
            window, inside = covered_cells(zone, grid)
            cells[window][inside] = LETHAL
    return GridMap(cells, grid.resolution, grid.origin)


def mask_round(zones: Sequence[Zone], within: GridMap | None) -> GridMap | None:
    """Just large enough for the zones, or for their part on a map. None if they need that map."""
    corners = np.vstack([np.asarray(zone.polygon) for zone in zones] or [np.zeros(2)])
    if within is not None:
        corners = corners.clip(*within.bounds())
    resolution = _RESOLUTION
    while True:
        low = np.floor(corners.min(axis=0) / resolution)
        width, height = np.ceil(corners.max(axis=0) / resolution) - low + 1
        if width * height <= _MOST_CELLS:
            blank = np.zeros((int(height), int(width)), dtype=np.int8)
            return mask_like(zones, GridMap(blank, resolution, (low * resolution).tolist()))
        if within is None:
            return None
        resolution *= 2
