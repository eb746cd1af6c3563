"""What is asked: the one record that files, the command, messages and a running tour all carry."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Sequence, Sized
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar, Literal, cast

import numpy as np

from .cover.area import Area, checked_areas
from .errors import ErrorCode, PlanningError
from .grid.zones import Zone, checked_zones
from .support import checks
from .support.arrays import Pose, Poses
from .support.options import MISSION_OPTIONS, End, Objective
from .support.records import declared, option
from .tour.rules import Rule, checked_pairs, checked_rules

ROBOT: Literal["robot"] = "robot"
MAX_CHARGERS = 100  # cutting a tour into trips takes time by the square of their number


@dataclass(frozen=True)
class Waypoint:
    """A place to visit, or a charger. A bad value raises PlanningError.

    Attributes:
        x: Metres.
        y: Metres.
        yaw: The heading there, in radians. With None the robot keeps its heading of arrival.
        name: For rules, messages and pictures.
        wait: Seconds that the robot stays.
        task: What a running tour asks the action `do_task` to do there.
        load: What is picked up there. It counts against the capacity until the start is reached.
        group: Of the waypoints that share one, exactly one is visited.
        halt: False lets the robot pass at speed. Such a waypoint has no yaw, wait or task.
    """

    x: float
    y: float
    yaw: float | None = None
    _: KW_ONLY
    name: str = option("", "For rules, messages and pictures.")
    wait: float = option(0.0, "Seconds that the robot stays.", high=1e9)
    task: str = option("", "What a running tour asks do_task to do there.")
    load: float = option(0.0, "What is picked up there.")
    group: str = option("", "Of the waypoints that share one, exactly one is visited.")
    halt: bool = option(True, "False lets the robot pass at speed.")

    _must_be_finite: ClassVar[bool] = True

    def __post_init__(self) -> None:
        values = vars(self)
        if self._must_be_finite:
            for axis in ("x", "y") if self.yaw is None else ("x", "y", "yaw"):
                values[axis] = checks.number(axis, values[axis])
        for each in DETAILS:
            if values[each.name] is not each.default:
                values[each.name] = each.checked(values[each.name])
        if not self.halt and (self.yaw is not None or self.wait or self.task):
            message = "halt is false, but the robot has to halt for a yaw, a wait or a task"
            raise PlanningError(ErrorCode.INVALID_INPUT, f"{message}; leave those out")

    @property
    def pose(self) -> tuple[float, ...]:
        """(x, y), or (x, y, yaw) if it has a yaw."""
        return (self.x, self.y) if self.yaw is None else (self.x, self.y, self.yaw)


class _InvalidWaypoint(Waypoint):
    """A bare pose with NaN or infinity in it. A plan reports it as INVALID, and may skip it."""

    _must_be_finite = False


# What a waypoint has besides its pose. Messages, written files and the progress file follow this.
DETAILS = declared(Waypoint)


@dataclass(frozen=True)
class Shipment:
    """A parcel that is on board from one waypoint to another. Both are visited, or neither.

    Attributes:
        pickup: A waypoint's name or index, or None if the parcel is on board already.
        drop_off: A waypoint's name or index. A Mission keeps both as indices.
        load: It counts against the capacity, and is not unloaded at the start.
    """

    pickup: int | str | None
    drop_off: int | str
    load: float = 1.0

    def __post_init__(self) -> None:
        vars(self)["load"] = checks.number("a shipment's load", self.load, 0)


@dataclass(frozen=True, init=False)
class Mission:
    """Where to go, and by which rules. A bad value raises PlanningError.

    Change one with `dataclasses.replace`. Whether the rules fit the start, the end and each other's
    amounts is checked when it is planned, so a file may leave the range to a flag.

    Attributes:
        waypoints: Each a Waypoint, or a bare (x, y) or (x, y, yaw).
        start: A pose, or "robot" for where a node finds the robot. None plans from waypoint 0.
        end: "start", "anywhere", or "last" for the last waypoint.
        objective: "distance", or "time", under which costs and the range are seconds.
        skip_unreachable: Leave out bad waypoints instead of failing.
        precedences: Pairs (before, after), of names or indices. They are kept as indices.
        capacity: The most that the robot carries. It unloads at the start.
        max_trip_cost: The range: the robot is at the start or a charger within this cost.
        charge: The range left at the outset. None is all of it.
        chargers: Where the range is refilled, besides the start. Given as the waypoints are.
        zones: Added to the planner's own. They are in the map's frame.
        frame_id: The frame of all poses, for the nodes. Empty is the map's.
        keep_order: Visit the waypoints as listed. Chargers and returns are still added.
        shipments: Each a Shipment, or a bare (pickup, drop_off) or (pickup, drop_off, load).
        areas: Floor to sweep, beside the waypoints or without any.
    """

    waypoints: tuple[Waypoint, ...]
    start: tuple[float, ...] | Literal["robot"] | None
    end: End
    objective: Objective
    skip_unreachable: bool
    precedences: tuple[Rule, ...]
    capacity: float | None
    max_trip_cost: float | None
    charge: float | None
    chargers: tuple[Waypoint, ...]
    zones: tuple[Zone, ...]
    frame_id: str
    keep_order: bool
    shipments: tuple[Shipment, ...]
    areas: tuple[Area, ...]

    def __init__(
        self,
        waypoints: Sequence[Waypoint | Pose] | Poses = (),
        *,
        start: Waypoint | Pose | Literal["robot"] | None = None,
        end: End = "start",
        objective: Objective = "distance",
        skip_unreachable: bool = False,
        precedences: Iterable[Sequence[int | str]] = (),
        capacity: float | None = None,
        max_trip_cost: float | None = None,
        charge: float | None = None,
        chargers: Sequence[Waypoint | Pose] | Poses = (),
        zones: Iterable[Zone] = (),
        frame_id: str = "",
        keep_order: bool = False,
        shipments: Iterable[Shipment | Sequence[Any]] = (),
        areas: Iterable[Area] = (),
    ) -> None:
        given = locals()
        values = vars(self)
        values["waypoints"] = as_waypoints(waypoints, "waypoints")
        values["start"] = _checked_start(start)
        values.update({each.name: each.checked(given[each.name]) for each in MISSION_OPTIONS})
        values["precedences"] = self._checked_precedences(precedences)
        values["chargers"] = _checked_chargers(chargers)
        values["zones"] = checked_zones(zones)
        values["frame_id"] = checks.text("frame_id", frame_id)
        values["shipments"] = self._checked_shipments(shipments)
        values["areas"] = checked_areas(areas)
        checked_rules(self.precedences, len(self.waypoints), None, None, self.groups, self.parcels)

    @property
    def names(self) -> list[str]:
        """Of the waypoints."""
        return [each.name for each in self.waypoints]

    @property
    def groups(self) -> list[list[int]]:
        """The indices of the waypoints in each group."""
        members: dict[str, list[int]] = {}
        for index, each in enumerate(self.waypoints):
            if each.group:
                members.setdefault(each.group, []).append(index)
        return list(members.values())

    @property
    def parcels(self) -> list[tuple[int | None, int, float]]:
        """Each shipment's pick-up, drop-off and load."""
        return [cast(Any, (each.pickup, each.drop_off, each.load)) for each in self.shipments]

    def _checked_precedences(self, precedences: Any) -> tuple[Rule, ...]:
        if np.iterable(precedences) and not isinstance(precedences, np.ndarray):
            named = indices_by_name(self.names)
            precedences = [
                [_index_of(each, named, f"precedence {number}") for each in rule]
                if isinstance(rule, list | tuple)
                else rule
                for number, rule in enumerate(precedences)
            ]
        return tuple(checked_pairs(precedences, len(self.waypoints)))

    def _checked_shipments(self, shipments: Any) -> tuple[Shipment, ...]:
        if isinstance(shipments, str) or not np.iterable(shipments):
            raise _no_shipment("shipments, which must be a list,", shipments)
        named, checked = indices_by_name(self.names), []

        def index(reference: Any, what: str) -> int:
            found, code = _index_of(reference, named, what), ErrorCode.INVALID_PRECEDENCE
            return checks.integer(what, found, 0, len(self.waypoints) - 1, code=code)

        for number, each in enumerate(shipments):
            what = f"shipment {number}"
            if (
                isinstance(each, list | tuple | np.ndarray)
                and np.iterable(each)
                and 1 < len(each) < 4
            ):
                each = Shipment(*each)
            if not isinstance(each, Shipment):
                raise _no_shipment(what, each)
            pickup = None if each.pickup is None else index(each.pickup, f"the pickup of {what}")
            drop_off = index(each.drop_off, f"the drop_off of {what}")
            if pickup == drop_off:
                message = f"{what} is picked up and dropped off at waypoint {pickup}; drop it"
                raise PlanningError(ErrorCode.INVALID_PRECEDENCE, message)
            checked.append(Shipment(pickup, drop_off, each.load))
        return tuple(checked)


def as_waypoint(pose: Any, what: str, **details: Any) -> Waypoint:
    """From a bare pose, which need not be finite. A refusal speaks of it as `what`."""
    try:
        array = np.asarray(pose) if isinstance(pose, Sized) and len(pose) in (2, 3) else None
    except (TypeError, ValueError):
        array = None
    if array is None or array.ndim != 1 or array.dtype.kind not in "iuf":
        raise _no_pose(what, pose)
    values = array.astype(float).tolist()
    kind = Waypoint if all(map(math.isfinite, values)) else _InvalidWaypoint
    try:
        return kind(*values, **details)
    except PlanningError as error:
        raise PlanningError(error.code, f"{what}: {error}") from None


def as_waypoints(rows: Any, what: str) -> tuple[Waypoint, ...]:
    """From Waypoints and bare poses, which may be mixed."""
    if not checks.is_list(rows):
        raise _no_pose(f"{what}, which must be a list of poses,", rows)
    return tuple(
        row if isinstance(row, Waypoint) else as_waypoint(row, f"{what}[{index}]")
        for index, row in enumerate(rows)
    )


def passing_through(mission: Mission) -> Mission:
    """With every waypoint passed at speed that has no yaw, wait, task, load or shipment."""
    ends = {end for parcel in mission.parcels for end in parcel[:2]}
    waypoints = (
        each
        if each.yaw is not None or each.wait or each.task or each.load or index in ends
        else replace(each, halt=False)
        for index, each in enumerate(mission.waypoints)
    )
    return replace(mission, waypoints=tuple(waypoints))


def indices_by_name(names: Iterable[str]) -> dict[str, list[int]]:
    named: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        if name:
            named.setdefault(name, []).append(index)
    return named


def check_charger_count(count: int) -> None:
    if count > MAX_CHARGERS:
        cause = f"{count:,} chargers exceed the limit of {MAX_CHARGERS}"
        raise PlanningError(
            ErrorCode.LIMIT_EXCEEDED, f"{cause}; leave out those far from the stops"
        )


def _no_pose(what: str, value: object) -> PlanningError:
    message = f"{what} is {reprlib.repr(value)}; a pose is (x, y) or (x, y, yaw), in numbers"
    return PlanningError(ErrorCode.INVALID_INPUT, message)


def _no_shipment(what: str, value: object) -> PlanningError:
    message = f"{what} is {reprlib.repr(value)}; a shipment is (pickup, drop_off[, load])"
    return PlanningError(ErrorCode.INVALID_INPUT, message)


def _checked_start(start: Any) -> tuple[float, ...] | str | None:
    if isinstance(start, str):
        return checks.choice("start, if it is no pose,", start, [ROBOT])
    if start is None:
        return None
    return (start if isinstance(start, Waypoint) else as_waypoint(start, "start")).pose


def _checked_chargers(given: Any) -> tuple[Waypoint, ...]:
    if checks.is_list(given):
        check_charger_count(len(given))
    chargers = as_waypoints(given, "chargers")
    for index, charger in enumerate(chargers):
        for each in DETAILS:
            if each.name != "name" and getattr(charger, each.name) != each.default:
                cause = f"charger {index} has a {each.name}, but it is no waypoint"
                remedy = "list the place twice to have both"
                raise PlanningError(ErrorCode.INVALID_INPUT, f"{cause}; {remedy}")
    return chargers


def _index_of(reference: Any, named: dict[str, list[int]], rule: str) -> Any:
    """A name gives its waypoint's index. Anything else is left as it is."""
    if not isinstance(reference, str):
        return reference
    if len(meant := named.get(reference, [])) == 1:
        return meant[0]
    cause = "is no waypoint's name"
    if meant:
        cause = f"may mean waypoints {reprlib.repr(meant)}; give them distinct names"
    message = f"{reprlib.repr(reference)} in {rule} {cause}"
    raise PlanningError(ErrorCode.INVALID_PRECEDENCE, message)
