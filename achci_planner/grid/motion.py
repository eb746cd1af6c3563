"""A path as the motion of a robot that turns on the spot and drives straight, and its time."""

from dataclasses import dataclass

import numpy as np

from ..support.arrays import Floats, Ints, Mask
from . import pace
from .floor import Floor
from .path import distances_along, headings, polyline


@dataclass(frozen=True, eq=False)
class Drive:
    """From each of `corners` to the next, the robot either turns or drives. Yaw is unwrapped."""

    corners: Floats  # (k, 3)
    stop_indices: Ints  # where it stands at each stop, facing the stop's yaw
    halts: Ints  # those of them where it comes to rest

    @property
    def steps(self) -> int:
        return len(self.corners) - 1


def drive_through(stops: Floats, legs: list[Floats], halts: Mask | None = None) -> Drive:
    """`legs` are the bends between `stops`. At a stop whose yaw is NaN, the robot does not turn."""
    points, at_stop = polyline(stops, legs)
    yaws = np.unwrap(headings(points, at_stop, stops[:, 2]).ravel())
    corners, indices = np.column_stack([points.repeat(3, axis=0), yaws]), 3 * at_stop + 1
    return Drive(corners, indices, indices if halts is None else indices[halts])


def seconds_to_stops(floor: Floor, drive: Drive) -> Floats:
    """The time in motion until the robot stands at each stop."""
    robot, halts, angles = floor.options, drive.halts, np.abs(np.diff(drive.corners[:, 2]))
    seconds = pace.bending(robot, angles)
    seconds[halts - 1] = pace.turning_to(robot, angles[halts - 1])
    seconds[halts] = pace.turning_away(robot, angles[halts])
    seconds[halts[1:] - 1] += pace.halting(robot, np.diff(distances_along(drive.corners)[halts]))
    seconds += seconds_along(floor, drive.corners[:-1, :2], drive.corners[1:, :2])
    return np.concatenate([[0], seconds.cumsum()])[drive.stop_indices]


def seconds_through(floor: Floor, stops: Floats, legs: list[Floats]) -> float:
    """The time in motion for a whole route, with every turn."""
    return float(seconds_to_stops(floor, drive_through(stops, legs))[-1])


def seconds_along(floor: Floor, starts: Floats, ends: Floats) -> Floats:
    """The time to drive each straight line."""
    grid, slowed = floor.grid, floor.lane_slowdown(starts, ends) if floor.lane_slowdown else 1
    if floor.slowdown is None:
        return np.hypot(*(ends - starts).T) / floor.options.speed * slowed
    inside = np.nextafter((grid.width, grid.height), 0)  # whatever the rounding
    segments = grid.to_grid(np.stack([starts, ends], axis=1)).clip(0, inside)
    return floor.slowdown.line_costs(segments) * grid.resolution / floor.options.speed * slowed
