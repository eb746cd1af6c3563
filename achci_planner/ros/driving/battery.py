"""The level of the robot's battery."""

import math
import time

from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import BatteryState

from ...execution.endings import TourCode, TourError
from ..runtime.process import WorkingNode

_OVER_FULL = 1.2  # some gauges read a little over 1


class Battery:
    def __init__(self, node: WorkingNode, topic: str, timeout: float) -> None:
        self._node, self._timeout, self._topic = node, timeout, node.resolve_topic_name(topic)
        self._latest: tuple[BatteryState, float, float] | None = None
        node.create_subscription(BatteryState, topic, self._receive, qos_profile_sensor_data)

    def wait_for_news(self) -> None:
        self._node.wait_until(lambda: not self._is_silent(), self._timeout)

    def level(self) -> float:
        """From 0 to 1. Raises TourError if it is not known."""
        if self._latest is None or self._is_silent():
            raise self._error(f"has been silent for {self._timeout:g} s; check its publisher")
        state = self._latest[0]
        level = state.percentage
        if math.isnan(level) and state.capacity > 0:
            level = state.charge / state.capacity
        if math.isnan(level):
            raise self._error("gives neither percentage, nor charge and capacity")
        if not 0 <= level <= _OVER_FULL:
            raise self._error(f"gives a level of {level:g}; percentage has to run from 0 to 1")
        return min(float(level), 1.0)

    def _is_silent(self) -> bool:
        """By both clocks, since a simulation's may stand still or leap."""
        if self._latest is None:
            return True
        _, real, simulated = self._latest
        return min(time.monotonic() - real, abs(self._node.seconds() - simulated)) > self._timeout

    def _receive(self, state: BatteryState) -> None:
        self._latest = state, time.monotonic(), self._node.seconds()

    def _error(self, cause: str) -> TourError:
        return TourError(TourCode.BATTERY_FAILED, f"the battery topic {self._topic} {cause}")
