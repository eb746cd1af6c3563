"""Calling the planner from a mission node."""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from nav_msgs.msg import OccupancyGrid
from rclpy.exceptions import InvalidHandle
from rclpy.executors import ExternalShutdownException, ShutdownException, SingleThreadedExecutor
from rclpy.node import Node
from rclpy.task import Future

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
from .conversions import END_MODES, error_from_reply, grid_to_message, zone_to_message
from .poses import stamped_poses
from .runtime.hidden import hidden_node

Request: TypeAlias = PlanTour.Request
Response: TypeAlias = PlanTour.Response
_NODE_DECIDES = Limits(max_waypoints=2**31 - 1)


class TourClient:
    """Calls the planner node with plain numbers.

    It spins a hidden node of its own, so it works whether or not `node` is spinning, and from
    inside a callback. Use it in a `with` block, or `close` it.

    Args:
        node: Your node.
        service: The planner's service, in the namespace of `node` and with its remappings.
    """

    def __init__(self, node: Node, service: str = "plan_tour") -> None:
        self._owner = node
        self.service: str = node.resolve_service_name(service)
        self._node = hidden_node(node, "tour_client")
        self._client = self._node.create_client(PlanTour, self.service)
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(self._node)
        self._thread = ThreadPoolExecutor(1)
        self._closed = threading.Event()

    def plan(
        self, waypoints: Any, *arguments: Any, timeout: float = 90.0, **keywords: Any
    ) -> Response:
        """Plan a tour, and return the reply.

        Args:
            waypoints: Rows of (x, y) or (x, y, yaw).
            arguments, keywords: The other arguments of `achci_planner.ros.client.make_request`.
            timeout: Seconds to wait, for the service and the reply together.

        Raises:
            PlanningError: With the reply's code and statuses, or with TIMEOUT.
        """
        return self._submit(make_request(waypoints, *arguments, **keywords), timeout).result()

    def plan_async(
        self, waypoints: Any, *arguments: Any, timeout: float = 90.0, **keywords: Any
    ) -> Future:
        """As `plan`, but returns an rclpy future. Its `result()` raises if the call failed."""
        future = Future()

        def finish(call: Any) -> None:
            if call.exception():
                future.set_exception(call.exception())
            else:
                future.set_result(call.result())
            if (executor := self._owner.executor) is not None and self._owner.context.ok():
                with suppress(InvalidHandle):  # the executor is shutting down
                    executor.create_task(lambda: None)  # on Humble, a mere wake-up ends no spin

        request = make_request(waypoints, *arguments, **keywords)
        self._submit(request, timeout).add_done_callback(finish)
        return future

    def close(self) -> None:
        """Calls that are under way fail with CANCELLED."""
        if not self._closed.is_set():
            self._closed.set()
            self._thread.submit(self._executor.shutdown)
            self._thread.submit(self._node.destroy_node)
            self._thread.shutdown(wait=False)

    def __enter__(self) -> "TourClient":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
        self._thread.shutdown()

    def _submit(self, request: Request, timeout: float) -> Any:
        checks.number("timeout", timeout, 0, above=True)
        if self._closed.is_set():
            raise PlanningError(ErrorCode.CANCELLED, "the client is closed; make a new one")
        return self._thread.submit(self._call, request, timeout, time.monotonic() + timeout)

    def _call(self, request: Request, timeout: float, end: float) -> Response:
        def spin_until(ready: Callable[[], bool], cause: str) -> None:
            while not (self._closed.is_set() or not self._node.context.ok()):
                if ready():
                    return
                if time.monotonic() >= end:
                    raise PlanningError(ErrorCode.TIMEOUT, cause)
                try:
                    self._executor.spin_once(timeout_sec=0.02)
                except (ExternalShutdownException, ShutdownException):
                    break
            raise PlanningError(ErrorCode.CANCELLED, "the client was closed, or ROS was shut down")

        waited = f"{self.service} within {timeout:g} s"
        spin_until(self._client.service_is_ready, f"no planner offered {waited}; start one")
        pending = self._client.call_async(request)
        try:
            spin_until(pending.done, f"no reply came from {waited}; raise timeout")
        finally:
            if not pending.done():
                self._client.remove_pending_request(pending)
        if (reply := pending.result()).error_code:
            raise error_from_reply(reply)
        return reply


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
