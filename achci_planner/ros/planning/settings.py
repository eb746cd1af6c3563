"""The planner node's parameters, and the files and topics that they name."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from ...errors import ErrorCode, PlanningError
from ...formats.graphs import load_graph
from ...formats.maps import load_map
from ...formats.nav2_params import load_nav2_params, with_nav2_params
from ...formats.zones import load_zones
from ...graph.record import RouteGraph
from ...grid.gridmap import GridMap
from ...grid.zones import Zone
from ...limits import Limits
from ...support.options import SAMPLE_RADIUS, FloorOptions
from ..node_options import PLANNER
from ..runtime import parameters
from ..runtime.grid_inbox import GridInbox
from ..runtime.process import WorkingNode
from .speed_filter import SpeedFilter

_EITHER_OR = (("keepout", "keepout_topic"), ("speed_mask", "speed_info_topic"))


@dataclass(frozen=True)
class Settings:
    """As they stand at one moment, so that a change does not disturb a plan that is running."""

    values: parameters.Values
    map_file: GridMap | None = None
    keepout: GridMap | None = None
    keepout_topic: GridInbox | None = None
    speed_mask: GridMap | None = None
    speed_info_topic: SpeedFilter | None = None
    zones: tuple[Zone, ...] = ()
    graph: RouteGraph | None = None
    nav2_params: parameters.Values = field(default_factory=dict)  # what that file gives
    robot: parameters.Values = field(default_factory=dict)  # `values`, with that put in

    @property
    def limits(self) -> Limits:
        return Limits.picked_from(self.values)


class LiveSettings:
    """A file is read when its parameter is set, and a change that cannot work is refused."""

    def __init__(self, node: WorkingNode, on_new_site: Callable[[Settings], None]) -> None:
        self._node, self._on_new_site = node, on_new_site
        self.current = Settings({})

    def follow_parameters(self) -> None:
        node = self._node
        self.apply(parameters.declare(node, PLANNER, read_only=False))
        parameters.watch(node, PLANNER, self.apply)
        sized = self.current.values["footprint"] or self.current.values["nav2_params"]
        if not sized and "robot_radius" not in parameters.given_to(node):  # another node's file?
            node.get_logger().warning("robot_radius is not set, so paths may touch obstacles")

    def apply(self, changes: parameters.Values) -> None:
        old, values = self.current, self.current.values | changes
        for file, topic in _EITHER_OR:
            if values[file] and values[topic]:
                message = f"{file} and {topic} are both set; clear one of them"
                raise PlanningError(ErrorCode.INVALID_INPUT, message)
        new = replace(old, values=values)
        new = replace(new, **_read_files(changes, new.limits))
        if changes.keys() & {"graph", "graph_level"}:
            path, level = values["graph"], values["graph_level"]
            new = replace(new, graph=load_graph(path, level, limits=new.limits) if path else None)
        new = replace(new, robot=_with_robot(new))
        self.current = replace(new, **self._subscribe(values))
        for _, topic in _EITHER_OR:
            if getattr(old, topic) not in (None, getattr(self.current, topic)):
                getattr(old, topic).close()
        if changes.keys() & {"zones", "graph", "graph_level"}:
            self._on_new_site(self.current)

    def _subscribe(self, values: parameters.Values) -> dict[str, Any]:
        """To the topics that have changed."""
        old = self.current.values
        topics = {name: values[name] for _, name in _EITHER_OR if values[name] != old.get(name, "")}
        for name, topic in topics.items():
            if topic:
                parameters.check_topic_name(name, topic)
        made: dict[str, Any] = dict.fromkeys(topics)
        if topic := topics.get("speed_info_topic"):
            made["speed_info_topic"] = SpeedFilter(self._node, topic)
        if topic := topics.get("keepout_topic"):
            made["keepout_topic"] = GridInbox(self._node, topic, "keep-out mask")
        return made


def _read_files(changes: parameters.Values, limits: Limits) -> dict[str, Any]:
    """What the files that `changes` name hold."""
    read: dict[str, Any] = {}
    for name in changes.keys() & {"map_file", "keepout", "speed_mask"}:
        read[name] = load_map(changes[name], limits) if changes[name] else None
    if "zones" in changes:
        read["zones"] = tuple(load_zones(changes["zones"])) if changes["zones"] else ()
    if "nav2_params" in changes:
        path = changes["nav2_params"]
        read["nav2_params"] = load_nav2_params(path) if path else {}
    return read


def _with_robot(settings: Settings) -> parameters.Values:
    """A parameter counts as set if it has neither its default nor the shipped file's value."""
    values = settings.values
    given = {o.name for o in FloorOptions.declared() if values[o.name] != o.as_parameter().default}
    if values["robot_radius"] == SAMPLE_RADIUS:
        given.discard("robot_radius")
    return with_nav2_params(values["nav2_params"], settings.nav2_params, values, given)
