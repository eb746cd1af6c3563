"""Asking the planner node for plans, and where things are on its map."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped

from ...errors import ErrorCode, PlanningError
from ...execution.endings import TourCode, TourError
from ...execution.obstacles import Polygon
from ...execution.world import Pose
from ...grid.zones import Zone
from ...mission import ROBOT, Mission, Waypoint
from ...results import Plan
from ...srv import Locate, PlanTour
from ...support.rotations import Transform
from ..conversions import error_from_reply, plan_from_reply, zone_from_message
from ..missions import stamped
from ..poses import to_transform
from ..request import make_request
from ..runtime import qos
from ..runtime.calls import call
from ..runtime.parameters import Values
from ..runtime.process import WorkingNode

_DISCOVERY_SECONDS = 2.0
_POSE_SECONDS = 0.08  # for which the robot's pose is not asked for again
_STALE_SECONDS = 2.0
Clocks = tuple[float, float]  # the steady one, and the node's, which may stand still or leap


class PlannerLink:
    """Waits for a planner that has no map or transform yet. Raises PlanningError."""

    def __init__(self, node: WorkingNode, values: Values, needs_pose: bool) -> None:
        self._node, self._timeout, self._needs_pose = node, values["timeout"], needs_pose
        self._service = node.resolve_service_name("plan_tour")
        self._plans = node.create_client(PlanTour, "plan_tour")
        self._locator = node.create_client(Locate, f"{self._service}/locate")
        self._pose: PoseWithCovarianceStamped | None = None
        self._pose_topic = values["pose_topic"]
        if topic := self._pose_topic:
            node.create_subscription(PoseWithCovarianceStamped, topic, self._on_pose, qos.LATCHED)
        self.map_frame = ""  # known from the first reply on
        self._robot: tuple[Pose | None, Clocks] = None, (-math.inf, -math.inf)
        self._stamp: tuple[Any, Clocks] = None, (0.0, 0.0)  # of its transform, and since when
        self.time_limit: float | None = None

    def plan(
        self, mission: Mission, with_path: bool, shown: bool, obstacles: Sequence[Polygon]
    ) -> tuple[Plan, list[Zone], bool]:
        """With all the zones that it is under, and whether it keeps to lanes."""
        how: Any = {"omit_path": not with_path, "quiet": not shown, "time_limit": self.time_limit}
        request = make_request(mission, obstacles=obstacles, **how)
        request.flat_path = True
        if mission.start == ROBOT and self._pose_topic:
            request.start_mode, request.start = request.START_AT_POSE, self._robot_from_topic()
        # Under follow_waypoints, a leg can do without the robot's pose.
        reply = self._ask(self._plans, request, awaits_transform=self._needs_pose or shown)
        if reply.error_code:
            raise error_from_reply(reply)
        self.map_frame = reply.path.header.frame_id
        return plan_from_reply(reply), list(map(zone_from_message, reply.zones)), reply.on_lanes

    def map_id(self) -> str:
        reply = self._ask(self._locator, Locate.Request(), awaits_transform=False)
        if reply.error_code not in (ErrorCode.NONE, ErrorCode.NO_TRANSFORM):
            raise PlanningError(ErrorCode(reply.error_code), reply.error_msg)
        self.map_frame = reply.pose.header.frame_id
        return str(reply.map_id)

    def await_robot(self) -> None:
        """Where a tour can do without a pose, it waits only for the topic to be discovered."""
        if self._pose_topic and self._needs_pose:
            self._robot_from_topic()
        elif self._pose_topic:
            self._node.wait_until(lambda: self._pose, _DISCOVERY_SECONDS)
        elif self._needs_pose:
            reply = self._ask(self._locator, Locate.Request(), awaits_transform=True)
            if reply.error_code:
                raise PlanningError(ErrorCode(reply.error_code), reply.error_msg)
        self._robot = self._locate_robot(), self._clocks()

    def robot(self) -> Pose | None:
        """On the map. None if that is not known now."""
        if max(self._since(self._robot[1])) > _POSE_SECONDS:
            self._robot = self._locate_robot(), self._clocks()
        return self._robot[0]

    def to_map(self) -> Callable[[PoseStamped, str], Transform]:
        """Each frame is looked up once, so poses in one that moves are fixed where they are now."""
        moves = {"": Transform(), self.map_frame: Transform()}

        def moved(pose: PoseStamped, what: str) -> Transform:
            if (frame := pose.header.frame_id) not in moves:
                reply = self._ask(self._locator, Locate.Request(frame_id=frame), True)
                if reply.error_code:
                    cause = f"{what}: {reply.error_msg} ({ErrorCode(reply.error_code).name})"
                    raise TourError(TourCode.PLANNING_FAILED, cause)
                moves[frame] = to_transform(reply.pose.pose)
            return moves[frame].apply(to_transform(pose.pose))

        return moved

    def pose_to_map(self) -> Callable[[Sequence[float], str], tuple[float, ...]]:
        """The same for (x, y) or (x, y, yaw), with its frame."""
        to_map = self.to_map()

        def moved(pose: Sequence[float], frame: str) -> tuple[float, ...]:
            return to_map(stamped([pose], frame)[0], "a stop").planar()[: len(pose)]

        return moved

    def in_map(self, mission: Mission) -> Mission:
        to_map, frame = self.pose_to_map(), mission.frame_id

        def moved(each: Waypoint) -> Waypoint:
            pose: Any = dict(zip(("x", "y", "yaw"), to_map(each.pose, frame), strict=False))
            return replace(each, **pose)

        return (
            mission
            if not frame
            else replace(
                mission,
                waypoints=tuple(map(moved, mission.waypoints)),
                chargers=tuple(map(moved, mission.chargers)),
                start=to_map(mission.start, frame)
                if isinstance(mission.start, tuple)
                else mission.start,
                frame_id="",
            )
        )

    def _ask(self, client: Any, request: Any, awaits_transform: bool) -> Any:
        node, waited = self._node, f"{self._service} within {self._timeout:g} s"
        passing = [ErrorCode.NO_MAP, *[ErrorCode.NO_TRANSFORM] * awaits_transform]
        end, told = time.monotonic() + self._timeout, False
        while True:
            if not self._wait_aloud(self._service, client.service_is_ready):
                raise _failed(f"no planner offered {waited}; start one")
            repeat = client is self._locator
            if (reply := call(node, client, request, self._timeout, repeat)) is None:
                raise _failed(f"no reply came from {waited}; raise timeout")
            if reply.error_code not in passing or time.monotonic() >= end:
                return reply
            if not told:
                code = ErrorCode(reply.error_code).name
                node.get_logger().info(f"waiting for the planner, which says {code}")
            told = True
            node.wait_until(lambda: False, 0.5)

    def _wait_aloud(self, name: str, ready: Callable[[], Any]) -> bool:
        """If it takes longer than discovery does, the log says what is awaited."""
        if self._node.wait_until(ready, quiet := min(_DISCOVERY_SECONDS, self._timeout)):
            return True
        self._node.get_logger().info(f"waiting for {name}, for up to {self._timeout:g} s")
        return self._node.wait_until(ready, self._timeout - quiet)

    def _locate_robot(self) -> Pose | None:
        frame, pose = "", Transform()
        if self._pose_topic:
            if (heard := self._pose) is None:
                return None
            frame, pose = heard.header.frame_id, to_transform(heard.pose.pose)
            if frame in ("", self.map_frame):
                return _finite(pose)
        request = Locate.Request(frame_id=frame, map_frame=self.map_frame)
        is_up = self._locator.service_is_ready()
        reply = call(self._node, self._locator, request, 1.0) if is_up else None
        if reply is None or reply.error_code:
            return None
        if (stamp := reply.pose.header.stamp) != self._stamp[0] or not (stamp.sec or stamp.nanosec):
            self._stamp = stamp, self._clocks()
        is_stale = min(self._since(self._stamp[1])) > _STALE_SECONDS
        return None if is_stale else _finite(to_transform(reply.pose.pose).apply(pose))

    def _clocks(self) -> Clocks:
        return time.monotonic(), self._node.seconds()

    def _since(self, then: Clocks) -> list[float]:
        return [abs(a - b) for a, b in zip(self._clocks(), then, strict=True)]

    def _robot_from_topic(self) -> PoseStamped:
        topic = self._node.resolve_topic_name(self._pose_topic)
        self._wait_aloud(topic, lambda: self._pose)
        if (pose := self._pose) is None:
            message = f"no pose has come on {topic}; publish one, latched"
            raise PlanningError(ErrorCode.NO_TRANSFORM, message)
        return PoseStamped(header=pose.header, pose=pose.pose.pose)

    def _on_pose(self, pose: PoseWithCovarianceStamped) -> None:
        self._pose = pose


def _finite(pose: Transform) -> Pose | None:
    return planar if all(map(math.isfinite, planar := pose.planar())) else None


def _failed(cause: str) -> TourError:
    return TourError(TourCode.PLANNING_FAILED, f"{cause} (TIMEOUT)")
