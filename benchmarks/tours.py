"""Tour cost and time on symmetric costs, beside fast-tsp, LKH, OR-Tools, PyVRP and NetworkX."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import solvers
from matplotlib.figure import Figure
from measure import Targets, parser_with_data, row, table, timed
from solvers import Result, cost_of
from workloads import random_matrix, scenario

from achci_planner import Planner, solve
from achci_planner.support.arrays import Floats

BEST_SEEN = {"even-1": 2764.75, "random-21": 3962.92}  # by any solver so far
OTHER_MAPS = ("Berlin_1_256", "den520d", "maze-128-128-2", "random-64-64-20", "room-64-64-8")
OURS = "achci_planner"
Runs = dict[tuple[str, str], tuple[float, float]]  # solver and setting: cost and seconds


def ours(costs: Floats, **options: Any) -> Result:
    tour, seconds = timed(lambda: solve(costs, **options), 3)
    return tour.route, seconds


def every_solver(costs: Floats) -> Runs:
    runs: dict[tuple[str, str], Callable[[Floats], Result]] = {
        (OURS, "ACHCI alone"): partial(ours, improve=False),
        **{(OURS, f"effort {each:g}"): partial(ours, effort=each) for each in (0.1, 1, 10)},
        ("LKH", "one run"): solvers.by_lkh,
        ("NetworkX", "greedy"): partial(solvers.by_networkx, method="greedy_tsp"),
    }
    if len(costs) <= 1000:  # beyond that it takes many minutes
        runs["NetworkX", "Christofides"] = partial(solvers.by_networkx, method="christofides")
    for name, solver, budgets in [
        ("fast-tsp", solvers.by_fast_tsp, (0.1, 0.5, 2)),
        ("OR-Tools", solvers.by_or_tools, (2, 10)),
        ("PyVRP", solvers.by_pyvrp, (2, 10)),
    ]:
        runs |= {(name, f"{each:g} s"): partial(solver, seconds=each) for each in budgets}
    results = {key: run(costs) for key, run in runs.items()}
    return {key: (cost_of(costs, route), seconds) for key, (route, seconds) in results.items()}


def warehouses(data: Path, targets: Targets, picture: Path) -> None:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for axes, name in zip(figure.subplots(1, 2, sharey=True), BEST_SEEN, strict=True):
        grid, points = scenario(data, name)
        runs = every_solver(Planner(grid).cost_matrix(points))
        best = min(BEST_SEEN[name], *(cost for cost, _ in runs.values()))
        table(f"{name}, {len(points)} stops", "Cost", "Above the best seen (%)", "Seconds")
        curves: dict[str, list[tuple[float, float]]] = {}
        for (solver, setting), (cost, seconds) in runs.items():
            row(f"{solver}, {setting}", f"{cost:.2f}", f"{100 * (cost / best - 1):.2f}", seconds)
            curves.setdefault(solver, []).append((seconds, 100 * (cost / best - 1)))
        for solver, curve in curves.items():
            axes.plot(*zip(*curve, strict=True), "o-", label=solver, clip_on=False)
        axes.set(title=f"{name}, {len(points)} stops", xlabel="seconds", xscale="log")
        axes.set_yscale("symlog", linthresh=0.1)
        axes.set_ylim(0, 150)
        axes.set_yticks([0, 0.1, 1, 10, 100], ["0", "0.1", "1", "10", "100"])
        axes.grid(alpha=0.3)
        cost, seconds = runs[OURS, "effort 1"]
        targets.at_most(f"{name}: % above the best seen", 100 * (cost / best - 1), 0.5)
        targets.at_least(f"{name}: LKH's time / ours", runs["LKH", "one run"][1] / seconds, 50)
    figure.axes[0].set_ylabel("cost above the best seen (%)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")
    picture.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(picture, dpi=100)


def other_maps(data: Path, targets: Targets) -> None:
    table("Stops", "Ours (s)", "Above fast-tsp at equal time (%)", "Above fast-tsp at 2 s (%)")
    means = []
    for count in (100, 200, 400, 800):
        results = []
        for name in OTHER_MAPS:
            costs = random_matrix(data, name, count, seed=count)
            route, seconds = ours(costs)
            theirs = [cost_of(costs, solvers.by_fast_tsp(costs, t)[0]) for t in (seconds, 2)]
            results.append([seconds, *(100 * (cost_of(costs, route) / c - 1) for c in theirs)])
        means.append(np.mean(results, axis=0))
        row(count, means[-1][0], *(f"{gap:+.3f}" for gap in means[-1][1:]))
    _, at_equal_time, at_two_seconds = np.mean(means, axis=0)
    targets.at_most("% above fast-tsp at equal time", at_equal_time, 0.3)
    targets.at_most("% above fast-tsp at 2 s", at_two_seconds, 0.5)


def fifty_stops(data: Path, targets: Targets) -> None:
    table("50 stops", "Ours (s)", "LKH (s)", "Our cost / LKH's")
    shares = []
    for name in OTHER_MAPS:
        costs = random_matrix(data, name, 50)
        (route, seconds), (peer, theirs) = ours(costs), solvers.by_lkh(costs)
        row(name, seconds, theirs, f"{cost_of(costs, route) / cost_of(costs, peer):.4f}")
        shares.append(seconds / theirs)
    targets.at_most("50 stops: our time / LKH's, the worst", max(shares), 1)


def main() -> int:
    parser, targets = parser_with_data(__doc__), Targets()
    default = Path(__file__).parent / "results" / "cost-and-time.png"
    parser.add_argument("--plot", type=Path, default=default, help="where the picture goes")
    flags = parser.parse_args()
    fifty_stops(flags.data, targets)
    other_maps(flags.data, targets)
    warehouses(flags.data, targets, flags.plot)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
