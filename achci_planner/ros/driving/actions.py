"""Calling actions and services from a node's working thread."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus
from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from rclpy.action import ActionClient

from ...execution.endings import TourCode, TourError
from ..runtime.calls import call
from ..runtime.process import Stopped, WorkingNode

_CANCEL_SECONDS = 3.0
_SILENT_SECONDS = 3.0
_DISCOVERY_SECONDS = 2.0


class ServerError(TourError):
    """A server is not there, or wants no more of this tour."""

    def __init__(self, message: str) -> None:
        super().__init__(TourCode.DRIVING_FAILED, message)


class Rejected(ServerError):
    """A server that is up and active has turned the goal down."""


def wait_aloud(node: WorkingNode, name: str, ready: Callable[[], Any], timeout: float) -> bool:
    """As `wait_until`. If it takes longer than discovery does, the log says what is awaited."""
    quiet = min(_DISCOVERY_SECONDS, timeout)
    if node.wait_until(ready, quiet):
        return True
    node.get_logger().info(f"waiting for {name}, for up to {timeout:g} s")
    return node.wait_until(ready, timeout - quiet)


class Action:
    """Requests leave from the executor's thread. rclpy can lose the answer to one from another.

    A server of Nav2 is `managed`: it offers its action early, and rejects goals until it is active.
    """

    def __init__(
        self, node: WorkingNode, kind: Any, name: str, timeout: float, managed: bool
    ) -> None:
        self._node, self._until, self._timeout, self._managed = (
            node,
            node.wait_until,
            timeout,
            managed,
        )
        self._heard = 0.0  # when the server last gave a sign of the goal
        self._client = ActionClient(node, kind, name)
        self._state_clients: dict[str, Any] = {}
        self.goal_type, self.name = kind.Goal, node.resolve_topic_name(name)
        self.ever_accepted = self.is_running = False

    def is_offered(self) -> bool:
        return bool(self._client.server_is_ready())

    def wait_for_server(self, watch: Callable[[], None] = lambda: None) -> None:
        def ready() -> bool:
            watch()
            return self.is_offered()

        if not wait_aloud(self._node, self.name, ready, self._timeout):
            hint = "is Nav2 up?" if self._managed else "start one"
            raise ServerError(f"no server offered {self.name} in {self._timeout:g} s; {hint}")

    def run(
        self,
        goal: Any,
        watch: Callable[[], None],
        on_feedback: Callable[[Any], None] | None = None,
    ) -> tuple[bool, Any]:
        """Whether the goal succeeded, and its result. An exception from `watch` cancels it."""
        end, was_active = time.monotonic() + self._timeout, False

        def hear(message: Any) -> None:
            self._heard = time.monotonic()
            if on_feedback:
                on_feedback(message.feedback)

        while (answer := self._try(goal, watch, hear)) is None:
            if was_active or not self._managed:
                raise Rejected(f"{self.name} rejected the goal")
            if time.monotonic() >= end:
                cause = f"{self.name} rejected the goal for {self._timeout:g} s"
                raise ServerError(f"{cause}; is Nav2 active?")
            was_active = self._is_active()
            self._until(watch, 0.5)
        if answer.status == GoalStatus.STATUS_CANCELED:
            raise ServerError(f"the goal on {self.name} was cancelled from elsewhere")
        if answer.status == GoalStatus.STATUS_UNKNOWN:
            server = "Nav2" if self._managed else "its server"
            raise ServerError(f"{self.name} no longer knows the goal; has {server} restarted?")
        return answer.status == GoalStatus.STATUS_SUCCEEDED, answer.result

    def _try(self, goal: Any, watch: Callable[[], None], hear: Callable[[Any], None]) -> Any:
        """The status and result, or None if the goal is rejected."""
        self.wait_for_server(watch)
        if self._node.stopping.is_set():
            raise Stopped
        sent = self._node.on_executor(lambda: self._client.send_goal_async(goal, hear))
        asked: list[Any] = []
        try:
            if not self._until(sent.done, self._timeout):
                raise ServerError(f"{self.name} did not answer the goal in {self._timeout:g} s")
            return self._answer(sent.result(), asked, watch) if sent.result().accepted else None
        except Exception as error:
            answer = self._cancel(sent, asked)
            # A goal that succeeded meanwhile counts, so that it is not done twice.
            succeeded = answer is not None and answer.status == GoalStatus.STATUS_SUCCEEDED
            if succeeded and not isinstance(error, Stopped):
                return answer
            raise
        finally:
            self.is_running = False

    def _answer(self, handle: Any, asked: list[Any], watch: Callable[[], None]) -> Any:
        """Asks again when the server falls silent, since a restarted one has lost the question."""
        self.ever_accepted = self.is_running = True
        self._heard = time.monotonic()
        asked.append(self._node.on_executor(handle.get_result_async))

        def has_ended() -> bool:
            watch()
            return _first_result(asked) is not None

        while not self._until(has_ended, 0.5):
            self.wait_for_server(watch)
            if time.monotonic() > self._heard + _SILENT_SECONDS * len(asked):
                asked.append(self._node.on_executor(handle.get_result_async))
        return _first_result(asked)

    def _cancel(self, sent: Any, asked: list[Any]) -> Any:
        """Waits for the goal's end, and returns its status and result if they come."""
        end = time.monotonic() + _CANCEL_SECONDS

        def settled(ready: Callable[[], Any]) -> bool:
            while not ready() and time.monotonic() < end:
                time.sleep(0.01)
            return bool(ready())

        if settled(sent.done):
            if not (handle := sent.result()).accepted:
                return None
            self._node.on_executor(handle.cancel_goal_async)
            asked = asked or [self._node.on_executor(handle.get_result_async)]
            if settled(lambda: _first_result(asked)):
                self._node.get_logger().info(f"cancelled the goal on {self.name}")
                return _first_result(asked)
        self._node.get_logger().warning(f"{self.name} has not confirmed that it has stopped")
        return None

    def _is_active(self) -> bool:
        """Whether the lifecycle node that offers the action says so."""
        for server in self._node.get_publishers_info_by_topic(f"{self.name}/_action/status"):
            if server.node_name.endswith("_UNKNOWN_"):  # not yet discovered
                continue
            name = f"{server.node_namespace.rstrip('/')}/{server.node_name}/get_state"
            if name not in self._state_clients:
                create = partial(self._node.create_client, GetState, name)
                self._state_clients[name] = self._node.on_executor(create)
            if (client := self._state_clients[name]).service_is_ready():
                reply = call(self._node, client, GetState.Request(), 1.0)
                return reply is not None and reply.current_state.id == State.PRIMARY_STATE_ACTIVE
        return False


def _first_result(futures: list[Any]) -> Any:
    return next((each.result() for each in futures if each.done()), None)
