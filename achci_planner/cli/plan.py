"""`achci plan`, and the planning of `achci replay`."""

from argparse import Namespace
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..formats.waypoint_list import WaypointList
from ..formats.waypoint_output import layout_for, save_waypoints
from ..planner import Planner
from ..results import Plan
from ..support.options import PlanOptions
from ..support.records import pick
from ..support.text import LOGGER
from . import inputs, printing, rules
from .ordered import in_order
from .progress import Progress
from .running import check_plot_name, interruptible, precedences_of, warn_of_timeout


@dataclass(frozen=True)
class Job:
    planner: Planner
    waypoints: WaypointList
    settings: dict[str, Any]  # for Planner.plan
    plan: Plan


def run(args: Namespace) -> int:
    layout = _layout(args)
    job = plan_files(args)
    if layout:
        used = {key: value for key, value in job.settings.items() if key in vars(job.waypoints)}
        save_waypoints(args.output, in_order(replace(job.waypoints, **used), job.plan), layout)
    if args.json:
        legs = [{k: v for k, v in vars(leg).items() if k != "path"} for leg in job.plan.legs]
        more = {"legs": legs, "names": job.waypoints.names}
        printing.print_json(vars(job.plan) | more, leave_out=["timings"])
    else:
        printing.print_plan(job.plan, job.waypoints.names)
    return 0


def plan_files(args: Namespace) -> Job:
    check_plot_name(args.plot)
    inputs.protect_inputs(args)
    waypoints = inputs.waypoints_of(args)
    planner = inputs.planner_of(args)
    inputs.check_waypoints_fit(args, waypoints, planner.grid)
    settings = _settings(args, waypoints)
    try:
        with Progress() as progress:
            work = partial(planner.plan, progress=progress.stage_ended)
            plan = interruptible(work, args.time_limit, waypoints.poses, **settings)
    except PlanningError as refusal:
        if args.plot and refusal.statuses:
            _plot_refusal(args.plot, planner, waypoints, refusal, settings["start"])
        raise
    warn_of_timeout(plan.timed_out)
    printing.warn_of_statuses(plan.statuses, waypoints.names)
    if args.plot:
        from .plots import plot_plan

        plot_plan(args.plot, planner, waypoints.poses, plan, waypoints.names, settings["chargers"])
    return Job(planner, waypoints, settings, plan)


def _layout(args: Namespace) -> str | None:
    if args.output is None and args.rviz:
        raise PlanningError(ErrorCode.INVALID_INPUT, "--rviz is a layout for --output; give both")
    return None if args.output is None else layout_for(args.output, args.rviz)


def _settings(args: Namespace, waypoints: WaypointList) -> dict[str, Any]:
    """The arguments of `Planner.plan`. Rules add up, and otherwise a flag overrides the file."""
    settings = pick(vars(args), PlanOptions.declared())
    settings["start"] = inputs.start_of(args)
    settings["precedences"] = precedences_of(args, waypoints.names) + waypoints.precedences
    settings["groups"] = rules.groups_of(args, waypoints.names) + waypoints.groups
    settings["chargers"] = waypoints.chargers + rules.chargers_of(args)
    settings["loads"] = rules.loads_of(args) or waypoints.loads
    settings["objective"] = args.objective or waypoints.objective or "distance"
    settings["names"], settings["waits"] = waypoints.names, waypoints.waits
    for name in ("max_trip_cost", "capacity", "charge"):
        if settings[name] is None:
            settings[name] = getattr(waypoints, name)
    return settings


def _plot_refusal(
    path: str,
    planner: Planner,
    waypoints: WaypointList,
    refusal: PlanningError,
    start: list[float] | None,
) -> None:
    from .plots import plot_site

    try:
        plot_site(
            path, planner, waypoints, refusal.statuses, start, f"no tour: {refusal.code.name}"
        )
    except PlanningError as error:  # it must not hide why there is no tour
        LOGGER.warning("%s", error)
