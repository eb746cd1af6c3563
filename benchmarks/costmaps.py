"""Whole plans on costmaps and one-way sites: their speed beside SciPy's matrix alone, that of
planning again, and their cost beside that from the full matrix."""

import logging
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from measure import Targets, parser_with_data, row, table, timed
from reference import SciPyGrid, as_costmap
from scipy.sparse.csgraph import dijkstra
from workloads import RADIUS, one_way_lanes, round_trip_stops, slow_patches

from achci_planner import Deadline, GridMap, Mission, Planner, Shipment, Waypoint, load_map
from achci_planner.grid.router import Router
from achci_planner.grid.zones import covered_cells
from achci_planner.sim.warehouse import Warehouse
from achci_planner.support.arrays import Floats

SOURCES = 20  # SciPy takes the same for each source, so its time is scaled up from this many


def scipy_seconds(planner: Planner, points: Floats) -> float:
    """For one source, on a graph that is already built."""
    grid, one_ways = planner.grid, []
    for zone in planner.floor.zones:
        cells = np.zeros(grid.occupancy.shape, dtype=bool)
        window, inside = covered_cells(zone, grid)
        cells[window] = inside
        one_ways.append((cells, zone.one_way))
    weights = np.where(planner.floor.passable, 1 + grid.occupancy / 98, np.inf)
    peer = SciPyGrid(weights, grid.resolution, one_ways)
    nodes = peer.nodes.ravel()[grid.cells_at(points[:SOURCES])]
    costs, seconds = timed(lambda: dijkstra(peer.graph, indices=nodes))
    np.testing.assert_allclose(planner.cost_matrix(points[:SOURCES]), costs[:, nodes], rtol=1e-9)
    return seconds / SOURCES


def missions(planner: Planner, points: Floats) -> dict[str, Mission]:
    """A fifth of the stops are in a precedence or a shipment. The range is twice the least."""
    count, waypoints = len(points), [Waypoint(x, y) for x, y in points.tolist()]
    pairs = [(k, k + 1) for k in range(1, count // 5, 2)]
    loads = np.random.default_rng(0).integers(1, 10, count).tolist()
    loaded = [replace(each, load=load) for each, load in zip(waypoints, loads, strict=True)]
    costs = Router(planner.floor).cost_rows(planner.grid.cells_at(points), [0], Deadline(np.inf))
    return {
        "a range": Mission(waypoints, max_trip_cost=2 * costs.sum(axis=1).max()),
        "precedences": Mission(waypoints, precedences=pairs),
        "loads": Mission(loaded, capacity=count / 2),
        "shipments": Mission(waypoints, shipments=[Shipment(*pair) for pair in pairs], capacity=4),
    }


def speeds(costmap: GridMap, targets: Targets) -> None:
    def compare(what: str, mission: Mission, bound: float) -> None:
        count = len(mission.waypoints)
        ours = timed(lambda: Planner(costmap, RADIUS, "costmap", zones=zones).plan(mission), 7)[1]
        row(what, count, per_source * count, ours, per_source * count / ours)
        targets.at_least(f"{what}, {count} stops", per_source * count / ours, bound)

    table("Nav2 warehouse, from a cold costmap", "Stops", "SciPy (s)", "Ours (s)", "Speed-up")
    for zones in ([], one_way_lanes(costmap)):
        planner = Planner(costmap, RADIUS, "costmap", zones=zones)
        points = round_trip_stops(planner, 500)
        per_source = scipy_seconds(planner, points)
        if zones:
            compare("one-way lanes", Mission(points), 200)
            continue
        compare("no rule", Mission(points[:50]), 200)
        compare("no rule", Mission(points), 600)
        for rule, mission in missions(planner, points).items():
            compare(rule, mission, 200)
        everywhere = [Shipment(k, k + 1) for k in range(1, len(points) - 1, 2)]
        compare("a shipment at every stop", Mission(points, shipments=everywhere, capacity=4), 200)


def replanning(costmap: GridMap, targets: Targets) -> None:
    """Each of 50 stops in turn moves, or gets an obstacle of 2 x 2 m beside it."""
    new: Callable[[GridMap], Planner] = partial(Planner, robot_radius=RADIUS, map_kind="costmap")
    planner, moved, updated, changed = new(costmap), [], [], 0
    points = round_trip_stops(planner, 50)
    for stop in range(len(points)):
        options: dict[str, Any] = {"skip_unreachable": True}
        planner.plan(points)
        others, values = points.copy(), costmap.occupancy.copy()
        others[stop] += 0.5
        cold, whole = timed(lambda: new(costmap).plan(others, **options))  # noqa: B023
        again, seconds = timed(partial(planner.plan, others, **options))
        moved.append(seconds / whole)
        changed += not np.array_equal(again.path, cold.path)
        (left, bottom), (right, top) = costmap.to_grid(points[stop] + [[0.5], [2.5]]).astype(int)
        values[bottom:top, left:right] = 100
        grid = GridMap(values, costmap.resolution, costmap.origin)
        updated.append(timed(lambda: new(grid).plan(points, **options))[1] / whole)  # noqa: B023
    targets.at_most("one stop moved, over a cold plan", float(np.median(moved)), 0.25)
    targets.at_most("an update of 2 x 2 m, over a cold plan", float(np.median(updated)), 0.25)
    targets.at_most("paths that depend on what was asked before", changed, 0)


def sites(data: Path) -> dict[str, Planner]:
    names = ("warehouse.yaml", "depot.yaml", "aws_small_house/map.yaml")
    warehouse, depot, house = (load_map(data / "nav2" / name) for name in names)
    aisles = Warehouse(8, 3, 100, 20, 30, 50, 0.05)

    def costmap(grid: GridMap, weight: float) -> Planner:
        return Planner(as_costmap(grid), RADIUS, "costmap", cost_weight=weight)

    return {
        "Nav2 warehouse, weight 1": costmap(warehouse, 1),
        "Nav2 warehouse, weight 4": costmap(warehouse, 4),
        "depot, weight 1": costmap(depot, 1),
        "small house, weight 4": costmap(house, 4),
        "depot, slow zones": Planner(depot, RADIUS, zones=slow_patches(depot)),
        "depot, one-way lanes": Planner(depot, RADIUS, zones=one_way_lanes(depot, 3)),
        "generated, one-way aisles": Planner(aisles.grid(), RADIUS, zones=aisles.one_way_aisles()),
    }


def quality(data: Path, targets: Targets) -> None:
    counts, excesses = (20, 50, 100, 300, 1000), []
    table("% over the tour from the full matrix", *(f"{count} stops" for count in counts))
    for name, planner in sites(data).items():
        for count in counts:
            points = round_trip_stops(planner, count, seed=100 + count)
            near, full = (planner.plan(points, full_matrix=each).cost for each in (False, True))
            excesses.append(100 * (near / full - 1))
        row(name, *(f"{each:.2f}" for each in excesses[-len(counts) :]))
    targets.at_most("% over, on average", float(np.mean(excesses)), 0.2)
    targets.at_most("% over, at worst", max(excesses), 1)


def quality_under_rules(data: Path, targets: Targets) -> None:
    """Under rules a search's luck counts for much, so another seed stands beside the estimates."""
    excesses: dict[str, list[Floats]] = {}
    for planner, count in product(sites(data).values(), (20, 50, 100, 300)):
        points = round_trip_stops(planner, count, seed=100 + count)
        for rule, mission in missions(planner, points).items():
            full = [planner.plan(mission, full_matrix=True, seed=seed).cost for seed in (0, 1)]
            costs = np.array([planner.plan(mission).cost, full[1]])
            excesses.setdefault(rule, []).append(100 * (costs / full[0] - 1))
    table("% over the full matrix's", "Mean", "Worst", "Mean with another seed", "Worst")
    for rule, found in excesses.items():
        means, worst = np.mean(found, axis=0), np.max(found, axis=0)
        row(rule, *(f"{each:.2f}" for each in (means[0], worst[0], means[1], worst[1])))
        targets.at_most(f"% over with {rule}, at worst", worst[0], 2)


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    logging.disable()
    costmap = as_costmap(load_map(data / "nav2" / "warehouse.yaml"))
    speeds(costmap, targets)
    replanning(costmap, targets)
    quality(data, targets)
    quality_under_rules(data, targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
