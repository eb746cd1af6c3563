"""Pose messages, made quickly."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, PoseStamped, Quaternion
from std_msgs.msg import Header

from ..support.arrays import Floats
from ..support.rotations import Transform, about_z, normalised


def to_transform(pose: Pose) -> Transform:
    at, turn = pose.position, pose.orientation
    return Transform((at.x, at.y, at.z), normalised((turn.x, turn.y, turn.z, turn.w)))


def to_pose(transform: Transform) -> Pose:
    position = dict(zip("xyz", map(float, transform.translation), strict=True))
    orientation = dict(zip("xyzw", map(float, transform.rotation), strict=True))
    return Pose(position=Point(**position), orientation=Quaternion(**orientation))


def planar_pose(pose: Sequence[float]) -> Pose:
    return to_pose(Transform((pose[0], pose[1], 0.0), about_z(pose[2])))


def planar_rows(poses: Sequence[PoseStamped]) -> Floats:
    """Rows of (x, y, yaw)."""
    return np.array([to_transform(each.pose).planar() for each in poses])


def stamped_poses(poses: Floats, frame: str) -> list[PoseStamped]:
    """From rows of (x, y, yaw), with zero stamps. As in a received message, they share no part."""
    if _SLOTS_WORK:
        with _collector_paused():
            return _through_slots(poses, frame)
    return [PoseStamped(header=Header(frame_id=frame), pose=planar_pose(p)) for p in poses.tolist()]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """So many new objects would have it search the whole process for garbage, again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _through_slots(poses: Floats, frame: str) -> list[PoseStamped]:
    """The constructors and their checks would take longer than planning."""
    with np.errstate(invalid="ignore"):
        halves = np.sin(poses[:, 2] / 2), np.cos(poses[:, 2] / 2)
    new: Any = object.__new__
    flagged = "_check_fields" in Point.__slots__  # from Jazzy on
    result = []
    for x, y, z, w in zip(*np.vstack([poses.T[:2], *halves]).tolist(), strict=True):
        at, turn, pose, stamped = new(Point), new(Quaternion), new(Pose), new(PoseStamped)
        header, stamp = new(Header), new(Time)
        stamp._sec = stamp._nanosec = 0
        header._stamp, header._frame_id = stamp, frame
        at._x, at._y, at._z = x, y, 0.0
        turn._x, turn._y, turn._z, turn._w = 0.0, 0.0, z, w
        pose._position, pose._orientation = at, turn
        stamped._header, stamped._pose = header, pose
        if flagged:
            at._check_fields = turn._check_fields = pose._check_fields = False
            stamp._check_fields = header._check_fields = stamped._check_fields = False
        result.append(stamped)
    return result


def _slots_work() -> bool:
    """The slots are private to the generated classes, so a later release may change them."""
    try:
        (made,) = _through_slots(np.array([[1.0, 2.0, 0.0]]), "")
        return bool(made == PoseStamped(pose=planar_pose((1, 2, 0))))
    except (AttributeError, TypeError):
        return False


_SLOTS_WORK = _slots_work()
