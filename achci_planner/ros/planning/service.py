"""From a request to a plan."""

import math
from dataclasses import dataclass
from typing import Any

from geometry_msgs.msg import Point, PoseStamped

from ...deadline import Deadline
from ...errors import ErrorCode, PlanningError
from ...graph.record import RouteGraph
from ...grid.gridmap import GridMap
from ...grid.zones import Zone, checked_obstacles
from ...mission import Mission, passing_through
from ...planner import Planner
from ...results import Plan
from ...srv import PlanTour
from ...support.options import SEARCH_OPTIONS, FloorOptions
from ...support.records import pick_from_ros
from ...support.rotations import Transform, about_z
from ...support.stopwatch import Stopwatch
from ...support.text import log_warnings
from ..conversions import corners_of, grid_from_message, is_empty, level_origin
from ..missions import check_message, read_mission
from ..poses import to_transform
from ..runtime.frames import Frames
from ..runtime.grid_inbox import GridInbox
from ..runtime.process import WorkingNode
from .settings import Settings


@dataclass(frozen=True)
class Answer:
    """`mission` and `waypoints` are in `frame`, the map's. `timings` are seconds by stage."""

    mission: Mission
    plan: Plan
    grid: GridMap
    frame: str
    waypoints: list[Transform]  # with their heights and tilts
    zones: tuple[Zone, ...]
    timings: dict[str, float]
    graph: RouteGraph | None = None
    closed_edges: tuple[int, ...] = ()


class TourService:
    """Keeps the prepared map for as long as the map, mask, zones and parameters stay the same."""

    def __init__(self, node: WorkingNode) -> None:
        self.maps = GridInbox(node, "map", "map")
        self.planner: Planner | None = None
        self.preparations = 0
        self.frames = Frames(node)
        self._prepared_for: dict[str, Any] = {}
        self._deadline = Deadline(math.inf)
        self._stopping = node.stopping

    def cancel(self) -> None:
        self._deadline.cancel()

    def answer(self, request: PlanTour.Request, settings: Settings) -> Answer:
        values, clock = settings.values, Stopwatch()
        _check(request, settings)
        obstacles = checked_obstacles(map(corners_of, request.obstacles))
        grid, frame = self._map(request, settings)
        masks = self._masks(frame, settings)
        mission, zones, waypoints = self._mission(request, frame, settings)
        zones += settings.zones
        clock.lap("inputs")

        seconds = request.time_limit or values["time_limit"] or math.inf
        self._deadline = deadline = Deadline(seconds)
        if self._stopping.is_set():
            deadline.cancel()
        planner = self._prepare(grid, masks, zones + obstacles, settings)
        clock.lap("preparing")
        search = pick_from_ros(values, SEARCH_OPTIONS)
        plan = planner.plan(mission, time_limit=deadline, **search)
        unused = _unused_fields(request)
        log_warnings(unused)
        plan.warnings.extend(unused)
        timings, lanes = clock.laps | plan.timings, (planner.graph, planner.closed_edges)
        return Answer(mission, plan, grid, frame, waypoints, zones, timings, *lanes)

    def _map(self, request: PlanTour.Request, settings: Settings) -> tuple[GridMap, str]:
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
        move = self.frames.lookup(frame, own_frame, f"the mask on {inbox.topic}", timeout)
        if move == Transform():
            return mask
        x, y, yaw = mask.origin
        origin = level_origin(move.apply(Transform((x, y, 0.0), about_z(yaw))))
        return GridMap(mask.occupancy, mask.resolution, origin)

    def _mission(
        self, request: PlanTour.Request, frame: str, settings: Settings
    ) -> tuple[Mission, tuple[Zone, ...], list[Transform]]:
        """Its zones come apart, since the planner is prepared with them."""
        timeout, moves, moved = settings.values["input_timeout"], {}, {}

        def to_map(stamped: PoseStamped, what: str) -> Transform:
            source, pose = stamped.header.frame_id or frame, to_transform(stamped.pose)
            if source not in moves:
                moves[source] = self.frames.lookup(frame, source, what, timeout)
            moved[id(stamped)] = pose if moves[source] == Transform() else moves[source].apply(pose)
            return moved[id(stamped)]

        fields = read_mission(request, to_map, settings.limits)
        if request.start_mode == PlanTour.Request.START_AT_ROBOT:
            base = settings.values["robot_base_frame"]
            robot = self.frames.lookup(frame, base, "the robot", timeout, recent=True)
            fields["start"] = robot.planar()[: 2 if request.start_any_yaw else 3]
        zones = fields.pop("zones", ())
        fields["frame_id"] = frame
        mission = Mission(**fields)
        mission = passing_through(mission) if settings.values["pass_through"] else mission
        return mission, zones, [moved[id(each)] for each in request.waypoints]

    def _prepare(
        self, grid: GridMap, masks: dict[str, Any], zones: tuple[Zone, ...], settings: Settings
    ) -> Planner:
        wanted = pick_from_ros(settings.robot, FloorOptions.declared())
        wanted |= masks | {"grid": grid, "zones": zones, "limits": settings.limits}
        wanted["graph"] = settings.graph
        if self.planner is None or wanted != self._prepared_for:
            self.planner, self._prepared_for = None, {}  # never two in memory at once
            self.planner, self._prepared_for = Planner(**wanted), wanted
            self.preparations += 1
        return self.planner


def _check(request: PlanTour.Request, settings: Settings) -> None:
    """What can be refused without waiting for a map or a transform."""
    check_message(request, settings.limits)
    polygons = [zone.polygon for zone in request.zones] + list(request.obstacles)
    settings.limits.check_zone_corners(sum(len(each.points) for each in polygons))
    if not request.waypoints and not request.areas:
        raise PlanningError(
            ErrorCode.NO_WAYPOINTS, "the request has no waypoints; give at least one"
        )


def _unused_fields(request: PlanTour.Request) -> list[str]:
    """Those that are filled in, but that another field turns off."""
    unused = [
        f"zone {index} has a heading, which is not used since its one_way is false"
        for index, zone in enumerate(request.zones)
        if zone.heading and not zone.one_way
    ]
    if (
        request.start_mode != PlanTour.Request.START_AT_POSE
        and request.start.pose.position != Point()
    ):
        unused.append("start is not used, since start_mode is not START_AT_POSE")
    return unused
