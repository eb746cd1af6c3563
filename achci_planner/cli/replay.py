"""`achci replay`."""

from argparse import Namespace

from ..errors import ErrorCode, PlanningError
from ..formats.source import Source
from ..sim.replay import drive_as_given, drive_plan, judge
from ..sim.robot import Robot
from ..sim.site import Site
from ..support import options
from ..support.records import pick
from ..support.text import LOGGER
from . import printing
from .plan import plan_files

_PLAN_FIELDS = ("order", "cost", "achci_cost", "length", "min_clearance", "duration")


def run(args: Namespace) -> int:
    Robot(**pick(vars(args), options.ROBOT))  # a bad flag is refused before the work
    if args.map_kind != "map":
        raise PlanningError(ErrorCode.INVALID_INPUT, "replay checks against a map, not a costmap")
    if args.gif and Source(args.gif).suffix != ".gif":
        raise Source(args.gif).refuse("an animation's name must end in .gif")
    planner, mission, plan = plan_files(args)
    floor = planner.with_zones(mission.zones).floor
    site = Site(floor.grid, floor.options, floor.zones, floor.keepout, floor.speed_mask)
    robot = Robot(floor.options.speed, floor.options.turn_rate, args.lookahead)
    motion = drive_plan(site, robot, plan, mission)
    report = judge(site, motion, mission, [status.moved for status in plan.statuses])
    given, refusal, search = None, None, pick(vars(args), options.SEARCH_OPTIONS)
    LOGGER.disabled = True  # the warnings of a tour that is only there for comparison would mislead
    try:
        given = drive_as_given(planner, site, robot, mission, **search)
    except PlanningError as error:
        refusal = error
    finally:
        LOGGER.disabled = False
    if refusal:
        LOGGER.warning("the given order cannot be driven: %s", refusal)
    if args.gif:
        from .animation import write_gif

        write_gif(args.gif, floor.grid, motion, plan.stops)
    if args.json:
        fields = {name: getattr(plan, name) for name in _PLAN_FIELDS}
        fields["given_order_distance"] = None if given is None else given.distance
        fields["given_order_time"] = None if given is None else given.duration
        printing.print_json(vars(report) | fields)
    else:
        print(report)
        if given is not None:
            print(f"in the given order: {given.distance:.1f} m in {given.duration:.0f} s")
        print("passed" if report.passed else "FAILED")
    return 0 if report.passed else 1
