"""Which local search runs on which problem, and for how long."""

from dataclasses import dataclass, replace

from ..deadline import Deadline
from .exact import optimal_route
from .problem import Problem
from .trips import Trips

# Work is in the kernels' basic steps, at an effort of 1.
_REBUILD = (2.0, 1.4)  # heat, and share of the work
_POLISH = (0.1, 0.16)
_PRECEDENCE_HEAT = 8.0


def _route_work(trips: Trips) -> float:
    """In all, for ruin and recreate. Packing loads and choosing take longer."""
    count = len(trips.clusters)
    each = 200_000 if trips.groups or trips.loads.any() else 100_000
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
    heat: float = 1.0  # scales the loss that ruin and recreate may keep

    def tour(self, problem: Problem, route: list[int], share: float = 1.0) -> list[int]:
        """Under precedences alone. `share` scales the work of the main searches."""
        trips = Trips(problem)
        if best := optimal_route(trips, self.deadline):
            return best
        directed, method = not problem.symmetric, self.symmetrization
        if directed and method == "auto":
            route = min(route, *self._as_if_symmetric(problem, route), key=problem.length)
        if not (directed and method == "none"):
            route = self._chains(trips, route, directed or method == "jonker_volgenant", share)
        if problem.rules:
            return self.reinsert(trips, route, _PRECEDENCE_HEAT, share)
        if directed and method != "jonker_volgenant":
            return self.reinsert(trips, route, *(_REBUILD if method == "none" else _POLISH))
        return route

    def reinsert(self, trips: Trips, route: list[int], heat: float, share: float) -> list[int]:
        """Ruin and recreate, under all the rules of `trips`, which `route` keeps."""
        work, heat = self.effort * share * _route_work(trips), self.heat * heat
        route, timed_out = trips.kernel.ruin_recreate(route, heat, work, self.seed, self.deadline)
        self.timed_out |= timed_out
        return route

    def _as_if_symmetric(self, problem: Problem, route: list[int]) -> list[list[int]]:
        """Where few ways are one-way, a good tour needs stretches reversed, which twins forbid."""
        mean = problem.costs + problem.costs.T
        mean /= 2
        route = self._chains(Trips(replace(problem, costs=mean)), route, twins=False, share=0.3)
        return [route] if problem.open or problem.rules else [route, route[::-1]]

    def _chains(self, trips: Trips, route: list[int], twins: bool, share: float) -> list[int]:
        work = self.effort * share * _chain_work(trips.problem.size, twins)
        route, timed_out = trips.kernel.lin_kernighan(route, twins, work, self.seed, self.deadline)
        self.timed_out |= timed_out
        return route
