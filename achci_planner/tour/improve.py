"""Which local search runs on which problem, and for how long."""

from dataclasses import dataclass, replace

from .. import _core
from ..deadline import Deadline
from . import exact
from .problem import Problem
from .trips import Trips
from .twins import from_twin_cycle, to_twin_cycle

# Work is in the kernels' basic steps for each node, at an effort of 1.
_REBUILD = (4.0, 250_000)  # heat and work
_POLISH = (0.1, 20_000)
_PRECEDENCE_HEAT = 8.0


def _route_work(trips: Trips) -> float:
    """In all, for the search under a mission's rules. Packing loads and choosing take longer."""
    count = len(trips.jobs)
    each = 200_000 if trips.has_groups or trips.loads.any() else 100_000
    return min(each * count, max(30_000_000, 15_000 * count))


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

    def route(self, trips: Trips, route: list[int], heat: float, share: float = 1.0) -> list[int]:
        """Under all the rules of `trips`, which `route` keeps."""
        work = self.effort * share * _route_work(trips)
        route, timed_out = trips.kernel.improve(route, heat, work, self.seed, self.deadline)
        self.timed_out |= timed_out
        return route

    def order(self, problem: Problem, order: list[int], share: float = 1.0) -> list[int]:
        """`share` scales the work of the Lin-Kernighan search, and of that under precedences."""
        if exact.is_small(problem):
            return exact.optimal_order(problem)
        directed, method = not problem.symmetric, self.symmetrization
        if directed and method == "auto":
            order = min(order, *self._as_if_symmetric(problem, order), key=problem.length)
        if not (directed and method == "none"):
            order = self._chains(problem, order, directed or method == "jonker_volgenant", share)
        if problem.rules:
            route = [*order[: 1 + problem.stop_count], problem.goal]
            return self.route(Trips(problem), route, _PRECEDENCE_HEAT, share)[: problem.size]
        if directed and method != "jonker_volgenant":
            order = self._reinsert(problem, order, *(_REBUILD if method == "none" else _POLISH))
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

    def _reinsert(self, problem: Problem, order: list[int], heat: float, work: int) -> list[int]:
        order, timed_out = _core.ruin_recreate(
            problem.costs,
            order,
            problem.open,
            heat,
            self.effort * work * problem.size,
            self.seed,
            self.deadline,
        )
        self.timed_out |= timed_out
        return order
