"""Route graphs for tests, and what NetworkX makes of them."""

import math

import networkx as nx
import numpy as np

from achci_planner import GraphEdge, GraphNode, RouteGraph


def lanes(places, one_way=(), two_way=(), **more):
    """A node's id is its index."""
    pairs = [*one_way, *two_way, *((b, a) for a, b in two_way)]
    nodes = [GraphNode(index, *place) for index, place in enumerate(places)]
    return RouteGraph(nodes, [GraphEdge(a, b) for a, b in pairs], **more)


def ladder():
    """Two-way: 0 1 2 along y = -3, 3 4 5 along y = 3, and rungs at x = -6, 0 and 6."""
    places = [(x, y) for y in (-3, 3) for x in (-6, 0, 6)]
    return lanes(places, two_way=[(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)])


def random_graph(rng, count):
    """Within 9 m of the origin, and strongly connected by a one-way ring. Some edges repeat."""
    ids = rng.permutation(10 * count)[:count].tolist()
    nodes = [GraphNode(each, *rng.uniform(-9, 9, 2)) for each in ids]
    pairs = [*zip(ids, np.roll(ids, 1).tolist(), strict=True), *rng.choice(ids, (2 * count, 2))]
    edges = []
    for start, end in pairs:
        choices = [
            {},
            {"speed_limit": rng.uniform(0.1, 0.8)},
            {"speed_percent": rng.uniform(20, 100)},
            {"cost": rng.uniform(1, 30)},
        ]
        edges.append(GraphEdge(start, end, **choices[rng.integers(4)]))
    return RouteGraph(nodes, edges)


def weighted(graph, speed=0.5, without=()):
    """With the costs that the manual promises, worked out apart from the planner's."""
    at, result = {node.id: (node.x, node.y) for node in graph.nodes}, nx.MultiDiGraph()
    result.add_nodes_from(at)
    for index, edge in enumerate(graph.edges):
        share = edge.speed_percent / 100 if edge.speed_percent > 1 else edge.speed_percent
        driven = min(speed, edge.speed_limit or speed, speed * share or speed)
        cost = edge.cost or math.dist(at[edge.start], at[edge.end]) * speed / driven
        if index not in without:
            result.add_edge(edge.start, edge.end, weight=cost)
    return result


def costs_among(network, ids):
    rows = (nx.single_source_dijkstra_path_length(network, each) for each in ids)
    return np.array([[row.get(each, np.inf) for each in ids] for row in rows])


def off_lanes(graph, path):
    """The metres from each pose to the nearest edge."""
    at = {node.id: complex(node.x, node.y) for node in graph.nodes}
    starts, ends = np.array([(at[edge.start], at[edge.end]) for edge in graph.edges]).T
    points, spans = np.asarray(path)[:, :2] @ [[1], [1j]] - starts, ends - starts
    shares = ((points * spans.conj()).real / np.maximum(abs(spans) ** 2, 1e-30)).clip(0, 1)
    return abs(points - shares * spans).min(axis=1)
