"""The latest grid on a topic."""

import time
from dataclasses import dataclass

from nav_msgs.msg import OccupancyGrid
from rclpy.serialization import deserialize_message

from ...errors import ErrorCode, PlanningError
from ...grid.gridmap import GridMap
from ...limits import Limits
from ..conversions import grid_from_message
from . import qos
from .process import WorkingNode

try:
    from rclpy.event_handler import SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import SubscriptionEventCallbacks


@dataclass
class _Received:
    content: bytes | tuple[GridMap, str]
    when: float


class GridInbox:
    """Keeps the bytes as they came, and reads them only when a call needs them."""

    def __init__(self, node: WorkingNode, topic: str, what: str) -> None:
        self._node, self._what = node, what
        self._latest: _Received | None = None
        # A latched subscription cannot hear a volatile publisher, and a volatile one misses what
        # was latched. The one that does not match would warn of that.
        self._subscriptions = [
            node.create_subscription(
                OccupancyGrid,
                topic,
                self._receive,
                profile,
                raw=True,
                event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
            )
            for profile in (qos.LATCHED, qos.VOLATILE)
        ]
        self.topic: str = node.resolve_topic_name(topic)

    def close(self) -> None:
        for subscription in self._subscriptions:
            self._node.destroy_subscription(subscription)

    def age(self) -> float | None:
        """Seconds since the latest grid came, if any has."""
        return None if self._latest is None else time.monotonic() - self._latest.when

    def read(self, timeout: float, limits: Limits) -> tuple[GridMap, str]:
        """The grid and its frame. Waits `timeout` for the first."""
        self._node.wait_until(lambda: self._latest, timeout)
        latest = self._latest
        if latest is None:
            cause = f"no {self._what} has been received on the topic {self.topic}"
            raise PlanningError(ErrorCode.NO_MAP, f"{cause}; publish one, or give it as a file")
        if isinstance(latest.content, bytes):
            message = deserialize_message(latest.content, OccupancyGrid)
            try:
                latest.content = grid_from_message(message, limits), message.header.frame_id
            except PlanningError as error:
                raise PlanningError(error.code, f"on {self.topic}, {error}") from None
        return latest.content

    def _receive(self, serialized: bytes) -> None:
        self._latest = _Received(serialized, time.monotonic())
