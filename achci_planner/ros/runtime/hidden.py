"""The node that a client spins for itself, so that its owner need not be spinning."""

import secrets
import threading
import time
from collections.abc import Callable
from typing import Any

from rclpy.executors import ExternalShutdownException, ShutdownException, SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter

from ...errors import ErrorCode, PlanningError


class HiddenNode(Node):
    """A `Caller` that is spun by whichever thread waits.

    It offers no service, since a security policy could not list one under its random name.
    """

    def __init__(self, owner: Node, stem: str) -> None:
        super().__init__(
            f"_{stem}_{secrets.token_hex(4)}",
            context=owner.context,
            enable_rosout=False,
            namespace=owner.get_namespace(),
            use_global_arguments=False,
            start_parameter_services=False,
            parameter_overrides=[Parameter("start_type_description_service", value=False)],
        )
        self.is_closed, self._lock = False, threading.RLock()
        self._spinner = SingleThreadedExecutor(context=owner.context)
        self._spinner.add_node(self)

    def on_executor(self, call: Callable[[], Any]) -> Any:
        with self._lock:
            return call()

    def wait_until(self, ready: Callable[[], Any], timeout: float) -> bool:
        end = time.monotonic() + timeout
        while not self.is_closed and self.context.ok():
            if ready():
                return True
            if time.monotonic() >= end:
                return False
            time.sleep(0.0002)  # lets another thread take the lock
            try:
                self.on_executor(lambda: self._spinner.spin_once(timeout_sec=0.02))
            except (ExternalShutdownException, ShutdownException):
                break
        raise PlanningError(ErrorCode.CANCELLED, "the client was closed, or ROS was shut down")

    def close(self) -> None:
        self.is_closed = True
        with self._lock:
            self._spinner.shutdown()
            self.destroy_node()
