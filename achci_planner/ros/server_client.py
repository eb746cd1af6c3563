"""Running tours on tour_server from a mission node."""

import secrets
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from std_srvs.srv import Trigger
from unique_identifier_msgs.msg import UUID

from ..action import RunTour
from ..errors import ErrorCode, PlanningError
from ..srv import AddStops
from .client import make_request
from .runtime.hidden import hidden_node

_REPEAT_SECONDS = 3.0


class TourServerClient:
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
        self._timeout, self._lock = timeout, threading.RLock()
        self._node = hidden_node(node, "tour_server_client")
        self._action = ActionClient(self._node, RunTour, node.resolve_topic_name("run_tour"))
        self._services = {
            name: self._node.create_client(kind, node.resolve_service_name(f"tour_server/{name}"))
            for name, kind in [("pause", Trigger), ("resume", Trigger), ("add_stops", AddStops)]
        }
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(self._node)
        self._handle: Any = None
        self._results: list[Any] = []
        self._heard = 0.0  # when the server last gave a sign of the goal

    def start(self, names: Sequence[str] = (), poses: Any = (), **fields: Any) -> None:
        """Send a goal, and return when the server has it.

        Args:
            names: Places in the server's file.
            poses: Further stops, as rows of (x, y) or (x, y, yaw) in the map's frame.
            fields: Other fields of the goal, such as `laps=3` or `resume=True`.
        """
        goal = RunTour.Goal(**_stops(names, poses) | fields)
        self._spin_until(self._action.server_is_ready, "no tour_server offered run_tour")
        self.feedback, identity = None, UUID(uuid=list(secrets.token_bytes(16)))
        # The server rejects only a goal that it has already, so a rejection is as good an answer.
        self._handle = self._ask(
            lambda: self._action.send_goal_async(goal, self._on_feedback, identity),
            "run_tour did not answer the goal",
        )
        self._results = []
        self._ask_for_result()  # now, since the server keeps a result only for a while

    def wait(self, seconds: float = float("inf")) -> RunTour.Result | None:
        """The tour's result, or None if it still runs after `seconds`. Read its `error_code`."""
        self._require_goal()
        end = time.monotonic() + seconds
        while not (answers := [each.result() for each in self._results if each.done()]):
            self._spin_until(self._action.server_is_ready, "tour_server went and did not return")
            self._spin_once()
            if time.monotonic() > self._heard + _REPEAT_SECONDS:
                self._ask_for_result()  # a server that has restarted has lost the question
            if time.monotonic() >= end:
                return None
        if answers[0].status == GoalStatus.STATUS_UNKNOWN:
            raise PlanningError(ErrorCode.CANCELLED, "tour_server has restarted; resume the tour")
        return answers[0].result

    def cancel(self) -> None:
        """Stop the robot and end the tour. `wait` then gives the result."""
        self._require_goal()
        self._ask(self._handle.cancel_goal_async, "run_tour did not answer the cancel")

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
        with self._lock:
            self._executor.shutdown()
            self._action.destroy()
            self._node.destroy_node()

    def __enter__(self) -> "TourServerClient":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, name: str, request: Any) -> None:
        client = self._services[name]
        self._spin_until(client.service_is_ready, f"no tour_server offered {name}")
        cause, repeat = f"{name} did not answer", name != "add_stops"
        reply = self._ask(lambda: client.call_async(request), cause, repeat=repeat)
        if not reply.success:
            raise PlanningError(ErrorCode.INVALID_INPUT, reply.message)

    def _ask(self, send: Callable[[], Any], cause: str, repeat: bool = True) -> Any:
        """The first answer. DDS loses those to a client that it has not yet discovered, and for a
        while it still sends to a server that was killed."""
        sent: list[Any] = []
        began = time.monotonic()

        def answers() -> list[Any]:
            if not sent or (repeat and time.monotonic() > began + _REPEAT_SECONDS * len(sent)):
                with self._lock:
                    sent.append(send())
            return [each.result() for each in sent if each.done()]

        self._spin_until(answers, cause)
        return answers()[0]

    def _ask_for_result(self) -> None:
        with self._lock:
            self._results.append(self._handle.get_result_async())
        self._heard = time.monotonic()

    def _spin_until(self, ready: Callable[[], Any], cause: str) -> None:
        end = time.monotonic() + self._timeout
        while not ready():
            if time.monotonic() >= end:
                raise PlanningError(ErrorCode.TIMEOUT, f"{cause} within {self._timeout:g} s")
            self._spin_once()

    def _spin_once(self) -> None:
        with self._lock:
            self._executor.spin_once(timeout_sec=0.02)
        time.sleep(0.001)  # lets another thread take the lock

    def _require_goal(self) -> None:
        if self._handle is None:
            raise PlanningError(ErrorCode.INVALID_INPUT, "no tour has been started; call start")

    def _on_feedback(self, message: Any) -> None:
        self.feedback, self._heard = message.feedback, time.monotonic()


def _stops(names: Sequence[str], poses: Any) -> dict[str, Any]:
    if isinstance(names, str) or not all(isinstance(name, str) for name in names):
        raise PlanningError(ErrorCode.INVALID_INPUT, "names has to be a list of names")
    request = make_request(poses)
    return {"names": list(names), "poses": request.waypoints, "details": request.details}
