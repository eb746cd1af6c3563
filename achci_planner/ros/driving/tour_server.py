"""The node that runs tours on request: an action, with services to pause it and to add to it."""

import math
import os
import time
import traceback
from collections import deque
from pathlib import Path
from typing import Any

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.task import Future
from std_srvs.srv import Trigger

from ...action import RunTour
from ...errors import ErrorCode, PlanningError
from ...execution.endings import TourCode, TourError
from ...execution.itinerary import Itinerary
from ...execution.progress import ProgressFile
from ...execution.run import Policy, TourRun
from ...execution.settings import BatteryOptions, DrivingOptions
from ...formats.missions import load_mission
from ...limits import Limits
from ...mission import Mission
from ...srv import AddStops
from ...support.text import plain
from ..node_options import TOUR_SERVER
from ..runtime import parameters, qos
from ..runtime.process import Stopped, WorkingNode
from .goals import added_stops, check_resume, feedback_of, result_of, tour_of
from .nav2 import nav2_actions
from .world import Nav2World

_DISCOVERY_SECONDS = 2.0
_FEEDBACK_SECONDS = 1.0  # and at each change
_RESULT_SECONDS = 900  # that a result is kept. From Kilted on, rclpy's default is 10


class TourServer(WorkingNode):
    """Callbacks only take requests in. The working thread owns the tour, and answers them."""

    grace = 3.5
    status_when_stopped = 0

    def __init__(self, actions: Any = None) -> None:
        """`actions` holds the types of Nav2's actions. The default is nav2_msgs.action."""
        super().__init__("tour_server")
        self._values = values = parameters.declare(self, TOUR_SERVER)
        self._limits = Limits(values["max_waypoints"])
        self._policy = Policy(
            DrivingOptions.picked_from(values), BatteryOptions.picked_from(values)
        )
        if values["charge_level"] <= values["battery_reserve"]:
            message = "charge_level has to be above battery_reserve"
            raise PlanningError(ErrorCode.INVALID_INPUT, message)
        self._places()  # so that a bad file is known now, and not with the first goal
        self._progress = ProgressFile(values["progress_file"] or self._default_progress_file())
        self._world = Nav2World(self, values, actions or nav2_actions())
        self._goal: Any = None  # the handle of the running goal
        self._goals: deque[tuple[Any, Future]] = deque()
        self._additions: deque[tuple[AddStops.Request, Future]] = deque()
        self._run: TourRun | None = None
        self._told: tuple[Any, float] = (None, -math.inf)
        self._server = ActionServer(
            self,
            RunTour,
            "run_tour",
            self._on_goal,
            goal_callback=self._admit,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            result_timeout=_RESULT_SECONDS,
        )
        self.create_service(Trigger, "~/pause", lambda *_: self._set_paused(True))
        self.create_service(Trigger, "~/resume", lambda *_: self._set_paused(False))
        self.create_service(
            AddStops,
            "~/add_stops",
            self._on_add_stops,
            qos_profile=qos.CALLS,
            callback_group=MutuallyExclusiveCallbackGroup(),  # a pause does not wait for it
        )
        self.get_logger().info(f"ready on {self.resolve_topic_name('run_tour')}")

    def work(self) -> int:
        while True:
            self.wait_until(lambda: self._goals or self._additions)
            self._answer_additions()
            if self._goals:
                handle, future = self._goals.popleft()
                self._hand_over(future, self._result(handle.request))
                if self.stopping.is_set():
                    time.sleep(0.2)  # for the result to leave

    def _admit(self, _: RunTour.Goal) -> GoalResponse:
        """A new client's goal can overtake its readers, and the answer would then be lost."""
        end = time.monotonic() + _DISCOVERY_SECONDS
        feedback = f"{self.resolve_topic_name('run_tour')}/_action/feedback"
        while not self.count_subscribers(feedback) and time.monotonic() < end:
            time.sleep(0.01)
        return GoalResponse.ACCEPT

    async def _on_goal(self, handle: Any) -> RunTour.Result:
        """A refusal is an abort, since a rejected goal has no room for the reason."""
        if self._goal is not None:
            handle.abort()
            return result_of(None, TourCode.BUSY, "another tour is running; cancel it first")
        self._goal, self._world.paused, future = handle, False, Future()
        self._goals.append((handle, future))
        result = await future
        self._goal = None
        if result.error_code in (TourCode.NONE, TourCode.STOPS_MISSED):
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return result

    async def _on_add_stops(self, request: AddStops.Request, _: Any) -> AddStops.Response:
        future = Future()
        self._additions.append((request, future))
        return await future

    def _set_paused(self, paused: bool) -> Trigger.Response:
        if self._goal is None:
            remedy = "" if paused else "; send a goal with resume to go on with a saved one"
            return Trigger.Response(success=False, message=f"no tour is running{remedy}")
        self._world.paused = paused
        self.get_logger().info("paused" if paused else "resumed")
        return Trigger.Response(success=True)

    def _hand_over(self, future: Future, answer: Any) -> None:
        """Only the executor's thread may complete a future that it is waiting on."""

        def complete() -> None:
            future.set_result(answer)
            self.executor.wake()  # Kilted's has passed the waiting callback, and would sleep

        self.on_executor(complete)

    def _result(self, goal: RunTour.Goal) -> RunTour.Result:
        tour, code, message = None, TourCode.NONE, ""
        try:
            tour = self._saved_tour(goal) if goal.resume else self._new_tour(goal)
            self._run = TourRun(tour, self._world, self._policy, self._progress.save)
            self._world.get_ready(tour)
            self._run.run()
            if missed := sum(each.laps_missed for each in tour.records):
                code, message = TourCode.STOPS_MISSED, f"{missed} of the visits were missed"
        except TourError as error:
            code, message = error.code, str(error)
        except PlanningError as error:
            code, message = TourCode.INVALID_GOAL, error.message
        except Stopped:
            code, message = TourCode.CANCELLED, "the server is shutting down; resume later"
        except Exception as error:
            self.get_logger().error(traceback.format_exc())
            code, message = TourCode.INTERNAL_ERROR, f"{error!r}; the node's log has the details"
        self._run = None
        if code:
            self.get_logger().warning(f"{code.name}: {plain(message)}")
        else:
            self.get_logger().info("the tour is done")
        return result_of(tour, code, message, self._world.planner.map_frame)

    def _new_tour(self, goal: RunTour.Goal) -> Itinerary:
        tour = tour_of(goal, self._places(), self._world.planner, self._limits)
        if kept := self._progress.keep_if_damaged():
            self.get_logger().warning(
                f"the progress file is unreadable; kept as {plain(str(kept))}"
            )
        return tour

    def _saved_tour(self, goal: RunTour.Goal) -> Itinerary:
        check_resume(goal)
        tour = self._progress.load(self._world.planner.pose_to_map())
        if tour is None or tour.finished:
            cause = f"{self._progress.path} holds no unfinished tour"
            raise TourError(TourCode.NOTHING_TO_RESUME, f"{cause}; start a new one")
        return tour

    def attend(self) -> None:
        if self._run is None:
            return
        if self.stopping.is_set():
            raise Stopped
        if self._goal.is_cancel_requested:
            raise TourError(TourCode.CANCELLED, "the tour was cancelled; resume goes on with it")
        self._answer_additions()
        state = (
            self._run.activity,
            self._run.visit,
            self._world.paused,
            len(self._run.tour.records),
        )
        if state != self._told[0] or time.monotonic() > self._told[1] + _FEEDBACK_SECONDS:
            self._told = state, time.monotonic()
            self._goal.publish_feedback(feedback_of(self._run, self._world.paused))

    def _answer_additions(self) -> None:
        while self._additions and not self._goals:  # those after a goal are meant for it
            request, future = self._additions.popleft()
            reply = AddStops.Response(message="no tour is running")
            if self._run is not None:
                try:
                    more = added_stops(request, self._places(), self._world.planner, self._limits)
                    self._limits.check_waypoints(len(self._run.tour.records) + len(more.waypoints))
                    self._world.check_addition(more)
                    self._run.add(more, request.every_lap)
                    reply = AddStops.Response(success=True)
                except (TourError, PlanningError) as error:
                    reply.message = str(error)
            self._hand_over(future, reply)

    def _places(self) -> Mission:
        """Read anew each time, so that the file can be edited while the server runs."""
        if not (path := self._values["places"]):
            return Mission()
        return load_mission(path, self._values["columns"], limits=self._limits)

    def _default_progress_file(self) -> Path:
        home = Path(os.environ.get("ROS_HOME") or "~/.ros")
        return home / "achci_planner" / f"{self.get_fully_qualified_name().lstrip('/')}.json"
