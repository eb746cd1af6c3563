"""`achci cover`: from a bare map to a sweep, or to a patrol that sees the floor."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any

from ..cover.area import Area
from ..errors import ErrorCode, PlanningError
from ..formats.source import Source
from ..formats.waypoint_output import layout_for, save_mission, save_stops
from ..mission import Mission
from ..planner import Planner
from . import inputs, printing, rules
from .plan import planned, print_result
from .progress import Progress
from .running import check_plot_name, interruptible

_STAGES = ("placing", "looking round", "choosing viewpoints")


def run(args: Namespace) -> int:
    if args.share is not None and args.sight is None:
        raise PlanningError(ErrorCode.INVALID_INPUT, "--share is of what is seen; give --sight")
    layout = None if args.output is None else layout_for(args.output)
    if layout == "csv" and args.sight is None:
        raise Source(args.output).refuse("a table cannot hold an area; write .yaml or .json")
    check_plot_name(args.plot)
    inputs.protect_inputs(args)
    mission = args.mission = rules.with_flags(Mission(), args)
    polygon = rules.polygon_of(args)
    if args.sight is None:
        mission = replace(mission, areas=(Area(polygon, width=args.width),))
    planner = inputs.planner_of(args, None)
    inputs.warn_of_no_size(args)
    if args.sight is not None:
        return _patrol(args, planner, mission, layout)
    plan = planned(args, planner, mission)
    if layout:
        save_mission(mission, args.output)
    print_result(args, plan, mission)
    return 0


def _patrol(args: Namespace, planner: Planner, mission: Mission, layout: str | None) -> int:
    asked: dict[str, Any] = {"polygon": rules.polygon_of(args), "start": mission.start}
    asked |= {} if args.share is None else {"share": args.share}
    with Progress(_STAGES) as progress:
        work = partial(planner.viewpoints, progress=progress.stage_ended, **asked)
        stops = interruptible(work, args.time_limit, args.sight)
    mission = args.mission = rules.with_flags(Mission(stops), args)
    plan = planned(args, planner, mission, stops.unseen)
    if layout:
        patrol = replace(mission, waypoints=tuple(mission.waypoints[at] for at in plan.order))
        if layout == "csv":
            save_stops(args.output, patrol, layout)
        else:
            save_mission(patrol, args.output)
    if not args.json:
        print(f"seen: {printing.percent(stops.seen)}, from {len(stops)} viewpoints")
    print_result(args, plan, mission, seen=stops.seen)
    return 0
