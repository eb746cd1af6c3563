"""The robot as a running tour sees it, made of the planner, Nav2, a battery and a task server."""

import math
from collections.abc import Callable
from typing import Any

from ...action import DoTask
from ...grid.gridmap import GridMap
from ...missions.running.endings import TourCode, TourError
from ...missions.running.job import Job, Place
from ...missions.running.robot import Blocked, Leg, OutOfTime, Paused, Route, Visit
from ...support.arrays import Floats
from ...support.records import pick
from ..node_options import NAV2_PLUGINS
from ..runtime.parameters import Values
from ..runtime.process import Stopped, WorkingNode
from .actions import Action, ServerError
from .battery import Battery
from .costmap import Costmap
from .nav2 import Docks, Errors, PathDriver, WaypointDriver
from .routes import PlannerLink, stamped

_LOOK_SECONDS = 0.2  # between two looks at the path ahead


class _TaskOverdue(Exception):
    pass


class Nav2Robot:
    """Implements `missions.running.robot.Robot`, for the node's working thread.

    `attend` is called all the while that it waits, and may raise TourError to end the tour.
    """

    def __init__(
        self, node: WorkingNode, values: Values, actions: Any, attend: Callable[[], None]
    ) -> None:
        self._node, self._attend, self.log = node, attend, node.get_logger()
        self.paused = False
        self.follows_paths = values["mode"] == "follow_path"
        errors = Errors(actions)

        def action(kind: Any, name: str, managed: bool = True) -> Action:
            return Action(node, kind, name, self._until, values["timeout"], managed)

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
        self._planner = PlannerLink(node, values, self._until, needs_pose=self.follows_paths)
        self._tasks = action(DoTask, "do_task", managed=False)
        self._battery, self._docks = None, None
        if values.get("battery_topic"):
            self._battery = Battery(node, values["battery_topic"], values["battery_timeout"])
            if values["dock"] and hasattr(actions, "DockRobot"):
                dock = action(actions.DockRobot, "dock_robot")
                undock = action(actions.UndockRobot, "undock_robot")
                self._docks = Docks(dock, undock, errors, values["dock_type"])
                self._dock_ids = [each.strip() for each in values["dock_ids"].split(",")]

    def get_ready(self, job: Job) -> None:
        """Before the first plan, so that its start is not out of date."""
        if self._battery is not None:
            if job.max_trip_cost is None:
                cause = "a battery is watched, but its range is not known"
                remedy = "set max_trip_cost, in the goal or the places file"
                raise TourError(TourCode.INVALID_GOAL, f"{cause}; {remedy}")
            self._battery.wait_for_news(self._until)
            self._battery.level()
        self.driver.action.wait_for_server()
        if any(place.task for place in job.places):
            try:
                self._tasks.wait_for_server()
            except ServerError as error:
                raise TourError(TourCode.NO_TASK_SERVER, f"stops have tasks, but {error}") from None

    def check_addition(self, more: Job) -> None:
        """It cannot wait for a task server, since the robot is on its way."""
        if any(place.task for place in more.places) and not self._tasks.is_offered():
            cause = f"stops have tasks, but no server offers {self._tasks.name}"
            raise TourError(TourCode.NO_TASK_SERVER, f"{cause}; start one")

    def plan(self, job: Job, with_path: bool = True, shown: bool = False) -> Route:
        return self._planner.plan(job, with_path, shown)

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

        self.driver.drive(leg, watch)

    def costmap(self, frame_id: str, fresh: bool = False) -> GridMap | None:
        if self._costmap is None:
            return None
        if fresh:
            self._costmap.wait_for_next(self._until)
        return self._costmap.latest(frame_id)

    def now(self) -> float:
        return self._node.seconds()

    def wait(self, seconds: float) -> None:
        began = self.now()
        self._until(lambda: abs(self.now() - began) >= seconds, math.inf)

    def is_paused(self) -> bool:
        return self.paused

    def wait_for_resume(self) -> None:
        self._until(lambda: not self.paused, math.inf)

    def do_task(self, place: Place, seconds: float) -> str:
        began = self.now()

        def watch() -> None:
            if self.now() - began > seconds:
                raise _TaskOverdue

        goal = DoTask.Goal(name=place.name, task=place.task, pose=stamped(place))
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
        pose = stamped(visit.place)
        pose.header.frame_id = pose.header.frame_id or self._planner.map_frame
        self._docks.dock(dock_id, pose, self._may_move)

    def undock(self) -> None:
        assert self._docks is not None
        self._docks.undock(self._may_move)

    def _may_move(self) -> None:
        if self.paused:
            raise Paused
        self.battery()

    def _until(self, ready: Callable[[], Any], timeout: float) -> bool:
        def attend_and_ask() -> Any:
            if self._node.stopping.is_set():
                raise Stopped
            self._attend()
            return ready()

        return self._node.wait_until(attend_and_ask, timeout)
