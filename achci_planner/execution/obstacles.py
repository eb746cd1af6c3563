"""What a costmap shows in a path's way, as polygons for the planner."""

import math
from typing import Any

import numpy as np

from ..grid.gridmap import INSCRIBED, LETHAL, GridMap
from ..support.arrays import Floats, Ints

Polygon = tuple[tuple[float, float], ...]
_TOUCHING = 0.1  # metres from the path; a controller can steer round what is further off
_AROUND = 2.5  # metres; the range of Nav2's obstacle layer
_MOST_RECTANGLES = 100


def first_block(costmap: GridMap, path: Floats) -> int | None:
    """The first pose of a dense path that runs into an obstacle."""
    reach = min(round(_TOUCHING / costmap.resolution), 10)
    columns, rows = _cells(costmap, path[:, :2]).T
    hit = np.zeros(len(path), dtype=bool)
    for up, right in np.argwhere(np.ones((2 * reach + 1, 2 * reach + 1))) - reach:
        row, column = rows + up, columns + right
        inside = (row >= 0) & (row < costmap.height) & (column >= 0) & (column < costmap.width)
        if up**2 + right**2 <= reach**2:
            hit[inside] |= costmap.occupancy[row[inside], column[inside]] == LETHAL
    return int(hit.argmax()) if hit.any() else None


def is_occupied(costmap: GridMap, point: Any) -> bool:
    """Whether an obstacle is so near that a robot could hardly stand there."""
    around = np.mgrid[-2:3, -2:3].reshape(2, -1).T * _TOUCHING
    return first_block(costmap, around + point[:2]) is not None


def nearest_new(costmap: GridMap, earlier: GridMap, path: Floats) -> tuple[float, Floats]:
    """The metres from a path to the nearest obstacle that `earlier` lacks, and where that is."""
    cells, reach = _cells(costmap, path[:, :2]), math.ceil(1.0 / costmap.resolution)
    low, high = np.maximum(cells.min(axis=0) - reach, 0), np.maximum(cells.max(axis=0) + reach, 0)
    window = np.s_[low[1] : high[1], low[0] : high[0]]
    is_new = (costmap.occupancy[window] == LETHAL) & (earlier.occupancy[window] < INSCRIBED)
    if not is_new.any():
        return math.inf, path[0]
    marks = costmap.to_world(np.argwhere(is_new)[:, ::-1] + low + 0.5)
    gaps = np.hypot(*(marks[:, None] - path[None, :, :2]).T).min(axis=0)
    return float(gaps.min()), marks[gaps.argmin()]


def square_at(point: Floats, half: float) -> Polygon:
    """A small obstacle, which the planner widens by the robot's size."""
    x, y = point[:2].tolist()
    return tuple((x + half * i, y + half * j) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1)))


def obstacles_near(costmap: GridMap, point: Any) -> list[Polygon]:
    """Rectangles over the obstacle cells round `point`, the nearest if there are many."""
    reach, centre = int(_AROUND / costmap.resolution), _cells(costmap, np.array([point[:2]]))[0]
    low, high = np.maximum(centre - reach, 0), np.maximum(centre + reach + 1, 0)
    window = costmap.occupancy[low[1] : high[1], low[0] : high[0]] == LETHAL
    boxes = np.array(_rectangles(window), dtype=int).reshape(-1, 2, 2) + low
    away = np.hypot(*(np.clip(centre, boxes[:, 0], boxes[:, 1]) - centre).T)
    polygons = []
    for (left, bottom), (right, top) in boxes[np.argsort(away, kind="stable")[:_MOST_RECTANGLES]]:
        corners = costmap.to_world([(left, bottom), (right, bottom), (right, top), (left, top)])
        polygons.append(tuple((x, y) for x, y in corners.tolist()))
    return polygons


def _cells(costmap: GridMap, points: Floats) -> Ints:
    return np.floor(costmap.to_grid(points)).astype(np.int64)


def _rectangles(cells: np.ndarray) -> list[tuple[int, int, int, int]]:
    """(left, bottom, right, top) of each run of cells in a row, joined with equal runs above."""
    finished: list[tuple[int, int, int, int]] = []
    growing: dict[tuple[int, int], int] = {}
    for row, line in enumerate(np.pad(cells, ((0, 1), (1, 1)))):
        edges = np.flatnonzero(np.diff(line)).tolist()
        runs = {run: growing.pop(run, row) for run in zip(edges[::2], edges[1::2], strict=True)}
        finished += [(left, bottom, right, row) for (left, right), bottom in growing.items()]
        growing = runs
    return finished
