"""`achci replay`."""

from argparse import Namespace

from ..errors import ErrorCode, PlanningError
from ..formats.source import Source
from ..sim.replay import drive_as_given, drive_plan, judge
from ..sim.robot import Motion, Robot
from ..sim.site import Site
from ..support import options
from ..support.records import pick
from ..support.text import LOGGER
from . import printing
from .plan import Job, plan_files

_PLAN_FIELDS = ("order", "cost", "achci_cost", "length", "min_clearance", "duration")


def run(args: Namespace) -> int:
    Robot(**pick(vars(args), options.ROBOT))  # a bad flag is refused before the work
    if args.map_kind != "map":
        raise PlanningError(ErrorCode.INVALID_INPUT, "replay checks against a map, not a costmap")
    if args.gif and Source(args.gif).suffix != ".gif":
        raise Source(args.gif).refuse("an animation's name must end in .gif")
    job = plan_files(args)
    floor, poses = job.planner.floor, job.waypoints.poses
    grid, site = (
        floor.grid,
        Site(floor.grid, floor.options, floor.zones, floor.keepout, floor.speed_mask),
    )
    robot = Robot(floor.options.speed, floor.options.turn_rate, args.lookahead)
    motion = drive_plan(site, robot, job.plan, job.waypoints.waits)
    moved = [status.moved for status in job.plan.statuses]
    report = judge(site, motion, poses, moved, job.settings["groups"])
    given = _in_the_given_order(job, site, robot)
    if args.gif:
        from .animation import write_gif

        write_gif(args.gif, grid, motion, job.plan.stops)
    if args.json:
        fields = {name: getattr(job.plan, name) for name in _PLAN_FIELDS}
        fields["given_order_distance"] = None if given is None else given.distance
        fields["given_order_time"] = None if given is None else given.duration
        printing.print_json(vars(report) | fields)
    else:
        printing.print_replay(report, given)
    return 0 if report.passed else 1


def _in_the_given_order(job: Job, site: Site, robot: Robot) -> Motion | None:
    LOGGER.disabled = True  # the warnings of a tour that is only there for comparison would mislead
    try:
        return drive_as_given(job.planner, site, robot, job.waypoints.poses, **job.settings)
    except PlanningError as error:
        refusal = error
    finally:
        LOGGER.disabled = False
    LOGGER.warning("the given order cannot be driven: %s", refusal)
    return None
