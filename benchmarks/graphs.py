"""Whole plans on a lattice of lanes, against NetworkX's cost matrix alone."""

import argparse
import math
import sys
import tempfile
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from measure import Targets, cpu_timed, in_new_process, megabytes, row, table

from achci_planner import GraphEdge, GraphNode, GridMap, Planner, RouteGraph, load_graph, save_graph

_ONE_WAY = 4  # every fourth aisle, where there are such


def lattice(side: int, one_ways: bool = False) -> RouteGraph:
    """Nodes about a metre apart, moved a little so that few ways cost the same."""
    shifts = np.random.default_rng(0).uniform(0.8, 1.2, (side * side, 2)).tolist()
    nodes = [GraphNode(at, at % side + x, at // side + y) for at, (x, y) in enumerate(shifts)]
    edges = []
    for at in range(side * side):
        line, column = divmod(at, side)
        if column + 1 < side:
            edges.append(GraphEdge(at, at + 1))
            edges += [GraphEdge(at + 1, at)] * (not one_ways or line % _ONE_WAY != 1)
        if line + 1 < side:
            edges += [GraphEdge(at, at + side), GraphEdge(at + side, at)]
    return RouteGraph(nodes, edges)


def floor_for(graph: RouteGraph) -> GridMap:
    cells = np.zeros((4 * math.isqrt(len(graph.nodes)) + 4,) * 2, dtype=np.int8)
    cells[[0, -1]] = cells[:, [0, -1]] = 100
    return GridMap(cells, 0.25)


def stops_on(graph: RouteGraph, count: int) -> list[int]:
    return np.random.default_rng(1).choice(len(graph.nodes), count, replace=False).tolist()


def whole_plan(grid: GridMap, graph: RouteGraph, stops: list[int]) -> Any:
    """From preparing the map to the path."""
    planner = Planner(grid, 0.2, graph=graph, threads=1)
    return planner.plan([graph.waypoint(each) for each in stops])


def by_networkx(network: nx.DiGraph, stops: list[int]) -> Any:
    rows = (nx.single_source_dijkstra_path_length(network, each) for each in stops)
    return np.array([[costs[each] for each in stops] for costs in rows])


def against_networkx(targets: Targets) -> None:
    table("10,000 nodes", "Stops", "Whole plan (s)", "NetworkX's matrix (s)", "Times quicker")
    for kind in ("two-way", "some one-way"):
        graph = lattice(100, one_ways=kind != "two-way")
        grid, network = floor_for(graph), graph.to_networkx()
        for count in (50, 500):
            stops = stops_on(graph, count)
            plan, ours = cpu_timed(whole_plan, grid, graph, stops, repeats=5)
            costs, theirs = cpu_timed(by_networkx, network, stops, repeats=3 if count < 100 else 1)
            assert math.isclose(plan.cost, costs[plan.order, np.roll(plan.order, -1)].sum())
            row(kind, count, ours, theirs, theirs / ours)
            targets.at_least(f"{kind}, {count} stops: times quicker", theirs / ours, 12)


def from_file(path: Path, count: int) -> tuple[float, float, float]:
    """The seconds of reading and of planning, and the megabytes that both add at the peak."""
    whole_plan(floor_for(small := lattice(5)), small, stops_on(small, 20))  # loads the libraries
    before = megabytes("VmRSS")
    graph, reading = cpu_timed(load_graph, path)
    _, planning = cpu_timed(whole_plan, floor_for(graph), graph, stops_on(graph, count))
    return reading, planning, megabytes() - before


def growth(targets: Targets, folder: Path) -> None:
    table("Nodes", "Stops", "Reading (s)", "Whole plan (s)", "Memory (MB)")
    paths = {side * side: folder / f"{side}.geojson" for side in (100, 316)}
    for nodes, path in paths.items():
        save_graph(lattice(math.isqrt(nodes)), path)
    for count in (50, 500):
        small, large = (in_new_process(from_file, path, count) for path in paths.values())
        for nodes, figures in zip(paths, (small, large), strict=True):
            row(f"{nodes:,}", count, *figures)
        for what, a, b in zip(("reading", "planning", "memory"), small, large, strict=True):
            targets.at_most(f"ten times the nodes, {count} stops: {what} grows by", b / a, 15)


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    targets = Targets()
    against_networkx(targets)
    with tempfile.TemporaryDirectory() as folder:
        growth(targets, Path(folder))
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
