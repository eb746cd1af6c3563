"""Transforms between frames, from tf2."""

import reprlib
from typing import Any

from rclpy.clock import JumpThreshold
from rclpy.duration import Duration
from rclpy.time import Time

from ...errors import ErrorCode, PlanningError
from ...support.rotations import Transform, normalised
from .process import WorkingNode

try:
    import tf2_ros
except ImportError:
    tf2_ros = None

_OLDEST_SECONDS = 1.0


class Frames:
    def __init__(self, node: WorkingNode) -> None:
        self._node = node
        if tf2_ros is not None:
            self._buffer = tf2_ros.Buffer()
            self._listener = tf2_ros.TransformListener(self._buffer, node)
            back = JumpThreshold(min_forward=None, min_backward=Duration(seconds=-1))
            self._on_jump = node.get_clock().create_jump_callback(
                back, post_callback=lambda _: self._start_again()
            )

    def lookup(
        self, target: str, source: str, what: str, timeout: float, recent: bool = False
    ) -> Transform:
        """From `source` to `target` at the latest time. `what` is the thing that is in `source`.

        If that thing moves, ask for a `recent` one.
        """
        target, source = target.lstrip("/"), source.lstrip("/")
        if source == target:
            return Transform()
        cause = f"{what} is in the frame {reprlib.repr(source)}, the map in {reprlib.repr(target)}"
        if tf2_ros is None:
            remedy = "install tf2_ros_py, or give poses in the map's frame"
            raise PlanningError(
                ErrorCode.NO_TRANSFORM, f"{cause}, and tf2_ros is missing; {remedy}"
            )
        try:
            if source and target:
                self._node.wait_until(lambda: self._known(target, source), timeout)
            stamp = self._stamp(target, source)
            age = self._node.seconds() - stamp if stamp else 0.0
            # One that is still being renewed is recent, even if its clock is not the node's.
            if (
                recent
                and abs(age) > _OLDEST_SECONDS
                and not self._node.wait_until(lambda: self._stamp(target, source) != stamp, timeout)
            ):
                message = f"{cause}, and the transform is {age:.1f} s old; is its publisher up?"
                raise PlanningError(ErrorCode.NO_TRANSFORM, message)
            found = self._buffer.lookup_transform(target, source, Time()).transform
        except (tf2_ros.TransformException, ValueError) as error:
            message = f"{cause}, and no transform joins them ({str(error).strip()}); publish one"
            raise PlanningError(ErrorCode.NO_TRANSFORM, message) from None
        at, turn = found.translation, found.rotation
        return Transform((at.x, at.y, at.z), normalised((turn.x, turn.y, turn.z, turn.w)))

    def _start_again(self) -> None:
        """After a simulation's reset, the buffer would hold on to its "later" transforms.

        From Lyrical on, clearing drops the static ones too, which only a new listener is sent.
        """
        self._buffer.clear()
        self._listener.unregister()
        self._listener = tf2_ros.TransformListener(self._buffer, self._node)

    def stamp(self, target: str, source: str) -> Any:
        """Of the latest transform; zero for a static one."""
        return self._buffer.lookup_transform(
            target.lstrip("/"), source.lstrip("/"), Time()
        ).header.stamp

    def _stamp(self, target: str, source: str) -> float:
        stamp = self.stamp(target, source)
        return float(stamp.sec + stamp.nanosec * 1e-9)

    def _known(self, target: str, source: str) -> bool:
        return bool(self._buffer.can_transform(target, source, Time()))
