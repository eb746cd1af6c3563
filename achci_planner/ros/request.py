"""A request to the planner node, from plain numbers."""

from collections.abc import Iterable, Sequence
from typing import Literal, TypeAlias, TypedDict

from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import Header

from ..errors import ErrorCode, PlanningError
from ..grid.gridmap import GridMap
from ..grid.zones import Zone, checked_obstacles
from ..limits import Limits
from ..mission import Mission, Waypoint
from ..planning.arguments import mission_from
from ..srv import PlanTour
from ..support import checks
from ..support.arrays import Groups, Numbers, Pairs, Pose, Poses
from ..support.options import End, Objective
from .conversions import grid_to_message, zone_to_message
from .missions import write_mission

_NODE_DECIDES = Limits(max_waypoints=2**31 - 1)
Asked: TypeAlias = "Mission | Sequence[Waypoint | Pose] | Poses"
Start: TypeAlias = "Pose | Literal['robot'] | None"


class RequestKeywords(TypedDict, total=False):
    """The keyword-only arguments of `make_request`."""

    skip_unreachable: bool
    zones: Iterable[Zone]
    precedences: Pairs
    max_trip_cost: float | None
    time_limit: float | None
    frame_id: str
    start_frame_id: str | None
    grid: GridMap | OccupancyGrid | None
    groups: Groups
    loads: Numbers | None
    capacity: float | None
    chargers: Poses
    charge: float | None
    waits: Sequence[float] | None
    names: Sequence[str] | None
    omit_path: bool
    quiet: bool
    obstacles: Iterable[Poses]
    objective: Objective


def make_request(
    waypoints: Asked,
    start: Start = None,
    end: End = "start",
    *,
    skip_unreachable: bool = False,
    zones: Iterable[Zone] = (),
    precedences: Pairs = (),
    max_trip_cost: float | None = None,
    time_limit: float | None = None,
    frame_id: str = "",
    start_frame_id: str | None = None,
    grid: GridMap | OccupancyGrid | None = None,
    groups: Groups = (),
    loads: Numbers | None = None,
    capacity: float | None = None,
    chargers: Poses = (),
    charge: float | None = None,
    waits: Sequence[float] | None = None,
    names: Sequence[str] | None = None,
    omit_path: bool = False,
    quiet: bool = False,
    obstacles: Iterable[Poses] = (),
    objective: Objective = "distance",
) -> PlanTour.Request:
    """A request to the planner node.

    The arguments that are not listed here are as for `Mission` and `Planner.plan`.

    Args:
        time_limit: A safety deadline in seconds. None takes the node's.
        start_frame_id: The frame of `start`. None is `frame_id`.
        grid: A map to plan on instead of the node's.
        omit_path: Leave the path's poses out of the reply.
        quiet: Publish nothing: the call only asks what a tour would be.
        obstacles: Polygons to keep out of in this call. Unlike zones, Nav2 is not shown them.
    """
    frame_id = str(frame_id or "")
    mission = mission_from(locals(), _NODE_DECIDES)
    request = PlanTour.Request(
        omit_path=checks.flag("omit_path", omit_path),
        quiet=checks.flag("quiet", quiet),
        obstacles=[zone_to_message(each).polygon for each in checked_obstacles(obstacles)],
    )
    write_mission(mission, request)
    if start_frame_id is not None:
        request.start.header = Header(frame_id=str(start_frame_id))
    if time_limit is not None:
        request.time_limit = checks.number("time_limit", time_limit, 0, above=True)
    if isinstance(grid, GridMap):
        request.map = grid_to_message(grid, "")
    elif isinstance(grid, OccupancyGrid):
        request.map = grid
    elif grid is not None:
        message = f"grid is a {type(grid).__name__}; give a GridMap or an OccupancyGrid"
        raise PlanningError(ErrorCode.INVALID_MAP, message)
    return request
