"""Good and bad calls from four clients while the map changes; then SIGINT during a long plan."""

import argparse
import math
import multiprocessing
import signal
import statistics
import sys
import time
from collections import Counter
from itertools import count
from typing import Any

import numpy as np
import rclpy
from live import running
from measure import Targets, megabytes, row, table, timed

from achci_planner import Planner, PlanningError, TourClient, Zone
from achci_planner.sim.warehouse import Warehouse, random_waypoints

CLIENTS = 4
MAPS = [Warehouse(10, 5, 100, 20, 30, 100, 0.05).grid() for _ in range(2)]
MAPS[1].occupancy[1:-1, 230:330] = 0  # a column of shelves is gone, so waypoints suit both maps


def cases() -> list[tuple[dict[str, Any], str]]:
    """The arguments of a call, and the code that it must get."""
    few, many = (random_waypoints(MAPS[0], size, size).tolist() for size in (10, 40))
    turned, names = [(*point, k) for k, point in enumerate(few)], list("abcdefghij")
    slow = Zone([(5, 5), (15, 5), (15, 15), (5, 15)], cost_factor=2)
    return [
        ({"waypoints": few}, "NONE"),
        ({"waypoints": many, "end": "anywhere"}, "NONE"),
        ({"waypoints": many, "precedences": [(3, 1), (1, 2)], "max_trip_cost": 120.0}, "NONE"),
        ({"waypoints": few, "zones": [slow]}, "NONE"),
        ({"waypoints": [*few, (-5, 0)], "skip_unreachable": True}, "NONE"),
        ({"waypoints": turned, "objective": "time", "waits": [2] * 10, "names": names}, "NONE"),
        ({"waypoints": many, "zones": [slow], "omit_path": True}, "NONE"),
        ({"waypoints": few, "groups": [[1, 2]], "loads": [1] * 10, "capacity": 4}, "NONE"),
        ({"waypoints": few, "chargers": many[:2], "max_trip_cost": 120.0, "charge": 90}, "NONE"),
        ({"waypoints": few, "chargers": [(-5, 0)], "max_trip_cost": 120.0}, "INVALID_INPUT"),
        ({"waypoints": few, "loads": [5] * 10, "capacity": 4}, "BAD_WAYPOINTS"),
        ({"waypoints": [*few, (math.nan, 0)]}, "BAD_WAYPOINTS"),
        ({"waypoints": few, "start": (-5, 0)}, "BAD_START"),
        ({"waypoints": few, "precedences": [(1, 2), (2, 1)]}, "INVALID_PRECEDENCE"),
        ({"waypoints": many, "time_limit": 1e-6}, "TIMEOUT"),
        ({"waypoints": []}, "NO_WAYPOINTS"),
    ]


def right_costs(arguments: dict[str, Any]) -> list[float]:
    """What the library gives on each map."""
    rest = {name: value for name, value in arguments.items() if name not in ("zones", "omit_path")}
    return [Planner(grid, zones=arguments.get("zones", ())).plan(**rest).cost for grid in MAPS]


def client(seed: int, calls: int) -> list[tuple[str, float]]:
    """For each call, what came of it and its seconds."""
    choices = [(given, code, code == "NONE" and right_costs(given)) for given, code in cases()]
    rclpy.init()
    results = []
    with TourClient(rclpy.create_node(f"client_{seed}")) as planner:
        for index in np.random.default_rng(seed).integers(len(choices), size=calls):
            (arguments, code, costs), began = choices[index], time.perf_counter()
            try:
                cost = planner.plan(**arguments, timeout=60).cost
                outcome = f"tour on map {costs.index(cost)}" if costs and cost in costs else "wrong"
            except PlanningError as error:
                answered = "raise timeout" not in error.message
                outcome = "refusal" if error.code.name == code and answered else "wrong"
            results.append((outcome, time.perf_counter() - began))
    rclpy.shutdown()
    return results


def main() -> int:
    parser, targets = argparse.ArgumentParser(description=__doc__), Targets()
    parser.add_argument("--calls", type=int, default=2000, help="default: 2000")
    each = max(parser.parse_args().calls // CLIENTS, 1)
    with running(0.0) as (planner, node, publish):
        with multiprocessing.get_context("spawn").Pool(CLIENTS) as pool:
            jobs = pool.starmap_async(client, [(seed, each) for seed in range(CLIENTS)], 1)
            memory, end = [], time.monotonic() + 120 + each
            for turn in count():
                publish(MAPS[turn % 2])
                jobs.wait(0.25)
                memory.append(megabytes("VmRSS", planner.pid))
                if jobs.ready() or time.monotonic() > end:
                    break
            results = [result for job in jobs.get(0) for result in job]
        outcomes, seconds = Counter(name for name, _ in results), [t for _, t in results]
        table("Calls", *sorted(outcomes), "Maps published", "Median (s)", "Slowest (s)")
        tally = (outcomes[name] for name in sorted(outcomes))
        row(len(results), *tally, len(memory), statistics.median(seconds), max(seconds))
        quarters = [float(np.median(part)) for part in np.array_split(memory, 4)]
        table("Quarter of the run", "1", "2", "3", "4")
        row("the node's memory (MB)", *quarters)
        targets.at_most("calls with a wrong answer or none", outcomes["wrong"], 0)
        targets.at_most("growth from the second quarter on (MB)", quarters[3] - quarters[1], 5)

        with TourClient(node) as caller:
            long_plan = caller.plan_async(random_waypoints(MAPS[0], 5000))
            time.sleep(2)
            assert not long_plan.done()
            planner.send_signal(signal.SIGINT)
            status, seconds_to_end = timed(lambda: planner.wait(30))
            assert status == 0
        assert isinstance(long_plan.exception(), PlanningError)
        targets.at_most("seconds from SIGINT to the end", seconds_to_end, 2)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
