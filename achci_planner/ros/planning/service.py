"""From a request to a plan."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

from geometry_msgs.msg import Point, PoseStamped

from ...deadline import Deadline
from ...errors import ErrorCode, PlanningError
from ...grid.gridmap import GridMap
from ...grid.zones import Zone, checked_obstacles, checked_zones
from ...missions.mission import check_charger_count
from ...msg import WaypointDetails
from ...planner import Planner
from ...results import Plan
from ...srv import PlanTour
from ...support import checks
from ...support.options import OBJECTIVES, PLAN_FIELDS, PLAN_PARAMETERS, FloorOptions
from ...support.records import pick_from_ros
from ...support.rotations import Transform, about_z
from ...support.stopwatch import Stopwatch
from ...support.text import log_warnings
from ..conversions import (
    END_MODES,
    corners_of,
    grid_from_message,
    groups_from_details,
    is_empty,
    level_origin,
    zone_from_message,
)
from ..poses import to_transform
from ..runtime.frames import Frames
from ..runtime.grid_inbox import GridInbox
from ..runtime.process import WorkingNode
from .settings import Settings

Request: TypeAlias = PlanTour.Request


@dataclass(frozen=True)
class Answer:
    """`waypoints` and `chargers` are in `frame`, the map's. `timings` are seconds by stage."""

    plan: Plan
    grid: GridMap
    frame: str
    waypoints: list[Transform]
    details: list[WaypointDetails]  # one for each waypoint
    zones: tuple[Zone, ...]
    timings: dict[str, float]
    chargers: list[Transform]


class TourService:
    """Keeps the prepared map for as long as the map, mask, zones and parameters stay the same."""

    def __init__(self, node: WorkingNode) -> None:
        self.maps = GridInbox(node, "map", "map")
        self.planner: Planner | None = None
        self.preparations = 0
        self._frames = Frames(node)
        self._prepared_for: dict[str, Any] = {}
        self._deadline = Deadline(math.inf)
        self._stopping = node.stopping

    def cancel(self) -> None:
        self._deadline.cancel()

    def answer(self, request: Request, settings: Settings) -> Answer:
        values, clock = settings.values, Stopwatch()
        _check(request, settings)
        zones = checked_zones(map(zone_from_message, request.zones)) + settings.zones
        obstacles = checked_obstacles(map(corners_of, request.obstacles))
        grid, frame = self._map(request, settings)
        masks = self._masks(frame, settings)
        waypoints, start, chargers = self._poses(request, frame, settings)
        clock.lap("inputs")

        seconds = request.time_limit or values["time_limit"] or math.inf
        self._deadline = deadline = Deadline(seconds)
        if self._stopping.is_set():
            deadline.cancel()
        planner = self._prepare(grid, masks, zones + obstacles, settings)
        clock.lap("preparing")
        details = list(request.details) or [WaypointDetails()] * len(waypoints)
        plan = planner.plan(
            [_planar(pose, each.any_yaw) for pose, each in zip(waypoints, details, strict=True)],
            start=None if start is None else _planar(start, request.start_any_yaw),
            end=next(end for end, mode in END_MODES.items() if mode == request.end_mode),
            precedences=[(rule.before, rule.after) for rule in request.precedences],
            groups=groups_from_details(request.details),
            loads=[each.load for each in request.details],
            chargers=[_planar(each, request.chargers_any_yaw) for each in chargers],
            time_limit=deadline,
            objective=OBJECTIVES[request.objective],
            names=[each.name for each in details],
            waits=[each.wait for each in details],
            **pick_from_ros(_fields_of(request), PLAN_FIELDS),
            **pick_from_ros(values, PLAN_PARAMETERS),
        )
        unused = _unused_fields(request)
        log_warnings(unused)
        plan.warnings.extend(unused)
        return Answer(
            plan, grid, frame, waypoints, details, zones, clock.laps | plan.timings, chargers
        )

    def _map(self, request: Request, settings: Settings) -> tuple[GridMap, str]:
        if not is_empty(request.map):
            grid = grid_from_message(request.map, settings.limits)
            frame = request.map.header.frame_id
        elif settings.map_file is not None:
            grid, frame = settings.map_file, ""
        else:
            grid, frame = self.maps.read(settings.values["input_timeout"], settings.limits)
        return grid, frame or settings.values["map_frame"]

    def _masks(self, frame: str, settings: Settings) -> dict[str, Any]:
        """As arguments of Planner."""
        masks: dict[str, Any] = {"keepout": settings.keepout, "speed_mask": settings.speed_mask}
        if settings.keepout_topic is not None:
            masks["keepout"] = self._mask(settings.keepout_topic, frame, settings)
        if settings.speed_info_topic is not None:
            inbox, meaning = settings.speed_info_topic.read(settings.values["input_timeout"])
            masks |= meaning | {"speed_mask": self._mask(inbox, frame, settings)}
        return masks

    def _mask(self, inbox: GridInbox, frame: str, settings: Settings) -> GridMap:
        """The latest, moved into the map's frame."""
        timeout = settings.values["input_timeout"]
        mask, own_frame = inbox.read(timeout, settings.limits)
        if not own_frame:
            return mask
        move = self._frames.lookup(frame, own_frame, f"the mask on {inbox.topic}", timeout)
        if move == Transform():
            return mask
        x, y, yaw = mask.origin
        origin = level_origin(move.apply(Transform((x, y, 0.0), about_z(yaw))))
        return GridMap(mask.occupancy, mask.resolution, origin)

    def _poses(
        self, request: Request, frame: str, settings: Settings
    ) -> tuple[list[Transform], Transform | None, list[Transform]]:
        """The waypoints, the start and the chargers."""
        timeout = settings.values["input_timeout"]
        moves: dict[str, Transform] = {}

        def in_map(stamped: PoseStamped, what: str) -> Transform:
            source, pose = stamped.header.frame_id or frame, to_transform(stamped.pose)
            if source not in moves:
                moves[source] = self._frames.lookup(frame, source, what, timeout)
            return pose if moves[source] == Transform() else moves[source].apply(pose)

        start = None
        if request.start_mode == Request.START_AT_POSE:
            start = in_map(request.start, "the start")
        elif request.start_mode == Request.START_AT_ROBOT:
            base = settings.values["robot_base_frame"]
            start = self._frames.lookup(frame, base, "the robot", timeout, recent=True)
        waypoints = [in_map(each, f"waypoint {i}") for i, each in enumerate(request.waypoints)]
        chargers = [in_map(each, f"charger {i}") for i, each in enumerate(request.chargers)]
        return waypoints, start, chargers

    def _prepare(
        self, grid: GridMap, masks: dict[str, Any], zones: tuple[Zone, ...], settings: Settings
    ) -> Planner:
        wanted = pick_from_ros(settings.robot, FloorOptions.declared())
        wanted |= masks | {"grid": grid, "zones": zones, "limits": settings.limits}
        if self.planner is None or wanted != self._prepared_for:
            self.planner, self._prepared_for = None, {}  # never two in memory at once
            self.planner, self._prepared_for = Planner(**wanted), wanted
            self.preparations += 1
        return self.planner


def _check(request: Request, settings: Settings) -> None:
    """What can be refused without waiting for a map or a transform."""
    checks.integer("start_mode", request.start_mode, 0, Request.START_AT_ROBOT)
    checks.integer("objective", request.objective, 0, len(OBJECTIVES) - 1)
    polygons = [zone.polygon for zone in request.zones] + list(request.obstacles)
    settings.limits.check_zone_corners(sum(len(each.points) for each in polygons))
    checks.integer("end_mode", request.end_mode, 0, max(END_MODES.values()))
    for option in PLAN_FIELDS:
        option.as_parameter().checked(getattr(request, option.name))
    checks.number("time_limit", request.time_limit, 0)
    settings.limits.check_waypoints(len(request.waypoints))
    check_charger_count(len(request.chargers))
    if len(request.details) not in (0, len(request.waypoints)):
        cause = f"there are {len(request.details)} details for {len(request.waypoints)} waypoints"
        raise PlanningError(ErrorCode.INVALID_INPUT, f"{cause}; give one for each, or none")
    if not request.waypoints:
        raise PlanningError(
            ErrorCode.NO_WAYPOINTS, "the request has no waypoints; give at least one"
        )


def _fields_of(request: Request) -> dict[str, Any]:
    return {name: getattr(request, name) for name in request.get_fields_and_field_types()}


def _unused_fields(request: Request) -> list[str]:
    """Those that are filled in, but that another field turns off."""
    unused = [
        f"zone {index} has a heading, which is not used since its one_way is false"
        for index, zone in enumerate(request.zones)
        if zone.heading and not zone.one_way
    ]
    if request.start_mode != Request.START_AT_POSE and request.start.pose.position != Point():
        unused.append("start is not used, since start_mode is not START_AT_POSE")
    return unused


def _planar(pose: Transform, any_yaw: bool) -> tuple[float, ...]:
    x, y, yaw = pose.planar()
    if not math.isfinite(pose.translation[2]):
        return x, y, math.nan  # which the planner refuses
    return (x, y) if any_yaw else (x, y, yaw)
