"""Where a graph's nodes and edges lie, and which of them are near a point."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..grid.path import share_along
from ..support.arrays import Floats, Ints, numbered


class Feet(NamedTuple):
    """A row for each pair of a point and an edge: the place on the edge nearest to the point."""

    point: Ints
    edge: Ints
    share: Floats  # of the edge, from its start
    place: Floats
    gap: Floats


class Layout:
    """Nodes and edges go by their indices here, not by their ids."""

    def __init__(
        self, nodes: Sequence[Any], edges: Sequence[Any], index_of: Mapping[int, int]
    ) -> None:
        self.ids = np.array([node.id for node in nodes], dtype=np.int64)
        self.places = np.column_stack([[node.x for node in nodes], [node.y for node in nodes]])
        self.tails = np.array([index_of[edge.start] for edge in edges], dtype=np.int32)
        self.heads = np.array([index_of[edge.end] for edge in edges], dtype=np.int32)
        self.lengths = np.hypot(*(self.places[self.heads] - self.places[self.tails]).T)
        self.fixed_costs = np.array([edge.cost or 0.0 for edge in edges])  # 0 is none
        self.in_use = np.array([not edge.closed for edge in edges], dtype=bool)
        self.limited = [at for at, e in enumerate(edges) if e.speed_limit or e.speed_percent]

    def segments(self, edges: Any = slice(None)) -> Floats:
        """With the shape (n, 2, 2)."""
        return np.stack([self.places[self.tails[edges]], self.places[self.heads[edges]]], axis=1)

    def along(self, edges: Ints, shares: Floats) -> Floats:
        starts, ends = self.places[self.tails[edges]], self.places[self.heads[edges]]
        return starts + (ends - starts) * shares[:, None]

    def nodes_within(self, points: Floats, radius: float) -> tuple[Ints, Ints]:
        """Pairs of a point and a node."""
        return _pairs(self._node_tree.query_ball_point(points, radius, return_sorted=True))

    def edges_within(self, points: Floats, radius: Floats | float) -> Feet:
        """Sorted by point, and then by edge."""
        tree, edge_of, half = self._edge_tree
        radii = np.broadcast_to(radius, len(points))
        point, piece = _pairs(tree.query_ball_point(points, radii + half))
        point, edge = np.divmod(
            np.unique(point * len(self.tails) + edge_of[piece]), len(self.tails)
        )
        starts, ends = self.segments(edge).transpose(1, 0, 2)
        share = share_along(starts, ends, points[point])
        place = self.along(edge, share)
        gap = np.hypot(*(place - points[point]).T)
        return Feet(*(each[gap <= radii[point]] for each in (point, edge, share, place, gap)))

    def nearest_feet(self, points: Floats) -> Floats:
        """The nearest place on any edge. Of equally near edges, the first is taken."""
        feet = self.edges_within(points, self._edge_tree[0].query(points)[0] + 1e-6)
        by_gap = np.lexsort((feet.gap.round(9), feet.point))
        return feet.place[by_gap[np.unique(feet.point, return_index=True)[1]]]

    def marks(self, edges: Ints, counts: Ints) -> tuple[Ints, Floats]:
        """The edge and the middle of each piece, with each edge cut into its count of pieces."""
        which, number = numbered(counts)
        return edges[which], self.along(edges[which], (number + 0.5) / counts[which])

    @cached_property
    def _node_tree(self) -> cKDTree:
        return cKDTree(self.places, balanced_tree=False)

    @cached_property
    def _edge_tree(self) -> tuple[cKDTree, Ints, float]:
        """Of the middles of short pieces, with their edges, and half the longest one's length."""
        longest = max(1.5 * float(self.lengths.mean()), 1e-3)
        counts = 1 + (self.lengths / longest).astype(int)
        edges, middles = self.marks(np.arange(len(counts)), counts)
        half = float((self.lengths / counts).max()) / 2 + 1e-6
        return cKDTree(middles, balanced_tree=False), edges, half


def _pairs(found: Sequence[list[int]]) -> tuple[Ints, Ints]:
    rows = np.repeat(np.arange(len(found)), np.array([len(each) for each in found], dtype=int))
    return rows, np.fromiter(chain.from_iterable(found), dtype=np.int64, count=len(rows))
