"""`achci replay`."""

from argparse import Namespace

from ..errors import ErrorCode, PlanningError
from ..formats.source import Source
from ..sim.replay import drive_as_given, judge
from ..sim.robot import Robot
from ..support import options
from ..support.records import pick
from ..support.text import LOGGER
from . import printing
from .plan import plan_files


def run(args: Namespace) -> int:
    robot = Robot(**pick(vars(args), options.ROBOT))
    if args.map_kind != "map":
        raise PlanningError(ErrorCode.INVALID_INPUT, "replay checks against a map, not a costmap")
    if args.gif and Source(args.gif).suffix != ".gif":
        raise Source(args.gif).refuse("an animation's name must end in .gif")
    job = plan_files(args)
    grid, poses = job.planner.grid, job.waypoints.poses
    motion = robot.drive(job.plan.path)
    moved = [status.moved for status in job.plan.statuses]
    report = judge(
        grid, motion, poses, moved, args.robot_radius, args.allow_unknown, job.settings["groups"]
    )
    try:
        given = drive_as_given(job.planner, poses, robot, **job.settings)
    except PlanningError as error:
        given = None
        LOGGER.warning("the given order cannot be driven: %s", error)
    if args.gif:
        from .animation import write_gif

        write_gif(args.gif, grid, motion, job.plan.stops)
    if args.json:
        fields = {
            name: getattr(job.plan, name) for name in ("order", "cost", "achci_cost", "length")
        }
        fields["given_order_distance"] = None if given is None else given.distance
        fields["given_order_time"] = None if given is None else given.duration
        printing.print_json(vars(report) | fields)
    else:
        printing.print_replay(report, given)
    return 0 if report.passed else 1
