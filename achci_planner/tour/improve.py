"""Which local search runs on which problem, and for how long."""

from dataclasses import dataclass, replace

import numpy as np

from .. import _core
from ..deadline import Deadline
from . import exact, trips
from .problem import Problem
from .twins import from_twin_cycle, to_twin_cycle

# Work is in the kernels' basic steps for each node, at an effort of 1.
_REBUILD = (4.0, 250_000)  # heat and work
_REGROUP = (4.0, 120_000)  # between trips, each of which is then improved alone
_POLISH = (0.1, 20_000)


def _chain_work(size: int, twins: bool) -> float:
    """In all. Small symmetric tours are at their best very soon, and large ones gain little."""
    if twins:
        return 10_000 * size
    return min(0.7 * size**3, max(2_500_000, 3_000 * size))


@dataclass
class Improver:
    """Never makes a tour costlier. `timed_out` says whether the deadline cut a search short."""

    symmetrization: str
    effort: float
    seed: int
    deadline: Deadline
    timed_out: bool = False

    def route(self, problem: Problem, order: list[int], limit: float) -> list[int]:
        """A route through all nodes whose trips fit `limit`."""

        def cheapest(*routes: list[int]) -> list[int]:
            return min(routes, key=lambda route: problem.legs(route).sum())

        # A tour that is sure to be cut into trips is only their starting point.
        share = 0.1 if problem.length(order) > 2 * limit else 1.0
        route = trips.split(problem, self.order(problem, order, share), limit)
        if limit == np.inf:
            return route
        route = cheapest(route, trips.split(problem, order, limit))
        if 0 not in route[1:-1]:
            return route
        route = self._reinsert(problem, route, limit, *_REGROUP)
        order = [0]
        for trip in trips.trips_of(route):
            order += [trip[i] for i in self.order(problem.part(trip), list(range(len(trip))))[1:]]
        return cheapest(
            *(trips.split(problem, each, limit) for each in (order, trips.order_of(route)))
        )

    def order(self, problem: Problem, order: list[int], share: float = 1.0) -> list[int]:
        """`share` scales the work of the Lin-Kernighan search."""
        if exact.is_small(problem):
            return exact.optimal_order(problem)
        directed, method = not problem.symmetric, self.symmetrization
        if directed and method == "auto":
            order = min(order, *self._as_if_symmetric(problem, order), key=problem.length)
        if not (directed and method == "none"):
            order = self._chains(problem, order, directed or method == "jonker_volgenant", share)
        if problem.rules or (directed and method != "jonker_volgenant"):
            budget = _REBUILD if problem.rules or method == "none" else _POLISH
            route = trips.split(problem, order, np.inf)
            order = trips.order_of(self._reinsert(problem, route, np.inf, *budget))
        return order

    def _as_if_symmetric(self, problem: Problem, order: list[int]) -> list[list[int]]:
        """Where few ways are one-way, a good tour needs stretches reversed, which twins forbid."""
        mean = problem.costs + problem.costs.T
        mean /= 2
        tour = self._chains(replace(problem, costs=mean), order, twins=False, share=0.3)
        return [tour] if problem.open or problem.rules else [tour, [0, *tour[:0:-1]]]

    def _chains(
        self, problem: Problem, order: list[int], twins: bool, share: float = 1.0
    ) -> list[int]:
        tour, timed_out = _core.lin_kernighan(
            problem.costs,
            to_twin_cycle(order) if twins else order,
            problem.open,
            problem.rules,
            twins,
            self.effort * share * _chain_work(problem.size, twins),
            self.seed,
            self.deadline,
        )
        self.timed_out |= timed_out
        return from_twin_cycle(tour) if twins else tour

    def _reinsert(
        self, problem: Problem, route: list[int], limit: float, heat: float, work: int
    ) -> list[int]:
        route, timed_out = _core.ruin_recreate(
            problem.costs,
            route,
            problem.open,
            problem.rules,
            limit,
            trips.reserve(problem).tolist(),
            heat,
            self.effort * work * problem.size,
            self.seed,
            self.deadline,
        )
        self.timed_out |= timed_out
        return route
