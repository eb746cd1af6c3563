"""Costs on a route graph against NetworkX, and tours against brute force."""

import json
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from graph_scenes import costs_among, ladder, lanes, off_lanes, random_graph, weighted
from scenes import ENDS, box, open_floor

from achci_planner import (
    GraphEdge,
    GraphNode,
    Mission,
    Planner,
    RouteGraph,
    load_graph,
    load_map,
    save_graph,
)

FLOOR = open_floor(201, 0.1)


def places(graph, ids):
    return [graph.waypoint(each).pose for each in ids]


def best_by_brute_force(costs, end):
    free = range(1, len(costs) - (end == "last"))
    tail = {"start": [0], "anywhere": [], "last": [len(costs) - 1]}[end]
    routes = ([0, *order, *tail] for order in permutations(free))
    return min(costs[route[:-1], route[1:]].sum() for route in routes)


def check_tour(planner, ids, end):
    graph, network = planner.graph, weighted(planner.graph)
    plan = planner.plan(places(graph, ids), end=end)
    assert plan.cost == pytest.approx(best_by_brute_force(costs_among(network, ids), end))
    assert off_lanes(graph, plan.path).max() < 0.11
    for leg, (first, second) in zip(plan.legs, pairwise(plan.stops), strict=True):
        ends = places(graph, [leg.nodes[0], leg.nodes[-1]])
        assert ends == [first.pose[:2], second.pose[:2]]
        steps = (network[a][b].values() for a, b in pairwise(leg.nodes))
        weights = [min(edge["weight"] for edge in parallel) for parallel in steps]
        assert sum(weights) == pytest.approx(leg.cost)


@pytest.mark.parametrize("seed", range(20))
def test_random_graphs(seed):
    rng = np.random.default_rng(seed)
    graph = random_graph(rng, rng.integers(7, 40))
    planner, ids = Planner(FLOOR, graph=graph), list(graph.index_of)
    assert planner.cost_matrix(places(graph, ids)) == pytest.approx(
        costs_among(weighted(graph), ids)
    )
    check_tour(planner, ids[:7], ENDS[seed % 3])


@pytest.mark.parametrize("seed", range(10))
def test_a_stop_on_an_edge_splits_it(seed):
    rng = np.random.default_rng(seed)
    graph = random_graph(rng, 12)
    network, ids, points = weighted(graph), list(graph.index_of)[:3], []
    for a, b in {tuple(sorted((e.start, e.end))) for e in graph.edges[:4]}:
        shares = sorted(rng.uniform(0.1, 0.9, 2))
        start, end = np.array(places(graph, [a, b]))
        points += [start + (end - start) * share for share in shares]
        cuts = [(a, b, 0), (a, b, 1)]
        ids += cuts
        for way, parts in (([a, *cuts, b], 1), ([b, *cuts[::-1], a], -1)):
            for data in list(network.get_edge_data(way[0], way[-1], default={}).values()):
                for pair, part in zip(
                    pairwise(way), np.diff([0, *shares, 1])[::parts], strict=True
                ):
                    network.add_edge(*pair, weight=data["weight"] * part)
    costs = Planner(FLOOR, graph=graph).cost_matrix([*places(graph, ids[:3]), *points])
    assert costs == pytest.approx(costs_among(network, ids))


@pytest.mark.parametrize("seed", range(10))
def test_closed_edges_are_left_out(seed):
    rng = np.random.default_rng(seed)
    graph, (x, y) = random_graph(rng, 25), rng.uniform(-5, 5, 2)
    planner = Planner(FLOOR, graph=graph, zones=[box(x - 2, y - 2, x + 2, y + 2, keep_out=True)])
    for index, edge in enumerate(graph.edges):
        line = np.linspace(*places(graph, [edge.start, edge.end]), 2000)
        if abs(inside := 2 - abs(line - (x, y)).max(axis=1).min()) > 0.1:
            assert (index in planner.closed_edges) == (inside > 0)
    ids = [node.id for node in graph.nodes if max(abs(node.x - x), abs(node.y - y)) > 2.2]
    expected = costs_among(weighted(graph, without=planner.closed_edges), ids)
    assert planner.closed_edges
    assert planner.cost_matrix(places(graph, ids)) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["depot", "warehouse"])
def test_nav2s_own_graphs(data, name):
    graph, rng = load_graph(data / "nav2" / f"{name}_graph.geojson"), np.random.default_rng(0)
    planner = Planner(load_map(data / "nav2" / f"{name}.yaml"), 0.22, graph=graph)
    ids = list({(node.x, node.y): node.id for node in graph.nodes[::-1]}.values())  # two coincide
    assert planner.closed_edges == ()
    assert planner.cost_matrix(places(graph, ids)) == pytest.approx(
        costs_among(weighted(graph), ids)
    )
    for end in ENDS:
        check_tour(planner, rng.choice(ids, 7, replace=False).tolist(), end)


def test_nav2s_sample_graph(data):
    graph = load_graph(data / "nav2" / "sample_graph.geojson")
    planner, ids = Planner(FLOOR, graph=graph), list(graph.index_of)
    costs = planner.cost_matrix(places(graph, ids))
    assert costs == pytest.approx(costs_among(weighted(graph), ids))
    assert (costs[0, 1], costs[1, 0]) == (3, 1)  # round the edge with a fixed cost of 10


def test_zones_slow_and_close_edges():
    slow, against = box(-4.05, -4, -2.05, -2, cost_factor=3), box(5, -1, 7, 1, one_way=-np.pi / 2)
    planner = Planner(FLOOR, graph=ladder(), zones=[slow, against])
    costs = planner.cost_matrix(places(planner.graph, range(6)))
    assert (costs[0, 1], costs[2, 5], costs[5, 2]) == pytest.approx((10, 18, 6))
    assert [planner.graph.edges[each].label for each in planner.closed_edges] == ["edge 2 -> 5"]
    assert "close 1 of the graph's 14 edges for this robot: 2 -> 5" in planner.warnings[0]


def test_a_speed_limit_takes_time_in_its_own_direction():
    nodes = [GraphNode(0, -4, 0), GraphNode(1, 0, 0), GraphNode(2, 4, 0)]
    edges = [GraphEdge(0, 1, speed_limit=0.25), GraphEdge(1, 2), GraphEdge(2, 1), GraphEdge(1, 0)]
    planner = Planner(FLOOR, graph=RouteGraph(nodes, edges), turn_rate=1000)
    for objective, costs in (("distance", [12, 8]), ("time", [24, 16])):
        plan = planner.plan(Mission([(-4, 0), (4, 0)], objective=objective))
        assert [leg.duration for leg in plan.legs] == pytest.approx([24, 16], abs=0.01)
        assert [leg.cost for leg in plan.legs] == pytest.approx(costs, abs=0.01)


def test_a_stop_at_a_crossing_is_no_short_cut_for_others():
    graph = lanes([(-5, 0), (5, 0), (0, -5), (0, 5)], [(1, 2)], [(0, 1), (2, 3)])
    costs = Planner(FLOOR, graph=graph).cost_matrix([(-5, 0), (0, 5), (0, 0)])
    assert costs[0] == pytest.approx([0, 20 + 50**0.5, 5])
    assert costs[1] == pytest.approx([10, 0, 5])  # by way of that stop, as there is no other


@pytest.mark.parametrize("seed", range(3))
def test_closed_edges_are_kept_in_the_file_and_never_driven(seed, tmp_path):
    graph = random_graph(np.random.default_rng(seed), 12)
    shut, ids = tuple(range(12, len(graph.edges), 2)), list(graph.index_of)
    edges = [replace(e, id=1000 + at, closed=at in shut) for at, e in enumerate(graph.edges)]
    save_graph(graph := replace(graph, edges=edges), path := tmp_path / "lanes.geojson")
    kinds = [each["geometry"]["type"] for each in json.loads(path.read_text())["features"]]
    assert load_graph(path) == graph and kinds.count("LineString") == len(edges) - len(shut)
    planner = Planner(FLOOR, graph=graph)
    assert planner.closed_edges == shut and not planner.warnings
    assert planner.cost_matrix(places(graph, ids)) == pytest.approx(
        costs_among(weighted(graph, without=shut), ids)
    )
