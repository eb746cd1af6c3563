"""Running tours on tour_server from a mission node."""

import math
import secrets
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.node import Node
from std_srvs.srv import Trigger
from unique_identifier_msgs.msg import UUID

from ..action import RunTour
from ..errors import ErrorCode, PlanningError
from ..mission import Mission, Waypoint
from ..srv import AddStops
from ..support.arrays import Pose, Poses
from .missions import waypoints_to_messages, write_mission
from .runtime.calls import REPEAT_SECONDS, ActionServices, call
from .runtime.hidden import HiddenNode


class TourServerClient(AbstractContextManager["TourServerClient"]):
    """Starts, steers and awaits one tour at a time on tour_server.

    It spins a hidden node of its own during each call, so it works whether or not `node` is
    spinning, and one thread may pause while another waits. Use it in a `with` block, or `close` it.
    Its methods raise PlanningError: TIMEOUT if the server does not answer, INVALID_INPUT if it
    refuses.

    Args:
        node: Your node. The server is looked for in its namespace, and with its remappings.
        timeout: Seconds to wait for the server, and for each of its answers.
    """

    def __init__(self, node: Node, timeout: float = 30.0) -> None:
        self.feedback: RunTour.Feedback | None = None  # the latest that `wait` has heard
        self._timeout, self._node = timeout, HiddenNode(node, "tour_server_client")
        name = node.resolve_topic_name("run_tour")
        self._action = ActionServices(self._node, RunTour, name)
        kinds = dict.fromkeys(["pause", "resume", "cancel"], Trigger) | {"add_stops": AddStops}
        self._services = {
            name: self._node.create_client(kind, node.resolve_service_name(f"tour_server/{name}"))
            for name, kind in kinds.items()
        }
        feedback = RunTour.Impl.FeedbackMessage
        self._node.create_subscription(feedback, f"{name}/_action/feedback", self._on_feedback, 10)
        self._goal_id: UUID | None = None
        self._results: list[Any] = []
        self._heard = 0.0  # when the server last gave a sign of the goal

    def start(
        self,
        names: Mission | Sequence[str] = (),
        poses: Sequence[Waypoint | Pose] | Poses = (),
        **fields: Any,
    ) -> None:
        """Send a goal, and return when the server has it.

        Args:
            names: A Mission; or places in the server's file. The robot sets out from where it is.
            poses: Further stops, as rows of (x, y) or (x, y, yaw) in the map's frame.
            fields: Other fields of the goal, such as `laps=3` or `resume=True`.
        """
        goal = _goal(names, poses, fields)
        self._await(self._action.are_offered, "no tour_server offered run_tour")
        self.feedback, self._results = None, []
        self._goal_id = UUID(uuid=list(secrets.token_bytes(16)))
        # The server rejects only a goal that it has already, so a rejection is as good an answer.
        request = self._action.send.srv_type.Request(goal_id=self._goal_id, goal=goal)
        self._ask(self._action.send, request, "run_tour did not answer the goal")
        self._ask_for_result()  # now, since the server keeps a result only for a while

    def wait(self, seconds: float = math.inf) -> RunTour.Result | None:
        """The tour's result, or None if it still runs after `seconds`. Read its `error_code`."""
        self._require_goal()

        def answers() -> list[Any]:
            if done := [each.result() for each in self._results if each.done()]:
                return done
            self._await(self._action.are_offered, "tour_server went and did not return")
            if time.monotonic() > self._heard + REPEAT_SECONDS:
                self._ask_for_result()  # a server that has restarted has lost the question
            return []

        if not self._node.wait_until(answers, max(seconds, 0.001)):
            return None
        if answers()[0].status == GoalStatus.STATUS_UNKNOWN:
            raise PlanningError(ErrorCode.CANCELLED, "tour_server has restarted; resume the tour")
        return answers()[0].result

    def cancel(self) -> None:
        """Stop the robot and end the tour, whoever started it. `wait` gives the result."""
        if self._goal_id is not None:  # by its id too, so that its status is CANCELED
            request = self._action.cancel.srv_type.Request()
            request.goal_info.goal_id = self._goal_id
            self._ask(self._action.cancel, request, "run_tour did not answer the cancel")
        self._call("cancel", Trigger.Request(), may_fail=self._goal_id is not None)

    def pause(self) -> None:
        """Stop the robot until `resume`."""
        self._call("pause", Trigger.Request())

    def resume(self) -> None:
        """Go on after `pause`."""
        self._call("resume", Trigger.Request())

    def add_stops(self, names: Sequence[str] = (), poses: Any = (), **fields: Any) -> None:
        """Insert stops, given as to `start`. With `every_lap=True` they stay for later laps."""
        self._call("add_stops", AddStops.Request(**_stops(names, poses) | fields))

    def close(self) -> None:
        """A tour that is running goes on."""
        self._node.close()

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, name: str, request: Any, may_fail: bool = False) -> None:
        client = self._services[name]
        self._await(client.service_is_ready, f"no tour_server offered {name}")
        reply = self._ask(client, request, f"{name} did not answer", repeat=name != "add_stops")
        if not (reply.success or may_fail):
            raise PlanningError(ErrorCode.INVALID_INPUT, reply.message)

    def _ask(self, client: Any, request: Any, cause: str, repeat: bool = True) -> Any:
        if (reply := call(self._node, client, request, self._timeout, repeat)) is None:
            raise PlanningError(ErrorCode.TIMEOUT, f"{cause} within {self._timeout:g} s")
        return reply

    def _ask_for_result(self) -> None:
        client, self._heard = self._action.result, time.monotonic()
        request = client.srv_type.Request(goal_id=self._goal_id)
        self._results.append(self._node.on_executor(lambda: client.call_async(request)))

    def _await(self, ready: Callable[[], Any], cause: str) -> None:
        if not self._node.wait_until(ready, self._timeout):
            raise PlanningError(ErrorCode.TIMEOUT, f"{cause} within {self._timeout:g} s")

    def _require_goal(self) -> None:
        if self._goal_id is None:
            raise PlanningError(ErrorCode.INVALID_INPUT, "no tour has been started; call start")

    def _on_feedback(self, message: Any) -> None:
        if message.goal_id == self._goal_id:
            self.feedback, self._heard = message.feedback, time.monotonic()


def _goal(names: Mission | Sequence[str], poses: Any, fields: dict[str, Any]) -> RunTour.Goal:
    if not isinstance(names, Mission):
        return RunTour.Goal(**_stops(names, poses) | fields)
    goal, blank = RunTour.Goal(), RunTour.Goal()
    write_mission(names, goal)
    twice = [name for name in fields if getattr(goal, name, None) != getattr(blank, name, None)]
    if twice or len(poses):
        cause = f"{[*twice, 'poses'][0]} is given twice, in the mission and as an argument"
        raise PlanningError(ErrorCode.INVALID_INPUT, f"{cause}; leave one out")
    for name, value in fields.items():
        setattr(goal, name, value)
    return goal


def _stops(names: Sequence[str], poses: Any) -> dict[str, Any]:
    if isinstance(names, str) or not all(isinstance(name, str) for name in names):
        raise PlanningError(ErrorCode.INVALID_INPUT, "names has to be a list of names")
    stamped, details = waypoints_to_messages(Mission(poses).waypoints, "")
    return {"names": list(names), "poses": stamped, "details": details}
