"""Which local search runs on which problem, and for how long."""

from dataclasses import dataclass, replace

import numpy as np

from .. import _core
from ..deadline import Deadline
from . import exact, trips
from .problem import Problem
from .twins import from_twin_cycle, to_twin_cycle
import os
def P(k, d): return float(os.environ.get(k, d))


@dataclass
class Improver:
    """Never makes a tour dearer. `timed_out` says whether the deadline has cut any search short."""

    symmetrization: str
    effort: float
    seed: int
    deadline: Deadline
    timed_out: bool = False

    def route(self, problem: Problem, order: list[int], limit: float) -> list[int]:
        """A route through all nodes whose trips fit `limit`."""

        def cheapest(*routes: list[int]) -> list[int]:
            return min(routes, key=lambda route: problem.legs(route).sum())

        route = trips.split(problem, self.order(problem, order), limit)
        if limit == np.inf:
            return route
        route = cheapest(route, trips.split(problem, order, limit))
        if 0 not in route[1:-1]:
            return route
        route = self._reinsert(problem, route, limit)
        order = [0]
        for trip in trips.trips_of(route):
            order += [trip[i] for i in self.order(problem.part(trip), list(range(len(trip))))[1:]]
        return cheapest(
            *(trips.split(problem, each, limit) for each in (order, trips.order_of(route)))
        )

    def order(self, problem: Problem, order: list[int]) -> list[int]:
        if exact.is_small(problem):
            return exact.optimal_order(problem)
        directed = not problem.symmetric
        if not (directed and self.symmetrization == "none"):
            twins = directed or self.symmetrization == "jonker_volgenant"
            order = self._chains(problem, order, twins)
        if problem.rules or (directed and self.symmetrization == "none"):
            route = self._reinsert(problem, trips.split(problem, order, np.inf), np.inf)
            order = trips.order_of(route)
        return order

    def _chains(self, problem: Problem, order: list[int], twins: bool) -> list[int]:
        work = self.effort * P("LKW", 10000) * problem.size
        tour, timed_out = _core.lin_kernighan(
            problem.costs,
            to_twin_cycle(order) if twins else order,
            problem.open,
            problem.rules,
            twins,
            work,
            self.seed,
            self.deadline,
        )
        self.timed_out |= timed_out
        return from_twin_cycle(tour) if twins else tour

    def _reinsert(self, problem: Problem, route: list[int], limit: float) -> list[int]:
        work = self.effort * P("RRW", 4e5) * problem.size
        route, timed_out = _core.ruin_recreate(
            problem.costs,
            route,
            problem.open,
            problem.rules,
            limit,
            trips.reserve(problem).tolist(),
            work,
            self.seed,
            self.deadline,
        )
        self.timed_out |= timed_out
        return route
