"""Each symmetrization on TSPLIB's ATSP instances, and in a warehouse with one-way aisles."""

import csv
import sys
from functools import partial

import numpy as np
from measure import Targets, parser_with_data, row, table, timed

from achci_planner import Planner, load_instance, solve
from achci_planner.sim.warehouse import Warehouse, random_waypoints
from achci_planner.support.options import SYMMETRIZATIONS

SETTINGS = {"ACHCI alone": {"improve": False}} | {
    each: {"symmetrization": each} for each in SYMMETRIZATIONS
}


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    with open(data / "atsp" / "optima.csv") as file:
        optima = {name: float(value) for name, value in list(csv.reader(file))[1:]}
    matrices = {"ATSP": [load_instance(data / "atsp" / f"{name}.atsp").costs for name in optima]}
    grid, aisles = Warehouse().grid(), Warehouse().one_way_aisles()
    for name, zones in [("every aisle one-way", aisles), ("three aisles one-way", aisles[3::7])]:
        planner = Planner(grid, zones=zones)
        sizes = (50, 100, 200, 400)
        matrices[name] = [planner.cost_matrix(random_waypoints(grid, n, n)) for n in sizes]

    table("Instances", "Method", "Mean cost / best", "Worst", "Mean seconds")
    for family, instances in matrices.items():
        runs = {
            name: [timed(partial(solve, costs, **options)) for costs in instances]
            for name, options in SETTINGS.items()
        }
        found = np.array([[tour.cost for tour, _ in results] for results in runs.values()])
        best = np.array(list(optima.values())) if family == "ATSP" else found.min(axis=0)
        for (name, results), ratios in zip(runs.items(), found / best, strict=True):
            seconds = float(np.mean([each for _, each in results]))
            row(family, name, f"{ratios.mean():.4f}", f"{ratios.max():.4f}", seconds)
            if family == "ATSP" and name in (bounds := {"ACHCI alone": 1.12, "auto": 1.01}):
                targets.at_most(f"ATSP, {name}: cost / optimum", ratios.mean(), bounds[name])
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
