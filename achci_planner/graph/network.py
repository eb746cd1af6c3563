"""Travel on lanes, as the pipeline's `Travel` and `Network`."""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np

from .._core import Margin
from ..deadline import Deadline
from ..grid.floor import Floor
from ..grid.network import FullCosts
from ..grid.placement import Placement, place
from ..limits import Limits
from ..status import Status
from ..support.arrays import Floats, Ints, Mask
from .corners import merged, rounded
from .joining import BESIDE, ON_EDGE, Joins, join
from .lanes import Lanes, prepare_lanes
from .record import RouteGraph
from .search import Search


class LaneTravel:
    def __init__(self, graph: RouteGraph, floor: Floor, limits: Limits) -> None:
        self.lanes = prepare_lanes(graph, floor, limits)
        self.floor = self.lanes.floor

    def place(
        self, points: Floats, closed: bool, robot_first: bool, deadline: Deadline
    ) -> tuple[Placement, "LaneNetwork"]:
        """First on the floor, as without a graph, and then on the lanes."""
        snap_distance = self.floor.options.snap_distance
        placed = place(self.lanes.router, points, snap_distance, closed, deadline, robot_first)
        usable = placed.usable()
        stop_at: dict[tuple[float, float], int] = {}
        stops = [
            stop_at.setdefault((x, y), len(stop_at)) for x, y in placed.positions[usable].tolist()
        ]
        places = np.array(list(stop_at), dtype=np.float64).reshape(-1, 2)
        joins = join(self.lanes, places, robot_first and 0 in usable[:1], deadline)
        placed.sites[usable] = joins.first_source + np.array(stops, dtype=int)
        joined = {tail for tail, _ in joins.spurs}
        for point in usable:
            if placed.sites[point] not in joined:
                placed.refuse(point, Status.UNREACHABLE, "has no way over the floor to any lane")
        return placed, LaneNetwork(self.lanes, joins, {})


class LaneNetwork:
    """The lanes with one mission's stops on them. A site is the vertex that a stop is left from."""

    one_way = "a one-way lane"

    def __init__(self, lanes: Lanes, joins: Joins, passed: dict[bytes, tuple[int, ...]]) -> None:
        self._lanes, self._joins, self.floor = lanes, joins, lanes.floor
        self._passed = passed  # the nodes of each leg that has been traced
        first = joins.first_source
        places = joins.places[first : first + joins.stops].tolist()
        self._site_at = {(x, y): site for site, (x, y) in enumerate(places, first)}

    @cached_property
    def by_time(self) -> "LaneNetwork":
        lanes = self._lanes.by_time
        return self if lanes is self._lanes else LaneNetwork(lanes, self._joins, self._passed)

    def costs(self, sites: Ints, deadline: Deadline, may_estimate: bool = False) -> FullCosts:
        costs = self._search.costs(sites, sites + self._joins.stops, deadline)
        costs[sites[:, None] == sites] = 0
        # Sums in the other order differ in their last bits, and the tour would pass for directed.
        if all(np.allclose(row, costs[:, at], 1e-12, 0) for at, row in enumerate(costs)):
            np.minimum(costs, costs.T, out=costs)
        return FullCosts(costs)

    def legs(
        self, starts: Floats, ends: Floats, margin: Margin | None, deadline: Deadline
    ) -> list[Floats]:
        tails, heads = self._sites(starts), self._sites(ends)
        ways = self._search.ways(tails, heads + self._joins.stops, deadline)
        nodes, passed = len(self._lanes.layout.ids), []
        for way, stays in zip(ways, (tails == heads).tolist(), strict=True):
            if stays:
                way.clear()
            passed.append(tuple(self._lanes.layout.ids[[at for at in way if at < nodes]].tolist()))
        spurs = self._spurs_of(ways, margin, deadline)
        lines = [
            self._line(way, spurs, margin is not None) if way else np.array([start, end])
            for way, start, end in zip(ways, starts, ends, strict=True)
        ]
        legs = [line[1:-1] for line in lines] if margin is None else rounded(self.floor, lines)
        self._passed.update(zip(map(_key, starts, legs, ends), passed, strict=True))
        return legs

    def nodes_on(self, stops: Floats, legs: list[Floats]) -> list[tuple[int, ...]]:
        return [self._passed.get(key, ()) for key in map(_key, stops[:-1], legs, stops[1:])]

    def region(self, site: int, and_back: bool) -> Mask:
        reached = self._search.reached(site)
        if and_back:
            reached &= self._search.reached(site, backwards=True)
        return reached

    def barriers(self, site: int, others: Ints, backwards: bool) -> list[str]:
        stops, parts = self._joins.stops, self._search.parts()
        site, others = (site + stops, others) if backwards else (site, others + stops)
        causes = []
        closed = self._search.closed_edges(site, others, backwards)
        for other, edge in zip(others.tolist(), closed, strict=True):
            if edge is not None:
                causes.append(f"the closed {self._lanes.graph.edges[edge].label}")
            elif parts[other] != parts[site]:
                causes.append("a gap between the lanes")
            else:
                causes.append("a dead end of the lanes" if backwards else "the lanes' directions")
        return causes

    @cached_property
    def _search(self) -> Search:
        return Search(self._lanes, self._joins)

    def _sites(self, points: Floats) -> Ints:
        return np.array([self._site_at[x, y] for x, y in points.tolist()], dtype=int)

    def _spurs_of(
        self, ways: list[list[int]], margin: Margin | None, deadline: Deadline
    ) -> dict[tuple[int, int], Floats]:
        """The long ones get the clearance that a leg over the floor has."""
        ends = {pair for way in ways for pair in pairwise(way) if pair in self._joins.spurs}
        spurs = {key: self._joins.spurs[key] for key in sorted(ends)}
        long = [key for key, line in spurs.items() if math.dist(line[0], line[-1]) > BESIDE]
        if long and margin is not None:
            starts, stops = self._joins.places[np.array(long).T]
            legs = self._lanes.router.legs(starts, stops, margin, deadline)
            spurs.update(
                zip(long, map(np.vstack, zip(starts, legs, stops, strict=True)), strict=True)
            )
        return spurs

    def _line(self, way: list[int], spurs: dict[tuple[int, int], Floats], eased: bool) -> Floats:
        """From stop to stop, with no point twice."""
        places, nodes, points = self._joins.places, len(self._lanes.layout.ids), []
        for tail, head in pairwise(way):
            if (tail, head) in spurs:
                points += spurs[tail, head].tolist()
            elif head < nodes:
                points.append(places[head].tolist())
        apart = [b for a, b in pairwise(points) if math.dist(a, b) > ON_EDGE]
        line = np.array([points[0], *apart[:-1], points[-1]])
        if eased and _is_beside(spurs[way[0], way[1]]):
            line = merged(self.floor, line)
        if eased and _is_beside(spurs[way[-2], way[-1]]):
            line = merged(self.floor, line, backwards=True)
        return line


def _is_beside(spur: Floats) -> bool:
    return len(spur) == 2 and ON_EDGE < math.dist(*spur) <= BESIDE


def _key(start: Floats, bends: Floats, end: Floats) -> bytes:
    return start[:2].tobytes() + bends.tobytes() + end[:2].tobytes()
