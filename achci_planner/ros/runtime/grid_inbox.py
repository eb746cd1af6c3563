"""The latest grid on a topic, with the updates that Nav2 sends for a costmap."""

import array
import threading
import time
from typing import Any

from nav_msgs.msg import OccupancyGrid
from rclpy.serialization import deserialize_message

from ...errors import ErrorCode, PlanningError
from ...grid.gridmap import GridMap
from ...limits import Limits
from ..conversions import grid_from_message
from . import qos
from .costmap_source import CostmapSource, apply_update
from .process import WorkingNode

try:
    from rclpy.event_handler import SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import SubscriptionEventCallbacks


class GridInbox:
    """Keeps the bytes as they came, and reads them only when a call or an update needs them.

    A latched costmap may have missed updates, so until a whole one has come live, Nav2 is asked for
    the present one.
    """

    def __init__(self, node: WorkingNode, topic: str, what: str) -> None:
        self._node, self._what, self._lock = node, what, threading.Lock()
        self._latest: bytes | OccupancyGrid | None = None
        self._as_read: tuple[GridMap, str] | None = None  # it shares the cells of `_latest`
        self._fingerprint, self._came_live = 0, False
        self._when: float | None = None
        self._is_current = self._hears_updates = False
        self._while_asking: list[Any] | None = None  # updates
        # A latched subscription cannot hear a volatile publisher, and a volatile one misses what
        # was latched. The one that does not match would warn of that.
        self._subscriptions = [
            node.create_subscription(
                OccupancyGrid,
                topic,
                self._receive_live if is_live else self._receive_latched,
                qos.VOLATILE if is_live else qos.LATCHED,
                raw=True,
                event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
            )
            for is_live in (False, True)
        ]
        self.topic: str = node.resolve_topic_name(topic)
        self.source = CostmapSource(node, self.topic, self._on_update)

    def close(self) -> None:
        self.source.close()
        for subscription in self._subscriptions:
            self._node.destroy_subscription(subscription)

    def age(self) -> float | None:
        """Seconds since the latest grid or update came, if any has."""
        return None if self._when is None else time.monotonic() - self._when

    def read(self, timeout: float, limits: Limits) -> tuple[GridMap, str]:
        """The grid and its frame. Waits `timeout` for the first."""
        self._node.wait_until(lambda: self._latest or self.source.is_offered(), timeout)
        if not self._is_current and self.source.is_offered():
            self._ask_for_the_present()
        return self.latest(limits)

    def latest(self, limits: Limits) -> tuple[GridMap, str]:
        """As `read`, without waiting or asking."""
        with self._lock:
            if self._latest is None:
                cause = f"no {self._what} has been received on the topic {self.topic}"
                message = f"{cause}; publish one, or give it as a file"
                raise PlanningError(ErrorCode.NO_MAP, message)
            if self._as_read is None:
                grid = self._message()
                try:
                    self._as_read = grid_from_message(grid, limits), grid.header.frame_id
                except PlanningError as error:
                    raise PlanningError(error.code, f"on {self.topic}, {error}") from None
            return self._as_read

    def _ask_for_the_present(self) -> None:
        with self._lock:
            self._while_asking, will_stay_current = [], self._hears_updates
        grid = self.source.fetch()
        with self._lock:
            updates, self._while_asking = self._while_asking, None
            if grid is None:
                self._warn(f"{self.source.service} did not answer")
            elif not self._is_current:
                # Those that the answer holds already are harmless: a later change has its own.
                fits = all(apply_update(grid, update) for update in updates)
                self._latest, self._as_read, self._when = grid, None, time.monotonic()
                self._is_current = will_stay_current and fits

    def _receive_live(self, serialized: bytes) -> None:
        self._receive(True, serialized)

    def _receive_latched(self, serialized: bytes) -> None:
        self._receive(False, serialized)

    def _receive(self, is_live: bool, serialized: bytes) -> None:
        with self._lock:
            # Both subscriptions hear a live grid, and an update to it may come between them.
            fingerprint = hash(serialized)
            if fingerprint != self._fingerprint or is_live == self._came_live:
                self._latest, self._as_read, self._fingerprint = serialized, None, fingerprint
                self._is_current, self._came_live = False, is_live
            self._is_current |= is_live
            self._when = time.monotonic()

    def _on_update(self, update: Any) -> None:
        with self._lock:
            self._when, self._hears_updates = time.monotonic(), True
            if self._while_asking is not None:
                self._while_asking.append(update)
            if self._latest is None:
                return
            grid = self._message()
            if self._as_read is not None:  # a plan may be using those cells
                grid.data, self._as_read = array.array("b", grid.data), None
            if not apply_update(grid, update) and self._is_current:
                self._is_current = False
                self._warn(f"an update does not fit the grid on {self.topic}")

    def _message(self) -> OccupancyGrid:
        if isinstance(self._latest, bytes):
            self._latest = deserialize_message(self._latest, OccupancyGrid)
        return self._latest

    def _warn(self, cause: str) -> None:
        self._node.get_logger().warning(f"{cause}, so the {self._what} may be out of date")
