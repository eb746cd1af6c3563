"""Calling the planner from a mission node."""

from __future__ import annotations

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from typing import TYPE_CHECKING, Any

from rclpy.exceptions import InvalidHandle
from rclpy.node import Node
from rclpy.task import Future

from ..errors import ErrorCode, PlanningError
from ..srv import PlanTour
from ..support import checks
from ..support.options import End
from .conversions import error_from_reply, path_from_reply
from .poses import stamped_poses
from .request import Asked, RequestKeywords, Start
from .request import make_request as make_request
from .runtime.calls import call
from .runtime.hidden import HiddenNode

if TYPE_CHECKING:
    from typing_extensions import Unpack


class TourClient(AbstractContextManager["TourClient"]):
    """Calls the planner node with a Mission, or with plain numbers.

    It spins a hidden node of its own, so it works whether or not `node` is spinning, and from
    inside a callback. Use it in a `with` block, or `close` it.

    Args:
        node: Your node.
        service: The planner's service, in the namespace of `node` and with its remappings.
    """

    def __init__(self, node: Node, service: str = "plan_tour") -> None:
        self._owner = node
        self.service: str = node.resolve_service_name(service)
        self._node = HiddenNode(node, "tour_client")
        self._client = self._node.create_client(PlanTour, self.service)
        self._thread = ThreadPoolExecutor(1)

    def plan(
        self,
        waypoints: Asked,
        start: Start = None,
        end: End = "start",
        *,
        timeout: float = 90.0,
        **keywords: Unpack[RequestKeywords],
    ) -> PlanTour.Response:
        """Plan a tour, and return the reply.

        Args:
            waypoints: A Mission; or rows of (x, y) or (x, y, yaw).
            start, end, keywords: As for `achci_planner.ros.client.make_request`.
            timeout: Seconds to wait, for the service and the reply together.

        Raises:
            PlanningError: With the reply's code and statuses, or with TIMEOUT.
        """
        return self._submit(make_request(waypoints, start, end, **keywords), timeout).result()

    def plan_async(
        self,
        waypoints: Asked,
        start: Start = None,
        end: End = "start",
        *,
        timeout: float = 90.0,
        **keywords: Unpack[RequestKeywords],
    ) -> Future:
        """As `plan`, but returns an rclpy future. Its `result()` raises if the call failed."""
        future = Future()

        def finish(done: Any) -> None:
            if done.exception():
                future.set_exception(done.exception())
            else:
                future.set_result(done.result())
            if (executor := self._owner.executor) is not None and self._owner.context.ok():
                with suppress(InvalidHandle):  # the executor is shutting down
                    executor.create_task(lambda: None)  # on Humble, a mere wake-up ends no spin

        request = make_request(waypoints, start, end, **keywords)
        self._submit(request, timeout).add_done_callback(finish)
        return future

    def close(self) -> None:
        """Calls that are under way fail with CANCELLED."""
        if not self._node.is_closed:
            self._node.is_closed = True
            self._thread.submit(self._node.close)
            self._thread.shutdown(wait=False)

    def __exit__(self, *_: object) -> None:
        self.close()
        self._thread.shutdown()

    def _submit(self, request: PlanTour.Request, timeout: float) -> Any:
        checks.number("timeout", timeout, 0, above=True)
        if self._node.is_closed:
            raise PlanningError(ErrorCode.CANCELLED, "the client is closed; make a new one")
        return self._thread.submit(self._call, request, timeout, time.monotonic() + timeout)

    def _call(self, request: PlanTour.Request, timeout: float, end: float) -> PlanTour.Response:
        waited = f"{self.service} within {timeout:g} s"
        if not self._node.wait_until(self._client.service_is_ready, end - time.monotonic()):
            raise PlanningError(ErrorCode.TIMEOUT, f"no planner offered {waited}; start one")
        request.flat_path = True  # rclpy would take longer over the poses than planning does
        if (reply := call(self._node, self._client, request, end - time.monotonic())) is None:
            raise PlanningError(ErrorCode.TIMEOUT, f"no reply came from {waited}; raise timeout")
        if reply.error_code:
            raise error_from_reply(reply)
        reply.path.poses = stamped_poses(path_from_reply(reply), reply.path.header.frame_id)
        return reply
