"""The seconds that turns and halts take. docs/time.md explains the model."""

import numpy as np

from ..support.arrays import Floats
from ..support.options import FloorOptions

_CREEP = 0.04  # of an approach is left at the least, since no controller slows down for ever
_MADE_UP = 0.7  # of the way that a goal's tolerance saves is driven on leaving; fitted
_NOTHING = 1e-9


def bending(robot: FloorOptions, angles: Floats) -> Floats:
    """At the bends of a leg. A robot that has to accelerate steers through them instead."""
    return angles * (robot.acceleration is None) / robot.turn_rate


def turning_away(robot: FloorOptions, angles: Floats) -> Floats:
    """From a halt on to the next leg."""
    on_the_spot = np.maximum(angles - robot.steer_angle, 0)
    return _move(on_the_spot, robot.turn_rate, robot.turn_acceleration, 0, 0)


def turning_to(robot: FloorOptions, angles: Floats) -> Floats:
    """To a stop's yaw. Without a slow approach it gets there still turning, and has to brake."""
    rate, tolerance = robot.turn_rate, robot.yaw_goal_tolerance
    seconds = _move(angles, rate, robot.turn_acceleration, robot.turn_approach_time, tolerance)
    if robot.turn_acceleration is not None and robot.turn_approach_time == 0:
        seconds += (angles > tolerance) * np.sqrt(2 * tolerance / robot.turn_acceleration)
    return seconds


def halting(robot: FloorOptions, lengths: Floats) -> Floats:
    """What a drive from one halt to the next takes more than at full speed."""
    tolerance = robot.xy_goal_tolerance
    seconds = _move(lengths, robot.speed, robot.acceleration, robot.approach_time, tolerance)
    return seconds - (lengths - _MADE_UP * np.minimum(lengths, tolerance)) / robot.speed


def _move(
    way: Floats, speed: float, acceleration: float | None, approach_time: float, tolerance: float
) -> Floats:
    """From rest until `tolerance` is left of a distance or an angle. The speed is never more than
    what is left over `approach_time`."""
    needed = np.maximum(way - tolerance, 0)
    seconds = needed / speed
    if acceleration is not None:
        ramp = speed / acceleration
        seconds = np.where(seconds > ramp, seconds + ramp, 2 * np.sqrt(needed / acceleration))
    if approach_time > 0:
        end = max(tolerance, _CREEP * speed * approach_time, _NOTHING)
        slow = np.maximum(np.minimum(way, speed * approach_time), end)
        approached = np.maximum(way - slow, 0) / speed + approach_time * np.log(slow / end)
        if acceleration is not None:
            approached += (way > end) * slow / approach_time / (2 * acceleration)
        seconds = np.maximum(seconds, approached)
    return seconds
