"""The cheapest ways among the vertices of the lanes and the stops, by SciPy's Dijkstra."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from ..deadline import Deadline, check_cancelled, check_deadline
from ..grid.path import segments_of
from ..support.arrays import Floats, Ints, Mask
from .joining import Joins
from .lanes import Lanes

_AT_ONCE = 200_000  # costs that one call returns
_SLACK = 1 + 1e-12  # ways that differ by less are equally cheap


class Search:
    """Its *arcs* are the edges, their pieces between cuts, and the spurs. Closed ones cost inf.

    A stop at a crossing is on lanes that the graph keeps apart. A way leads through a stop only
    where there is no other: that takes a *toll* above all costs, which is then taken off again.
    """

    def __init__(self, lanes: Lanes, joins: Joins) -> None:
        self._places, layout, edges = joins.places, lanes.layout, lanes.cheapest
        whole = layout.tails[edges], layout.heads[edges], lanes.costs[edges], edges
        parts = [whole, _pieces(lanes, joins), _spurs(lanes, joins)]
        self._toll = 1 + 2 * sum(float(costs[costs < np.inf].sum()) for _, _, costs, _ in parts)
        sources, ones = joins.first_source + np.arange(joins.stops), np.ones(joins.stops, int)
        arcs: Any = zip(
            *parts, (sources + joins.stops, sources, ones * self._toll, -ones), strict=True
        )
        self._tails, self._heads, self._costs, self._edges = (np.hstack(each) for each in arcs)
        self._open = self._matrix(self._costs)
        self._batch = 1 + _AT_ONCE // len(self._places)

    def costs(self, sources: Ints, targets: Ints, deadline: Deadline) -> Floats:
        costs = np.empty((len(sources), len(targets)))
        for first in range(0, len(sources), self._batch):
            check_deadline(deadline, "computing costs")
            rows = slice(first, first + self._batch)
            costs[rows] = csgraph.dijkstra(self._open, indices=sources[rows])[:, targets]
            np.fmod(costs[rows], self._toll, out=costs[rows], where=costs[rows] < np.inf)
        return costs

    def reached(self, vertex: int, backwards: bool = False) -> Mask:
        arcs, mask = self._backwards if backwards else self._open, np.zeros(len(self._places), bool)
        mask[csgraph.breadth_first_order(arcs, vertex, return_predecessors=False)] = True
        return mask

    def ways(self, sources: Ints, targets: Ints, deadline: Deadline) -> list[list[int]]:
        """The vertices from each source to its target, or none. A search goes little further than
        the straight line to its targets, and further only if it has to."""
        ways: list[list[int]] = [[] for _ in sources]
        needed = 1.5 * np.hypot(*(self._places[targets] - self._places[sources]).T) + 1e-3
        everything = float(self._open.data.sum())
        waiting: dict[int, list[int]] = {}
        for leg in np.argsort(needed, kind="stable").tolist():
            waiting.setdefault(int(sources[leg]), []).append(leg)
        while waiting:
            ranked = sorted(waiting, key=lambda source: needed[waiting[source]].max())
            for first in range(0, len(ranked), self._batch):
                check_cancelled(deadline)
                batch = ranked[first : first + self._batch]
                limit = float(needed[waiting[batch[-1]]].max())
                found = csgraph.dijkstra(self._open, True, batch, True, limit=limit)
                for source, costs, before in zip(batch, *found, strict=True):
                    for leg in waiting.pop(source):
                        if costs[targets[leg]] < math.inf:
                            ways[leg] = list(self._back_from(int(targets[leg]), costs, before))[
                                ::-1
                            ]
                        elif limit < everything:
                            waiting.setdefault(source, []).append(leg)
                            needed[leg] = max(3 * limit, 10)
        return ways

    def closed_edges(self, vertex: int, others: Ints, backwards: bool) -> list[int | None]:
        """For each of `others`, a closed edge on the way that has fewest, or None."""
        closed = np.isinf(self._costs)
        ends = zip(self._tails[closed].tolist(), self._heads[closed].tolist(), strict=True)
        edge_of = dict(zip(ends, self._edges[closed].tolist(), strict=True))
        arcs = self._matrix(np.where(closed, len(closed), 1.0))
        _, before = csgraph.dijkstra(arcs.T if backwards else arcs, True, vertex, True)
        found: list[int | None] = []
        for other in others.tolist():
            edge = None
            while edge is None and (onward := int(before[other])) >= 0:
                edge = edge_of.get((other, onward) if backwards else (onward, other))
                other = onward
            found.append(edge)
        return found

    def parts(self) -> Ints:
        """For each vertex, a label that is shared by all that are joined to it in any direction."""
        return csgraph.connected_components(self._matrix(np.ones(len(self._costs))), False)[1]

    def _back_from(self, vertex: int, costs: Any, before: Any) -> Iterator[int]:
        """Aisles at right angles have many equally cheap ways. This one goes straight on where it
        can, where the search's own may turn at every crossing."""
        arcs = self._backwards
        firsts, tails, prices = arcs.indptr.data, arcs.indices.data, arcs.data.data
        costs, before = costs.data, before.data  # a memoryview is far quicker to index
        points, heading = self._points, 0j
        while (best := before[vertex]) >= 0:
            yield vertex
            here, cost, straightest = points[vertex], costs[vertex], -2.0
            for arc in range(firsts[vertex], firsts[vertex + 1]):
                tail = tails[arc]
                if costs[tail] < cost and costs[tail] + prices[arc] <= cost * _SLACK:
                    step = here - points[tail]
                    if (ahead := (step * heading).real / (abs(step) or 1)) > straightest:
                        best, straightest = tail, ahead
            if step := here - points[best]:
                heading = step.conjugate() / abs(step)
            vertex = best
        yield vertex

    @cached_property
    def _backwards(self) -> csr_matrix:
        return self._open.T.tocsr()

    @cached_property
    def _points(self) -> list[complex]:
        return (self._places[:, 0] + 1j * self._places[:, 1]).tolist()

    def _matrix(self, costs: Floats) -> csr_matrix:
        kept, size = np.isfinite(costs), len(self._places)
        return csr_matrix((costs[kept], (self._tails[kept], self._heads[kept])), (size, size))


def _pieces(lanes: Lanes, joins: Joins) -> tuple[Ints, Ints, Floats, Ints]:
    """To each cut, and from each edge's last one."""
    layout, edges = lanes.layout, joins.cut_edges
    cuts = len(layout.ids) + np.arange(len(edges))
    is_first, is_last = np.diff(edges, prepend=-1) != 0, np.diff(edges, append=-1) != 0
    tails = np.append(np.where(is_first, layout.tails[edges], cuts - 1), cuts[is_last])
    heads, edges = np.append(cuts, layout.heads[edges[is_last]]), np.append(edges, edges[is_last])
    segments = joins.places[np.column_stack([tails, heads])]
    return tails, heads, lanes.piece_costs(edges, segments), edges


def _spurs(lanes: Lanes, joins: Joins) -> tuple[Ints, Ints, Floats, Ints]:
    tails, heads = np.array(list(joins.spurs), dtype=int).reshape(-1, 2).T
    points = np.concatenate([np.zeros((0, 2)), *joins.spurs.values()])
    spur = np.repeat(np.arange(len(tails)), [len(line) for line in joins.spurs.values()])
    within = spur[:-1] == spur[1:]
    costs = lanes.line_costs(segments_of(points)[within])
    costs = np.bincount(spur[1:][within], costs, len(tails)).astype(float)
    return tails, heads, costs, np.full(len(tails), -1)
