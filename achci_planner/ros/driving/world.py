"""The world as a running tour sees it, made of the planner, Nav2, a battery and a task server."""

import time
from collections.abc import Sequence
from typing import Any

from ...execution.endings import TourCode, TourError
from ...execution.obstacles import Polygon
from ...execution.world import Pose, Server
from ...grid.gridmap import GridMap
from ...grid.zones import Zone
from ...mission import Mission
from ...results import Plan
from ..runtime.parameters import Values
from ..runtime.process import WorkingNode
from .actions import Actions
from .battery import Battery
from .costmap import Costmap
from .nav2 import Nav2Messages
from .planner_link import PlannerLink


class Nav2World(Actions):
    """Implements `execution.world.World`, for the node's working thread."""

    def __init__(self, node: WorkingNode, values: Values, actions: Any) -> None:
        self._messages = Nav2Messages(actions, values)
        super().__init__(node, self._messages.kinds, self._messages.reply)
        self._values, self.log = values, node.get_logger()
        self.follows_paths = values["mode"] == "follow_path" or bool(values["graph"])
        self.on_lanes = False
        self.zones: Sequence[Zone] = ()
        self.planner = PlannerLink(node, values, needs_pose=self.follows_paths)
        self.gauge = Battery(node, values) if values.get("battery_topic") else None
        self._costmap = Costmap(node, values["costmap_topic"]) if self.follows_paths else None
        for name in self._messages.unused_ids if self.follows_paths else ():
            self.log.warning(f"{name} has no effect with this release of Nav2")

    def now(self) -> float:
        return self._node.seconds()

    def steady(self) -> float:
        return time.monotonic()

    def plan(
        self,
        mission: Mission,
        with_path: bool = True,
        shown: bool = False,
        obstacles: Sequence[Polygon] = (),
    ) -> Plan:
        plan, self.zones, self.on_lanes = self.planner.plan(mission, with_path, shown, obstacles)
        if self.on_lanes and not self.follows_paths:
            cause = "the planner has a route graph, whose lanes follow_waypoints would leave"
            raise TourError(TourCode.PLANNING_FAILED, f"{cause}; set mode to follow_path")
        if self._values["graph"] and not self.on_lanes:
            cause = "graph is set, but the planner has none, and would plan across the floor"
            raise TourError(TourCode.PLANNING_FAILED, f"{cause}; give it the graph too")
        return plan

    def map_id(self) -> str:
        map_id = self.planner.map_id()
        return map_id if self._values.get("check_map") else ""

    def await_pose(self) -> None:
        self.planner.await_robot()

    def pose(self) -> Pose | None:
        return self.planner.robot()

    def battery(self) -> float | None:
        return None if self.gauge is None else self.gauge.level()

    def costmap(self) -> GridMap | None:
        return None if self._costmap is None else self._costmap.latest(self.planner.map_frame)

    def clear_costmaps(self) -> None:
        if self._costmap is not None:
            self._costmap.clear()

    def uses(self, server: Server) -> bool:
        docks = self.gauge is not None and self._values["dock"]
        return server in self._kinds and (docks or server not in (Server.DOCK, Server.UNDOCK))

    def why_rejected(self, server: Server) -> str:
        if server == Server.TASK:
            return "and gave no reason"
        remedy = f"; {self._messages.check_the_ids()}" if server == Server.FOLLOW_PATH else ""
        return f"though it is active{remedy}" if self.is_active(server) else ""

    def send(self, server: Server, goal_id: str, order: Any) -> None:
        super().send(server, goal_id, self._messages.goal(server, order, self.planner.map_frame))
