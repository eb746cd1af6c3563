"""A graph on a floor: which of its edges are closed, and what the others cost."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from .._core import GridSearch
from ..errors import ErrorCode, PlanningError
from ..grid.floor import Floor
from ..grid.gridmap import LETHAL
from ..grid.router import Router
from ..limits import Limits
from ..support.arrays import Floats, Ints, Mask
from .record import RouteGraph, checked_graph

_CURVE_REACH = 0.5  # metres; a curve through a passed stop then strays less than 0.15 m
_ON_LANE = 0.2  # metres from an edge, within which its speed limit holds
_MOST_NAMED = 5


class Lanes:
    """`floor` is the one for the pipeline. `router` finds the ways between lanes and stops."""

    def __init__(self, graph: RouteGraph, floor: Floor, weights: GridSearch | None) -> None:
        """`weights` are those of the places where the robot is slow."""
        self.graph, self.layout, self.router = graph, graph.layout, Router(floor)
        self._weights, layout = weights, graph.layout
        self._slowdowns = np.ones(len(graph.edges))
        speed = floor.options.speed
        self._slowdowns[layout.limited] = [graph.edges[at].slowdown(speed) for at in layout.limited]
        self.costs = self.piece_costs(np.arange(len(graph.edges)), layout.segments())
        self.closed = tuple(np.flatnonzero(np.isinf(self.costs)).tolist())
        self.floor = replace(
            floor,
            directed=True,
            curve_reach=_CURVE_REACH,
            lane_slowdown=self._slowdown_along if self._slowdowns.max() > 1 else None,
            warnings=(*floor.warnings, *self._warnings()),
        )

    @cached_property
    def by_time(self) -> "Lanes":
        floor = self.router.floor
        return self if floor.speed_mask is None else Lanes(self.graph, floor, floor.slowdown)

    @cached_property
    def cheapest(self) -> Ints:
        """The edges, less each that has a cheaper one between the same nodes."""
        ends = self.layout.tails.astype(np.int64) * len(self.layout.ids) + self.layout.heads
        ranked = np.lexsort((self.costs, ends))
        return ranked[np.diff(ends[ranked], prepend=-1) > 0]

    def are_clear(self, segments: Floats) -> Mask:
        floor = self.router.floor
        return floor.search.lines_clear(floor.grid.to_grid(segments))

    def line_costs(self, segments: Floats) -> Floats:
        """Of lines on the map: their lengths, with more for where the robot is slow."""
        if self._weights is None:
            return np.hypot(*(segments[:, 1] - segments[:, 0]).T)
        grid = self.router.floor.grid
        return self._weights.line_costs(grid.to_grid(segments)) * grid.resolution

    def piece_costs(self, edges: Ints, segments: Floats) -> Floats:
        """Of a piece of each edge. One that is blocked costs inf."""
        clear = self.are_clear(segments) & self.layout.in_use[edges]
        costs = np.full(len(edges), np.inf)
        edges, segments = edges[clear], segments[clear]
        whole, fixed = self.layout.lengths[edges], self.layout.fixed_costs[edges]
        lengths = np.hypot(*(segments[:, 1] - segments[:, 0]).T)
        shares = np.divide(lengths, whole, out=np.ones(len(edges)), where=whole > 0)
        by_length = self.line_costs(segments) * self._slowdowns[edges]
        costs[clear] = np.where(fixed > 0, fixed * shares, by_length)
        return costs

    def _slowdown_along(self, starts: Floats, ends: Floats) -> Floats:
        """That of the edge which each line follows most closely, or 1 if it follows none."""
        slowdowns, moves = np.ones(len(starts)), np.flatnonzero((starts != ends).any(axis=1))
        feet = self.layout.edges_within((starts[moves] + ends[moves]) / 2, _ON_LANE)
        line, lane = (
            (ends - starts)[moves[feet.point]],
            np.diff(self.layout.segments(feet.edge), axis=1)[:, 0],
        )
        sizes = np.maximum(np.hypot(*line.T) * np.hypot(*lane.T), 1e-30)
        alignment = (line * lane).sum(axis=1) / sizes
        found = np.where(alignment > 0.5, self._slowdowns[feet.edge], 1)
        ranked = np.lexsort((found, (feet.gap - alignment).round(6), feet.point))
        lines, first = np.unique(feet.point, return_index=True)
        slowdowns[moves[lines]] = found[ranked[first]]
        return slowdowns

    def _warnings(self) -> list[str]:
        if not (blocked := [index for index in self.closed if self.layout.in_use[index]]):
            return []
        edges = (self.graph.edges[index] for index in blocked[:_MOST_NAMED])
        named = ", ".join(f"{edge.start} -> {edge.end}" for edge in edges)
        if len(blocked) > _MOST_NAMED:
            named += " and more"
        count = f"{len(blocked):,} of the graph's {len(self.graph.edges):,} edges"
        return [f"obstacles or zones close {count} for this robot: {named}"]


def prepare_lanes(graph: RouteGraph, floor: Floor, limits: Limits) -> Lanes:
    limits.check_graph(len(checked_graph(graph).nodes) + len(graph.edges))
    if not graph.edges:
        raise PlanningError(ErrorCode.INVALID_INPUT, "the graph has no edges; give at least one")
    _check_lies_on(floor, graph.layout.places)
    in_zones = floor if floor.speed_mask is None else replace(floor, speed_mask=None)
    return Lanes(graph, floor, in_zones.slowdown)


def _check_lies_on(floor: Floor, places: Floats) -> None:
    cells = floor.grid.cells_at(places)
    values = floor.grid.occupancy.ravel()[cells]
    unknown = (values < 0) & (not floor.options.allow_unknown)
    if 2 * (lost := int(((cells < 0) | unknown | (values == LETHAL)).sum())) > len(places):
        spans = [
            "({:g}, {:g}) to ({:g}, {:g})".format(*low, *high)
            for low, high in ((places.min(axis=0), places.max(axis=0)), floor.grid.bounds())
        ]
        raise PlanningError(
            ErrorCode.INVALID_MAP,
            f"the graph does not lie on the map: {lost:,} of its {len(places):,} nodes are outside "
            f"it, in obstacles or on unknown cells. It spans {spans[0]}, and the map {spans[1]}; "
            "give the map that it was drawn on",
        )
