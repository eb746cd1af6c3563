"""Judges a drive from the map, the waypoints and the positions alone, with none of the planner's
inflation, search or line tests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from ..arrays import Floats, Ints, Mask
from ..grid.gridmap import GridMap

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
    reach: ArrayLike = REACH,
    allow_unknown: bool = False,
) -> Verdict:
    """The robot moves straight from each of `positions` to the next, and may not enter a cell that
    is off the map, unknown, or within `robot_radius` of an occupied one, centre to centre."""
    track = np.asarray(positions, dtype=float)[:, :2]
    cells = _cells_entered(_subdivided(grid.to_grid(track), 0.9))
    hit = cells[_forbidden(grid, cells, robot_radius, allow_unknown)]
    gaps = _distances(_subdivided(track, REACH), np.asarray(waypoints, dtype=float)[:, :2])
    return Verdict(
        [(x, y) for x, y in grid.to_world(hit + 0.5).tolist()],
        np.flatnonzero(~(gaps <= reach)).tolist(),
    )


def _subdivided(points: Floats, longest: float) -> Floats:
    parts = np.ceil(np.hypot(*np.diff(points, axis=0).T) / longest).astype(int)
    marks = np.concatenate([[0], parts.cumsum()])
    return np.column_stack([np.interp(np.arange(marks[-1] + 1), marks, axis) for axis in points.T])


def _cells_entered(points: Floats) -> Ints:
    """(column, row) of each cell on a line whose steps are under a cell long."""
    cells = np.floor(points)
    # A step that changes both column and row passes through a third cell, or a corner. A corner
    # counts as both cells beside it, as no robot fits between two obstacles that touch there.
    both = np.flatnonzero((cells[1:] != cells[:-1]).all(axis=1))
    before, after = cells[both], cells[both + 1]
    when = (np.maximum(before, after) - points[both]) / (points[both + 1] - points[both])
    lead = when[:, 1] - when[:, 0]
    column_first = np.column_stack([after[:, 0], before[:, 1]])[lead > -_TOUCH]
    row_first = np.column_stack([before[:, 0], after[:, 1]])[lead < _TOUCH]
    clear_of_edges = (np.abs(points - np.round(points)) > _TOUCH).all(axis=1)
    on_edge = points[~clear_of_edges]
    # A point on an edge is in the cell that holds it once rounding is taken off.
    entered = [cells[clear_of_edges], np.floor(on_edge + _TOUCH), column_first, row_first]
    return np.unique(np.concatenate(entered).astype(int), axis=0)


def _forbidden(grid: GridMap, cells: Ints, robot_radius: float, allow_unknown: bool) -> Mask:
    outside = ((cells < 0) | (cells >= (grid.width, grid.height))).any(axis=1)
    values = grid.occupancy[cells[:, 1] * ~outside, cells[:, 0] * ~outside]
    occupied = np.argwhere(grid.occupancy >= 65)[:, ::-1]
    near = _distances(occupied, cells) * grid.resolution <= robot_radius
    return outside | near | ((values < 0) & (not allow_unknown))


def _distances(points: ArrayLike, targets: ArrayLike) -> Floats:
    tree = KDTree(points, balanced_tree=False)
    return tree.query(targets)[0] if tree.n else np.full(len(np.asarray(targets)), np.inf)
