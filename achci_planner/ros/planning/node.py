"""The planner node: one plan at a time, off the thread that receives maps and transforms."""

import array
import time
import traceback
from queue import SimpleQueue
from typing import NamedTuple

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.duration import Duration
from rclpy.task import Future

from ...errors import ErrorCode, PlanningError
from ...srv import PlanTour
from ...support.text import plain
from ..conversions import error_to_reply, plan_to_reply
from ..poses import stamped_poses
from ..runtime import qos
from ..runtime.process import Stopped, WorkingNode
from .diagnostics import Diagnostics
from .graph_markers import GraphMarkers
from .keepout_zones import KeepoutZones
from .locator import Locator
from .service import Answer, TourService
from .settings import LiveSettings, Settings
from .tour_topics import TourTopics


class _Result(NamedTuple):
    reply: PlanTour.Response
    answer: Answer | None
    seconds: float
    is_quiet: bool


class PlannerNode(WorkingNode):
    status_when_stopped = 0

    def __init__(self) -> None:
        super().__init__("achci_planner")
        self._keepout_zones = KeepoutZones(self)
        self._graph_markers = GraphMarkers(self)
        self._settings = LiveSettings(self, self._show_site)
        self._settings.follow_parameters()
        self._service = TourService(self)
        self._diagnostics = Diagnostics(self, self._settings, self._service)
        self._locator = Locator(self, self._settings, self._service)
        self._is_busy = False
        self._topics = TourTopics(self, lambda: self._is_busy)

        # Requests go to the worker, and replies come back through a guard condition, since only the
        # executor's thread may complete a future that it is waiting on.
        self._requests: SimpleQueue[PlanTour.Request | None] = SimpleQueue()
        self._results: SimpleQueue[_Result] = SimpleQueue()
        self._pending = Future()
        self._replied = self.create_guard_condition(self._hand_over)
        self._unreported: list[_Result] = []
        self._sent = self.create_guard_condition(self._report)
        self.create_service(
            PlanTour,
            "plan_tour",
            self._on_call,
            qos_profile=qos.CALLS,
            callback_group=MutuallyExclusiveCallbackGroup(),
        )
        self.get_logger().info(f"ready on {self.resolve_service_name('plan_tour')}")

    def work(self) -> int:
        while (request := self._requests.get()) is not None:
            self._results.put(self._reply(request))
            del request  # it may hold a large map
            self._replied.trigger()
        end = time.monotonic() + 0.2  # for the reply to a cancelled call to leave
        while not self._results.empty() and time.monotonic() < end:
            time.sleep(0.01)
        time.sleep(0.05)
        return 0

    def stop(self) -> None:
        super().stop()
        self._service.cancel()
        self._requests.put(None)

    async def _on_call(self, request: PlanTour.Request, _: PlanTour.Response) -> PlanTour.Response:
        if self.stopping.is_set():
            return error_to_reply(_shutting_down())
        self._pending, self._is_busy = Future(), True
        self._requests.put(request)
        result: _Result = await self._pending
        self._pending, self._is_busy = Future(), False
        self._unreported.append(result)
        self._sent.trigger()  # the log and the topics follow the reply, which waits for neither
        return result.reply

    def _hand_over(self) -> None:
        if not self._results.empty():
            self._pending.set_result(self._results.get())

    def _reply(self, request: PlanTour.Request) -> _Result:
        began, answer = time.perf_counter(), None
        try:
            planned = self._service.answer(request, self._settings.current)
            plan, frame = planned.plan, planned.frame
            reply = plan_to_reply(plan, planned.mission, planned.waypoints, planned.zones, frame)
            if request.flat_path and not request.omit_path:
                reply.path_xy_yaw = array.array("d", plan.path.tobytes())
            elif not request.omit_path:
                reply.path.poses = stamped_poses(plan.path, frame)
            reply.on_lanes, answer = planned.graph is not None, planned
        except Exception as error:
            refusal = self._as_refusal(error)
            reply = error_to_reply(refusal)
            self.get_logger().warning(f"{refusal.code.name}: {plain(refusal.message)}")
        seconds = time.perf_counter() - began
        reply.planning_time = Duration(nanoseconds=int(seconds * 1e9)).to_msg()
        return _Result(reply, answer, seconds, request.quiet)

    def _as_refusal(self, error: Exception) -> PlanningError:
        if self.stopping.is_set() or isinstance(error, Stopped):
            return _shutting_down()
        if isinstance(error, PlanningError):
            return error
        if isinstance(error, MemoryError):
            message = "the planner ran out of memory; use a smaller map or fewer waypoints"
            return PlanningError(ErrorCode.LIMIT_EXCEEDED, message)
        self.get_logger().error(traceback.format_exc())
        return PlanningError(ErrorCode.INTERNAL_ERROR, f"{error!r}; the node's log has the details")

    def _show_site(self, settings: Settings) -> None:
        self._keepout_zones.show(settings.zones, settings.values["map_frame"], settings.map_file)
        self._graph_markers.show(settings.graph, (), settings.values["map_frame"])

    def _report(self) -> None:
        while self._unreported:
            reply, answer, seconds, is_quiet = self._unreported.pop(0)
            self._diagnostics.record(reply, answer.timings if answer else {}, seconds)
            if answer is None:
                continue
            counts = f"{len(reply.order)} of {len(reply.statuses)} waypoints"
            self.get_logger().info(f"planned {counts} in {seconds:.3f} s, cost {reply.cost:.2f}")
            if not is_quiet:
                self._keepout_zones.show(answer.zones, answer.frame, answer.grid)
                self._graph_markers.show(answer.graph, answer.closed_edges, answer.frame)
                self._topics.publish(answer)


def _shutting_down() -> PlanningError:
    return PlanningError(ErrorCode.CANCELLED, "the planner is shutting down; call again later")
