"""The command's arguments."""

import argparse
import re
from collections.abc import Iterable
from typing import Any

from .._core import __version__
from ..limits import Limits
from ..support import options
from ..support.options import FloorOptions, TourOptions
from ..support.records import Option

Flags = argparse._ActionsContainer  # a parser, or one of its groups

_OF_ROBOT = (
    "robot_radius",
    "footprint",
    "nav2_params",
    "clearance",
    "speed",
    "turn_rate",
    "acceleration",
    "turn_acceleration",
    "approach_time",
    "turn_approach_time",
    "xy_goal_tolerance",
    "yaw_goal_tolerance",
    "steer_angle",
    "lookahead",
)
_TIME_LIMIT = Option("time_limit", None, "A safety deadline.", unset="none", metavar="SECONDS")
# Flags with several values, and what such a value looks like.
_NUMBERS = re.compile(r"[-+.,\d][-+.,\deE ]*")
_LISTS = {
    "--start": _NUMBERS,
    "--chargers": _NUMBERS,
    "--loads": _NUMBERS,
    "--polygon": _NUMBERS,
    "--groups": re.compile(r"(?!--).*,.*"),
    "--shipments": re.compile(r"(?!--).*:.*"),
    "--precedences": re.compile(r"(?!--).*[:,].*"),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        # No abbreviations, since a flag added later would break those in people's scripts.
        super().__init__(allow_abbrev=False, **keywords)


def parse_arguments(words: Iterable[str]) -> argparse.Namespace:
    """Values of `_LISTS` are tied to their flag first. argparse would take the files that follow
    for more of them, and the -1,2 of `--start -1,2` for a flag."""
    tied: list[str] = []
    flag = ""
    for word in words:
        if flag and _LISTS[flag].fullmatch(word):
            if tied[-1] == flag:
                tied.pop()
            tied.append(f"{flag}={word}")
        else:
            flag = word if word in _LISTS else ""
            tied.append(word)
    args = make_parser().parse_args(tied)
    given = {word[2:].partition("=")[0].replace("-", "_") for word in tied if word[:2] == "--"}
    typed = [word.partition("=")[2] if word[:2] == "--" else word for word in tied]
    # The last three are for messages. `mission` is set once it is read.
    vars(args).update(given=given, flags=set(vars(args)), words=typed, mission=None)
    return args


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="achci",
        description="Order waypoints on an occupancy grid and plan the path between them.",
        epilog="Exit status: 0 for a tour, 1 for none possible or a failed replay, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"achci {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    _add_edit_arguments(commands.add_parser("edit", help="draw a mission on a map, in the browser"))

    show = commands.add_parser(
        "show",
        help="print and draw the files as they are read, and what plan would refuse",
        description="Give a map, a waypoint file, or both.",
    )
    _add_map_arguments(show, "WAYPOINTS", nargs="?")

    plan = commands.add_parser("plan", help="plan a tour of waypoints on a map")
    add = _add_map_arguments(plan, "WAYPOINTS").add_argument
    stops = "Write the stops to drive, in order, with returns and chargers, as .csv, .yaml or .json"
    add("--output", metavar="FILE", help=f"{stops}. To keep a mission, Python has save_mission.")
    add("--rviz", action="store_true", help="Write --output as Nav2's RViz panel loads it.")

    _add_cover_arguments(commands.add_parser("cover", help="sweep a map's floor, or see all of it"))

    solve = commands.add_parser("solve", help="order the nodes of a cost matrix")
    solve.add_argument("file", metavar="FILE", help="TSPLIB, CVRPLIB, CSV or .npy")
    solve.add_argument(
        "--start", type=int, default=0, help="The first node, from 0. 0 is a CVRPLIB file's depot."
    )
    _add_rule_lists(solve)
    _add_options(solve, [*TourOptions.declared(), _TIME_LIMIT, Limits.declared()[0]])
    _add_result_arguments(solve)

    replay = commands.add_parser(
        "replay", help="plan, drive a simulated robot, and check the drive"
    )
    add = _add_map_arguments(replay, "SCENARIO", robot=options.ROBOT).add_argument
    add("--gif", metavar="FILE", help="Write an animation of the drive.")

    mask = commands.add_parser("mask", help="write keep-out zones as a mask for Nav2")
    mask.add_argument("map", metavar="MAP", help="the map whose cells the mask gets")
    _add_options(mask, [each for each in options.SITE if each.name in ("zones", "keepout")])
    mask.add_argument(
        "--output", required=True, metavar="FILE", help="The mask's .yaml. Its .pgm goes beside it."
    )
    mask.add_argument("--json", action="store_true", help="Print the result as one JSON object.")
    return parser


def _add_map_arguments(
    parser: argparse.ArgumentParser, waypoints: str, robot: Iterable[Option] = (), **how: Any
) -> Flags:
    """`robot` replace the planner's options of those names. Returns the group of output flags."""
    parser.usage = f"%(prog)s MAP {waypoints} [flags]"
    parser.add_argument("map", metavar="MAP", help="map_server YAML or MAPF .map")
    parser.add_argument("waypoints", metavar=waypoints, help="CSV, YAML, JSON or MAPF .scen", **how)
    groups = _planner_options(parser, robot)
    _add_options(parser.add_argument_group("the robot"), groups["the robot"])
    note = "Precedences, shipments, groups and chargers add to the file's. The others override it."
    rules = parser.add_argument_group("the mission", note)
    rules.add_argument(
        "--start", action="append", metavar="X,Y[,YAW]", help="Start here instead of at waypoint 0."
    )
    _add_rule_lists(rules, on_map=True)
    _add_options(rules, [*options.MISSION_OPTIONS, options.PASS_THROUGH, options.COLUMNS])
    _add_options(parser.add_argument_group("the site"), groups["the site"])
    output = parser.add_argument_group("output")
    _add_result_arguments(output)
    _add_options(parser.add_argument_group("the search"), [*groups["the search"], _TIME_LIMIT])
    _add_options(parser.add_argument_group("limits"), groups["limits"])
    parser.set_defaults(objective=None)
    return output


def _add_cover_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s MAP (--width METRES | --sight METRES) [flags]"
    parser.add_argument("map", metavar="MAP", help="map_server YAML or MAPF .map")
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--width", type=float, metavar="METRES", help="Sweep the floor with a tool this wide.")
    add("--sight", type=float, metavar="METRES", help="Patrol with a sensor that sees this far.")
    add = parser.add_argument
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    add("--share", type=float, metavar="SHARE", help="How much to see. Default: 0.99.")
    add("--polygon", metavar="X,Y", help="The corners of the part to cover.", **several)
    add("--start", action="append", metavar="X,Y[,YAW]", help="Default: in the largest part.")
    add("--chargers", metavar="X,Y[,YAW]", help="Where the range is refilled too.", **several)
    apply = [
        each for each in options.MISSION_OPTIONS if each.name not in ("capacity", "keep_order")
    ]
    _add_options(parser, [*apply, options.PASS_THROUGH, _TIME_LIMIT])
    add("--output", metavar="FILE", help="Write the mission, as .yaml or .json.")
    _add_result_arguments(parser)
    for title, group in _planner_options(parser).items():
        _add_options(parser.add_argument_group(title), group)
    parser.set_defaults(precedences=[], groups=[], loads=[], shipments=[])


def _add_edit_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [MAP [MISSION]] [flags]"
    add = parser.add_argument
    add("map", metavar="MAP", nargs="?", help="map_server YAML or MAPF .map. Default: an example.")
    new = "which need not exist yet. Default: mission.yaml."
    add("waypoints", metavar="MISSION", nargs="?", help=f"Any waypoint file, {new}")
    add("--no-browser", action="store_true", help="Only print the page's address.")
    _add_options(parser, [*options.SERVER, options.COLUMNS])
    for title, group in _planner_options(parser).items():
        _add_options(parser.add_argument_group(title), group)
    parser.set_defaults(json=False)


def _planner_options(parser: Flags, robot: Iterable[Option] = ()) -> dict[str, list[Option]]:
    """By the titles of their groups. `parser` is given their `defaults`."""
    floor = {each.name: each for each in (*FloorOptions.declared(), *robot)}
    parser.set_defaults(defaults={name: each.default for name, each in floor.items()})
    site = floor | {each.name: each for each in options.SITE}
    body = [site.pop(name) for name in _OF_ROBOT if name in site]
    search = [*options.SEARCH_OPTIONS, site.pop("search"), site.pop("threads")]
    limits = list(Limits.declared())
    return {"the robot": body, "the site": [*site.values()], "the search": search, "limits": limits}


def _add_result_arguments(parser: Flags) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="Print the result as one JSON object.")
    add("--plot", metavar="FILE", help="Draw the result, as .png, .jpg, .svg or .pdf.")


def _add_rule_lists(parser: Flags, on_map: bool = False) -> None:
    def add(flag: str, metavar: str, text: str) -> None:
        parser.add_argument(
            flag, nargs="+", action="extend", default=[], metavar=metavar, help=text
        )

    add("--precedences", "A:B", "Visit A some time before B, each an index or a name.")
    add("--groups", "A,B", "Visit exactly one of A, B and so on, each an index or a name.")
    add("--loads", "LOAD", "What is picked up at each waypoint, in their order.")
    if on_map:
        add("--shipments", "A:B[:LOAD]", "Carry a load, by default 1, from A to B.")
        add("--chargers", "X,Y[,YAW]", "Where the range is refilled, besides the start.")


def _add_options(parser: Flags, some: Iterable[Option]) -> None:
    for option in some:
        flag, default = "--" + option.name.replace("_", "-"), option.default
        how: dict[str, Any]
        if isinstance(default, bool):
            how = {"action": argparse.BooleanOptionalAction if default else "store_true"}
        elif option.choices:
            how = {"choices": option.choices}
        elif option.metavar == "FILE":  # a list, so that a second file cannot displace the first
            default, how = [], {"action": "append", "metavar": "FILE"}
        elif option.reader:
            how = {"metavar": option.metavar}
        else:
            how = {"type": float if default is None else type(default), "metavar": option.metavar}
        shown = f" Default: {option.unset or default}."
        if isinstance(default, bool | list) or default == "":
            shown = ""
        parser.add_argument(flag, default=default, help=option.description + shown, **how)
