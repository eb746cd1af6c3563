"""Costs under weights or one-way zones: estimated on a coarse graph, until a tour drives them."""

import math
from collections.abc import Sequence

import numpy as np

from ..deadline import Deadline, as_deadline
from ..support.arrays import Ints, Mask
from .router import Router

_SURPRISE = 1.2  # a leg may cost this many times its estimate
_NOTABLE = 0.005  # and this share of the tour more, before its ends are measured all round


class NearCosts:
    """`matrix` is among `cells`. Which of them the first reaches, and is reached from, is exact."""

    def __init__(self, router: Router, cells: Ints, deadline: Deadline) -> None:
        self._router, self._cells, self._deadline = router, cells, deadline
        self.matrix = router.cost_matrix(cells, deadline, estimated=True)
        self._known = np.eye(len(cells), dtype=bool)
        if router.floor.directed:
            self.measure_all([0])
            self._find_missed_ways()

    def keep(self, kept: Mask) -> None:
        """Leave out the other points."""
        if not kept.all():
            among = np.ix_(kept, kept)
            self._cells, self.matrix = self._cells[kept], self.matrix[among]
            self._known = self._known[among]

    def estimates(self) -> "NearCosts":
        return self

    def measure(self, route: Sequence[int]) -> None:
        """Make the legs of `route` exact."""
        tails, heads = np.array(route[:-1]), np.array(route[1:])
        new = ~self._known[tails, heads]
        tails, heads = tails[new], heads[new]
        costs = self._router.leg_costs(self._cells[tails], self._cells[heads], self._deadline)
        surprises = costs - _SURPRISE * self.matrix[tails, heads]
        self.matrix[tails, heads], self._known[tails, heads] = costs, True
        if not self._router.floor.directed:
            self.matrix[heads, tails], self._known[heads, tails] = self.matrix[tails, heads], True
        # The other legs at the ends of such a one would lure the search in turn.
        if (
            surprises.max(initial=0) > _NOTABLE * self.cost_of(route)
            and not self._deadline.passed()
        ):
            worst = surprises.argmax()
            self._measure_rows([tails[worst], heads[worst]], as_deadline(None))

    def measure_all(self, points: Sequence[int]) -> None:
        """Make all legs from and to `points` exact."""
        self._measure_rows(points, self._deadline)

    def inflate(self, factor: float) -> None:
        if factor != 1:
            np.multiply(self.matrix, factor, out=self.matrix, where=~self._known)

    def cost_of(self, route: Sequence[int]) -> float:
        return math.fsum(self.matrix[route[:-1], route[1:]].tolist())

    def _find_missed_ways(self) -> None:
        """There is one from each point that reaches the first to each that the first reaches."""
        possible = np.isfinite(self.matrix[:, :1]) & np.isfinite(self.matrix[0])
        while (missed := possible & np.isinf(self.matrix)).any():
            self.measure_all([int((missed.sum(axis=0) + missed.sum(axis=1)).argmax())])

    def _measure_rows(self, points: Sequence[int], deadline: Deadline) -> None:
        if new := [
            point for point in points if not (self._known[point] & self._known[:, point]).all()
        ]:
            costs = self._router.cost_rows(self._cells, new, deadline)
            self.matrix[new], self.matrix[:, new] = costs[:, 0], costs[:, 1].T
            self._known[new] = self._known[:, new] = True
