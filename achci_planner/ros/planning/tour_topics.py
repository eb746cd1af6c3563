"""The topics that follow a reply. They keep out of the way of the next call."""

import struct
import time
from collections.abc import Callable

import numpy as np
from nav_msgs.msg import Path
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from visualization_msgs.msg import MarkerArray

from ...support.arrays import Floats
from ..runtime import qos
from .markers import tour_markers
from .service import Answer

_PAUSE_SECONDS = 0.1  # without a call, before markers are made
_LONGEST_DELAY_SECONDS = 2.0
_LITTLE_ENDIAN_CDR = b"\0\1\0\0"


class TourTopics:
    """The path goes out at once. Markers take long to make, so they wait for a pause between calls,
    and then show the latest plan."""

    def __init__(self, node: Node, is_busy: Callable[[], bool]) -> None:
        self._path = node.create_publisher(Path, "tour_path", qos.LATCHED)
        self._markers = node.create_publisher(MarkerArray, "tour_markers", qos.LATCHED)
        self._is_busy, self._due = is_busy, 0.0
        self._unmarked: Answer | None = None
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._timer = node.create_timer(_PAUSE_SECONDS, self._on_timer, clock=steady)
        self._timer.cancel()

    def publish(self, answer: Answer) -> None:
        self._path.publish(serialized_path(answer.plan.path, answer.frame))
        if self._unmarked is None:
            self._due = time.monotonic() + _LONGEST_DELAY_SECONDS
        self._unmarked = answer
        self._timer.reset()
        if time.monotonic() > self._due:
            self._on_timer()

    def _on_timer(self) -> None:
        if self._unmarked is not None and (not self._is_busy() or time.monotonic() > self._due):
            answer, self._unmarked = self._unmarked, None
            self._timer.cancel()
            self._markers.publish(tour_markers(answer))


def serialized_path(poses: Floats, frame: str) -> bytes:
    """A Path of rows of (x, y, yaw) as CDR, which rclpy would take a hundred times as long over."""
    name = frame.encode() + b"\0"
    header = struct.pack("<iII", 0, 0, len(name)) + name  # with a stamp of zero

    def padded(data: bytes, size: int) -> bytes:
        return data + bytes(-len(data) % size)

    values = np.zeros((len(poses), 7), dtype="<f8")  # position, then orientation
    values[:, :2] = poses[:, :2]
    values[:, 5], values[:, 6] = np.sin(poses[:, 2] / 2), np.cos(poses[:, 2] / 2)
    # Doubles begin at a multiple of 8, so only the first pose's padding differs from the rest.
    first = padded(padded(header, 4) + struct.pack("<I", len(poses)) + header, 8)
    headers = np.tile(np.frombuffer(padded(header, 8), dtype=np.uint8), (len(poses), 1))
    rows = np.hstack([headers, values.view(np.uint8)])
    return _LITTLE_ENDIAN_CDR + first + rows.tobytes()[headers.shape[1] :]
