"""Generated warehouses, for the demo, tests and benchmarks."""

import math
from dataclasses import dataclass

import numpy as np

from ..grid.gridmap import GridMap
from ..grid.zones import Zone
from ..support.arrays import Floats


@dataclass(frozen=True)
class Warehouse:
    """Rows of shelves inside a wall, with open floor at both sides. Sizes are in cells."""

    rows: int = 20
    columns: int = 10
    shelf_length: int = 10
    shelf_depth: int = 2
    aisle: int = 1
    margin: int = 25
    resolution: float = 1.0

    def grid(self) -> GridMap:
        along = self._shelves(self.columns, self.shelf_length, self.margin)
        across = self._shelves(self.rows, self.shelf_depth, self.aisle)
        occupied = np.pad(np.outer(across, along), 1, constant_values=True)
        return GridMap(occupied * np.int8(100), self.resolution)

    def one_way_aisles(self) -> list[Zone]:
        """A zone along each aisle, eastbound and westbound by turns."""
        left = (1 + self.margin) * self.resolution
        length = self.columns * (self.shelf_length + self.aisle) - self.aisle
        right = left + length * self.resolution
        zones = []
        for row in range(self.rows + 1):
            bottom = (1 + row * (self.shelf_depth + self.aisle)) * self.resolution
            top = bottom + self.aisle * self.resolution
            polygon = [(left, bottom), (right, bottom), (right, top), (left, top)]
            zones.append(Zone(polygon, one_way=row % 2 * math.pi, name=f"aisle {row}"))
        return zones

    def _shelves(self, count: int, size: int, border: int) -> np.ndarray:
        period = size + self.aisle
        return np.pad(np.arange(count * period - self.aisle) % period < size, border)


def random_waypoints(grid: GridMap, count: int, seed: int = 0) -> Floats:
    """The centres of `count` different free cells."""
    free = np.flatnonzero(grid.occupancy == 0)
    return grid.centres(np.random.default_rng(seed).choice(free, count, replace=False))
