"""The flags that say what is asked."""

import re
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..errors import ErrorCode, PlanningError
from ..formats.contents import NameIndex, with_groups
from ..formats.numbers import as_number
from ..graph.record import RouteGraph
from ..mission import Mission, Shipment, as_waypoints, passing_through
from ..support.options import MISSION_OPTIONS


def with_flags(mission: Mission, args: Namespace, graph: RouteGraph | None = None) -> Mission:
    """Precedences, shipments, groups and chargers add to the mission's. Other flags override it."""
    groups = enumerate((each.split(",") for each in args.groups), 1)
    waypoints, loads = with_groups(mission.waypoints, groups), loads_of(args)
    if len(loads) not in (0, len(waypoints)):
        message = f"there are {len(loads)} loads for {len(waypoints)} waypoints; give one for each"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    for index, load in enumerate(loads):
        waypoints[index] = replace(waypoints[index], load=load)
    chargers = as_waypoints([_pose("--chargers", each) for each in args.chargers], "--chargers")
    mission = replace(
        mission,
        waypoints=tuple(waypoints),
        start=_start(" ".join(args.start), graph) if args.start else mission.start,
        precedences=(*precedences_of(args, mission.names), *mission.precedences),
        shipments=(*mission.shipments, *_shipments(args, mission.names)),
        chargers=mission.chargers + chargers,
        **{o.name: getattr(args, o.name) for o in MISSION_OPTIONS if o.name in args.given},
    )
    return passing_through(mission) if args.pass_through else mission


def precedences_of(args: Namespace, names: Sequence[str]) -> list[tuple[int, int]]:
    index, rules = NameIndex(names), []
    for rule in args.precedences:
        chain = rule.split(":" if ":" in rule else ",")
        if len(chain) < 2:
            message = f"the precedence {rule!r} names one waypoint; write BEFORE:AFTER"
            raise PlanningError(ErrorCode.INVALID_PRECEDENCE, message)
        rules += list(pairwise(map(index.find, chain)))
    return rules


def polygon_of(args: Namespace) -> list[list[float]] | None:
    words = " ".join(args.polygon).split()
    return [_numbers("--polygon", each, "X,Y", [2]) for each in words] or None


def loads_of(args: Namespace) -> list[float]:
    return [load for text in args.loads for load in _numbers("--loads", text)]


def _shipments(args: Namespace, names: Sequence[str]) -> list[Shipment]:
    index, shipments = NameIndex(names), []
    for text in args.shipments:
        if len(parts := text.split(":")) not in (2, 3):
            message = f"--shipments has {text!r}; write PICKUP:DROP_OFF or PICKUP:DROP_OFF:LOAD"
            raise PlanningError(ErrorCode.INVALID_INPUT, message)
        pickup, drop_off = (index.find(each, "shipment") for each in parts[:2])
        (load,) = _numbers("--shipments", parts[2], "a load", [1]) if parts[2:] else [1.0]
        shipments.append(Shipment(pickup, drop_off, load))
    return shipments


def _start(text: str, graph: RouteGraph | None) -> tuple[float, ...]:
    is_pose = re.fullmatch(r"[-+.\deE]+([,\s]+[-+.\deE]+)+", text.strip())
    return graph.waypoint(text).pose if graph and not is_pose else _pose("--start", text)


def _pose(flag: str, text: str) -> tuple[float, ...]:
    return tuple(_numbers(flag, text, "X,Y[,YAW]", (2, 3)))


def _numbers(
    flag: str, text: str, form: str = "numbers with commas between", counts: Sequence[int] = ()
) -> list[float]:
    values = [as_number(each) for each in re.split(r"\s*,\s*|\s+", text.strip())]
    if None in values or (counts and len(values) not in counts):
        raise PlanningError(ErrorCode.INVALID_INPUT, f"{flag} has {text!r}; it must be {form}")
    return [value for value in values if value is not None]
