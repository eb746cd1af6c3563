"""Curves through the stops that the robot passes without halting."""

import math

import numpy as np

from ..deadline import Deadline, check_cancelled
from ..support.arrays import Floats, Mask
from .body import ample_gap
from .floor import Floor
from .path import distances_along, length_of, segments_of

_TURNS_BACK = math.radians(135)  # at more than this, the robot halts
_CORNER = math.radians(95)  # the most that it passes where no curve fits
_STRAIGHT = math.radians(5)
_REACHES = (2.5, 1.5, 0.9, 0.5)  # metres of each leg that a curve replaces, tried in turn
_LOSS = 0.03  # metres that a curve may give up of the room beyond the clearance
_SHARES = np.linspace(0, 1, 9)[:-1, None] ** 1.5  # along half a curve: densest at the stop
_NOTHING = 1e-6


def through_passed_stops(
    floor: Floor, stops: Floats, legs: list[Floats], wanted: Mask, curves: bool, deadline: Deadline
) -> tuple[list[Floats], Mask]:
    """The new legs, and where the robot halts. It passes the `wanted` stops where it can."""
    legs, halts = list(legs), np.ones(len(stops), dtype=bool)
    reaches = [reach for reach in _REACHES if curves and reach <= floor.curve_reach]
    lengths = [
        length_of(np.vstack([stops[i, :2], legs[i], stops[i + 1, :2]]))
        for i in range(len(legs) if wanted.any() else 0)
    ]
    for index in (np.flatnonzero(wanted[1:-1]) + 1).tolist():
        check_cancelled(deadline)
        before, stop, after = stops[index - 1 : index + 2, :2]
        # Both legs as seen from the stop. The far half of each is left to the stop at its end.
        sides = (
            np.vstack([stop, legs[index - 1][::-1], before]),
            np.vstack([stop, legs[index], after]),
        )
        halves = np.array(lengths[index - 1 : index + 1]) / 2
        if halves.min() < _NOTHING:
            continue
        turn = _turn(*_ways(sides, np.minimum(halves, _REACHES[-1])))
        halts[index] = turn > _CORNER
        for reach in reaches if _STRAIGHT < turn <= _TURNS_BACK else ():
            if curved := _curved(floor, sides, np.minimum(halves, reach)):
                legs[index - 1], legs[index], halts[index] = curved[0][::-1], curved[1], False
                break
    return legs, halts


def _curved(floor: Floor, sides: tuple[Floats, Floats], reaches: Floats) -> list[Floats] | None:
    """The bends of both sides, with a cubic in the place of each one's beginning. None unless that
    keeps the room that there was, and every rule of the floor."""
    back, ahead = _ways(sides, reaches)
    if _turn(back, ahead) > _TURNS_BACK:
        return None
    tangent, old, new, bends = _unit(ahead - back), [], [], []
    for side, reach, leaving in zip(sides, reaches, (-tangent, tangent), strict=True):
        near, far = _split(side, reach)
        stop, end, handle, t = near[0], near[-1], reach / 3, _SHARES
        first, second = stop + leaving * handle, end - _unit(far[0] - near[-2]) * handle
        curve = (1 - t) ** 3 * stop + 3 * t * (1 - t) * ((1 - t) * first + t * second) + t**3 * end
        old.append(near)
        new.append(np.vstack([curve, end]))
        bends.append(np.vstack([curve[1:], end, far[:-1]]))

    grid, body = floor.grid, floor.body
    was, now = (grid.to_grid(np.vstack([a[::-1], b[1:]])) for a, b in (old, new))
    was, now = segments_of(was), segments_of(now)
    clearance = body.circumscribed + floor.options.clearance
    ample = body.circumscribed + ample_gap(floor.options.clearance)
    had, has = (
        floor.obstacles.distances(line, ample / grid.resolution + 1).min() * grid.resolution
        for line in (was, now)
    )
    needed = max(min(had, clearance), min(had, ample) - _LOSS) - _NOTHING
    return bends if has >= needed and floor.search.lines_clear(now).all() else None


def _split(line: Floats, reach: float) -> tuple[Floats, Floats]:
    """Its points up to `reach` along it, with one just there, and those beyond."""
    along = distances_along(line)
    cut = [np.interp(reach, along, axis) for axis in line.T]
    return np.vstack([line[along < reach - _NOTHING / 2], cut]), line[along > reach + _NOTHING / 2]


def _ways(sides: tuple[Floats, Floats], reaches: Floats) -> list[Floats]:
    """The direction from the stop to where each side is at its reach."""
    return [
        _unit(_split(side, reach)[0][-1] - side[0])
        for side, reach in zip(sides, reaches, strict=True)
    ]


def _turn(back: Floats, ahead: Floats) -> float:
    return math.acos(np.clip(-back @ ahead, -1, 1))


def _unit(vector: Floats) -> Floats:
    return vector / max(math.hypot(*vector), _NOTHING)
