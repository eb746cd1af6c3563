"""The map from its topic, with the robot and the site's rules that the planner node has."""

import os

from rcl_interfaces.srv import GetParameters, SetParametersAtomically
from rclpy.parameter import Parameter, parameter_value_to_python

from ...editor.site import Site
from ...errors import ErrorCode, PlanningError
from ...planner import Planner
from ...support.options import SEARCH_OPTIONS, FloorOptions
from ...support.records import pick_from_ros
from ..node_options import PLANNER
from ..planning.settings import LiveSettings
from ..runtime.calls import call
from ..runtime.grid_inbox import GridInbox
from ..runtime.process import WorkingNode

_ANSWER_SECONDS = 2.0
_READING_SECONDS = 10.0


class LiveSite:
    """Until the planner has answered, its defaults stand in."""

    def __init__(self, node: WorkingNode, planner: str, map_kind: str) -> None:
        self._node, self._map_kind = node, map_kind
        self._maps = GridInbox(node, "map", "map")
        self._client = node.create_client(GetParameters, f"{planner}/get_parameters")
        self._setter = node.create_client(
            SetParametersAtomically, f"{planner}/set_parameters_atomically"
        )
        self._settings = LiveSettings(node, lambda _: None)
        self._settings.apply({each.name: each.default for each in PLANNER})
        self._made_from: object = None

    def latest(self) -> Site:
        """The same object for as long as nothing changes. For the node's `work`."""
        self._copy_parameters()
        settings = self._settings.current
        limits, search = settings.limits, pick_from_ros(settings.values, SEARCH_OPTIONS)
        arguments = pick_from_ros(settings.robot, FloorOptions.declared())
        grid, frame = settings.map_file, ""
        if grid is None:
            grid, frame = self._maps.read(0, limits)
            arguments["map_kind"] = self._map_kind
        arguments |= {"keepout": settings.keepout, "speed_mask": settings.speed_mask}
        if settings.keepout_topic is not None:
            arguments["keepout"], _ = settings.keepout_topic.read(0, limits)
        if settings.speed_info_topic is not None:
            inbox, meaning = settings.speed_info_topic.read(0)
            arguments |= meaning | {"speed_mask": inbox.read(0, limits)[0]}
        arguments |= {"grid": grid, "zones": settings.zones, "limits": limits}
        frame = frame or settings.values["map_frame"]
        if (arguments, search, frame) != self._made_from:
            self._site = Site(Planner(**arguments), search, frame)
            self._made_from = arguments, search, frame
        return self._site

    @property
    def graph(self) -> tuple[str, str]:
        """The planner's file and level."""
        values = self._settings.current.values
        return values["graph"], values["graph_level"]

    def require_graph(self, path: str, level: str) -> None:
        """Have the planner read its graph again, or refuse if that is not this one."""
        own, own_level = self.graph
        if not (own or path):
            return
        if (own and os.path.realpath(own), own_level) != (path and os.path.realpath(path), level):
            has, shown = (f"the graph {each}" if each else "no graph" for each in (own, path))
            cause = f"the planner has {has}, and the page shows {shown}"
            remedy = "give both launch files the same graph and graph_level"
            raise PlanningError(ErrorCode.INVALID_INPUT, f"{cause}; {remedy}")
        setting = Parameter("graph", value=own).to_parameter_msg()
        request = SetParametersAtomically.Request(parameters=[setting])
        reply = call(self._node, self._setter, request, _READING_SECONDS, repeat=True)
        if not (reply and reply.result.successful):
            cause = reply.result.reason if reply else "it does not answer"
            raise PlanningError(ErrorCode.INVALID_INPUT, f"the planner lacks these lanes: {cause}")

    def _copy_parameters(self) -> None:
        if not self._client.service_is_ready():
            return
        old = self._settings.current.values
        request = GetParameters.Request(names=list(old))
        reply = call(self._node, self._client, request, _ANSWER_SECONDS)
        values = zip(
            old, map(parameter_value_to_python, reply.values if reply else []), strict=False
        )
        if changes := {name: value for name, value in values if value not in (None, old[name])}:
            self._settings.apply(changes)
