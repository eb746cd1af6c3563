"""Time and memory on large inputs, and the time that input past a limit takes to be refused."""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from measure import (
    Targets,
    cpu_timed,
    in_new_process,
    megabytes,
    parser_with_data,
    row,
    table,
    timed,
)
from reference import as_costmap
from scipy.spatial.distance import cdist
from workloads import RADIUS, nav2_warehouse, passable, rectangle, stops_on

from achci_planner import (
    ErrorCode,
    GridMap,
    Planner,
    PlanningError,
    Zone,
    load_map,
    load_waypoints,
    solve,
)
from achci_planner.support.arrays import Floats


def random_costs(count: int, directed: bool = False) -> Floats:
    points = np.random.default_rng(0).random((count, 3))
    costs = cdist(points[:, :2], points[:, :2])
    for each, height in zip(costs, points[:, 2], strict=True) if directed else ():
        each += np.maximum(points[:, 2] - height, 0) / 10
    return costs


def growth(targets: Targets) -> None:
    sizes = (500, 1000, 2000, 5000)
    times = [timed(partial(solve, random_costs(n), improve=False), 3)[1] for n in sizes]
    table("Points", *map(str, sizes))
    row("ACHCI (s)", *times)
    targets.at_most("ACHCI: exponent of n", np.polyfit(np.log(sizes), np.log(times), 1)[0], 2)


def order_5000(directed: bool) -> tuple[float, float]:
    """CPU seconds, and the peak's growth in cost matrices, the caller's own included."""
    solve(random_costs(300, directed))  # loads the libraries
    before = megabytes("VmRSS")
    costs = random_costs(5000, directed)
    _, seconds = cpu_timed(solve, costs)
    return seconds, (megabytes() - before) * 1e6 / costs.nbytes


def large_orders(targets: Targets) -> None:
    runs = [[in_new_process(order_5000, directed) for directed in (False, True)] for _ in range(5)]
    medians = np.median(runs, axis=0)
    table("Ordering 5,000 stops", "Seconds", "Peak memory in cost matrices")
    for name, (seconds, matrices) in zip(("symmetric", "directed"), medians, strict=True):
        row(name, seconds, matrices)
        targets.at_most(f"5,000 stops, {name}: matrices", matrices, 3)
    targets.at_most("5,000 stops: directed over symmetric", medians[1, 0] / medians[0, 0], 2.5)


def whole_plan(grid: GridMap, kind: str, points: Floats) -> tuple[float, ...]:
    planner, preparing = timed(lambda: Planner(grid, RADIUS, kind))
    plan, seconds = timed(lambda: planner.plan(points))
    stages = (plan.timings[stage] for stage in ("costs", "ordering", "path"))
    return preparing, *stages, preparing + seconds, megabytes()


def large_plans(data: Path) -> None:
    grid, points = nav2_warehouse(data, 5000)
    rows, columns = ((np.arange(int(n * 3.2)) / 3.2).astype(int) for n in grid.occupancy.shape)
    large = GridMap(grid.occupancy[np.ix_(rows, columns)], grid.resolution)
    spread = stops_on(large, passable(large, RADIUS), 500)
    table(
        "Million cells", "Kind", "Waypoints", "Prepare (s)", "Costs", "Order", "Path", "All", "MB"
    )
    for site, kind, stops in [
        *((grid, "map", points[:count]) for count in (50, 500, 5000)),
        *((grid, "costmap", points[:count]) for count in (50, 500, 5000)),
        *((large, "map", spread[:count]) for count in (50, 500)),
        *((large, "costmap", spread[:count]) for count in (50, 500)),
    ]:
        if kind == "costmap":
            site = as_costmap(site)
        figures = in_new_process(whole_plan, site, kind, stops)
        row(site.occupancy.size / 1e6, kind, len(stops), *figures)


def refusal_of(work: Callable[[], object]) -> ErrorCode:
    try:
        work()
    except PlanningError as error:
        return error.code
    return ErrorCode.NONE


def refusals(data: Path, folder: Path, targets: Targets) -> None:
    aliases = (f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]" for i in range(12))
    files = {
        "warehouse.pgm": "P5 90000 90000 255\n",
        "map.yaml": (data / "nav2" / "warehouse.yaml").read_text(),
        "bomb.yaml": "\n".join(["a0: &a0 [1, 2]", *aliases, "waypoints: *a12"]),
        "many.csv": "1,2\n" * 10**6,
        "many.yaml": "- [1, 2]\n" * 10**6,
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    grid, points = nav2_warehouse(data)
    everywhere = rectangle(*grid.bounds(), one_way=0.0)
    circle = [(9 * np.cos(k / 16_000), 9 * np.sin(k / 16_000)) for k in range(100_000)]
    table("Refusal", "Seconds")
    slowest = 0.0
    for name, work in {
        "an image of 90,000 x 90,000": lambda: load_map(folder / "map.yaml"),
        "an alias bomb": lambda: load_waypoints(folder / "bomb.yaml"),
        "a million waypoints, CSV": lambda: load_waypoints(folder / "many.csv"),
        "a million waypoints, YAML": lambda: load_waypoints(folder / "many.yaml"),
        "path_spacing 1e-6": lambda: Planner(grid, RADIUS).plan(points, path_spacing=1e-6),
        "snap_distance 1e9": lambda: Planner(grid, snap_distance=1e9),
        "3,000 zones the size of the map": lambda: Planner(grid, zones=[everywhere] * 3000),
        "a polygon of 100,000 corners": lambda: Planner(grid, zones=[Zone(circle, keep_out=True)]),
    }.items():
        code, seconds = timed(partial(refusal_of, work))
        assert code == ErrorCode.LIMIT_EXCEEDED, (name, code)
        row(name, seconds)
        slowest = max(slowest, seconds)
    targets.at_most("the slowest refusal (s)", slowest, 1)


def most_zones(data: Path, targets: Targets) -> None:
    """Just within the limits."""
    grid = load_map(data / "nav2" / "warehouse.yaml")
    low, high = grid.bounds()
    turns = np.arange(20_000) * 2.4
    lanes = [low + (high - low) * (0, k / 500) for k in range(500)]
    table("Preparing", "Seconds")
    for name, zones in {
        "500 aisles": [rectangle(at, at + (high - low) * (1, 0.002), one_way=0.0) for at in lanes],
        "590 one-way zones the size of the map": [rectangle(low, high, one_way=0.0)] * 590,
        "74 slow zones the size of the map": [rectangle(low, high, cost_factor=1.01)] * 74,
        "5,000 small keep-outs": [rectangle(low, low + 1, keep_out=True)] * 5000,
        "a star of 20,000 corners": [Zone(20 * np.c_[np.cos(turns), np.sin(turns)], keep_out=True)],
    }.items():
        seconds = timed(partial(Planner, grid, RADIUS, zones=zones))[1]
        row(name, seconds)
        targets.at_most(f"{name} (s)", seconds, 2)


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    growth(targets)
    large_orders(targets)
    large_plans(data)
    with tempfile.TemporaryDirectory() as folder:
        refusals(data, Path(folder), targets)
    most_zones(data, targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
