"""The speed mask that Nav2's speed filter uses, by way of its filter info."""

from typing import Any

from ...errors import ErrorCode, PlanningError
from ..conversions import as_written
from ..runtime import qos
from ..runtime.grid_inbox import GridInbox
from ..runtime.parameters import check_topic_name
from ..runtime.process import WorkingNode

try:
    from nav2_msgs.msg import CostmapFilterInfo
except ImportError:
    CostmapFilterInfo = None

_UNITS = {1: "percent", 2: "m/s"}  # by the info's type


class SpeedFilter:
    def __init__(self, node: WorkingNode, topic: str) -> None:
        if CostmapFilterInfo is None:
            message = "speed_info_topic needs nav2_msgs; install Nav2, or give speed_mask as a file"
            raise PlanningError(ErrorCode.INVALID_INPUT, message)
        self._node, self._info = node, None
        self._masks: tuple[str, GridInbox] | None = None  # with the topic as the info names it
        self._subscription = node.create_subscription(
            CostmapFilterInfo, topic, self._receive, qos.LATCHED
        )
        self.topic: str = node.resolve_topic_name(topic)

    def close(self) -> None:
        self._node.destroy_subscription(self._subscription)
        if self._masks is not None:
            self._masks[1].close()

    def read(self, timeout: float) -> tuple[GridInbox, dict[str, Any]]:
        """Where the mask comes, and the arguments of Planner that say what its values mean."""
        self._node.wait_until(lambda: self._info, timeout)
        info: Any = self._info
        if info is None:
            cause = f"no filter info has been received on the topic {self.topic}"
            raise PlanningError(ErrorCode.NO_MAP, f"{cause}; start Nav2's filter info server")
        if info.type not in _UNITS:
            cause = f"the filter info on {self.topic} has the type {info.type}"
            raise PlanningError(ErrorCode.INVALID_MAP, f"{cause}; a speed filter's is 1 or 2")
        meaning = {
            "speed_mask_type": _UNITS[info.type],
            "speed_mask_base": as_written(info.base),
            "speed_mask_multiplier": as_written(info.multiplier),
        }
        return self._inbox(info.filter_mask_topic), meaning

    def _inbox(self, topic: str) -> GridInbox:
        if self._masks is None or self._masks[0] != topic:
            check_topic_name(f"the mask's topic on {self.topic}", topic)
            inbox = self._node.on_executor(lambda: GridInbox(self._node, topic, "speed mask"))
            old, self._masks = self._masks, (topic, inbox)
            if old is not None:
                self._node.on_executor(old[1].close)
        return self._masks[1]

    def _receive(self, info: Any) -> None:
        self._info = info
