"""Judges a drive from the map, the waypoints and the positions alone, with none of the planner's
inflation, search or line tests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from ..grid.gridmap import GridMap
from ..support.arrays import Floats, Ints, Mask

REACH = 0.05  # metres within which a waypoint counts as reached
_TOUCH = 1e-6  # cells; grazing an edge by less is rounding


@dataclass(frozen=True)
class Verdict:
    collisions: list[tuple[float, float]]  # the centre of each forbidden cell that was entered
    missed: list[int]  # waypoints

    @property
    def passed(self) -> bool:
        return not self.collisions and not self.missed


def check_drive(
    grid: GridMap,
    positions: ArrayLike,
    waypoints: ArrayLike,
    robot_radius: float = 0.0,
    reach: Floats | float = REACH,
    allow_unknown: bool = False,
) -> Verdict:
    """The robot moves straight from each of `positions` to the next, and may not enter a cell that
    is off the map, unknown, or within `robot_radius` of an occupied one, centre to centre."""
    track = np.asarray(positions, dtype=float)[:, :2]
    groups = _suspects(_subdivided(grid.to_grid(track), 0.9))
    forbidden = _forbidden(grid, groups.reshape(-1, 2), robot_radius, allow_unknown)
    hit = np.unique(groups[forbidden.reshape(-1, 4).all(axis=1), 0], axis=0)
    gaps = _distances(_subdivided(track, REACH), np.asarray(waypoints, dtype=float)[:, :2])
    return Verdict(
        [(x, y) for x, y in grid.to_world(hit + 0.5).tolist()],
        np.flatnonzero(~(gaps <= reach)).tolist(),
    )


def _subdivided(points: Floats, longest: float) -> Floats:
    parts = np.ceil(np.hypot(*np.diff(points, axis=0).T) / longest).astype(int)
    marks = np.concatenate([[0], parts.cumsum()])
    return np.column_stack([np.interp(np.arange(marks[-1] + 1), marks, axis) for axis in points.T])


def _suspects(points: Floats) -> Ints:
    """Groups of four (column, row) along a line whose steps are under a cell long. The line hits
    something if a whole group is forbidden, so it may graze an edge or a corner."""
    # A step crosses at most one column's edge and one row's, which cut it into pieces of one cell.
    starts, spans = points[:-1], np.diff(points, axis=0)
    edges = np.floor(np.maximum(starts, points[1:]))
    when = np.divide(edges - starts, spans, out=np.zeros_like(spans), where=spans != 0).clip(0, 1)
    first, second = np.sort(when, axis=1).T[:, :, None]
    middles = [starts + spans * twice / 2 for twice in (first, first + second, second + 1)]
    around = _TOUCH * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    touched = np.floor(np.vstack([points, *middles])[:, None] + around)

    # No robot fits through the corner where two obstacles touch.
    cells = np.floor(points[(np.abs(points - points.round()) > _TOUCH).any(axis=1)] + _TOUCH)
    both = np.flatnonzero((cells[1:] != cells[:-1]).all(axis=1))
    before, after = cells[both], cells[both + 1]
    sides = [np.column_stack([a[:, 0], b[:, 1]]) for a, b in [(before, after), (after, before)] * 2]
    return np.concatenate([touched, np.stack(sides, axis=1)]).astype(int)


def _forbidden(grid: GridMap, cells: Ints, robot_radius: float, allow_unknown: bool) -> Mask:
    outside = ((cells < 0) | (cells >= (grid.width, grid.height))).any(axis=1)
    columns, rows = np.where(np.expand_dims(outside, 1), 0, cells).T
    values = grid.occupancy[rows, columns]
    occupied = np.argwhere(grid.occupancy >= 65)[:, ::-1]
    near = _distances(occupied, cells) * grid.resolution <= robot_radius
    return outside | near | ((values < 0) & (not allow_unknown))


def _distances(points: ArrayLike, targets: ArrayLike) -> Floats:
    tree = KDTree(points, balanced_tree=False)
    return tree.query(targets)[0] if tree.n else np.full(len(np.asarray(targets)), np.inf)
