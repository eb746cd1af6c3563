"""What ordering by time saves, and how much longer it takes to plan."""

import logging
import statistics
import sys
from functools import partial
from itertools import product

from measure import Targets, parser_with_data, row, table, timed
from reference import as_costmap
from workloads import RADIUS, round_trip_stops, with_headings

from achci_planner import Planner, load_map

ROBOT = {"speed": 1.0, "turn_rate": 1.0}
TOURS = 30


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    logging.disable()
    depot, warehouse, mask = (
        load_map(data / "nav2" / f"{name}.yaml")
        for name in ("depot", "warehouse", "warehouse_speed")
    )
    table("Map", "Stops", "Headings", "% of the time saved", "Least", "Most")
    for (name, grid, count, bound), headings in product(
        [
            ("depot", depot, 30, 8),
            ("depot", depot, 80, 15),
            ("Nav2 warehouse", warehouse, 50, None),
        ],
        ["any angle", "right angles"],
    ):
        planner, savings = Planner(grid, RADIUS, **ROBOT), []
        for seed in range(TOURS):
            points = round_trip_stops(planner, count, seed)
            poses = with_headings(points, seed, square=headings == "right angles")
            quickest = planner.plan(poses, objective="time")
            savings.append(100 * (1 - quickest.duration / planner.plan(poses).duration))
        mean = statistics.mean(savings)
        row(name, count, headings, mean, min(savings), max(savings))
        if bound is not None:
            targets.at_least(f"% saved, {name}, {count} stops, {headings}", mean, bound)

    table("Nav2 warehouse", "Stops", "By distance (s)", "By time (s)", "Ratio")
    for name, planner in [
        ("map", Planner(warehouse, RADIUS, **ROBOT)),
        ("costmap", Planner(as_costmap(warehouse), RADIUS, "costmap", **ROBOT)),
        ("map with its speed mask", Planner(warehouse, RADIUS, speed_mask=mask, **ROBOT)),
    ]:
        for count in (50, 500):
            plan = partial(planner.plan, with_headings(round_trip_stops(planner, count)))
            short, quick = (timed(partial(plan, objective=o), 3)[1] for o in ("distance", "time"))
            row(name, count, short, quick, quick / short)
            if planner.floor.speed_mask is None:  # which the distance ignores, so that is no peer
                targets.at_most(f"planning time, {name}, {count} stops", quick / short, 5)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
