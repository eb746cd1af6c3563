"""The grid search done with SciPy alone. The tests take their answers from it too."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import binary_erosion, distance_transform_edt
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from achci_planner import GridMap
from achci_planner.support.arrays import Floats, Ints, Mask


def near(walls: Mask, radius: float) -> Mask:
    """The cells within `radius` cells of a wall."""
    return distance_transform_edt(~walls) <= radius * (1 + 1e-6) if walls.any() else walls


def as_costmap(grid: GridMap, radius: float = 0.22) -> GridMap:
    """As Nav2 publishes a map that it has inflated out to 0.7 m with a decay of 3."""
    gaps = distance_transform_edt(grid.occupancy < 65) * grid.resolution
    cost = np.floor(252 * np.exp(-3 * np.maximum(gaps - radius, 0))) * (gaps <= 0.7)
    values = np.where(cost > 0, 1 + np.floor(97 * (cost - 1) / 251), 0)
    values = np.select([gaps == 0, gaps <= radius, grid.occupancy < 0], [100, 99, -1], values)
    return GridMap(values.astype(np.int8), grid.resolution, grid.origin)


class SciPyGrid:
    """`weights` are inf where blocked. `one_ways` are cells, each with a heading on the grid."""

    def __init__(
        self, weights: Floats, resolution: float, one_ways: Sequence[tuple[Mask, float]] = ()
    ) -> None:
        free = np.isfinite(weights)
        self.nodes = np.where(free, free.cumsum().reshape(free.shape) - 1, -1)

        def shifted(array: np.ndarray, dx: int, dy: int) -> np.ndarray:
            height, width = array.shape
            return np.pad(array, 1)[1 + dy : 1 + dy + height, 1 + dx : 1 + dx + width]

        tails, heads, costs = [], [], []
        for dx, dy in [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]:
            able = free & shifted(free, dx, dy) & shifted(free, dx, 0) & shifted(free, 0, dy)
            for cells, heading in one_ways:
                if abs(math.remainder(math.atan2(dy, dx) - heading, math.tau)) > math.radians(91):
                    able &= ~cells & ~shifted(cells, dx, dy)
            tails.append(self.nodes[able])
            heads.append(shifted(self.nodes, dx, dy)[able])
            mean = (weights[able] + shifted(weights, dx, dy)[able]) / 2
            costs.append(mean * math.hypot(dx, dy) * resolution)
        arcs = (np.concatenate(tails), np.concatenate(heads))
        self.graph = csr_matrix((np.concatenate(costs), arcs), shape=(free.sum(),) * 2)

    def costs(self, cells: Ints) -> Floats:
        """Among passable cells, each given as row * width + column."""
        nodes = self.nodes.ravel()[cells]
        batches = np.array_split(nodes, max(1, len(nodes) * self.graph.shape[0] // 10**7))
        return np.vstack([dijkstra(self.graph, indices=batch)[:, nodes] for batch in batches])


def edge_distances(grid: GridMap, points: Floats, walls: Mask | None = None) -> Floats:
    """Metres from each point to the nearest square of `walls`, by default the occupied cells."""
    walls = grid.occupancy >= 65 if walls is None else walls
    centres = np.argwhere(walls & ~binary_erosion(walls))[:, ::-1] + 0.5
    at = grid.to_grid(points[:, :2])
    nearest = centres[KDTree(centres).query(at, range(1, min(12, len(centres)) + 1))[1]]
    apart = np.maximum(np.abs(nearest - at[:, None]) - 0.5, 0)
    return np.hypot(apart[..., 0], apart[..., 1]).min(axis=1) * grid.resolution
