"""The gap between the body and obstacles on every public map, by an independent measure."""

import logging
import sys
from pathlib import Path

import numpy as np
from measure import Targets, parser_with_data, row, table
from reference import edge_distances
from workloads import RADIUS, passable, stops_on

from achci_planner import Planner, load_map

MAPF_RADIUS = 0.3
TOURS = [(count, seed) for count in (12, 20, 50) for seed in range(5)]
ROOM = 0.199  # round each stop


def maps_in(data: Path) -> list[Path]:
    nav2 = [p for p in data.glob("nav2/**/*.yaml") if not p.stem.endswith(("_keepout", "_speed"))]
    return sorted(nav2) + sorted(data.glob("mapf/*.map"))


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    logging.disable()
    table(
        "Map",
        "Least gap (m)",
        "% under 0.36 m",
        "% under 0.12 m",
        "Worst tour",
        "Length / cost",
        "Worst tour",
    )
    for path in maps_in(data):
        grid, radius = load_map(path), MAPF_RADIUS if path.suffix == ".map" else RADIUS
        planner, free = Planner(grid, radius), passable(grid, radius)
        gaps, lengths, costs = [], [], []
        for count, seed in TOURS:
            points = stops_on(grid, free, 6 * count, seed)
            points = points[edge_distances(grid, points) >= radius + ROOM][:count]
            plan = planner.plan(points, path_spacing=max(0.02, grid.resolution / 10))
            gaps.append(edge_distances(grid, plan.path) - radius)
            lengths.append(plan.length)
            costs.append(plan.cost)
        name = path.parent.name if path.stem == "map" else path.stem
        every, ratio = np.concatenate(gaps), sum(lengths) / sum(costs)
        snug, worst = 100 * np.mean(every < 0.12), 100 * max(np.mean(g < 0.12) for g in gaps)
        cramped = 100 * np.mean(every < 0.36)
        row(name, every.min(), cramped, snug, worst, ratio, np.divide(lengths, costs).max())
        targets.at_least(f"{name}: least gap", every.min(), 0.05)
        targets.at_most(f"{name}: % under 0.12 m", snug, 1)
        targets.at_most(f"{name}: length over cost", ratio, 1.05)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
