"""Sweeps and viewpoints on Nav2's maps and on furnished rooms, judged by the tests' checker."""

import logging
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from measure import Targets, cpu_timed, parser_with_data, row, table
from workloads import round_trip_stops

from achci_planner import Area, GridMap, Mission, Planner, load_map

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "test" / "helpers"))
from furnished import furnished_rooms  # noqa: E402
from sweep_checker import judge_sweep, over_nearest_next, share_seen  # noqa: E402

T = TypeVar("T")
RADIUS, CLEARANCE, WIDTH = 0.25, 0.05, 0.5
SWEEP = Mission(areas=[Area(width=WIDTH)])
# The map, the sight, and the stops that greedy set cover needs once they are moved and pruned.
SIGHTS = [("example", 3, 19), ("depot", 3, 25), ("depot", 6, 11), ("warehouse", 4, 43)]


def on_new_planner(grid: GridMap, work: Callable[[Planner], T]) -> tuple[T, float]:
    """With the seconds of processor time."""
    return cpu_timed(work, Planner(grid, RADIUS, clearance=CLEARANCE, threads=1))


def sweeps(maps: dict[str, GridMap], rooms: int, targets: Targets) -> None:
    table("Map", "Swaths", "Swept (%)", "Length", "Over nearest next", "Least gap (m)", "Seconds")
    sizes = [(1, 1), (2, 2), (4, 3), (6, 5)]
    made = {f"rooms {n}": furnished_rooms(n, *sizes[n % 4])[0] for n in range(rooms)}
    verdicts, drives = {}, []
    for name, grid in (maps | made).items():
        plan, seconds = on_new_planner(grid, lambda planner: planner.plan(SWEEP))
        verdict = verdicts[name] = judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH)
        drives.append(over_nearest_next(Planner(grid, RADIUS), plan))
        figures = f"{100 * verdict.swept:.2f}", verdict.length_ratio, drives[-1], verdict.gap
        row(name, sum(leg.sweeping for leg in plan.legs), *figures, seconds)
    targets.at_least("Least share swept", min(each.swept for each in verdicts.values()), 0.99)
    targets.at_least("Least gap (m)", min(each.gap for each in verdicts.values()), 0)
    for name in list(maps)[1:]:
        targets.at_most(f"Length on {name}", verdicts[name].length_ratio, 1.25)
    targets.at_most("Length on any", max(each.length_ratio for each in verdicts.values()), 1.4)
    targets.at_most("Drives over nearest next, mean", statistics.mean(drives), 0.85)


def times(grid: GridMap, targets: Targets) -> None:
    stops = round_trip_stops(Planner(grid, RADIUS), 500)
    # Without its outer walls, so that the copies are one floor.
    large = GridMap(np.tile(grid.occupancy[12:-12, 18:-12], (2, 5)), grid.resolution)
    works = [lambda p: p.plan(stops), lambda p: p.plan(SWEEP), lambda p: p.viewpoints(4)]
    rounds = [[on_new_planner(grid, work)[1] for work in works] for _ in range(3)]
    plan, sweep, look = map(float, np.median(rounds, axis=0))
    tenfold = on_new_planner(large, works[1])[1]
    table("500 stops (s)", "Sweep (s)", "Viewpoints (s)", "Sweep of ten times the area (s)")
    row(plan, sweep, look, tenfold)
    targets.at_most("Sweep of the warehouse, over 500 stops", sweep / plan, 20)
    targets.at_most("Ten times the area, over the warehouse", tenfold / sweep, 15)
    targets.at_most("Viewpoints in the warehouse, over 500 stops", look / plan, 20)


def viewpoints(maps: dict[str, GridMap], targets: Targets) -> None:
    table("Map", "Sight (m)", "Viewpoints", "Seen (%)")
    for name, sight, most in SIGHTS:
        stops = Planner(maps[name], RADIUS, clearance=CLEARANCE).viewpoints(sight)
        seen = share_seen(maps[name], stops, sight, RADIUS)
        row(name, sight, len(stops), f"{100 * seen:.2f}")
        targets.at_most(f"Viewpoints on {name} at {sight} m", len(stops), most)
        targets.at_least(f"Share seen on {name} at {sight} m", seen, 0.99)


def main() -> int:
    parser, targets = parser_with_data(__doc__), Targets()
    parser.add_argument("--rooms", type=int, default=12, help="generated floors")
    flags = parser.parse_args()
    logging.disable(logging.WARNING)
    folder = flags.data / "nav2"
    files = {"example": ROOT / "config" / "example" / "warehouse.yaml"}
    files |= {name: folder / f"{name}.yaml" for name in ("depot", "warehouse", "tb3_sandbox")}
    files |= {path.parent.name: path for path in sorted(folder.glob("aws_*/*.yaml"))}
    maps = {name: load_map(path) for name, path in files.items()}
    sweeps(maps, flags.rooms, targets)
    viewpoints(maps, targets)
    times(maps["warehouse"], targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
