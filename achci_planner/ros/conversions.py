"""Between the library's types and the messages of PlanTour."""

import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise, repeat

import numpy as np
from geometry_msgs.msg import Point, Point32, Polygon
from nav_msgs.msg import OccupancyGrid

from ..cover.area import Area, Line
from ..errors import ErrorCode, PlanningError
from ..grid.gridmap import GridMap
from ..grid.zones import Zone
from ..limits import Limits
from ..mission import Mission
from ..msg import Area as AreaMessage
from ..msg import Swath as SwathMessage
from ..msg import TightPlace as TightPlaceMessage
from ..msg import WaypointStatus as StatusMessage
from ..msg import Zone as ZoneMessage
from ..results import Leg, Plan, Stop, TightPlace
from ..srv import PlanTour
from ..status import Status, WaypointStatus
from ..support.arrays import Floats
from ..support.rotations import Transform, tilt_of
from ..support.text import plain
from .poses import planar_pose, planar_rows, stamped_poses, to_transform

_FIGURES = ("cost", "achci_cost", "length", "min_clearance", "duration", "covered")


def is_empty(grid: OccupancyGrid) -> bool:
    return not (len(grid.data) or grid.info.width or grid.info.height)


def grid_from_message(message: OccupancyGrid, limits: Limits) -> GridMap:
    """The result shares the message's cells."""
    info = message.info
    limits.check_cells(info.width * info.height)
    if len(message.data) != info.width * info.height:
        cause = f"the map has {len(message.data):,} values for {info.width} x {info.height} cells"
        raise PlanningError(ErrorCode.INVALID_MAP, f"{cause}; send one for each")
    cells = np.frombuffer(message.data, dtype=np.int8).reshape(info.height, info.width)
    return GridMap(cells, as_written(info.resolution), level_origin(to_transform(info.origin)))


def level_origin(origin: Transform) -> tuple[float, float, float]:
    if tilt_of(origin.rotation) > 0.01:
        cause = f"the map's origin is tilted by {tilt_of(origin.rotation):.3g} rad"
        raise PlanningError(ErrorCode.INVALID_MAP, f"{cause}; it may turn about z only")
    return origin.planar()


def grid_to_message(grid: GridMap, frame: str) -> OccupancyGrid:
    message = OccupancyGrid(data=array.array("b", grid.occupancy.tobytes()))
    message.header.frame_id = frame
    info = message.info
    info.width, info.height, info.resolution = grid.width, grid.height, grid.resolution
    info.origin = planar_pose(grid.origin)
    return message


def corners_of(polygon: Polygon) -> list[tuple[float, float]]:
    return [(as_written(point.x), as_written(point.y)) for point in polygon.points]


def zone_from_message(message: ZoneMessage) -> Zone:
    return Zone(
        corners_of(message.polygon),
        keep_out=message.keep_out,
        one_way=message.heading if message.one_way else None,
        cost_factor=message.cost_factor or 1.0,
        name=message.name,
    )


def zone_to_message(zone: Zone) -> ZoneMessage:
    message = ZoneMessage(
        name=plain(str(zone.name)), keep_out=zone.keep_out, cost_factor=zone.cost_factor
    )
    message.polygon.points = [Point32(x=x, y=y) for x, y in np.asarray(zone.polygon).tolist()]
    message.one_way, message.heading = zone.one_way is not None, zone.one_way or 0.0
    return message


def area_from_message(message: AreaMessage, index: int) -> Area:
    swaths = [[(point.x, point.y) for point in each.points] for each in message.swaths]
    polygon = corners_of(message.polygon) or None
    try:
        return Area(polygon, width=message.width, name=message.name, swaths=swaths)
    except PlanningError as error:
        raise PlanningError(error.code, f"area {index}: {error}") from None


def area_to_message(area: Area) -> AreaMessage:
    return AreaMessage(
        name=plain(area.name),
        polygon=Polygon(points=[Point32(x=x, y=y) for x, y in area.polygon or ()]),
        width=area.width,
        swaths=[swath_to_message(each) for each in area.swaths],
    )


def swath_to_message(line: Line) -> SwathMessage:
    return SwathMessage(points=[Point(x=x, y=y) for x, y in line])


def statuses_to_messages(statuses: Sequence[WaypointStatus]) -> list[StatusMessage]:
    made = {
        each: StatusMessage(code=int(each.code), moved=float(each.moved), reason=each.reason)
        for each in set(statuses)
    }
    return [made[each] for each in statuses]


def plan_to_reply(
    plan: Plan,
    mission: Mission,
    waypoints: Sequence[Transform],
    zones: Sequence[Zone],
    frame: str,
) -> PlanTour.Response:
    """With a path that has its frame, but no poses yet."""
    reply = PlanTour.Response(
        order=plan.order,
        stops=stamped_poses(np.array([stop.pose for stop in plan.stops]), frame),
        stop_waypoints=[stop.waypoint for stop in plan.stops],
        stop_chargers=[stop.charger for stop in plan.stops],
        stop_path_indices=[stop.path_index for stop in plan.stops],
        statuses=statuses_to_messages(plan.statuses),
        timed_out=bool(plan.timed_out),
        warnings=plan.warnings,
        tight_places=[TightPlaceMessage(**vars(each)) for each in plan.tight_places],
        zones=[zone_to_message(zone) for zone in zones],
        stop_arrivals=[float(stop.arrival) for stop in plan.stops],
        leg_costs=[leg.cost for leg in plan.legs],
        leg_lengths=[leg.length for leg in plan.legs],
        leg_durations=[leg.duration for leg in plan.legs],
        leg_nodes=[node for leg in plan.legs for node in leg.nodes],
        leg_node_counts=[len(leg.nodes) for leg in plan.legs],
        stop_passed=[not stop.halt for stop in plan.stops],
        leg_sweeping=[leg.sweeping for leg in plan.legs],
        stop_areas=[-1 if stop.area is None else stop.area for stop in plan.stops],
        **{name: float(getattr(plan, name)) for name in _FIGURES},
    )
    reply.path.header.frame_id = frame
    for stop, stamped in zip(plan.stops, reply.stops, strict=True):
        if stop.waypoint >= 0:  # planning is planar, but a stop keeps its height and quaternion
            (_, _, stamped.pose.position.z), rotation = waypoints[stop.waypoint]
            if mission.waypoints[stop.waypoint].yaw is not None:
                turn = stamped.pose.orientation
                turn.x, turn.y, turn.z, turn.w = rotation
    return reply


def path_from_reply(reply: PlanTour.Response) -> Floats:
    """Rows of (x, y, yaw), from either form of the path."""
    return np.array(reply.path_xy_yaw or planar_rows(reply.path.poses)).reshape(-1, 3)


def plan_from_reply(reply: PlanTour.Response) -> Plan:
    """After `omit_path`, the paths are empty."""
    path, ends = path_from_reply(reply), list(reply.stop_path_indices)
    poses = [(x, y, yaw) for x, y, yaw in planar_rows(reply.stops).tolist()]
    halts = [not each for each in reply.stop_passed] or [True] * len(poses)
    areas = [None if each < 0 else each for each in reply.stop_areas] or [None] * len(poses)
    details = reply.stop_chargers, reply.stop_arrivals, halts, areas
    stops = map(Stop, reply.stop_waypoints, poses, ends, *details)
    spans = pairwise([0, *ends][-len(reply.leg_costs) - 1 :])
    paths = (path[first : last + 1] for first, last in spans)
    figures = reply.leg_costs, reply.leg_lengths, reply.leg_durations
    legs = list(map(Leg, *figures, paths, reply.leg_sweeping or repeat(False)))
    nodes = iter(reply.leg_nodes)
    for index, count in enumerate(reply.leg_node_counts):
        legs[index] = replace(legs[index], nodes=tuple(islice(nodes, count)))
    return Plan(
        order=list(reply.order),
        path=path,
        stops=list(stops),
        statuses=_statuses_of(reply),
        timings={},
        tight_places=[TightPlace(at.x, at.y, at.gap, at.turning) for at in reply.tight_places],
        legs=legs,
        **{name: getattr(reply, name) for name in (*_FIGURES, "timed_out", "warnings")},
    )


def error_to_reply(error: PlanningError) -> PlanTour.Response:
    return PlanTour.Response(
        error_code=int(error.code),
        error_msg=error.message,
        statuses=statuses_to_messages(error.statuses),
    )


def error_from_reply(reply: PlanTour.Response) -> PlanningError:
    return PlanningError(ErrorCode(reply.error_code), reply.error_msg, _statuses_of(reply))


def _statuses_of(reply: PlanTour.Response) -> list[WaypointStatus]:
    return [WaypointStatus(Status(each.code), each.moved, each.reason) for each in reply.statuses]


def as_written(value: float) -> float:
    """The shortest decimal that gives this float32, so that 0.05 means the same as in a file."""
    return float(str(np.float32(value)))
