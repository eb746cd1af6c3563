"""A request to the planner node, from plain numbers."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from nav_msgs.msg import OccupancyGrid

from ..errors import ErrorCode, PlanningError
from ..grid.gridmap import GridMap
from ..grid.zones import Zone, checked_obstacles, checked_zones
from ..limits import Limits
from ..missions.lists import as_poses, checked_names, checked_waits
from ..msg import Precedence, WaypointDetails
from ..srv import PlanTour
from ..support import checks
from ..support.arrays import Floats
from ..support.options import ENDS, OBJECTIVES, PLAN_FIELDS
from ..support.records import pick
from ..support.text import plain
from ..tour.constraints import checked_groups, checked_loads
from ..tour.rules import checked_pairs
from .conversions import END_MODES, grid_to_message, zone_to_message
from .poses import stamped_poses

Request: TypeAlias = PlanTour.Request
_NODE_DECIDES = Limits(max_waypoints=2**31 - 1)


def make_request(
    waypoints: Any,
    start: Sequence[float] | str | None = None,
    end: str = "start",
    *,
    skip_unreachable: bool = False,
    zones: Iterable[Zone] = (),
    precedences: Iterable[Sequence[int]] = (),
    max_trip_cost: float | None = None,
    time_limit: float | None = None,
    frame_id: str = "",
    start_frame_id: str | None = None,
    grid: GridMap | OccupancyGrid | None = None,
    groups: Iterable[Iterable[int]] = (),
    loads: Any = None,
    capacity: float | None = None,
    chargers: Any = (),
    charge: float | None = None,
    waits: Sequence[float] | None = None,
    names: Sequence[str] | None = None,
    omit_path: bool = False,
    quiet: bool = False,
    obstacles: Iterable[Any] = (),
    objective: str = "distance",
) -> Request:
    """A request to the planner node.

    Args:
        waypoints: Rows of (x, y, yaw), or of (x, y) where any heading will do.
        start: A pose, "robot" for where tf2 has the robot, or None for waypoint 0.
        end: "start", "anywhere", or "last" for the last waypoint.
        skip_unreachable: Leave out bad waypoints instead of failing.
        zones: Added to the node's own.
        precedences: Pairs of waypoints (before, after).
        max_trip_cost: The range: the robot is at the start or a charger within this cost.
        time_limit: A safety deadline in seconds. None takes the node's.
        frame_id: The frame of `waypoints` and `chargers`. Empty is the map's.
        start_frame_id: The frame of `start`. None is `frame_id`.
        grid: A map to plan on instead of the node's.
        groups: Lists of waypoints. Exactly one of each is visited.
        loads: What is picked up at each waypoint.
        capacity: The most that the robot carries. It unloads at the start.
        chargers: Poses where the range is refilled, besides the start.
        charge: The range left at the outset. None is all of it.
        waits: Seconds at each waypoint.
        names: One for each waypoint, for messages and markers.
        omit_path: Leave the path's poses out of the reply, which is then much quicker.
        quiet: Publish nothing: the call only asks what a tour would be.
        obstacles: Polygons to keep out of in this call. Unlike zones, Nav2 is not shown them.
        objective: "distance", or "time", under which `cost` and the range are seconds.
    """
    fields = pick(locals(), PLAN_FIELDS)
    poses = as_poses(waypoints, "waypoints", _NODE_DECIDES)
    stations = as_poses(chargers, "chargers", _NODE_DECIDES)
    request = Request(
        waypoints=_stamped(poses, frame_id),
        details=_details(poses, names, waits, groups, loads),
        omit_path=checks.flag("omit_path", omit_path),
        end_mode=END_MODES[checks.choice("end", end, ENDS)],
        zones=[zone_to_message(zone) for zone in checked_zones(zones)],
        chargers=_stamped(stations, frame_id),
        chargers_any_yaw=bool(len(stations) and np.isnan(stations[:, 2]).all()),
        objective=OBJECTIVES.index(checks.choice("objective", objective, OBJECTIVES)),
        quiet=checks.flag("quiet", quiet),
        obstacles=[zone_to_message(each).polygon for each in checked_obstacles(obstacles)],
    )
    for before, after in checked_pairs(precedences, max(len(request.waypoints), 1)):
        request.precedences.append(Precedence(before=before, after=after))
    for option in PLAN_FIELDS:
        if (value := option.checked(fields[option.name])) is not None:
            setattr(request, option.name, value)
    if charge is not None:  # in a request, 0 would mean a full charge
        request.charge = max(request.charge, sys.float_info.min)
    if time_limit is not None:
        request.time_limit = checks.number("time_limit", time_limit, 0, above=True)
    if isinstance(start, str):
        checks.choice("start, if it is no pose,", start, ["robot"])
        request.start_mode = Request.START_AT_ROBOT
    elif start is not None:
        frame = frame_id if start_frame_id is None else start_frame_id
        request.start_mode = Request.START_AT_POSE
        pose = as_poses([start], "start", _NODE_DECIDES)
        request.start, request.start_any_yaw = _stamped(pose, frame)[0], bool(np.isnan(pose[0, 2]))
    if isinstance(grid, GridMap):
        request.map = grid_to_message(grid, "")
    elif isinstance(grid, OccupancyGrid):
        request.map = grid
    elif grid is not None:
        message = f"grid is a {type(grid).__name__}; give a GridMap or an OccupancyGrid"
        raise PlanningError(ErrorCode.INVALID_MAP, message)
    return request


def _stamped(poses: Floats, frame: str) -> list[Any]:
    yaws = np.nan_to_num(poses[:, 2])
    return stamped_poses(np.column_stack([poses[:, :2], yaws]), str(frame or ""))


def _details(
    poses: Floats, names: Sequence[str] | None, waits: Any, groups: Any, loads: Any
) -> list[WaypointDetails]:
    """One for each waypoint, or none if there is nothing to tell."""
    count = len(poses)
    members = checked_groups(groups, max(count, 1), None, None)
    group_of = {each: number for number, group in enumerate(members, 1) for each in group}
    columns: dict[str, list[Any]] = {
        "name": [plain(name) for name in checked_names(names, count)],
        "any_yaw": np.isnan(poses[:, 2]).tolist(),
        "wait": checked_waits(waits, count),
        "load": checked_loads(loads, count) or [0.0] * count,
        "group": [group_of.get(index, 0) for index in range(count)],
    }
    if not any(map(any, columns.values())):
        return []
    rows = zip(*columns.values(), strict=True)
    return [WaypointDetails(**dict(zip(columns, row, strict=True))) for row in rows]
