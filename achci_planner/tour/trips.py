"""A problem with its constraints and its range, in the form that the kernel takes.

src/tour/problem.hpp says what a cluster, a station, a route and a trip are.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .. import _core
from ..deadline import Deadline
from ..support.arrays import Floats
from .constraints import NONE, Constraints
from .problem import Problem


class Trips:
    """`constraints` are in the problem's nodes, and the other arguments in the caller's units."""

    def __init__(
        self,
        problem: Problem,
        constraints: Constraints = NONE,
        max_trip_cost: float | None = None,
        capacity: float | None = None,
    ) -> None:
        self.problem = problem
        self.range = _scaled(problem, max_trip_cost)
        self.loads, self.shipments = constraints.shares(problem.size, capacity)
        returns = max_trip_cost is not None or self.loads.any()
        self.stations = [0, *constraints.chargers] if returns else []

        taken = {node for group in constraints.groups for node in group}.union(self.stations)
        singles = [[node] for node in range(1, 1 + problem.stop_count) if node not in taken]
        self.clusters = sorted([*singles, *map(sorted, constraints.groups)])
        self.cluster_of = {
            node: cluster for cluster, nodes in enumerate(self.clusters) for node in nodes
        }
        self.groups = constraints.groups
        self.kernel = _core.Routes(
            problem.costs,
            problem.open,
            problem.symmetric,
            problem.rules,
            self.clusters,
            self.stations,
            self.loads.tolist(),
            self._finish().tolist(),
            self.range,
            self.shipments,
        )

    def cut(self, stops: Sequence[int], deadline: Deadline) -> list[int]:
        """The cheapest route in the order of `stops`. Empty if none fits, or after the deadline."""
        return self.kernel.cut([0, *stops, self.problem.goal], deadline)

    def stops_of(self, route: Sequence[int]) -> list[int]:
        return [node for node in route if node in self.cluster_of]

    def trips_of(self, route: Sequence[int]) -> list[list[int]]:
        """Each trip's nodes, both ends included."""
        ends = [index for index, node in enumerate(route) if node not in self.cluster_of]
        return [list(route[first : last + 1]) for first, last in pairwise(ends)]

    def _reserve(self) -> Floats:
        """From each node to the nearest station."""
        return self.problem.costs[:, self.stations or [0]].min(axis=1).astype(float)

    def _finish(self) -> Floats:
        """The range that the final trip needs after each node: to end, and to get to a station."""
        if self.problem.end == "anywhere":
            return self._reserve()
        to_goal = self.problem.costs[:, self.problem.goal].astype(float)
        return to_goal + self._reserve()[self.problem.goal]


def _scaled(problem: Problem, cost: float | None) -> float:
    """In the problem's unit. A trip that fits exactly must still fit after rounding to float32."""
    if cost is None:
        return np.inf
    # Any trip without a forbidden arc fits half the penalty.
    return min(cost / problem.scale * (1 + 2e-7), problem.penalty / 2)
