"""The node that runs tours on request: an action, with services to steer it."""

import os
import time
import traceback
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.task import Future
from std_srvs.srv import Trigger

from ...action import RunTour
from ...errors import ErrorCode, PlanningError
from ...execution.endings import TourCode, TourError
from ...execution.goals import Goals
from ...execution.itinerary import Itinerary
from ...execution.progress import ProgressFile
from ...execution.run import Interrupted, Requests
from ...execution.settings import BatteryOptions, DrivingOptions, Policy
from ...formats.missions import load_mission
from ...limits import Limits
from ...mission import Mission, passing_through
from ...srv import AddStops
from ...support.text import plain
from ..node_options import TOUR_SERVER
from ..runtime import parameters, qos
from ..runtime.process import Stopped
from .messages import added_stops, check_resume, result_of, tour_of
from .nav2 import nav2_actions
from .node import DrivingNode, graph_of
from .status import StatusTopic
from .world import Nav2World

_DISCOVERY_SECONDS = 2.0
_RESULT_SECONDS = 900  # that a result is kept. From Kilted on, rclpy's default is 10
_REFUSALS = (TourCode.INVALID_GOAL, TourCode.UNKNOWN_PLACE, TourCode.PLANNING_FAILED)
_CANCELLED = "the tour was cancelled; resume goes on with it"


@dataclass
class _Ticket:
    """A goal that has been taken on."""

    handle: Any
    requests: Requests = field(default_factory=Requests)
    result: Future = field(default_factory=Future)
    is_over: bool = False

    def is_cancelled(self) -> bool:
        if self.handle.is_cancel_requested:
            self.requests.cancel = _CANCELLED
        return bool(self.requests.cancel)


class TourServer(DrivingNode):
    """Callbacks only take requests in. The working thread owns the tour, and answers them."""

    status_when_stopped = 0

    def __init__(self, actions: Any = None) -> None:
        """`actions` holds the types of Nav2's actions. The default is nav2_msgs.action."""
        super().__init__("tour_server")
        self._values = values = parameters.declare(self, TOUR_SERVER)
        self._limits, self._graph = Limits(values["max_waypoints"]), graph_of(values)
        self.policy = Policy(DrivingOptions.picked_from(values), BatteryOptions.picked_from(values))
        if values["charge_level"] <= values["battery_reserve"]:
            message = "charge_level has to be above battery_reserve"
            raise PlanningError(ErrorCode.INVALID_INPUT, message)
        self._places()  # so that a bad file is known now, and not with the first goal
        self._progress = file = ProgressFile(values["progress_file"] or self._default_file())
        self.world = Nav2World(self, values, actions or nav2_actions())
        self.goals = Goals(self.world, values["timeout"], file.save_goals, file.load_goals())
        self._tickets: deque[_Ticket] = deque()  # more than one only while the first is ending
        self._ticket: _Ticket | None = None  # the one that the working thread is at
        self._additions: deque[tuple[AddStops.Request, _Ticket, Future]] = deque()
        self._status = StatusTopic(self, self.world, self.goals)
        self._server = ActionServer(
            self,
            RunTour,
            "run_tour",
            self._execute,
            goal_callback=self._admit,
            handle_accepted_callback=self._take_on,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            result_timeout=_RESULT_SECONDS,
        )
        self.create_service(Trigger, "~/pause", lambda *_: self._set_paused(True))
        self.create_service(Trigger, "~/resume", lambda *_: self._set_paused(False))
        self.create_service(Trigger, "~/cancel", lambda *_: self._cancel())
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
            self.wait_until(self._next_ticket)
            self._ticket = ticket = self._next_ticket()
            assert ticket is not None
            result = self._result(ticket)
            self._ticket, ticket.is_over = None, True
            self._status.ended(result)
            self._hand_over(ticket.result, result)
            if self.stopping.is_set():
                time.sleep(0.2)  # for the result to leave

    def between_steps(self) -> None:
        super().between_steps()
        ticket = self._ticket
        if self.run is None:
            self.goals.poll()
            if ticket is not None and ticket.is_cancelled():
                raise Interrupted
        elif ticket is not None:
            ticket.is_cancelled()
        self._answer_additions()
        self._status.update(self.run, ticket and ticket.handle)

    def _next_ticket(self) -> _Ticket | None:
        return next((each for each in list(self._tickets) if not each.is_over), None)

    def _running(self) -> _Ticket | None:
        """The tour that a request is meant for."""
        newest = self._tickets[-1] if self._tickets else None
        return None if newest is None or newest.is_over or newest.is_cancelled() else newest

    def _admit(self, _: RunTour.Goal) -> GoalResponse:
        """A new client's goal can overtake its readers, and the answer would then be lost."""
        end = time.monotonic() + _DISCOVERY_SECONDS
        feedback = f"{self.resolve_topic_name('run_tour')}/_action/feedback"
        while not self.count_subscribers(feedback) and time.monotonic() < end:
            time.sleep(0.01)
        return GoalResponse.ACCEPT

    def _take_on(self, handle: Any) -> None:
        """With the answer to the goal, so that no pause or cancel can come between the two."""
        handle.execute()
        if self._running() is None:
            self._tickets.append(_Ticket(handle))

    async def _execute(self, handle: Any) -> RunTour.Result:
        """A refusal is an abort, since a rejected goal has no room for the reason."""
        if (ticket := next((t for t in self._tickets if t.handle is handle), None)) is None:
            handle.abort()
            return result_of(None, TourCode.BUSY, "another tour is running; cancel it first")
        result = await ticket.result
        self._tickets.remove(ticket)
        if result.error_code in (TourCode.NONE, TourCode.STOPS_MISSED):
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return result

    async def _on_add_stops(self, request: AddStops.Request, _: Any) -> AddStops.Response:
        if (ticket := self._running()) is None:
            return AddStops.Response(message="no tour is running")
        self._additions.append((request, ticket, future := Future()))
        return await future

    def _set_paused(self, paused: bool) -> Trigger.Response:
        if (ticket := self._running()) is None:
            remedy = "" if paused else "; send a goal with resume to go on with a saved one"
            return Trigger.Response(success=False, message=f"no tour is running{remedy}")
        ticket.requests.pause = paused
        self.get_logger().info("pausing" if paused else "resuming")
        return Trigger.Response(success=True)

    def _cancel(self) -> Trigger.Response:
        for ticket in self._tickets:
            ticket.requests.cancel = _CANCELLED
        if self._next_ticket() is None:
            return Trigger.Response(success=False, message="no tour is running")
        return Trigger.Response(success=True)

    def _hand_over(self, future: Future, answer: Any) -> None:
        """Only the executor's thread may complete a future that it is waiting on."""

        def complete() -> None:
            future.set_result(answer)
            self.executor.wake()  # Kilted's has passed the waiting callback, and would sleep

        self.on_executor(complete)

    def _result(self, ticket: _Ticket) -> RunTour.Result:
        goal, tour, is_set_aside = ticket.handle.request, None, False
        try:
            if goal.resume:
                tour = self._saved_tour(goal)
            else:
                self._set_aside()
                is_set_aside = True
                tour = tour_of(goal, self._places(), self.world.planner, self._limits)
                tour.mission = self._as_driven(tour.mission)
                if self._graph is not None:
                    tour.mission = self._graph.add_chargers(tour.mission)
                self._progress.save(tour)
            run = self.drive(tour, ticket.requests, self._progress.save)
            code, message = run.code, run.message
            if not code and (misses := _misses(tour)):
                code, message = TourCode.STOPS_MISSED, "; ".join(filter(None, [*misses, message]))
        except TourError as error:
            code, message = error.code, str(error)
        except PlanningError as error:
            code, message = TourCode.INVALID_GOAL, error.message
        except (Interrupted, Stopped):
            code, message = TourCode.CANCELLED, "the tour was cancelled before it began"
        except Exception as error:
            self.get_logger().error(traceback.format_exc())
            code, message = TourCode.INTERNAL_ERROR, f"{error!r}; the node's log has the details"
        if is_set_aside and code in _REFUSALS and not (tour and tour.home):
            self._progress.put_back()
        if code:
            self.get_logger().warning(f"{code.name}: {plain(message)}")
        else:
            self.get_logger().info("the tour is done")
        return result_of(tour, code, message, self.world.planner.map_frame)

    def _set_aside(self) -> None:
        if kept := self._progress.keep_if_damaged():
            self.get_logger().warning(
                f"the progress file is unreadable; kept as {plain(str(kept))}"
            )
        self._progress.set_aside()

    def _saved_tour(self, goal: RunTour.Goal) -> Itinerary:
        check_resume(goal)
        tour = self._progress.load(self.world.planner.pose_to_map())
        if tour is None or tour.finished:
            cause = f"{self._progress.path} holds no unfinished tour"
            raise TourError(TourCode.NOTHING_TO_RESUME, f"{cause}; start a new one")
        return tour

    def _answer_additions(self) -> None:
        """Each waits until its tour has begun."""
        while self._additions:
            request, ticket, future = self._additions[0]
            run = self.run if ticket is self._ticket else None
            if run is None and not ticket.is_over:
                return
            self._additions.popleft()
            reply = AddStops.Response(message="the tour ended first")
            try:
                if run is not None:
                    more = added_stops(request, self._places(), self.world.planner, self._limits)
                    self._limits.check_waypoints(len(run.tour.records) + len(more.waypoints))
                    run.add(self._as_driven(more), request.every_lap)
                    reply = AddStops.Response(success=True)
            except (TourError, PlanningError) as error:
                reply.message = str(error)
            except Interrupted:
                self._additions.appendleft((request, ticket, future))
                return
            self._hand_over(future, reply)

    def _as_driven(self, mission: Mission) -> Mission:
        return passing_through(mission) if self._values["pass_through"] else mission

    def _places(self) -> Mission:
        """Read anew each time, so that the file can be edited while the server runs."""
        if not (path := self._values["places"]):
            return Mission(self._graph.places if self._graph else ())
        return load_mission(path, self._values["columns"], limits=self._limits, graph=self._graph)

    def _default_file(self) -> Path:
        home = Path(os.environ.get("ROS_HOME") or "~/.ros")
        return home / "achci_planner" / f"{self.get_fully_qualified_name().lstrip('/')}.json"


def _misses(tour: Itinerary) -> list[str]:
    news = []
    if visits := sum(each.laps_missed for each in tour.records):
        news.append(f"{visits} of the visits were missed")
        news += [f"parcels still on board: {len(tour.on_board)}"] * bool(tour.on_board)
    if areas := sum(map(bool, tour.sweep.laps_missed)):
        news.append(f"parts of {areas} of the areas were missed")
    return news
