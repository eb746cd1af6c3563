"""Cost matrices and whole plans, beside SciPy's Dijkstra on a graph that is already built."""

import logging
import statistics
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from measure import Targets, parser_with_data, row, table, timed
from reference import SciPyGrid, as_costmap
from workloads import RADIUS, nav2_warehouse, passable, scenario, stops_on

from achci_planner import GridMap, Planner, load_map
from achci_planner.support.arrays import Floats

REPEATS = 5


def beside_scipy(
    name: str, new_planner: Callable[..., Planner], weights: Floats, points: Floats
) -> tuple[float, float]:
    """Checks the first matrix of a new planner. Returns SciPy's seconds, and the speed-up."""

    def first_matrix(threads: int) -> float:
        planner = new_planner(threads=threads)
        costs, seconds = timed(lambda: planner.cost_matrix(points))
        np.testing.assert_allclose(costs, expected, rtol=1e-9)
        return seconds

    planner = new_planner()
    peer = SciPyGrid(weights, planner.grid.resolution)
    expected, theirs = timed(lambda: peer.costs(planner.grid.cells_at(points)))
    ours, alone = (statistics.median(map(first_matrix, [count] * REPEATS)) for count in (0, 1))
    row(name, len(points), theirs, ours, theirs / ours, theirs / alone)
    return theirs, theirs / ours


def as_map(name: str, grid: GridMap, radius: float, points: Floats) -> tuple[float, float]:
    weights = np.where(passable(grid, radius), 1.0, np.inf)
    return beside_scipy(name, partial(Planner, grid, radius), weights, points)


def as_inflated(name: str, grid: GridMap, points: Floats) -> float:
    costmap = as_costmap(grid)
    values = costmap.occupancy.astype(float)
    weights = np.where((values >= 0) & (values < 99), 1 + values / 98, np.inf)
    planner = partial(Planner, costmap, map_kind="costmap")
    return beside_scipy(f"{name}, inflated costmap", planner, weights, points)[1]


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    logging.disable()
    table("First cost matrix", "Waypoints", "SciPy (s)", "Ours (s)", "Speed-up", "On one thread")
    grid, points = nav2_warehouse(data)
    theirs, ratio = as_map("Nav2 warehouse", grid, RADIUS, points)
    targets.at_least("Nav2 warehouse, speed-up", ratio, 200)
    targets.at_least("as a costmap", as_inflated("Nav2 warehouse", grid, points), 15)
    depot = load_map(data / "nav2" / "depot.yaml")
    stops = stops_on(depot, passable(depot, RADIUS), 50)
    as_map("Nav2 depot", depot, RADIUS, stops)
    as_inflated("Nav2 depot", depot, stops)
    warehouse, stops = scenario(data, "even-1")
    targets.at_least("even-1", as_map("MAPF warehouse, even-1", warehouse, 0, stops)[1], 8)

    table("Whole plan, Nav2 warehouse", "Ours (s)", "Speed-up over SciPy's matrix alone")
    prepared, costmap = Planner(grid, RADIUS), Planner(as_costmap(grid), map_kind="costmap")
    for name, work, bound in [
        ("from a cold map", lambda: Planner(grid, RADIUS).plan(points), 250),
        ("on a prepared map", lambda: prepared.plan(points), 400),
    ]:
        _, ours = timed(work, REPEATS)
        row(name, ours, theirs / ours)
        targets.at_least(f"whole plan {name}", theirs / ours, bound)
    row("on a prepared costmap", timed(lambda: costmap.plan(points), REPEATS)[1], "")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
