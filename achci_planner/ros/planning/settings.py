"""The planner node's parameters, and the files and topics that they name."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from rclpy.exceptions import InvalidTopicNameException
from rclpy.validate_topic_name import validate_topic_name

from ...errors import ErrorCode, PlanningError
from ...formats.maps import load_map
from ...formats.nav2_params import load_nav2_params, with_nav2_params
from ...formats.zones import load_zones
from ...grid.gridmap import GridMap
from ...grid.zones import Zone
from ...limits import Limits
from ...support.options import SAMPLE_RADIUS, FloorOptions
from ..node_options import PLANNER
from ..runtime import parameters
from ..runtime.grid_inbox import GridInbox
from ..runtime.process import WorkingNode


@dataclass(frozen=True)
class Settings:
    """As they stand at one moment, so that a change does not disturb a plan that is running."""

    values: parameters.Values
    map_file: GridMap | None = None
    keepout: GridMap | None = None
    keepout_topic: GridInbox | None = None
    zones: tuple[Zone, ...] = ()
    nav2_params: parameters.Values = field(default_factory=dict)  # what that file gives
    robot: parameters.Values = field(default_factory=dict)  # `values`, with that put in

    @property
    def limits(self) -> Limits:
        return Limits.picked_from(self.values)


class LiveSettings:
    """A file is read when its parameter is set, and a change that cannot work is refused."""

    def __init__(self, node: WorkingNode, on_new_zones: Callable[[Settings], None]) -> None:
        self._node, self._on_new_zones = node, on_new_zones
        self.current = Settings({})
        self._apply(parameters.declare(node, PLANNER, read_only=False))
        parameters.watch(node, PLANNER, self._apply)
        sized = self.current.values["footprint"] or self.current.values["nav2_params"]
        if not sized and "robot_radius" not in parameters.given_to(node):  # another node's file?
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
        if "nav2_params" in changes:
            path = changes["nav2_params"]
            new = replace(new, nav2_params=load_nav2_params(path) if path else {})
        new = replace(new, robot=_with_robot(new))
        if (topic := new.values["keepout_topic"]) != old.values.get("keepout_topic", ""):
            new = replace(new, keepout_topic=self._subscribe(topic) if topic else None)
            if old.keepout_topic:
                old.keepout_topic.close()
        self.current = new
        if "zones" in changes:
            self._on_new_zones(new)

    def _subscribe(self, topic: str) -> GridInbox:
        try:
            validate_topic_name(topic)
            return GridInbox(self._node, topic, "keep-out mask")
        except (InvalidTopicNameException, RuntimeError, ValueError):
            message = f"keepout_topic is {topic!r}, which is no valid topic name"
            raise PlanningError(ErrorCode.INVALID_INPUT, message) from None


def _with_robot(settings: Settings) -> parameters.Values:
    """A parameter counts as set if it has neither its default nor the shipped file's value."""
    values = settings.values
    given = {o.name for o in FloorOptions.declared() if values[o.name] != o.as_parameter().default}
    if values["robot_radius"] == SAMPLE_RADIUS:
        given.discard("robot_radius")
    return with_nav2_params(values["nav2_params"], settings.nav2_params, values, given)


def _map_or_none(path: str, limits: Limits) -> GridMap | None:
    return load_map(path, limits) if path else None
