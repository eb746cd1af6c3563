"""The node that serves the page beside a robot."""

import threading

from ...editor.graph_file import GraphFile
from ...editor.mission_file import MissionFile
from ...editor.workspace import Workspace
from ...errors import PlanningError
from ...limits import DEFAULT_LIMITS
from ...support.text import plain
from ..node_options import EDITOR
from ..runtime import parameters
from ..runtime.process import WorkingNode
from .robot import LiveRobot
from .site import LiveSite

_SITE_SECONDS = 1.0


class EditorNode(WorkingNode):
    status_when_stopped = 0

    def __init__(self) -> None:
        from ...editor.server import Server  # which refuses if Tornado is missing

        super().__init__("achci_editor")
        self._values = values = parameters.declare(self, EDITOR)
        for name in ("planner_node", "pose_topic", "battery_topic"):
            if values[name]:
                parameters.check_topic_name(name, values[name])
        self._site = LiveSite(self, values["planner_node"], values["map_kind"])
        graph = self._open_graph(values["graph"], values["graph_level"])
        file = MissionFile(values["mission"], DEFAULT_LIMITS, values["columns"], graph=graph)
        self._workspace = Workspace(file, graph, waiting="Waiting for the map…")
        self._workspace.robot = LiveRobot(self, values, self._site)
        self._server = Server(self._workspace, values["host"], values["port"])

    def work(self) -> int:
        threading.Thread(target=self._server.serve, args=[self.stopping], daemon=True).start()
        print(self._server.address, flush=True)  # not logged, as anyone can read /rosout
        workspace = self._workspace
        while not self.stopping.wait(_SITE_SECONDS if workspace.site else 0.1):
            try:
                site = self._site.latest()
                if not self._values["graph"] and self._site.graph != self._opened:
                    workspace.graph = self._open_graph(*self._site.graph)
                workspace.site, workspace.waiting = site, ""
            except PlanningError as error:
                workspace.waiting = plain(error.message)
        return 0

    def _open_graph(self, path: str, level: str) -> GraphFile:
        graph = GraphFile(path, level, DEFAULT_LIMITS, beside=self._values["mission"])
        self._opened = path, level
        return graph
