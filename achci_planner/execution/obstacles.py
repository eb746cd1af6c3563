"""What a costmap shows in a path's way, as polygons for the planner."""

import math
from typing import Any

import numpy as np

from ..cover.swath import runs_of
from ..grid.gridmap import INSCRIBED, LETHAL, GridMap
from ..support.arrays import Floats, Ints

Polygon = tuple[tuple[float, float], ...]
_TOUCHING = 0.1  # metres from the path; a controller can steer round what is further off
_GRAZING = 0.15  # metres from the robot's side
_AROUND = 2.5  # metres; the range of Nav2's obstacle layer
_MOST_RECTANGLES = 100


def first_block(costmap: GridMap, path: Floats) -> int | None:
    """The first pose of a dense path that runs into an obstacle."""
    hit = _is_near(costmap, path, _TOUCHING, LETHAL)
    return int(hit.argmax()) if hit.any() else None


def is_too_tight(costmap: GridMap, earlier: GridMap, path: Floats) -> np.ndarray:
    """For each pose, whether the robot does not fit, or would graze what `earlier` lacks.

    A swath cannot give way, and one along a wall is always near something.
    """
    is_grazed = _is_near(costmap, path, _GRAZING, INSCRIBED)
    is_grazed &= ~_is_near(earlier, path, _GRAZING + _TOUCHING, INSCRIBED)
    hit = _is_near(costmap, path, 0.0, INSCRIBED) | _is_near(costmap, path, _TOUCHING, LETHAL)
    return np.asarray(hit | is_grazed)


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


def _is_near(costmap: GridMap, path: Floats, metres: float, cost: int) -> np.ndarray:
    """For each pose, whether a cell within this distance costs that much."""
    reach = min(round(metres / costmap.resolution), 10)
    around = np.argwhere(np.ones((2 * reach + 1, 2 * reach + 1))) - reach
    cells = _cells(costmap, path[:, :2])[:, None] + around[(around**2).sum(axis=1) <= reach**2]
    inside = ((cells >= 0) & (cells < (costmap.width, costmap.height))).all(axis=2)
    hit = np.zeros(inside.shape, dtype=bool)
    hit[inside] = costmap.occupancy[cells[inside][:, 1], cells[inside][:, 0]] >= cost
    return np.asarray(hit.any(axis=1))


def _cells(costmap: GridMap, points: Floats) -> Ints:
    return np.floor(costmap.to_grid(points)).astype(np.int64)


def _rectangles(cells: np.ndarray) -> list[tuple[int, int, int, int]]:
    """(left, bottom, right, top) of each run of cells in a row, joined with equal runs above."""
    finished: list[tuple[int, int, int, int]] = []
    growing: dict[tuple[int, int], int] = {}
    for row, line in enumerate(np.pad(cells, ((0, 1), (0, 0)))):
        runs = {(left, right): growing.pop((left, right), row) for left, right in runs_of(line)}
        finished += [(left, bottom, right, row) for (left, right), bottom in growing.items()]
        growing = runs
    return finished
