"""Asking the planner node for plans, and where things are on its map."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped

from ...errors import ErrorCode, PlanningError
from ...execution.endings import TourCode, TourError
from ...execution.obstacles import Polygon
from ...mission import ROBOT, Mission, Waypoint
from ...results import Plan
from ...srv import Locate, PlanTour
from ...support.rotations import Transform
from ..conversions import error_from_reply, plan_from_reply
from ..missions import stamped
from ..poses import to_transform
from ..request import make_request
from ..runtime import qos
from ..runtime.calls import call
from ..runtime.parameters import Values
from ..runtime.process import WorkingNode
from .actions import wait_aloud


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
        self.map_frame, self.has_one_way_zones = "", False  # known from the first reply on
        self.time_limit: float | None = None

    def plan(
        self, mission: Mission, with_path: bool, shown: bool, obstacles: Sequence[Polygon]
    ) -> Plan:
        how: Any = {"omit_path": not with_path, "quiet": not shown, "time_limit": self.time_limit}
        request = make_request(mission, obstacles=obstacles, **how)
        if mission.start == ROBOT and self._pose_topic:
            request.start_mode, request.start = request.START_AT_POSE, self._robot_from_topic()
        # Under follow_waypoints, a leg can do without the robot's pose.
        reply = self._ask(self._plans, request, awaits_transform=self._needs_pose or shown)
        if reply.error_code:
            raise error_from_reply(reply)
        self.map_frame = reply.path.header.frame_id
        self.has_one_way_zones = any(zone.one_way for zone in reply.zones)
        return plan_from_reply(reply)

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
            if not wait_aloud(node, self._service, client.service_is_ready, self._timeout):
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

    def _robot_from_topic(self) -> PoseStamped:
        topic = self._node.resolve_topic_name(self._pose_topic)
        wait_aloud(self._node, topic, lambda: self._pose, self._timeout)
        if (pose := self._pose) is None:
            message = f"no pose has come on {topic}; publish one, latched"
            raise PlanningError(ErrorCode.NO_TRANSFORM, message)
        return PoseStamped(header=pose.header, pose=pose.pose.pose)

    def _on_pose(self, pose: PoseWithCovarianceStamped) -> None:
        self._pose = pose


def _failed(cause: str) -> TourError:
    return TourError(TourCode.PLANNING_FAILED, f"{cause} (TIMEOUT)")
