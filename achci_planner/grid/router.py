"""Costs, legs and reachability on a floor, in world units."""

import os
from collections.abc import Sequence
from itertools import pairwise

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
        if self.search != "auto":
            return self.search == "corner_graph"
        kernel = self.floor.search
        return (
            kernel.has_corner_graph
            and (kernel.corner_count + count) * _CELLS_PER_CORNER < kernel.passable_count
        )

    def cost_matrix(self, cells: Ints, deadline: Deadline, estimated: bool = False) -> Floats:
        """Between the centres of passable cells, with inf where there is no way.

        `estimated` costs are mostly within a few percent. Among one-ways they may miss a way, or
        show one that is not there.
        """
        distinct, which = np.unique(cells, return_inverse=True)
        repeats = len(distinct) < len(cells)
        points = self._centres(distinct if repeats else cells)
        kernel = self.floor.search
        if estimated:
            costs = kernel.estimates(points, self.threads, deadline)
        else:
            costs = kernel.cost_matrix(points, self.on_corners(len(points)), self.threads, deadline)
        check_deadline(deadline, "computing costs")
        costs *= self.floor.grid.resolution
        return costs[np.ix_(which, which)] if repeats else costs

    def leg_costs(self, tails: Ints, heads: Ints, deadline: Deadline) -> Floats:
        """From each cell of `tails` to that of `heads`."""
        legs = np.stack([self._centres(tails), self._centres(heads)], axis=1)
        costs = self.floor.search.leg_costs(legs, self.threads, deadline)
        check_cancelled(deadline)
        return costs * self.floor.grid.resolution

    def cost_rows(
        self, cells: Ints, sources: Sequence[int], deadline: Deadline, limit: float = np.inf
    ) -> Floats:
        """For each source, its row of the cost matrix and its column, with inf over `limit`."""
        points, scale = self._centres(cells), self.floor.grid.resolution
        costs = self.floor.search.cost_rows(points, sources, limit / scale, self.threads, deadline)
        check_deadline(deadline, "computing costs")
        return costs * scale

    def legs(
        self, starts: Floats, ends: Floats, margin: Margin | None, deadline: Deadline
    ) -> list[Floats]:
        """The world (x, y) where each leg bends. With no margin, it keeps to the grid's moves."""
        floor, grid = self.floor, self.floor.grid
        bends, cuts = floor.search.trace(
            grid.to_grid(np.stack([starts, ends], axis=1)),
            self.on_corners(len(starts) + 1),
            floor.obstacles,
            margin,
            self.threads,
            deadline,
        )
        check_cancelled(deadline)
        bends = grid.to_world(bends)
        return [bends[first:end] for first, end in pairwise(cuts)]

    def region(self, cell: int, and_back: bool) -> Mask:
        """For every cell, whether `cell` reaches it and, with `and_back`, is reached from it."""
        reached = self.flood(cell, backwards=False)
        if and_back and self.floor.directed:
            reached &= self.flood(cell, backwards=True)
        return reached

    def flood(self, cell: int, backwards: bool) -> Mask:
        """For every cell, whether `cell` reaches it or, `backwards`, is reached from it."""
        x, y = self._centres(np.array([cell]))[0]
        return self.floor.search.flood(x, y, backwards).ravel()

    def _centres(self, cells: Ints) -> Floats:
        return np.column_stack(np.divmod(cells, self.floor.grid.width)[::-1]) + 0.5


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
