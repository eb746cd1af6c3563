"""What each subcommand does."""

import logging
import os
import re
from argparse import Namespace
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeVar

from ..deadline import Deadline, as_deadline
from ..errors import ErrorCode, PlanningError
from ..formats.maps import image_of, load_map
from ..formats.matrices import load_instance
from ..formats.numbers import as_number
from ..formats.source import Source
from ..formats.waypoint_list import NameIndex, WaypointList, check_fits
from ..formats.waypoints import load_waypoints
from ..formats.zones import load_zones
from ..limits import Limits
from ..planner import Planner
from ..results import Plan
from ..sim.replay import drive_as_given, judge
from ..sim.robot import Robot
from ..support import options
from ..support.options import pick
from ..tour.matrix import checked_matrix
from ..tour.solver import solve
from . import printing

Result = TypeVar("Result")
_log = logging.getLogger("achci_planner")


@dataclass(frozen=True)
class _Job:
    planner: Planner
    waypoints: WaypointList
    settings: dict[str, Any]  # for Planner.plan
    plan: Plan


def run_plan(args: Namespace) -> int:
    job = _plan(args)
    if args.json:
        printing.print_json(vars(job.plan) | {"names": job.waypoints.names}, leave_out=["timings"])
    else:
        printing.print_plan(job.plan, job.waypoints.names)
    return 0


def run_solve(args: Namespace) -> int:
    _check_plot_name(args.plot)
    limits = Limits(max_waypoints=args.max_waypoints)
    instance = load_instance(args.file, limits)
    with Source(args.file).blamed():
        costs = checked_matrix(instance.costs, limits)
    settings = _tour_settings(args, [""] * len(costs))
    tour = _interruptible(
        solve, args.time_limit, costs, limits=limits, start=args.start, **settings
    )
    _warn_of_timeout(tour.timed_out)
    if args.plot:
        from .plots import plot_tour

        plot_tour(args.plot, instance, tour)
    if args.json:
        printing.print_json(vars(tour))
    else:
        printing.print_tour(tour)
    return 0


def run_replay(args: Namespace) -> int:
    robot = Robot(**pick(vars(args), options.ROBOT))
    if args.map_kind != "map":
        raise PlanningError(ErrorCode.INVALID_INPUT, "replay checks against a map, not a costmap")
    if args.gif and Source(args.gif).suffix != ".gif":
        raise Source(args.gif).refuse("an animation's name must end in .gif")
    job = _plan(args)
    grid, poses = job.planner.grid, job.waypoints.poses
    motion = robot.drive(job.plan.path)
    moved = [status.moved for status in job.plan.statuses]
    report = judge(grid, motion, poses, moved, args.robot_radius, args.allow_unknown)
    try:
        given = drive_as_given(job.planner, poses, robot, **job.settings)
    except PlanningError as error:
        given = None
        _log.warning("the given order cannot be driven: %s", error)
    if args.gif:
        from .animation import write_gif

        write_gif(args.gif, grid, motion, job.plan.stops)
    if args.json:
        fields = {
            name: getattr(job.plan, name) for name in ("order", "cost", "achci_cost", "length")
        }
        fields["given_order_distance"] = given and given.distance
        fields["given_order_time"] = given and given.duration
        printing.print_json(vars(report) | fields)
    else:
        printing.print_replay(report, given)
    return 0 if report.passed else 1


def _plan(args: Namespace) -> _Job:
    _check_plot_name(args.plot)
    if len(args.keepout) > 1:
        raise PlanningError(ErrorCode.INVALID_INPUT, "--keepout takes one mask; merge them")
    limits = Limits(**pick(vars(args), options.LIMITS))
    waypoints = load_waypoints(args.waypoints, limits)
    grid = load_map(args.map, limits)
    check_fits(waypoints, grid, Source(args.waypoints))
    if waypoints.frame_id.lstrip("/") not in ("", "map"):
        cause = f"is in the frame {waypoints.frame_id!r}, and the command knows only 'map'"
        raise Source(args.waypoints).refuse(f"{cause}; use the node, or remove frame_id")
    planner = Planner(
        grid,
        keepout=load_map(args.keepout[0], limits) if args.keepout else None,
        zones=[zone for path in args.zones for zone in load_zones(path)],
        limits=limits,
        **pick(vars(args), options.FLOOR),
    )
    _protect_images([args.map, *args.keepout], [args.plot, getattr(args, "gif", None)])
    settings = _tour_settings(args, waypoints.names)
    settings["precedences"] += waypoints.precedences
    if args.max_trip_cost is None:
        settings["max_trip_cost"] = waypoints.max_trip_cost
    settings |= {key: vars(args)[key] for key in ("skip_unreachable", "straighten", "path_spacing")}
    settings["start"] = args.start and _pose(args.start)
    plan = _interruptible(planner.plan, args.time_limit, waypoints.poses, **settings)
    _warn_of_timeout(plan.timed_out)
    printing.warn_of_statuses(plan.statuses, waypoints.names)
    if args.plot:
        from .plots import plot_plan

        plot_plan(args.plot, planner, waypoints.poses, plan, waypoints.names)
    return _Job(planner, waypoints, settings, plan)


def _tour_settings(args: Namespace, names: Sequence[str]) -> dict[str, Any]:
    index, rules = NameIndex(names), []
    for rule in args.precedences:
        chain = rule.split(":" if ":" in rule else ",")
        if len(chain) < 2:
            message = f"the precedence {rule!r} names one waypoint; write BEFORE:AFTER"
            raise PlanningError(ErrorCode.INVALID_PRECEDENCE, message)
        rules += list(pairwise(map(index.find, chain)))
    settings = {"end": args.end, "precedences": rules, "max_trip_cost": args.max_trip_cost}
    return settings | pick(vars(args), options.ORDER)


def _pose(words: list[str]) -> list[float]:
    text = " ".join(words)
    values = [as_number(each) for each in re.split(r"\s*,\s*|\s+", text.strip())]
    if len(values) not in (2, 3) or None in values:
        raise PlanningError(ErrorCode.INVALID_INPUT, f"--start is {text!r}; it must be X,Y[,YAW]")
    return [value for value in values if value is not None]


def _interruptible(
    work: Callable[..., Result], time_limit: float | None, *arguments: Any, **keywords: Any
) -> Result:
    """Python sees Ctrl-C only between calls into the kernels, so they run on another thread."""
    deadline: Deadline = as_deadline(time_limit)
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(work, *arguments, time_limit=deadline, **keywords).result()
        finally:
            deadline.cancel()


def _check_plot_name(path: str | None) -> None:
    if path is not None:
        from .plots import check_plot_name  # Matplotlib is slow to load

        check_plot_name(path)


def _protect_images(maps: list[str], outputs: list[str | None]) -> None:
    for output in (Source(each) for each in outputs if each):
        if os.path.isfile(output.path):
            # A map that came through a pipe cannot be read again.
            for image in (image_of(each) for each in maps if os.path.isfile(Source(each).path)):
                if image and image.path.samefile(output.path):
                    raise output.refuse("is the image of a map in this plan; choose another name")


def _warn_of_timeout(timed_out: bool) -> None:
    if timed_out:
        _log.warning("time_limit cut the improvement short; this is the best tour so far")
