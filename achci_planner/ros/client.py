"""Calling the planner from a mission node."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeAlias

from rclpy.exceptions import InvalidHandle
from rclpy.executors import ExternalShutdownException, ShutdownException, SingleThreadedExecutor
from rclpy.node import Node
from rclpy.task import Future

from ..errors import ErrorCode, PlanningError
from ..srv import PlanTour
from ..support import checks
from .conversions import error_from_reply
from .request import make_request as make_request
from .runtime.hidden import hidden_node

Request: TypeAlias = PlanTour.Request
Response: TypeAlias = PlanTour.Response


class TourClient:
    """Calls the planner node with plain numbers.

    It spins a hidden node of its own, so it works whether or not `node` is spinning, and from
    inside a callback. Use it in a `with` block, or `close` it.

    Args:
        node: Your node.
        service: The planner's service, in the namespace of `node` and with its remappings.
    """

    def __init__(self, node: Node, service: str = "plan_tour") -> None:
        self._owner = node
        self.service: str = node.resolve_service_name(service)
        self._node = hidden_node(node, "tour_client")
        self._client = self._node.create_client(PlanTour, self.service)
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(self._node)
        self._thread = ThreadPoolExecutor(1)
        self._closed = threading.Event()

    def plan(
        self, waypoints: Any, *arguments: Any, timeout: float = 90.0, **keywords: Any
    ) -> Response:
        """Plan a tour, and return the reply.

        Args:
            waypoints: Rows of (x, y) or (x, y, yaw).
            arguments, keywords: The other arguments of `achci_planner.ros.client.make_request`.
            timeout: Seconds to wait, for the service and the reply together.

        Raises:
            PlanningError: With the reply's code and statuses, or with TIMEOUT.
        """
        return self._submit(make_request(waypoints, *arguments, **keywords), timeout).result()

    def plan_async(
        self, waypoints: Any, *arguments: Any, timeout: float = 90.0, **keywords: Any
    ) -> Future:
        """As `plan`, but returns an rclpy future. Its `result()` raises if the call failed."""
        future = Future()

        def finish(call: Any) -> None:
            if call.exception():
                future.set_exception(call.exception())
            else:
                future.set_result(call.result())
            if (executor := self._owner.executor) is not None and self._owner.context.ok():
                with suppress(InvalidHandle):  # the executor is shutting down
                    executor.create_task(lambda: None)  # on Humble, a mere wake-up ends no spin

        request = make_request(waypoints, *arguments, **keywords)
        self._submit(request, timeout).add_done_callback(finish)
        return future

    def close(self) -> None:
        """Calls that are under way fail with CANCELLED."""
        if not self._closed.is_set():
            self._closed.set()
            self._thread.submit(self._executor.shutdown)
            self._thread.submit(self._node.destroy_node)
            self._thread.shutdown(wait=False)

    def __enter__(self) -> "TourClient":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
        self._thread.shutdown()

    def _submit(self, request: Request, timeout: float) -> Any:
        checks.number("timeout", timeout, 0, above=True)
        if self._closed.is_set():
            raise PlanningError(ErrorCode.CANCELLED, "the client is closed; make a new one")
        return self._thread.submit(self._call, request, timeout, time.monotonic() + timeout)

    def _call(self, request: Request, timeout: float, end: float) -> Response:
        def spin_until(ready: Callable[[], bool], cause: str) -> None:
            while not (self._closed.is_set() or not self._node.context.ok()):
                if ready():
                    return
                if time.monotonic() >= end:
                    raise PlanningError(ErrorCode.TIMEOUT, cause)
                try:
                    self._executor.spin_once(timeout_sec=0.02)
                except (ExternalShutdownException, ShutdownException):
                    break
            raise PlanningError(ErrorCode.CANCELLED, "the client was closed, or ROS was shut down")

        waited = f"{self.service} within {timeout:g} s"
        spin_until(self._client.service_is_ready, f"no planner offered {waited}; start one")
        pending = self._client.call_async(request)
        try:
            spin_until(pending.done, f"no reply came from {waited}; raise timeout")
        finally:
            if not pending.done():
                self._client.remove_pending_request(pending)
        if (reply := pending.result()).error_code:
            raise error_from_reply(reply)
        return reply
