"""`achci plan`, and the planning of `achci replay`."""

import math
from argparse import Namespace
from dataclasses import replace
from functools import partial

from ..errors import ErrorCode, PlanningError
from ..formats.waypoint_output import layout_for, save_stops
from ..mission import Mission, Shipment, Waypoint
from ..planner import Planner
from ..results import Plan
from ..support.arrays import Mask
from ..support.options import SEARCH_OPTIONS
from ..support.records import pick
from ..support.text import LOGGER
from . import inputs, printing
from .progress import STAGES, WITH_AREAS, Progress
from .running import check_plot_name, interruptible, warn_of_timeout


def run(args: Namespace) -> int:
    if args.output is None and args.rviz:
        raise PlanningError(ErrorCode.INVALID_INPUT, "--rviz is a layout for --output; give both")
    layout = None if args.output is None else layout_for(args.output, args.rviz)
    _, mission, plan = plan_files(args)
    if layout:
        if mission.areas:
            LOGGER.warning("--output has only the ends of the swaths; --json has their paths")
        save_stops(args.output, _in_order(mission, plan), layout)
    print_result(args, plan, mission)
    return 0


def print_result(args: Namespace, plan: Plan, mission: Mission, **more: float) -> None:
    if args.json:
        legs = [{k: v for k, v in vars(leg).items() if k != "path"} for leg in plan.legs]
        printing.print_json(vars(plan) | {"legs": legs, "names": mission.names} | more, ["timings"])
    else:
        printing.print_plan(plan, mission)


def plan_files(args: Namespace) -> tuple[Planner, Mission, Plan]:
    check_plot_name(args.plot)
    inputs.protect_inputs(args)
    mission, file = inputs.mission_of(args)
    planner = inputs.planner_of(args, file)
    return planner, mission, planned(args, planner, mission)


def planned(
    args: Namespace, planner: Planner, mission: Mission, unseen: Mask | None = None
) -> Plan:
    """With its warnings and its picture."""
    search = pick(vars(args), SEARCH_OPTIONS)
    try:
        with Progress(WITH_AREAS if mission.areas else STAGES) as progress:
            work = partial(planner.plan, progress=progress.stage_ended, **search)
            plan = interruptible(work, args.time_limit, mission)
    except PlanningError as refusal:
        if args.plot and refusal.statuses:
            from .plots import plot_site

            try:
                title = f"no tour: {refusal.code.name}"
                plot_site(args.plot, planner, mission, refusal.statuses, title=title)
            except PlanningError as error:  # it must not hide why there is no tour
                LOGGER.warning("%s", error)
        raise
    warn_of_timeout(plan.timed_out)
    printing.warn_of_statuses(plan.statuses, mission.names)
    if args.plot:
        from .plots import plot_plan

        plot_plan(args.plot, planner, mission, plan, unseen)
    return plan


def _in_order(mission: Mission, plan: Plan) -> Mission:
    """Every pose to drive to. What the tour leaves out is left out of the rules too."""
    stops = []
    for stop in plan.stops:
        x, y, yaw = stop.pose
        name = "return" if stop.charger < 0 else f"charger {stop.charger}"
        call = Waypoint(x, y, name=name if stop.area is None else f"area {stop.area}")
        waypoint = call if stop.waypoint < 0 else mission.waypoints[stop.waypoint]
        heading = math.remainder(yaw, math.tau) if waypoint.halt else None
        stops.append(replace(waypoint, x=x, y=y, yaw=heading))
    at = {stop.waypoint: number for number, stop in enumerate(plan.stops)}
    rules = [(at[a], at[b]) for a, b in dict.fromkeys(mission.precedences) if a in at and b in at]
    for group in mission.groups:  # the member that is visited stands in for the others
        at |= {member: at[chosen] for chosen in group if chosen in at for member in group}
    shipments = [
        Shipment(None if pickup is None else at[pickup], at[drop_off], load)
        for pickup, drop_off, load in mission.parcels
        if drop_off in at
    ]
    return replace(
        mission,
        waypoints=tuple(stops),
        precedences=tuple(rules),
        shipments=tuple(shipments),
        start=None,
        end="start",
        skip_unreachable=False,
        areas=(),
    )
