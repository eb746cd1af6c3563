"""Where the robot was last seen. `doubt` says why that may not be where it is, or is empty."""

import math
import time
from typing import Any

from geometry_msgs.msg import Pose, PoseWithCovarianceStamped
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.task import Future

from ...srv import Locate
from ..poses import to_transform
from ..runtime import qos

_ASK_SECONDS = 0.2
_STALE_SECONDS = 1.5
_DRIVING_SECONDS = 3.0


class PoseFromPlanner:
    """From tf2. Its stamp has to advance, which can be told under any clock."""

    def __init__(self, node: Node) -> None:
        self.latest: list[float] | None = None
        self._client = node.create_client(
            Locate, f"{node.resolve_service_name('plan_tour')}/locate"
        )
        self._pending: Future | None = None
        self._asked = self._answered = self._advanced = -math.inf
        self._error, self._frame, self._stamp = "", "", None
        node.create_timer(_ASK_SECONDS, self._ask, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def doubt(self, driving_since: float) -> str:
        limit = time.monotonic() - _STALE_SECONDS
        if self._answered < limit:
            return "the planner does not say where the robot is"
        if self._advanced < limit and not self._error:
            return "the robot's pose is not being updated"
        return self._error

    def _ask(self) -> None:
        if self._pending is not None and not self._pending.done():
            if time.monotonic() < self._asked + _STALE_SECONDS:
                return
            self._client.remove_pending_request(self._pending)
        self._pending, self._asked = None, time.monotonic()
        if self._client.service_is_ready():
            self._pending = self._client.call_async(Locate.Request(map_frame=self._frame))
            self._pending.add_done_callback(self._hear)

    def _hear(self, future: Future) -> None:
        reply, now = future.result(), time.monotonic()
        header = reply.pose.header
        self._answered, self._error = now, reply.error_msg
        self._frame = "" if reply.error_code else header.frame_id
        if not reply.error_code:
            if header.stamp != self._stamp or header.stamp.sec == header.stamp.nanosec == 0:
                self._advanced = now  # a static transform has a stamp of zero
            self.latest, self._stamp = _planar(reply.pose.pose), header.stamp


class PoseFromTopic:
    """AMCL is silent while the robot stands, so silence counts only during a drive."""

    def __init__(self, node: Node, topic: str) -> None:
        self.latest: list[float] | None = None
        self._node, self._topic, self._heard = node, node.resolve_topic_name(topic), -math.inf
        node.create_subscription(PoseWithCovarianceStamped, topic, self._hear, qos.LATCHED)

    def doubt(self, driving_since: float) -> str:
        if self.latest is None:
            return f"no pose has come on {self._topic}"
        if time.monotonic() > max(driving_since, self._heard) + _DRIVING_SECONDS:
            return f"the robot should be driving, but no new pose comes on {self._topic}"
        return (
            "" if self._node.count_publishers(self._topic) else f"nothing publishes {self._topic}"
        )

    def _hear(self, message: Any) -> None:
        self.latest, self._heard = _planar(message.pose.pose), time.monotonic()


def _planar(pose: Pose) -> list[float] | None:
    values = [round(each, 3) for each in to_transform(pose).planar()]
    return values if all(map(math.isfinite, values)) else None
