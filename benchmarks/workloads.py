"""The maps, waypoints and cost matrices that the benchmarks share."""

from pathlib import Path

import numpy as np
from reference import near
from scipy.ndimage import label

from achci_planner import GridMap, Planner, load_map, load_waypoints
from achci_planner.support.arrays import Floats, Mask

RADIUS = 0.22
MAPF_WAREHOUSE = "warehouse-10-20-10-2-1"


def passable(grid: GridMap, radius: float = 0.0) -> Mask:
    return ~near(grid.occupancy >= 65, radius / grid.resolution) & (grid.occupancy >= 0)


def stops_on(grid: GridMap, free: Mask, count: int, seed: int = 0) -> Floats:
    """The centres of random cells in the largest connected part of `free`."""
    parts, _ = label(free)
    cells = np.flatnonzero(parts == np.bincount(parts[free]).argmax())
    return grid.centres(np.random.default_rng(seed).choice(cells, count, replace=False))


def nav2_warehouse(data: Path, count: int = 50) -> tuple[GridMap, Floats]:
    grid = load_map(data / "nav2" / "warehouse.yaml")
    return grid, stops_on(grid, passable(grid, RADIUS), count)


def scenario(data: Path, name: str) -> tuple[GridMap, Floats]:
    """The MAPF warehouse, and the distinct starts and goals of one of its scenarios."""
    poses = load_waypoints(data / "mapf" / f"{MAPF_WAREHOUSE}-{name}.scen").poses
    points = np.array(list(dict.fromkeys(tuple(pose[:2]) for pose in poses)))
    return load_map(data / "mapf" / f"{MAPF_WAREHOUSE}.map"), points


def random_matrix(data: Path, name: str, count: int, seed: int = 0) -> Floats:
    """The costs among random stops on a MAPF map."""
    grid = load_map(data / "mapf" / f"{name}.map")
    return Planner(grid).cost_matrix(stops_on(grid, passable(grid), count, seed))
