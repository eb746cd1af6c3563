"""`achci show`: what was understood of a map and its waypoints, without planning."""

from argparse import Namespace
from typing import Any

import numpy as np

from ..deadline import as_deadline
from ..formats.waypoint_list import WaypointList
from ..grid.gridmap import OCCUPIED
from ..grid.placement import place
from ..grid.router import Router
from ..planner import Planner
from ..planning.query import as_rows
from ..status import Status, WaypointStatus
from ..support.text import plain
from . import inputs, printing
from .running import check_plot_name

_RULES = ("chargers", "max_trip_cost", "capacity", "charge", "objective")


def run(args: Namespace) -> int:
    check_plot_name(args.plot)
    inputs.protect_inputs(args)
    waypoints = inputs.waypoints_of(args) if args.waypoints else WaypointList([], [])
    planner, start = inputs.planner_of(args), inputs.start_of(args)
    if args.waypoints:
        inputs.check_waypoints_fit(args, waypoints, planner.grid)
    statuses = _statuses(planner, [start, *waypoints.poses] if start else waypoints.poses)
    start_status = statuses.pop(0) if start else None
    if args.plot:
        from .plots import plot_site

        plot_site(args.plot, planner, waypoints, statuses, start)
    summary = _summary(planner)
    if args.json:
        fields = {"map": summary, "start_status": start_status, "statuses": statuses}
        printing.print_json(fields | vars(waypoints), leave_out=["map_size"])
        return 0
    _print_map(summary)
    if start_status:
        print(f"start: {start_status.code.name} {start_status.reason}".rstrip())
    if args.waypoints:
        _print_waypoints(waypoints, statuses)
    return 0


def _statuses(planner: Planner, points: list[Any]) -> list[WaypointStatus]:
    """Where each point lands, and whether the first that has a place reaches it."""
    if not points:
        return []
    router, poses = Router(planner.floor), as_rows(points)
    placed = place(router, poses[:, :2], planner.snap_distance, True, as_deadline(None))
    if usable := placed.usable():
        reached = router.region(placed.sites[usable[0]], and_back=False)
        x, y = poses[usable[0], :2]
        for index in usable:
            if not reached[placed.sites[index]]:
                placed.refuse(index, Status.UNREACHABLE, f"cannot be reached from ({x:g}, {y:g})")
    return placed.statuses


def _summary(planner: Planner) -> dict[str, Any]:
    grid = planner.grid
    unknown, occupied = np.mean(grid.occupancy < 0), np.mean(grid.occupancy >= OCCUPIED)
    return {
        "width": grid.width,
        "height": grid.height,
        "resolution": grid.resolution,
        "origin": grid.origin,
        "bounds": grid.bounds(),
        "free": max(1 - unknown - occupied, 0.0),
        "occupied": occupied,
        "unknown": unknown,
        "passable": np.mean(planner.floor.passable),
        "zones": len(planner.floor.zones),
    }


def _print_map(summary: dict[str, Any]) -> None:
    width, height, side = summary["width"], summary["height"], summary["resolution"]
    (left, bottom), (right, top) = summary["bounds"]
    print(f"map: {width} x {height} cells of {side:g} m, {width * side:g} x {height * side:g} m")
    origin = ", ".join(f"{each:g}" for each in summary["origin"])
    print(f"origin: ({origin}); x from {left:g} to {right:g}, y from {bottom:g} to {top:g}")
    shares = ", ".join(f"{summary[kind]:.1%} {kind}" for kind in ("free", "occupied", "unknown"))
    print(f"cells: {shares}; {summary['passable']:.1%} passable for the robot")
    if summary["zones"]:
        print(f"zones: {summary['zones']}")


def _print_waypoints(waypoints: WaypointList, statuses: list[WaypointStatus]) -> None:
    print(f"{sum(each.usable for each in statuses)} of {len(statuses)} waypoints are usable")
    print(f"{'waypoint':>8} {'x':>10} {'y':>10} {'yaw':>7}  {'status':11}  name")
    details: dict[str, list[Any]] = {
        "wait": waypoints.waits,
        "load": waypoints.loads,
        "task": waypoints.tasks,
    }
    for index, ((x, y, *yaw), status) in enumerate(zip(waypoints.poses, statuses, strict=True)):
        notes = [f"{key} {each[index]}" for key, each in details.items() if each and each[index]]
        if status.reason:
            notes.append(status.reason)
        words = [waypoints.names[index], f"({'; '.join(notes)})" if notes else ""]
        heading = f"{yaw[0]:.3f}" if yaw else "any"
        numbers = f"{index:8} {x:10.3f} {y:10.3f} {heading:>7}"
        print(f"{numbers}  {status.code.name:11}  {plain(' '.join(words).strip())}".rstrip())
    _print_rules(waypoints)


def _print_rules(waypoints: WaypointList) -> None:
    names = [plain(name) or str(index) for index, name in enumerate(waypoints.names)]
    for before, after in waypoints.precedences:
        print(f"precedence: {names[before]} before {names[after]}")
    for group in waypoints.groups:
        print(f"group: one of {', '.join(names[member] for member in group)}")
    for rule in _RULES:
        if getattr(waypoints, rule) not in (None, "", []):
            print(f"{rule}: {getattr(waypoints, rule)}")
