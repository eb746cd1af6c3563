"""Quaternions, as (x, y, z, w), and rigid transforms."""

import math
from collections.abc import Sequence
from typing import NamedTuple

Vector = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]


def normalised(quaternion: Sequence[float]) -> Quaternion:
    """All zeros, which is what an unset orientation often holds, means no rotation."""
    x, y, z, w = quaternion
    norm = math.hypot(x, y, z, w)
    if norm == 0:
        return 0.0, 0.0, 0.0, 1.0
    return (x, y, z, w) if abs(norm - 1) < 1e-12 else (x / norm, y / norm, z / norm, w / norm)


def yaw_of(quaternion: Sequence[float]) -> float:
    x, y, z, w = normalised(quaternion)
    return math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))


def angle_between(yaw: float, other: float) -> float:
    """From 0 to pi."""
    return abs(math.remainder(yaw - other, math.tau))


def tilt_of(quaternion: Sequence[float]) -> float:
    """The angle between the rotated z axis and the vertical."""
    x, y, _, _ = normalised(quaternion)
    return 2 * math.asin(min(math.hypot(x, y), 1))


def suggests_degrees(radians: float) -> bool:
    """Over a full turn, with room for a rounded 2 pi."""
    return 6.3 < abs(radians) < math.inf


def about_z(yaw: float) -> Quaternion:
    if not math.isfinite(yaw):
        return 0.0, 0.0, math.nan, math.nan
    return 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2)


def _product(a: Quaternion, b: Quaternion) -> Quaternion:
    (ax, ay, az, aw), (bx, by, bz, bw) = a, b
    return (
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    )


class Transform(NamedTuple):
    """A pose, or the transform from a frame at that pose to its parent. `rotation` is a unit."""

    translation: Vector = (0.0, 0.0, 0.0)
    rotation: Quaternion = (0.0, 0.0, 0.0, 1.0)

    def apply(self, pose: "Transform") -> "Transform":
        """A pose in this frame, as one in the parent frame."""
        x, y, z, w = self.rotation
        turned = _product(_product(self.rotation, (*pose.translation, 0.0)), (-x, -y, -z, w))
        px, py, pz = (a + b for a, b in zip(self.translation, turned[:3], strict=True))
        return Transform((px, py, pz), _product(self.rotation, pose.rotation))

    def planar(self) -> Vector:
        """(x, y, yaw)."""
        return self.translation[0], self.translation[1], yaw_of(self.rotation)
