"""What columns of numbers show about themselves. A row is a waypoint, and NaN a missing cell."""

import math

import numpy as np

from ...support.arrays import Floats

_ROUNDING = 0.03  # of a quaternion written with two digits
_LEAST_TRACK = 10  # rows
_SITE = 0.05  # degrees of latitude, about 5 km


def is_unit(block: Floats) -> bool:
    """Whether each row has length 1. An unset orientation is all zeros, and says nothing."""
    lengths = np.linalg.norm(block, axis=1)
    lengths = lengths[lengths > 0]
    return len(lengths) > len(block) / 2 and bool((abs(lengths - 1) < _ROUNDING).all())


def is_level(block: Floats) -> bool:
    """Whether these quaternions turn about the vertical, in one order or the other."""
    near_zero = np.nan_to_num(abs(block)).mean(axis=0) < 0.1
    return bool(near_zero[1] and (near_zero[0] or near_zero[2]))


def quaternion_order(block: Floats) -> list[str] | None:
    """The order in which the robot stands upright, or None if it does in both."""
    first, _, third, _ = np.nan_to_num(abs(block)).max(axis=0)
    if first > max(2 * third, _ROUNDING):
        return ["qw", "qx", "qy", "qz"]
    return ["qx", "qy", "qz", "qw"] if third > max(2 * first, _ROUNDING) else None


def spread(column: Floats) -> float:
    known = column[~np.isnan(column)]
    return float(np.ptp(known)) if len(known) else 0.0


def is_constant(column: Floats) -> bool:
    """As a height is, give or take the noise of a recording."""
    return spread(column) < 0.1


def is_noise(column: Floats) -> bool:
    """As the height of points clicked on the floor is: near 0, and never the same twice."""
    return len(column) > 2 and len(set(column)) == len(column) and bool((abs(column) < 0.05).all())


def is_whole(values: Floats, step: float = 1.0) -> bool:
    steps = values[~np.isnan(values)] / step
    return bool((abs(steps - steps.round()) < (1e-9 if step == 1 else 0.02)).all())


def rises(column: Floats) -> bool:
    """As ids do."""
    ascends = len(column) > 1 and column[0] >= 0 and (np.diff(column) > 0).all()
    return bool(ascends) and is_whole(column)


def counts(column: Floats) -> bool:
    """As row numbers do."""
    return len(column) > 2 and rises(column) and bool((np.diff(column) == 1).all())


def is_track(places: Floats) -> bool:
    """Whether the rows were recorded along a drive, which seldom turns sharply."""
    dx, dy = np.diff(places, axis=0).T
    turns = np.diff(np.arctan2(dy, dx))
    return len(places) >= _LEAST_TRACK and bool(np.mean(np.cos(turns) > 0.7) > 0.8)


def follows_track(places: Floats, column: Floats) -> bool:
    """Whether the column is the direction of travel, in radians or in degrees."""
    if len(places) < _LEAST_TRACK or any(map(is_constant, (column, *places.T))):
        return False
    dx, dy = np.diff(places, axis=0).T
    moves = np.hypot(dx, dy) > 0
    for factor in (1, math.pi / 180) if spread(column) > 2 * math.pi else (1,):
        agrees = np.cos(np.arctan2(dy, dx) - column[:-1] * factor) > 0.9
        if agrees[moves].sum() > 0.8 * moves.sum():
            return True
    return False


def may_be_qz(places: Floats, column: Floats) -> bool:
    """The z of a quaternion stays within 1, which several headings seldom do."""
    known = column[~np.isnan(column)]
    if len(known) < 4 or abs(known).max() > 1 or is_whole(known, math.pi / 4):
        return False
    return not follows_track(places, column)


def may_be_no_yaw(places: Floats, column: Floats) -> bool:
    """Headings point all ways, along the track, or along the walls. Heights and speeds do not."""
    known = column[~np.isnan(column)]
    if len(known) < 2 or not known.any() or follows_track(places, column):
        return False
    if is_constant(known):
        return abs(known).max() < 0.1 or not is_whole(known, math.pi / 4)
    if len(known) < 4 or is_whole(known, math.pi / 4) or abs(known).max() > 4 * math.pi:
        return False
    return spread(known) < 1 or known.min() >= 0


def may_be_latitudes(places: Floats) -> bool:
    """In degrees, a whole site is a speck, and far from the origin."""
    if len(places) < 2 or not np.isfinite(places).all():
        return False
    nearer, farther = sorted(abs(places).max(axis=0))
    return bool(0 < max(map(spread, places.T)) < _SITE and 1 < farther <= 180 and nearer <= 90)
