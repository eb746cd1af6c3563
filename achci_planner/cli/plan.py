"""`achci plan`, and the planning of `achci replay`."""

import os
import re
from argparse import Namespace
from dataclasses import dataclass
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..formats.maps import image_of, load_map
from ..formats.numbers import as_number
from ..formats.source import Source
from ..formats.waypoint_list import WaypointList, check_fits
from ..formats.waypoints import load_waypoints
from ..formats.zones import load_zones
from ..limits import Limits
from ..planner import Planner
from ..results import Plan
from ..support.options import FloorOptions, PlanOptions
from ..support.records import pick
from . import printing
from .running import check_plot_name, interruptible, precedences_of, warn_of_timeout


@dataclass(frozen=True)
class Job:
    planner: Planner
    waypoints: WaypointList
    settings: dict[str, Any]  # for Planner.plan
    plan: Plan


def run(args: Namespace) -> int:
    job = plan_files(args)
    if args.json:
        printing.print_json(vars(job.plan) | {"names": job.waypoints.names}, leave_out=["timings"])
    else:
        printing.print_plan(job.plan, job.waypoints.names)
    return 0


def plan_files(args: Namespace) -> Job:
    check_plot_name(args.plot)
    if len(args.keepout) > 1:
        raise PlanningError(ErrorCode.INVALID_INPUT, "--keepout takes one mask; merge them")
    limits = Limits.picked_from(vars(args))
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
        **pick(vars(args), FloorOptions.declared()),
    )
    _protect_images([args.map, *args.keepout], [args.plot, getattr(args, "gif", None)])
    settings = pick(vars(args), PlanOptions.declared())
    settings["precedences"] = precedences_of(args, waypoints.names) + waypoints.precedences
    if args.max_trip_cost is None:
        settings["max_trip_cost"] = waypoints.max_trip_cost
    settings["start"] = _pose(args.start) if args.start else None
    plan = interruptible(planner.plan, args.time_limit, waypoints.poses, **settings)
    warn_of_timeout(plan.timed_out)
    printing.warn_of_statuses(plan.statuses, waypoints.names)
    if args.plot:
        from .plots import plot_plan

        plot_plan(args.plot, planner, waypoints.poses, plan, waypoints.names)
    return Job(planner, waypoints, settings, plan)


def _pose(words: list[str]) -> list[float]:
    text = " ".join(words)
    values = [as_number(each) for each in re.split(r"\s*,\s*|\s+", text.strip())]
    if len(values) not in (2, 3) or None in values:
        raise PlanningError(ErrorCode.INVALID_INPUT, f"--start is {text!r}; it must be X,Y[,YAW]")
    return [value for value in values if value is not None]


def _protect_images(maps: list[str], outputs: list[str | None]) -> None:
    for output in (Source(each) for each in outputs if each):
        if os.path.isfile(output.path):
            # A map that came through a pipe cannot be read again.
            for image in (image_of(each) for each in maps if os.path.isfile(Source(each).path)):
                if image and image.path.samefile(output.path):
                    raise output.refuse("is the image of a map in this plan; choose another name")
