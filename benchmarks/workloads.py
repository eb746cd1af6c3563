"""The maps, waypoints and cost matrices that the benchmarks share."""

from pathlib import Path

import numpy as np
from reference import near
from scipy.ndimage import label

from achci_planner import GridMap, Planner, Zone, load_map, load_waypoints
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


def rectangle(low: Floats, high: Floats, **rule: float) -> Zone:
    return Zone([low, (high[0], low[1]), high, (low[0], high[1])], **rule)


def one_way_lanes(grid: GridMap, count: int = 6) -> list[Zone]:
    """Lanes of 2 m across the middle half of a map, eastbound and westbound by turns."""
    low, high = grid.bounds()
    size = high - low
    lanes = [low + size * (0.25, (k + 1) / (count + 1)) for k in range(count)]
    span = np.array([size[0] / 2, 2.0])
    return [rectangle(at, at + span, one_way=k % 2 * np.pi) for k, at in enumerate(lanes)]


def slow_patches(grid: GridMap, seed: int = 0) -> list[Zone]:
    rng, (low, high) = np.random.default_rng(seed), grid.bounds()
    middles, halves = rng.uniform(low, high, (6, 2)), rng.uniform(0.05, 0.15, (6, 2)) * (high - low)
    pairs = zip(middles, halves, strict=True)
    return [rectangle(at - half, at + half, cost_factor=rng.uniform(2, 5)) for at, half in pairs]


def round_trip_stops(planner: Planner, count: int, seed: int = 0) -> Floats:
    """Random stops that a closed tour can visit."""
    points = stops_on(planner.grid, planner.floor.passable, count + count // 5, seed)
    statuses = planner.plan(points, skip_unreachable=True, effort=0).statuses
    return points[[status.usable for status in statuses]][:count]


def with_headings(points: Floats, seed: int = 0, square: bool = False) -> Floats:
    """Random ones. With `square` they are right angles, as at shelves."""
    if square:
        quarters = np.random.default_rng(seed).integers(4, size=len(points))
        return np.column_stack([points, quarters * np.pi / 2])
    return np.column_stack(
        [points, np.random.default_rng(seed).uniform(-np.pi, np.pi, len(points))]
    )
