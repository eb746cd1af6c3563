"""A path as the motion of a robot that turns on the spot and drives straight, and its time."""

from dataclasses import dataclass

import numpy as np

from ..support.arrays import Floats, Ints
from .floor import Floor
from .path import headings, polyline


@dataclass(frozen=True, eq=False)
class Drive:
    """From each of `corners` to the next, the robot either turns or drives. Yaw is unwrapped."""

    corners: Floats  # (k, 3)
    stop_indices: Ints  # where it stands at each stop, facing the stop's yaw

    @property
    def steps(self) -> int:
        return len(self.corners) - 1


def drive_through(stops: Floats, legs: list[Floats]) -> Drive:
    """`legs` are the bends between `stops`. At a stop whose yaw is NaN, the robot does not turn."""
    points, at_stop = polyline(stops, legs)
    yaws = np.unwrap(headings(points, at_stop, stops[:, 2]).ravel())
    return Drive(np.column_stack([points.repeat(3, axis=0), yaws]), 3 * at_stop + 1)


def seconds_to_stops(floor: Floor, drive: Drive) -> Floats:
    """The time in motion until the robot stands at each stop."""
    turns = np.abs(np.diff(drive.corners[:, 2])) / floor.options.turn_rate
    driving = seconds_along(floor, drive.corners[:-1, :2], drive.corners[1:, :2])
    return np.concatenate([[0], (turns + driving).cumsum()])[drive.stop_indices]


def seconds_through(floor: Floor, stops: Floats, legs: list[Floats]) -> float:
    """The time in motion for a whole route, with every turn."""
    return float(seconds_to_stops(floor, drive_through(stops, legs))[-1])


def seconds_along(floor: Floor, starts: Floats, ends: Floats) -> Floats:
    """The time to drive each straight line."""
    grid = floor.grid
    if floor.slowdown is None:
        return np.hypot(*(ends - starts).T) / floor.options.speed
    inside = np.nextafter((grid.width, grid.height), 0)  # whatever the rounding
    segments = grid.to_grid(np.stack([starts, ends], axis=1)).clip(0, inside)
    return floor.slowdown.line_costs(segments) * grid.resolution / floor.options.speed
