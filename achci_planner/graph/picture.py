"""A graph as the lines that plots and markers draw."""

from collections.abc import Sequence

import numpy as np

from ..support.arrays import Floats
from .record import GraphNode, RouteGraph

_HEAD = 0.25  # metres; an arrowhead is no longer than a quarter of its edge either


def strokes(graph: RouteGraph, closed: Sequence[int]) -> dict[str, Floats]:
    """Segments for each kind of lane. Those that lead one way only have an arrowhead."""
    layout, is_closed = graph.layout, np.zeros(len(graph.edges), dtype=bool)
    is_closed[list(closed)] = True
    tails, heads = layout.tails.astype(np.int64), layout.heads.astype(np.int64)
    there = 2 * (tails * len(layout.ids) + heads) + is_closed
    back = 2 * (heads * len(layout.ids) + tails) + is_closed
    has_twin, is_long = np.isin(back, there), layout.lengths > 0
    lines = {}
    for kind, shown in (("lane", ~is_closed & is_long), ("closed lane", is_closed & is_long)):
        one_way = layout.segments(shown & ~has_twin)
        two_way = layout.segments(shown & has_twin & (tails < heads))
        lines[kind] = np.concatenate([two_way, one_way, _arrowheads(one_way)])
    return {kind: segments for kind, segments in lines.items() if len(segments)}


def labelled(graph: RouteGraph, most: int) -> list[GraphNode]:
    """All nodes of a small graph, and of a larger one the first that have names."""
    is_small = len(graph.nodes) <= most
    return [each for each in graph.nodes if each.name or is_small][:most]


def _arrowheads(segments: Floats) -> Floats:
    starts, ends = (segments @ [1, 1j]).T
    spans = ends - starts
    tips, backwards = starts + 0.6 * spans, -spans * np.minimum(_HEAD / abs(spans), 0.25)
    barbs = np.concatenate([[tips, tips + backwards * (1 + side)] for side in (0.5j, -0.5j)], 1).T
    return np.stack([barbs.real, barbs.imag], axis=-1)
