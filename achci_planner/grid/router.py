"""Costs, legs and reachability on a floor, in world units."""

import os

import numpy as np

from .._core import Margin
from ..deadline import Deadline, check_cancelled, check_deadline
from ..errors import ErrorCode, PlanningError
from ..support.arrays import Floats, Ints, Mask
from .floor import Floor

# A node of the corner graph has many edges, and takes about as long to search as this many cells.
_CELLS_PER_CORNER = 8


class Router:
    """Both searches are exact, so `search` changes only the time. `threads` 0 means all cores."""

    def __init__(self, floor: Floor) -> None:
        self.floor, self.search = floor, floor.options.search
        self.threads = floor.options.threads or _cores()
        if self.search == "corner_graph" and not floor.search.has_corner_graph:
            raise PlanningError(
                ErrorCode.INVALID_INPUT,
                "search is 'corner_graph', which needs equal weights and no one-way zone; "
                "use 'auto'",
            )

    def on_corners(self, count: int) -> bool:
        """Whether searches among `count` points run on the corner graph."""
        kernel = self.floor.search
        if self.search != "auto":
            return self.search == "corner_graph"
        nodes = kernel.corner_count + count
        return kernel.has_corner_graph and nodes * _CELLS_PER_CORNER < kernel.passable_count

    def costs(self, cells: Ints, deadline: Deadline) -> Floats:
        """Between the centres of passable cells, with inf where there is no way."""
        distinct, which = np.unique(cells, return_inverse=True)
        repeats = len(distinct) < len(cells)
        points = self._centres(distinct if repeats else cells)
        costs = self.floor.search.cost_matrix(
            points, self.on_corners(len(points)), self.threads, deadline
        )
        check_deadline(deadline, "computing costs")
        costs *= self.floor.grid.resolution
        return costs[np.ix_(which, which)] if repeats else costs

    def legs(
        self, starts: Floats, ends: Floats, margin: Margin | None, deadline: Deadline
    ) -> list[Floats]:
        """The world (x, y) where each leg bends. With no margin, it keeps to the grid's moves."""
        floor, grid = self.floor, self.floor.grid
        legs = floor.search.trace(
            grid.to_grid(np.stack([starts, ends], axis=1)),
            self.on_corners(len(starts) + 1),
            floor.obstacles,
            margin,
            self.threads,
            deadline,
        )
        check_cancelled(deadline)
        return [grid.to_world(leg[1:-1]) for leg in legs]

    def margin(self, share: float = 1.0, detours: bool = True) -> Margin:
        """For this share of the clearance."""
        floor = self.floor
        clearance, is_costmap = floor.options.clearance * share, floor.options.map_kind == "costmap"
        return floor.body.margin(clearance, floor.grid.resolution, detours, is_costmap)

    def region(self, cell: int, and_back: bool) -> Mask:
        """For every cell, whether `cell` reaches it and, with `and_back`, is reached from it."""
        x, y = self._centres(np.array([cell]))[0]
        reached = self.floor.search.flood(x, y, False)
        if and_back and self.floor.directed:
            reached &= self.floor.search.flood(x, y, True)
        return reached.ravel()

    def _centres(self, cells: Ints) -> Floats:
        return np.column_stack(np.divmod(cells, self.floor.grid.width)[::-1]) + 0.5


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
