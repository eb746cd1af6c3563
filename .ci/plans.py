"""A set of plans that every processor must agree on.

python .ci/plans.py write FILE
python .ci/plans.py compare FILE FILE
"""

import json
import platform
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import distance_transform_edt

from achci_planner import GridMap, Plan, Planner, Zone
from achci_planner.sim.warehouse import Warehouse, random_waypoints

SITE = Warehouse(
    rows=4, columns=3, shelf_length=40, shelf_depth=8, aisle=14, margin=20, resolution=0.1
)
RADIUS = 0.25
TOLERANCE = 1e-9  # for what passes through sines and square roots; orders and costs must be equal


def inflated(grid: GridMap) -> GridMap:
    """A costmap, in arithmetic that leaves no room for rounding."""
    cells = distance_transform_edt(grid.occupancy == 0).astype(int)
    values = np.array([100, 99, 99, 80, 50, 25, 10, 0], np.int8)
    return GridMap(values[np.minimum(cells, len(values) - 1)], grid.resolution)


def plans() -> Iterator[tuple[str, Plan]]:
    grid, rng = SITE.grid(), np.random.default_rng(0)
    costmap = inflated(grid)
    many = random_waypoints(costmap, 300)
    stops, chargers = many[:40], many[40:43]
    poses = np.column_stack([stops, rng.integers(4, size=40) * np.pi / 2])
    slow = Zone([(1, 1), (9, 2), (6, 8)], cost_factor=2.5)
    box = [(0.3, 0.2), (0.3, -0.2), (-0.2, -0.2), (-0.2, 0.2)]
    on_map = Planner(grid, RADIUS)
    on_costmap = Planner(costmap, RADIUS, map_kind="costmap")
    one_way = Planner(grid, RADIUS, zones=SITE.one_way_aisles())

    yield "ACHCI alone", on_map.plan(many, improve=False, straighten=False)
    yield "many stops", on_map.plan(many)
    yield "few stops", on_map.plan(stops[:8], end="last")
    yield "clearance on a map", Planner(grid, RADIUS, clearance=0.4).plan(poses, end="anywhere")
    yield "clearance on a costmap", on_costmap.plan(poses)
    yield "many stops on a costmap", on_costmap.plan(many)
    yield "many stops in one-way zones", one_way.plan(many)
    yield "the least time", on_map.plan(poses, objective="time")
    yield "the least time on a costmap", on_costmap.plan(poses, objective="time")
    yield "a footprint", Planner(grid, footprint=box).plan(poses)
    yield "a slow zone", Planner(grid, RADIUS, zones=[slow]).plan(stops)
    yield "one-way zones", one_way.plan(stops)
    yield "precedences", on_map.plan(stops, precedences=list(pairwise(range(1, 40, 4))))
    yield "a range", on_map.plan(stops, max_trip_cost=50)
    yield "chargers", on_map.plan(stops, max_trip_cost=35, chargers=chargers, charge=20)
    yield "groups", on_map.plan(stops, groups=np.arange(1, 31).reshape(10, 3).tolist())
    yield "loads", on_map.plan(stops, loads=[0, *rng.integers(1, 6, size=39)], capacity=25)


def described(plan: Plan) -> dict[str, dict[str, Any]]:
    return {
        "exact": {
            "order": plan.order,
            "stops": [(stop.waypoint, stop.charger) for stop in plan.stops],
            "cost": plan.cost,
            "achci_cost": plan.achci_cost,
        },
        "close": {
            "path": plan.path[:, :2].tolist(),
            # As directions, since a yaw of pi is one of -pi.
            "headings": [np.cos(plan.path[:, 2]).tolist(), np.sin(plan.path[:, 2]).tolist()],
            "length": plan.length,
            "duration": plan.duration,
            "min_clearance": plan.min_clearance,
        },
    }


def differences(ours: dict[str, Any], theirs: dict[str, Any]) -> Iterator[str]:
    for field, value in ours["exact"].items():
        if value != theirs["exact"][field]:
            yield f"{field} is {value} and {theirs['exact'][field]}"
    for field, value in ours["close"].items():
        first, second = np.array(value), np.array(theirs["close"][field])
        if first.shape != second.shape:
            yield f"{field} has the shapes {first.shape} and {second.shape}"
        elif not np.allclose(first, second, rtol=0, atol=TOLERANCE):
            yield f"{field} differs by {np.abs(first - second).max():.3g}"


def write(file: str) -> None:
    found = {name: described(plan) for name, plan in plans()}
    Path(file).write_text(json.dumps({"machine": platform.machine(), "plans": found}))


def compare(first: str, second: str) -> None:
    ours, theirs = (json.loads(Path(file).read_text()) for file in (first, second))
    if ours["machine"] == theirs["machine"]:
        sys.exit(f"both files come from {ours['machine']}")
    faults = [
        f"{name}: {fault}"
        for name, plan in ours["plans"].items()
        for fault in differences(plan, theirs["plans"][name])
    ]
    if faults:
        sys.exit("\n".join(faults))
    print(f"{len(ours['plans'])} plans agree on {ours['machine']} and {theirs['machine']}")


if __name__ == "__main__":
    {"write": write, "compare": compare}[sys.argv[1]](*sys.argv[2:])
