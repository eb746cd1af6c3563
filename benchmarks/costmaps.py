"""Whole plans on costmaps and one-way sites: their speed beside SciPy's matrix alone, and their
cost beside that from the full matrix."""

import logging
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from measure import Targets, parser_with_data, row, table, timed
from reference import SciPyGrid, as_costmap
from scipy.sparse.csgraph import dijkstra
from workloads import RADIUS, one_way_lanes, round_trip_stops, slow_patches

from achci_planner import GridMap, Planner, load_map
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


def speeds(data: Path, targets: Targets) -> None:
    costmap = as_costmap(load_map(data / "nav2" / "warehouse.yaml"))
    table("Nav2 warehouse", "Stops", "SciPy (s)", "Ours (s)", "Speed-up", "Cold (s)", "Speed-up")
    for name, zones, bounds in [
        ("costmap", [], {50: 80, 500: 300}),
        ("costmap with one-way lanes", one_way_lanes(costmap), {500: 200}),
    ]:
        new: Callable[[], Planner] = partial(Planner, costmap, RADIUS, "costmap", zones=zones)
        planner = new()
        points = round_trip_stops(planner, 500)
        per_source = scipy_seconds(planner, points)

        def compare(what: str, stops: Floats, repeats: int = 5, **rules: object) -> float:
            theirs = per_source * len(stops)  # noqa: B023
            ours = timed(partial(planner.plan, stops, **rules), repeats)[1]  # noqa: B023
            cold = timed(lambda: new().plan(stops, **rules), repeats)[1]  # noqa: B023
            row(what, len(stops), theirs, ours, theirs / ours, cold, theirs / cold)
            return theirs / cold

        for count, bound in bounds.items():
            targets.at_least(f"{name}, {count} stops, cold", compare(name, points[:count]), bound)
        if not zones:
            pairs = [(k, k + 1) for k in range(1, 100, 2)]
            compare("with 50 precedences", points, 1, precedences=pairs)
            compare("with a range of 300", points, 1, max_trip_cost=300)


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


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    logging.disable()
    speeds(data, targets)
    quality(data, targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
