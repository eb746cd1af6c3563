"""The world as a running tour sees it, made of the planner, Nav2, a battery and a task server."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from ...action import DoTask
from ...execution.endings import TourCode, TourError
from ...execution.itinerary import Itinerary
from ...execution.obstacles import Polygon
from ...execution.world import Blocked, OutOfTime, Paused, Visit
from ...grid.gridmap import GridMap
from ...mission import Mission, Waypoint
from ...results import Leg, Plan
from ...support.arrays import Floats
from ...support.records import pick
from ..missions import stamped
from ..node_options import NAV2_PLUGINS
from ..runtime.parameters import Values
from ..runtime.process import WorkingNode
from .actions import Action, ServerError
from .battery import Battery
from .costmap import Costmap
from .nav2 import Docks, Errors, PathDriver, WaypointDriver
from .planner_link import PlannerLink

_LOOK_SECONDS = 0.2  # between two looks at the path ahead


class _TaskOverdue(Exception):
    pass


class Nav2World:
    """Implements `execution.world.World`, for the node's working thread."""

    def __init__(self, node: WorkingNode, values: Values, actions: Any) -> None:
        self._node, self.log = node, node.get_logger()
        self.paused = self.has_one_way_zones = False
        self.follows_paths = values["mode"] == "follow_path"
        errors = Errors(actions)

        def action(kind: Any, name: str, managed: bool = True) -> Action:
            return Action(node, kind, name, values["timeout"], managed)

        self._costmap = None
        self.driver: PathDriver | WaypointDriver
        if self.follows_paths:
            follow_path = action(actions.FollowPath, "follow_path")
            self.driver = PathDriver(follow_path, errors, pick(values, NAV2_PLUGINS))
            for name in self.driver.unused_ids:
                self.log.warning(f"{name} has no effect with this release of Nav2")
            if values["costmap_topic"]:
                self._costmap = Costmap(node, values["costmap_topic"])
        else:
            self.driver = WaypointDriver(
                action(actions.FollowWaypoints, "follow_waypoints"), errors
            )
        self.planner = PlannerLink(node, values, needs_pose=self.follows_paths)
        self._tasks = action(DoTask, "do_task", managed=False)
        self._battery, self._docks = None, None
        if values.get("battery_topic"):
            self._battery = Battery(node, values["battery_topic"], values["battery_timeout"])
            if values["dock"] and hasattr(actions, "DockRobot"):
                dock = action(actions.DockRobot, "dock_robot")
                undock = action(actions.UndockRobot, "undock_robot")
                self._docks = Docks(dock, undock, errors, values["dock_type"])
                self._dock_ids = [each.strip() for each in values["dock_ids"].split(",")]

    def get_ready(self, tour: Itinerary) -> None:
        """Before the first plan, so that its start is not out of date."""
        mission, self.planner.time_limit = tour.mission, tour.time_limit
        if self._battery is not None:
            if mission.max_trip_cost is None:
                cause = "a battery is watched, but its range is not known"
                remedy = "set max_trip_cost, in the goal or the places file"
                raise TourError(TourCode.INVALID_GOAL, f"{cause}; {remedy}")
            self._battery.wait_for_news()
            self._battery.level()
        self.driver.action.wait_for_server()
        if any(place.task for place in mission.waypoints):
            try:
                self._tasks.wait_for_server()
            except ServerError as error:
                raise TourError(TourCode.NO_TASK_SERVER, f"stops have tasks, but {error}") from None

    def check_addition(self, more: Mission) -> None:
        """It cannot wait for a task server, since the robot is on its way."""
        if any(place.task for place in more.waypoints) and not self._tasks.is_offered():
            cause = f"stops have tasks, but no server offers {self._tasks.name}"
            raise TourError(TourCode.NO_TASK_SERVER, f"{cause}; start one")

    def plan(
        self,
        mission: Mission,
        with_path: bool = True,
        shown: bool = False,
        obstacles: Sequence[Polygon] = (),
    ) -> Plan:
        plan = self.planner.plan(mission, with_path, shown, obstacles)
        self.has_one_way_zones = self.planner.has_one_way_zones
        return plan

    def drive(self, leg: Leg, seconds: float, is_blocked: Callable[[Floats], bool]) -> None:
        began, looked = self.now(), -math.inf

        def watch(ahead: Floats) -> None:
            nonlocal began, looked
            self._may_move()
            now = self.now()
            if not self.driver.action.is_running:  # a wait for Nav2 is no fault of the stop
                began = now
            elif now - began > seconds:
                raise OutOfTime(f"it was not reached within its time limit of {seconds:.0f} s")
            elif len(ahead) and abs(now - looked) > _LOOK_SECONDS:
                looked = now
                if is_blocked(ahead):
                    raise Blocked

        self.driver.drive(leg, self.planner.map_frame, watch)

    def costmap(self, fresh: bool = False) -> GridMap | None:
        if self._costmap is None:
            return None
        if fresh:
            self._costmap.wait_for_next()
        return self._costmap.latest(self.planner.map_frame)

    def now(self) -> float:
        return self._node.seconds()

    def wait(self, seconds: float) -> None:
        began = self.now()
        self._node.wait_until(lambda: abs(self.now() - began) >= seconds, math.inf)

    def is_paused(self) -> bool:
        return self.paused

    def wait_for_resume(self) -> None:
        self._node.wait_until(lambda: not self.paused, math.inf)

    def do_task(self, place: Waypoint, seconds: float) -> str:
        began = self.now()

        def watch() -> None:
            if self.now() - began > seconds:
                raise _TaskOverdue

        pose = stamped([place.pose], self.planner.map_frame)[0]
        goal = DoTask.Goal(name=place.name, task=place.task, pose=pose)
        try:
            succeeded, result = self._tasks.run(goal, watch)
        except _TaskOverdue:
            return f"its task was not done within task_timeout, {seconds:g} s"
        except ServerError as error:
            return f"its task failed: {error}"
        if succeeded and result.success:
            return ""
        return f"its task failed: {result.message or 'the server gave no reason'}"

    def battery(self) -> float | None:
        return None if self._battery is None else self._battery.level()

    def can_dock(self) -> bool:
        return self._docks is not None and self._docks.are_offered()

    def dock(self, visit: Visit) -> None:
        assert self._docks is not None
        index = visit.charger + 1  # the start comes first
        dock_id = self._dock_ids[index] if index < len(self._dock_ids) else ""
        pose = stamped([visit.place.pose], self.planner.map_frame)[0]
        self._docks.dock(dock_id, pose, self._may_move)

    def undock(self) -> None:
        assert self._docks is not None
        self._docks.undock(self._may_move)

    def _may_move(self) -> None:
        if self.paused:
            raise Paused
        self.battery()
