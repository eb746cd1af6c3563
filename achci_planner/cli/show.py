"""`achci show`: what was understood of the files, and what `achci plan` would refuse."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from ..cover.area import area_label
from ..errors import PlanningError
from ..formats.maps import is_map_file
from ..formats.waypoints import as_lists
from ..grid.gridmap import OCCUPIED
from ..mission import DETAILS, ROBOT, Mission, Waypoint
from ..planner import Planner
from ..results import Screening
from ..status import WaypointStatus
from ..support.options import MISSION_OPTIONS, SEARCH_OPTIONS
from ..support.records import pick
from ..support.text import plain
from . import inputs, printing, rules, wording
from .running import check_plot_name, interruptible


def run(args: Namespace) -> int:
    check_plot_name(args.plot)
    if not args.waypoints and not is_map_file(args.map):
        args.map, args.waypoints = None, args.map
    inputs.protect_inputs(args)
    mission, file = (
        inputs.mission_of(args)
        if args.waypoints
        else (rules.with_flags(Mission(), args, inputs.graph_of(args)), None)
    )
    planner = inputs.planner_of(args, file) if args.map else None
    found = _screened(planner, mission, args) if planner else Screening(None, [], [], None)
    if args.plot:
        from .plots import plot_site

        plot_site(args.plot, planner, mission, found.statuses, found.chargers)
    summary = _summary(planner.with_zones(mission.zones)) if planner else None
    if args.json:
        fields: dict[str, Any] = {"map": summary, "start_status": found.start}
        fields |= {"statuses": found.statuses, "charger_statuses": found.chargers}
        if found.refusal:
            fields |= {"error_code": found.refusal.code, "error_msg": found.refusal.message}
        printing.print_json(vars(mission) | vars(as_lists(mission)) | fields, ["map_size"])
        return 0
    if summary:
        _print_map(summary)
    if found.start:
        print(f"start: {found.start.code.name} {wording.of(found.start.reason, args)}".rstrip())
    if found.statuses:
        usable = sum(each.usable for each in found.statuses)
        print(f"{usable} of {len(found.statuses)} waypoints are usable")
    _print_places("waypoint", mission.waypoints, found.statuses, args)
    _print_places("charger", mission.chargers, found.chargers, args)
    _print_rules(mission)
    if found.refusal and args.waypoints:
        print(f"plan would refuse: {wording.refusal_lines(found.refusal, args)[-1]}")
    return 0


def _screened(planner: Planner, mission: Mission, args: Namespace) -> Screening:
    start = None if mission.start == ROBOT else mission.start
    if not mission.waypoints and not mission.areas:
        placed = planner.screen(Mission([start], zones=mission.zones)).statuses if start else [None]
        return Screening(placed[0], [], [], None)
    search = pick(vars(args), SEARCH_OPTIONS)
    try:
        return interruptible(planner.screen, args.time_limit, mission, **search)
    except PlanningError as refusal:  # the rules do not go together, so show the places alone
        poses = [each.pose for each in mission.waypoints]
        bare = Mission(poses, start=start, zones=mission.zones, areas=mission.areas)
        return replace(interruptible(planner.screen, args.time_limit, bare), refusal=refusal)


def _summary(planner: Planner) -> dict[str, Any]:
    grid = planner.grid
    unknown, occupied = np.mean(grid.occupancy < 0), np.mean(grid.occupancy >= OCCUPIED)
    summary = {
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
    if graph := planner.graph:
        counts = {"nodes": len(graph.nodes), "edges": len(graph.edges)}
        counts |= {"closed_edges": len(planner.closed_edges), "chargers": len(graph.chargers)}
        summary["graph"] = counts
    return summary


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
    if counts := summary.get("graph"):
        print("graph: " + ", ".join(f"{n} {what.replace('_', ' ')}" for what, n in counts.items()))


def _print_places(
    kind: str, places: tuple[Waypoint, ...], statuses: list[WaypointStatus], args: Namespace
) -> None:
    if places:
        print(f"{kind:>8} {'x':>10} {'y':>10} {'yaw':>7}  {'status':11}  name")
    for index, place in enumerate(places):
        details = {o.name: v for o in DETAILS if (v := getattr(place, o.name)) != o.default}
        notes = [f"{key} {value}" for key, value in details.items() if key != "name"]
        if statuses and statuses[index].reason:
            notes.append(wording.of(statuses[index].reason, args))
        words = plain(f"{place.name} ({'; '.join(notes)})" if notes else place.name).strip()
        yaw = "any" if place.yaw is None else f"{place.yaw:.3f}"
        code = statuses[index].code.name if statuses else "-"
        print(f"{index:8} {place.x:10.3f} {place.y:10.3f} {yaw:>7}  {code:11}  {words}".rstrip())


def _print_rules(mission: Mission) -> None:
    names = [plain(name) or str(index) for index, name in enumerate(mission.names)]
    for before, after in mission.precedences:
        print(f"precedence: {names[before]} before {names[after]}")
    for pickup, drop_off, load in mission.parcels:
        source = "on board" if pickup is None else f"from {names[pickup]}"
        print(f"shipment: {load:g} {source} to {names[drop_off]}")
    for group in mission.groups:
        print(f"group: one of {', '.join(names[member] for member in group)}")
    for index, area in enumerate(mission.areas):
        where = f"a polygon of {len(area.polygon)} corners" if area.polygon else "all the floor"
        where = f"{len(area.swaths)} given swaths" if area.swaths else where
        print(f"{area_label(index, area)}: {where}, with a tool of {area.width:g} m")
    said = {o.name: v for o in MISSION_OPTIONS if (v := getattr(mission, o.name)) != o.default}
    said |= {"starts at": mission.start, "own zones": len(mission.zones) or None}
    for name, value in (said | {"frame_id": plain(mission.frame_id) or None}).items():
        if value is not None:
            print(f"{name}: {value}")
