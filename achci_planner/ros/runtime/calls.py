"""Calling a service, or one of an action's, and waiting for the answer."""

import time
from collections.abc import Callable
from typing import Any, Protocol

REPEAT_SECONDS = 3.0


class Caller(Protocol):
    def on_executor(self, call: Callable[[], Any]) -> Any:
        """Requests leave this way. rclpy can lose the answer to one sent beside a spin."""

    def wait_until(self, ready: Callable[[], Any], timeout: float) -> bool:
        """False if the time runs out."""


def call(node: Caller, client: Any, request: Any, timeout: float, repeat: bool = False) -> Any:
    """The first answer, or None if none comes in time.

    DDS loses those to a client that it has not yet discovered, and for a while it still sends to a
    server that was killed. So `repeat` a request that does no harm twice.
    """
    sent: list[Any] = []
    began = time.monotonic()

    def answers() -> list[Any]:
        if not sent or (repeat and time.monotonic() > began + REPEAT_SECONDS * len(sent)):
            sent.append(node.on_executor(lambda: client.call_async(request)))
        return [each.result() for each in sent if each.done()]

    try:
        return answers()[0] if node.wait_until(answers, timeout) else None
    finally:
        if unanswered := [each for each in sent if not each.done()]:
            node.on_executor(lambda: [client.remove_pending_request(each) for each in unanswered])


class ActionServices:
    """An action's three services. Unlike rclpy's client, they reach any goal by its id."""

    def __init__(self, node: Any, kind: Any, name: str) -> None:
        types = kind.Impl
        self.send = node.create_client(types.SendGoalService, f"{name}/_action/send_goal")
        self.result = node.create_client(types.GetResultService, f"{name}/_action/get_result")
        self.cancel = node.create_client(types.CancelGoalService, f"{name}/_action/cancel_goal")

    def are_offered(self) -> bool:
        return all(each.service_is_ready() for each in (self.send, self.result, self.cancel))
