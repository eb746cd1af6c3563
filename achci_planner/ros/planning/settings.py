"""The planner node's parameters, and the files and topics that they name."""

from dataclasses import dataclass, replace

from rclpy.exceptions import InvalidTopicNameException
from rclpy.validate_topic_name import validate_topic_name

from ...errors import ErrorCode, PlanningError
from ...formats.maps import load_map
from ...formats.zones import load_zones
from ...grid.gridmap import GridMap
from ...grid.zones import Zone
from ...limits import Limits
from ..node_options import PLANNER
from ..runtime import parameters
from ..runtime.process import WorkingNode
from .grid_inbox import GridInbox


@dataclass(frozen=True)
class Settings:
    """As they stand at one moment, so that a change does not disturb a plan that is running."""

    values: parameters.Values
    map_file: GridMap | None = None
    keepout: GridMap | None = None
    keepout_topic: GridInbox | None = None
    zones: tuple[Zone, ...] = ()

    @property
    def limits(self) -> Limits:
        return Limits.picked_from(self.values)


class LiveSettings:
    """A file is read when its parameter is set, and a change that cannot work is refused."""

    def __init__(self, node: WorkingNode) -> None:
        self._node = node
        self.current = Settings({})
        self._apply(parameters.declare(node, PLANNER, read_only=False))
        parameters.watch(node, PLANNER, self._apply)
        if "robot_radius" not in parameters.given_to(node):  # as with another node's params_file
            node.get_logger().warning("robot_radius is not set, so paths may touch obstacles")

    def _apply(self, changes: parameters.Values) -> None:
        old = self.current
        new = replace(old, values=old.values | changes)
        if new.values["keepout"] and new.values["keepout_topic"]:
            message = "keepout and keepout_topic are both set; clear one of them"
            raise PlanningError(ErrorCode.INVALID_INPUT, message)
        if "map_file" in changes:
            new = replace(new, map_file=_map_or_none(changes["map_file"], new.limits))
        if "keepout" in changes:
            new = replace(new, keepout=_map_or_none(changes["keepout"], new.limits))
        if "zones" in changes:
            new = replace(
                new, zones=tuple(load_zones(changes["zones"]) if changes["zones"] else ())
            )
        if (topic := new.values["keepout_topic"]) != old.values.get("keepout_topic", ""):
            new = replace(new, keepout_topic=self._subscribe(topic) if topic else None)
            if old.keepout_topic:
                old.keepout_topic.close()
        self.current = new

    def _subscribe(self, topic: str) -> GridInbox:
        try:
            validate_topic_name(topic)
            return GridInbox(self._node, topic, "keep-out mask")
        except (InvalidTopicNameException, RuntimeError, ValueError):
            message = f"keepout_topic is {topic!r}, which is no valid topic name"
            raise PlanningError(ErrorCode.INVALID_INPUT, message) from None


def _map_or_none(path: str, limits: Limits) -> GridMap | None:
    return load_map(path, limits) if path else None
