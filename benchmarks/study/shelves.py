"""Euclidean shortest paths round rectangular shelves, which give the paper's warehouse costs."""

import numpy as np
from scipy import ndimage
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from achci_planner import GridMap
from achci_planner.support.arrays import Floats, Mask

from . import StudyError


def find_shelves(grid: GridMap) -> Floats:
    """Rows of (left, bottom, right, top) in grid coordinates, out to the edges of the cells."""
    blocked, inner = grid.occupancy != 0, np.s_[1:-1, 1:-1]
    wall = int(_rim(blocked).all())  # its thickness; no shortest path bends at a wall round all
    if wall:
        blocked = blocked[inner]
    boxes = ndimage.find_objects(ndimage.label(blocked, np.ones((3, 3)))[0])
    if _rim(blocked).any() or not all(blocked[box].all() for box in boxes):
        raise StudyError("the warehouse's obstacles must be rectangles with floor on all sides")
    shelves = [(across.start, up.start, across.stop, up.stop) for up, across in boxes]
    return np.array(shelves, dtype=float).reshape(-1, 4) + wall


def costs_round(shelves: Floats, points: Floats) -> Floats:
    """A shortest path is straight, or else bends only at corners. It may touch a shelf."""
    places, place_of = np.unique(points, axis=0, return_inverse=True)
    corners = shelves[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 2)
    x, y = np.concatenate([places, corners]).T
    i, j = np.triu_indices(len(x), 1)
    # In a mixed order, the first few shelves already hide most pairs.
    for shelf in np.random.default_rng(0).permutation(shelves):
        visible = ~_crosses(shelf, x[i], y[i], x[j], y[j])
        i, j = i[visible], j[visible]
    sight = csr_matrix((np.hypot(x[i] - x[j], y[i] - y[j]), (i, j)), shape=(len(x), len(x)))
    costs = dijkstra(sight, directed=False, indices=np.arange(len(places)))
    costs = costs[np.ix_(place_of.ravel(), place_of.ravel())]
    return np.minimum(costs, costs.T)


def _crosses(shelf: Floats, ax: Floats, ay: Floats, bx: Floats, by: Floats) -> Mask:
    """Whether neither axis, nor the segment's own line, parts each segment from the shelf.

    With coordinates in half cells, nothing here is rounded.
    """
    left, bottom, right, top = shelf
    dx, dy = bx - ax, by - ay
    off_line = dx * ((bottom + top) / 2 - ay) - dy * ((left + right) / 2 - ax)
    reach = np.abs(dx) * (top - bottom) / 2 + np.abs(dy) * (right - left) / 2
    in_x = (np.maximum(ax, bx) > left) & (np.minimum(ax, bx) < right)
    in_y = (np.maximum(ay, by) > bottom) & (np.minimum(ay, by) < top)
    return in_x & in_y & (np.abs(off_line) < reach)


def _rim(cells: Mask) -> Mask:
    return np.concatenate([cells[0], cells[-1], cells[:, 0], cells[:, -1]])
