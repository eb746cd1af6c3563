"""Replies to callers that DDS has not finished discovering.

A new client's request can overtake the announcement of its reader. Fast DDS waits 0.1 s for that,
and then rclpy drops the reply, with a Python warning as the only sign.
"""

import time
import warnings
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

_NOT_SENT = "failed to send response"  # how rclpy's warning begins
_PATIENCE_SECONDS = 20.0
_RETRY_SECONDS = 0.5  # each vain try holds up the node for 0.1 s


class _Reply(NamedTuple):
    service: str
    send: Callable[[], None]
    expiry: float


class PatientReplies:
    """Sends a dropped reply again, for each service that `node` has by now."""

    def __init__(self, node: Node) -> None:
        self._log = node.get_logger()
        self._waiting: deque[_Reply] = deque()
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._timer = node.create_timer(_RETRY_SECONDS, self._retry, clock=steady)
        self._timer.cancel()
        warnings.filterwarnings("error", _NOT_SENT, RuntimeWarning, r"rclpy\.service")
        for service in node.services:
            name = node.resolve_service_name(service.srv_name)
            service.send_response = partial(self._respond, name, service.send_response)

    def _respond(self, service: str, send: Callable[..., None], reply: Any, header: Any) -> None:
        once = partial(send, reply, header)
        if not _delivers(once):
            self._log.info(f"a reply on {service} has to wait until DDS has found the caller")
            if not self._waiting:
                self._timer.reset()
            self._waiting.append(_Reply(service, once, time.monotonic() + _PATIENCE_SECONDS))

    def _retry(self) -> None:
        while self._waiting:
            reply = self._waiting.popleft()
            if time.monotonic() > reply.expiry:
                self._log.warning(
                    f"gave up a reply on {reply.service}: DDS did not find the caller in "
                    f"{_PATIENCE_SECONDS:g} s; it has ended, or its QoS does not fit"
                )
            elif not _delivers(reply.send):
                self._waiting.append(reply)
                return
        self._timer.cancel()


def _delivers(send: Callable[[], None]) -> bool:
    """rclpy does not pass its warning on as an error, so Python wraps it in a SystemError."""
    try:
        send()
    except (RuntimeWarning, SystemError) as error:
        if not str(error.__cause__ or error).startswith(_NOT_SENT):
            raise
        return False
    return True
