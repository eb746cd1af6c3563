"""Costs under weights or one-way zones: measured between near points, and estimated between the
others until a tour drives them."""

import math
from collections.abc import Sequence

import numpy as np

from ..deadline import Deadline, check_deadline
from ..support.arrays import Floats, Ints, Mask
from .router import Router

_NEAREST = 6  # points that each is measured to
_QUANTILE = 0.25  # of true costs over their bounds, which scales the estimates
_ALIKE = 0.2  # legs are alike if their ends are nearer to each other than this share of their cost
_SURPRISE = 1.05  # a leg that costs this many times its estimate is searched all round
_MOST_HELPED = 200  # points whose bounds one search raises


class NearCosts:
    """`matrix` is among `cells`. Which of them the first reaches, and is reached from, is exact."""

    def __init__(self, router: Router, cells: Ints, deadline: Deadline) -> None:
        self._router, self._cells, self._deadline = router, cells, deadline
        self.matrix = router.cost_matrix(cells, deadline, bounds=True)
        self._known = np.eye(len(cells), dtype=bool)
        self._doubted: list[tuple[int, int]] = []
        if router.floor.directed:
            way_in, way_back = (router.flood(cells[0], back)[cells] for back in (False, True))
            self.matrix[np.ix_(way_in, ~way_in)] = np.inf
            self.matrix[np.ix_(~way_back, way_back)] = np.inf

    def keep(self, kept: Mask) -> None:
        """Leave out the other points."""
        if not kept.all():
            among = np.ix_(kept, kept)
            self._cells, self.matrix = self._cells[kept], self.matrix[among]
            self._known = self._known[among]

    def estimates(self) -> "NearCosts":
        """Measure from each point to its nearest, and scale the estimates by what that shows."""
        cells, sources, place = np.unique(self._cells, return_index=True, return_inverse=True)
        searches = [(index, -1) for index in range(len(cells))]
        surveys = self._router.survey(cells, searches, _NEAREST + 1, self._deadline)
        check_deadline(self._deadline, "computing costs")

        true = np.concatenate([costs for _, costs, _ in surveys])
        bounds = np.concatenate(
            [self.matrix[i, sources[each[0]]] for i, each in zip(sources, surveys, strict=True)]
        )
        if (apart := bounds > 0).any():
            self.matrix *= np.quantile(true[apart] / bounds[apart], _QUANTILE)
        for source, index in enumerate(place.tolist()):
            found, costs, radius = surveys[index]
            row = np.full(len(cells), np.nan)
            row[found] = costs
            self._learn(source, row[place], radius)
        return self

    def measure(self, route: Sequence[int]) -> None:
        """Make the legs of `route` exact."""
        tails, heads = np.array(route[:-1]), np.array(route[1:])
        new = ~self._known[tails, heads]
        tails, heads = tails[new], heads[new]
        costs = self._router.leg_costs(self._cells[tails], self._cells[heads], self._deadline)
        surprising = costs > _SURPRISE * self.matrix[tails, heads]
        for tail, head, cost in zip(tails.tolist(), heads.tolist(), costs.tolist(), strict=True):
            self._scale_like(tail, head, cost)
        self._set(tails, heads, costs)
        self._doubted = list(
            zip(tails[surprising].tolist(), heads[surprising].tolist(), strict=True)
        )

    def reconsider(self) -> None:
        """Search all round the legs that last cost much more than their estimates."""
        surveys = self._router.survey(self._cells, self._doubted, 0, self._deadline)
        for (source, _), (found, costs, radius) in zip(self._doubted, surveys, strict=True):
            row = np.full(len(self._cells), np.nan)
            row[found] = costs
            self._learn(source, row, radius)
            # By the triangle inequality, what is far from the source is far from its neighbours.
            at_least = np.where(np.isnan(row), radius, row)
            for near in found[np.lexsort((found, costs))[:_MOST_HELPED]].tolist():
                self._raise(near, at_least - row[near])

    def inflate(self, factor: float) -> None:
        if factor != 1:
            np.multiply(self.matrix, factor, out=self.matrix, where=~self._known)

    def cost_of(self, route: Sequence[int]) -> float:
        return math.fsum(self.matrix[route[:-1], route[1:]].tolist())

    def _scale_like(self, tail: int, head: int, cost: float) -> None:
        """Correct the estimates of the legs that begin and end near where this one does."""
        estimate = self.matrix[tail, head]
        if estimate == 0 or cost == np.inf:
            return
        tails = np.flatnonzero(self.matrix[tail] <= _ALIKE * estimate)
        heads = np.flatnonzero(self.matrix[:, head] <= _ALIKE * estimate)
        block = np.ix_(tails, heads)
        self.matrix[block] *= np.where(self._known[block], 1, cost / estimate)
        if not self._router.floor.directed:
            self.matrix[np.ix_(heads, tails)] = self.matrix[block].T

    def _learn(self, source: int, row: Floats, radius: float) -> None:
        """`row` is NaN where the search from `source` did not get."""
        found = np.flatnonzero(~np.isnan(row))
        self._set(np.full(len(found), source), found, row[found])
        self._raise(source, np.full(len(row), radius))

    def _set(self, tails: Ints, heads: Ints, costs: Floats) -> None:
        self.matrix[tails, heads], self._known[tails, heads] = costs, True
        if not self._router.floor.directed:
            self.matrix[heads, tails], self._known[heads, tails] = self.matrix[tails, heads], True

    def _raise(self, source: int, at_least: Floats) -> None:
        low = np.flatnonzero((self.matrix[source] < at_least) & ~self._known[source])
        self.matrix[source, low] = at_least[low]
        if not self._router.floor.directed:
            self.matrix[low, source] = at_least[low]
