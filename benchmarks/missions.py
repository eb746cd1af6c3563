"""Mission rules, beside OR-Tools, PyVRP, the best known costs, and release 0.1.0."""

import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from measure import Targets, parser_with_data, row, table, timed
from solvers import by_or_tools, by_pyvrp, cost_of
from workloads import MAPF_WAREHOUSE, passable, random_matrix, stops_on

from achci_planner import Planner, load_instance, load_map, solve
from achci_planner.support.arrays import Floats

RANGE = 400.0
# Both versions run this, each in a process of its own. The first call loads the libraries.
TIMED_SOLVE = """
import json, sys, time, numpy
from achci_planner import solve
costs, rules = numpy.load(sys.argv[1]), json.load(sys.stdin)
solve(costs[:20, :20], precedences=[(1, 2)], effort=0)
began = time.perf_counter()
route = solve(costs, **rules).route
print(json.dumps([route, time.perf_counter() - began]))
"""


def pairs_of(stops: int) -> list[tuple[int, int]]:
    return [(node, node + 1) for node in range(1, stops, 2)]


def checked_cost(
    costs: Floats,
    route: list[int],
    precedences: Sequence[tuple[int, int]] = (),
    max_trip_cost: float = np.inf,
    groups: Sequence[Sequence[int]] = (),
    loads: Sequence[float] = (),
    capacity: float = np.inf,
) -> float:
    assert all(route.index(before) < route.index(after) for before, after in precedences)
    used = carried = 0.0
    for tail, head in pairwise(route):
        if tail == 0:
            used = carried = 0.0
        used += costs[tail, head]
        carried += loads[head] if loads else 0
        assert used <= max_trip_cost * (1 + 1e-6) and carried <= capacity
    return cost_of(costs, route, groups)


def beside_or_tools(data: Path, targets: Targets) -> None:
    table("Mission", "Our cost", "Ours (s)", "OR-Tools' cost", "OR-Tools (s)", "Cost ratio")
    threes = [[node, node + 1, node + 2] for node in range(1, 301, 3)]
    missions: list[tuple[str, int, dict[str, Any], float]] = [
        ("50 pairs", 100, {"precedences": pairs_of(100)}, 1.03),
        ("200 stops, range 400", 200, {"max_trip_cost": RANGE}, 1.03),
        ("100 groups of 3", 300, {"groups": threes}, 1.0),
    ]
    for name, stops, rules, bound in missions:
        ratios, shares = [], []
        for seed in range(3):
            costs = random_matrix(data, MAPF_WAREHOUSE, stops + 1, seed)
            tour, ours = timed(partial(solve, costs, **rules), 3)
            limit = rules.get("max_trip_cost")
            trips = tour.route.count(0) + 3 if limit else 1
            pairs, groups = rules.get("precedences", ()), rules.get("groups", ())
            peer, theirs = by_or_tools(costs, 10, pairs, limit, trips, groups)
            cost, peer_cost = (checked_cost(costs, each, **rules) for each in (tour.route, peer))
            ratios.append(cost / peer_cost)
            shares.append(ours / theirs)
            row(name, f"{cost:.1f}", ours, f"{peer_cost:.1f}", theirs, f"{ratios[-1]:.3f}")
        targets.at_most(f"{name}: worst cost ratio", max(ratios), bound)
        targets.at_most(f"{name}: worst time ratio", max(shares), 0.05)


def with_loads(data: Path, targets: Targets) -> None:
    table("Instance", "% above the best known", "Ours (s)", "PyVRP: % above", "PyVRP (s)")
    gaps, peer_gaps = [], []
    for name, best in list(csv.reader((data / "cvrp/best_known.csv").read_text().split()))[1:]:
        instance = load_instance(data / "cvrp" / f"{name}.vrp")
        rules: dict[str, Any] = {"loads": instance.loads, "capacity": instance.capacity}
        tour, ours = timed(partial(solve, instance.costs, **rules), 3)
        peer, theirs = by_pyvrp(instance.costs, ours, **rules)
        gaps.append(100 * (checked_cost(instance.costs, tour.route, **rules) / int(best) - 1))
        peer_gaps.append(100 * (checked_cost(instance.costs, peer, **rules) / int(best) - 1))
        row(name, gaps[-1], ours, peer_gaps[-1], theirs)
    targets.at_most("loads: mean % above the best known", mean(gaps), 2)
    targets.at_most("loads: the same, with PyVRP's as the bound", mean(gaps), mean(peer_gaps))


def with_chargers(data: Path, targets: Targets) -> None:
    table("200 stops, range 400", "Start alone", "Seconds", "With 4 chargers", "Seconds")
    grid = load_map(data / "mapf" / f"{MAPF_WAREHOUSE}.map")
    planner, ratios, shares = Planner(grid), [], []
    for seed in range(3):
        points = stops_on(grid, passable(grid), 205, seed)
        plan = partial(planner.plan, points[:201], max_trip_cost=RANGE)
        alone, before = timed(plan, 3)
        charged, after = timed(partial(plan, chargers=points[201:]), 3)
        ratios.append(charged.cost / alone.cost)
        shares.append(after / before)
        row(f"seed {seed}", f"{alone.cost:.1f}", before, f"{charged.cost:.1f}", after)
    targets.at_most("4 chargers: worst cost ratio", max(ratios), 0.9999)
    targets.at_most("4 chargers: worst time ratio", max(shares), 3)


def beside_release(data: Path, release: str, folder: Path, targets: Targets) -> None:
    def solved_by(python: str, rules: dict[str, Any]) -> tuple[float, float]:
        # -I keeps the release from finding this version on PYTHONPATH.
        flags = ["-I"] if python == release else []
        command = [python, *flags, "-c", TIMED_SOLVE, "costs.npy"]
        output = subprocess.check_output(command, input=json.dumps(rules), text=True, cwd=folder)
        route, seconds = json.loads(output)
        return checked_cost(costs, route, **rules), seconds

    table("2,000 stops", "Our cost", "Ours (s)", "Release's cost", "Release (s)")
    missions: dict[str, dict[str, Any]] = {
        "range 400": {"max_trip_cost": RANGE},
        "range 1,200": {"max_trip_cost": 3 * RANGE},
        "1,000 pairs": {"precedences": pairs_of(2000)},
    }
    for name, rules in missions.items():
        ratios, speed_ups = [], []
        for seed in range(2):
            costs = random_matrix(data, MAPF_WAREHOUSE, 2001, seed)
            np.save(folder / "costs.npy", costs)
            cost, ours = solved_by(sys.executable, rules)
            old_cost, theirs = solved_by(release, rules)
            ratios.append(cost / old_cost)
            speed_ups.append(theirs / ours)
            row(name, f"{cost:.1f}", ours, f"{old_cost:.1f}", theirs)
        targets.at_most(f"2,000 stops, {name}: worst cost ratio", max(ratios), 1.01)
        targets.at_least(f"2,000 stops, {name}: least speed-up", min(speed_ups), 3)


def main() -> int:
    parser = parser_with_data(__doc__)
    parser.add_argument("--release", metavar="PYTHON", help="an interpreter with release 0.1.0")
    args, targets = parser.parse_args(), Targets()
    beside_or_tools(args.data, targets)
    with_loads(args.data, targets)
    with_chargers(args.data, targets)
    if args.release:
        with tempfile.TemporaryDirectory() as folder:
            beside_release(args.data, str(Path(args.release).absolute()), Path(folder), targets)
    else:
        print("\nWithout --release, the 2,000 stops are not run.")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
