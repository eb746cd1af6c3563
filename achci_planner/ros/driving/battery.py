"""The level of the robot's battery."""

import math
import time

from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import BatteryState

from ...execution.endings import TourCode, TourError
from ..runtime.parameters import Values
from ..runtime.process import WorkingNode

_OVER_FULL = 1.2  # some gauges read a little over 1


class Battery:
    def __init__(self, node: WorkingNode, values: Values) -> None:
        self._node, self._timeout, topic = node, values["battery_timeout"], values["battery_topic"]
        self._topic, self._scale = node.resolve_topic_name(topic), values["battery_scale"]
        self._latest: tuple[BatteryState, float, float] | None = None
        node.create_subscription(BatteryState, topic, self._receive, qos_profile_sensor_data)

    def level(self) -> float:
        """From 0 to 1. Raises TourError if it is not known."""
        # After this process has been held up, the news may be a moment behind.
        if self._is_silent() and not self._node.wait_until(lambda: not self._is_silent(), 0.5):
            raise self._error(f"has been silent for {self._timeout:g} s; check its publisher")
        if math.isnan(level := self.latest()):
            raise self._error("gives neither percentage, nor charge and capacity")
        if not 0 <= level <= 1:
            raise self._error(f"gives a level of {level:g} times a full one; check battery_scale")
        return level

    def latest(self) -> float:
        """NaN if it is not known."""
        if self._latest is None or self._is_silent():
            return math.nan
        state = self._latest[0]
        level = state.percentage / (self._scale or 1.0)
        if math.isnan(level) and state.capacity > 0:
            level = state.charge / state.capacity
        return 1.0 if 1 < level <= _OVER_FULL else float(level)

    def _is_silent(self) -> bool:
        """By both clocks, since a simulation's may stand still or leap."""
        if self._latest is None:
            return True
        _, real, simulated = self._latest
        return min(time.monotonic() - real, abs(self._node.seconds() - simulated)) > self._timeout

    def _receive(self, state: BatteryState) -> None:
        if not self._scale and state.percentage > _OVER_FULL:  # some robots count to 100
            self._scale = 100.0
        self._latest = state, time.monotonic(), self._node.seconds()

    def _error(self, cause: str) -> TourError:
        return TourError(TourCode.BATTERY_FAILED, f"the battery topic {self._topic} {cause}")
