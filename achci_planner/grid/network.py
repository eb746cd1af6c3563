"""Travel over the open floor, as the pipeline's `Travel` and `Network`. Its sites are cells."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..deadline import Deadline
from ..support.arrays import Floats, Ints, Mask
from .causes import barriers
from .near_costs import NearCosts
from .placement import Placement, place
from .router import Router

_QUICK_CELLS = 2_000_000  # points times cells, below which the full matrix is as quick


@dataclass
class FullCosts:
    matrix: Floats

    def keep(self, kept: Mask) -> None:
        if not kept.all():
            self.matrix = self.matrix[np.ix_(kept, kept)]

    def estimates(self) -> None:
        return None


class GridNetwork(Router):
    one_way = "a one-way zone"

    @property
    def by_time(self) -> "GridNetwork":
        return self if self.floor.speed_mask is None else self._under_speed_mask

    @cached_property
    def _under_speed_mask(self) -> "GridNetwork":
        return GridNetwork(self.floor.by_time())

    def place(
        self, points: Floats, closed: bool, robot_first: bool, deadline: Deadline
    ) -> tuple[Placement, "GridNetwork"]:
        snap_distance = self.floor.options.snap_distance
        return place(self, points, snap_distance, closed, deadline, robot_first), self

    def costs(
        self, sites: Ints, deadline: Deadline, may_estimate: bool = False
    ) -> FullCosts | NearCosts:
        kernel, count = self.floor.search, len(sites)
        is_slow = count * kernel.passable_count > _QUICK_CELLS and not kernel.has_corner_graph
        if may_estimate and is_slow and self.search == "auto":
            return NearCosts(self, sites, deadline)
        return FullCosts(self.cost_matrix(sites, deadline))

    def nodes_on(self, stops: Floats, legs: list[Floats]) -> list[tuple[int, ...]]:
        return [()] * len(legs)

    def barriers(self, site: int, others: Ints, backwards: bool) -> list[str]:
        return barriers(self.floor, self.flood(site, backwards), site, others)
