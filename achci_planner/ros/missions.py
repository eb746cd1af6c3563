"""A Mission in a message, and back. It is the same for a plan's request and a tour's goal."""

import math
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped

from ..errors import ErrorCode, PlanningError
from ..grid.zones import checked_zones
from ..limits import Limits
from ..mission import DETAILS, ROBOT, Mission, Waypoint, as_waypoint, check_charger_count
from ..msg import Precedence, Shipment, WaypointDetails
from ..support import checks
from ..support.options import ENDS, MISSION_OPTIONS, OBJECTIVES
from ..support.rotations import Transform
from ..support.text import plain
from .conversions import area_from_message, area_to_message, zone_from_message, zone_to_message
from .poses import stamped_poses

ToMap = Callable[[PoseStamped, str], Transform]  # is also told what the pose is, for a refusal
_PLAIN_OPTIONS = [each for each in MISSION_OPTIONS if not each.choices]
_COPIED = [each for each in DETAILS if each.name not in ("group", "halt")]  # those differ in form
_NO_DETAILS = WaypointDetails()


def write_mission(mission: Mission, message: Any) -> None:
    """Into a PlanTour request or a RunTour goal."""
    poses, message.details = waypoints_to_messages(mission.waypoints, mission.frame_id)
    setattr(message, _poses_field(message), poses)
    chargers = waypoints_to_messages(mission.chargers, mission.frame_id)
    message.chargers, message.charger_details = chargers
    message.precedences = [Precedence(before=a, after=b) for a, b in mission.precedences]
    message.shipments = [
        Shipment(pickup=pickup or 0, drop_off=drop_off, load=load, on_board=pickup is None)
        for pickup, drop_off, load in mission.parcels
    ]
    message.zones = [zone_to_message(zone) for zone in mission.zones]
    message.areas = [area_to_message(area) for area in mission.areas]
    message.end_mode = ENDS.index(mission.end)
    message.objective = OBJECTIVES.index(mission.objective)
    for option in _PLAIN_OPTIONS:
        if (value := getattr(mission, option.name)) is not None:
            setattr(message, option.name, value)
    if mission.charge == 0:  # in a message, 0 would mean a full charge
        message.charge = sys.float_info.min
    if mission.start == ROBOT:
        message.start_mode = message.START_AT_ROBOT
    elif mission.start is not None:
        message.start_mode, message.start_any_yaw = message.START_AT_POSE, len(mission.start) == 2
        message.start = stamped([mission.start], mission.frame_id)[0]


def read_mission(message: Any, to_map: ToMap, limits: Limits) -> dict[str, Any]:
    """The fields of a Mission in the map's frame, without those that the message leaves at zero."""
    check_message(message, limits)
    chargers = message.charger_details
    if getattr(message, "chargers_any_yaw", False) and not chargers:
        chargers = [WaypointDetails(any_yaw=True)] * len(message.chargers)
    poses = getattr(message, _poses_field(message))
    fields = {each.name: getattr(message, each.name) for each in _PLAIN_OPTIONS} | {
        "waypoints": waypoints_from_messages(poses, message.details, to_map),
        "chargers": waypoints_from_messages(message.chargers, chargers, to_map, "charger"),
        "precedences": [(each.before, each.after) for each in message.precedences],
        "shipments": [
            (None if each.on_board else each.pickup, each.drop_off, each.load)
            for each in message.shipments
        ],
        "zones": checked_zones(map(zone_from_message, message.zones)),
        "areas": [area_from_message(each, index) for index, each in enumerate(message.areas)],
        "end": message.end_mode and ENDS[message.end_mode],
        "objective": message.objective and OBJECTIVES[message.objective],
    }
    if message.start_mode == message.START_AT_POSE:
        fields["start"] = _planar(to_map(message.start, "the start"), message.start_any_yaw)
    return {name: value for name, value in fields.items() if value}


def check_message(message: Any, limits: Limits) -> None:
    """What can be refused without waiting for a map or a transform."""
    checks.integer("start_mode", message.start_mode, 0, max(message.START_AT_ROBOT, 1))
    checks.integer("objective", message.objective, 0, len(OBJECTIVES) - 1)
    checks.integer("end_mode", message.end_mode, 0, len(ENDS) - 1)
    for option in _PLAIN_OPTIONS:
        option.as_parameter().checked(getattr(message, option.name))
    checks.number("time_limit", message.time_limit, 0)
    limits.check_zone_corners(sum(len(each.polygon.points) for each in message.zones))
    limits.check_waypoints(len(getattr(message, _poses_field(message))))
    limits.check_zone_corners(sum(len(each.polygon.points) for each in message.areas))
    check_charger_count(len(message.chargers))


def waypoints_to_messages(
    waypoints: Sequence[Waypoint], frame: str
) -> tuple[list[PoseStamped], list[WaypointDetails]]:
    """There are no details if none has anything to tell."""
    groups, details = {"": 0}, []
    for each in waypoints:
        told = {o.name: value for o in _COPIED if (value := getattr(each, o.name)) != o.default}
        if "name" in told:
            told["name"] = plain(each.name)
        if each.group:
            told["group"] = groups.setdefault(each.group, len(groups))
        if not each.halt:
            told["pass_through"] = True
        if each.yaw is None:
            told["any_yaw"] = True
        details.append(told)
    poses = stamped([each.pose for each in waypoints], frame)
    return poses, [WaypointDetails(**each) for each in details] if any(details) else []


def waypoints_from_messages(
    poses: Sequence[PoseStamped],
    details: Sequence[WaypointDetails],
    to_map: ToMap,
    noun: str = "waypoint",
) -> list[Waypoint]:
    if len(details) not in (0, len(poses)):
        cause = f"there are {len(details)} details for {len(poses)} {noun}s"
        raise PlanningError(ErrorCode.INVALID_INPUT, f"{cause}; give one for each, or none")
    waypoints = []
    for index, pose in enumerate(poses):
        more, what = details[index] if details else _NO_DETAILS, f"{noun} {index}"
        told = {o.name: value for o in _COPIED if (value := getattr(more, o.name)) != o.default}
        if more.pass_through:
            told["halt"] = False
        planar = _planar(to_map(pose, what), more.any_yaw)
        waypoints.append(as_waypoint(planar, what, group=str(more.group or ""), **told))
    return waypoints


def stamped(poses: Sequence[Sequence[float]], frame: str) -> list[PoseStamped]:
    """With a yaw of 0 where a pose has none."""
    return stamped_poses(np.array([(*pose, 0.0)[:3] for pose in poses]).reshape(-1, 3), frame)


def _poses_field(message: Any) -> str:
    return "waypoints" if hasattr(message, "waypoints") else "poses"


def _planar(pose: Transform, any_yaw: bool) -> tuple[float, ...]:
    x, y, yaw = pose.planar()
    if not math.isfinite(pose.translation[2]):
        return x, y, math.nan  # which the planner refuses
    return (x, y) if any_yaw else (x, y, yaw)
