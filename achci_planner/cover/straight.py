"""Parallel swaths over given cells, in the directions that need least driving.

Lengths are in cells, and so are coordinates.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..deadline import Deadline, check_deadline
from ..support.arrays import Floats, Mask
from .room import centres_of

TURN = 3.0  # what it costs to halt, turn and get to the next swath, in widths
_WORTH_A_CUT = 2  # turns that it has to promise to save, since the seam takes some back
_CUTS = 3  # one within another, which bounds the work
_OFFSETS = 6
_COARSE = 18  # directions that are tried first


class Pattern(NamedTuple):
    cost: float
    angle: float
    offset: float  # of the first band, as a share of the width


def straight_swaths(
    cells: Mask, width: float, deadline: Deadline, angles: Sequence[float] = (), cuts: int = _CUTS
) -> Floats:
    """Each connected part gets a direction of its own: one of `angles`, or else any, and then it is
    also cut in two where that pays. The result has the shape (n, 2, 2)."""
    lines: list[Floats] = [np.zeros((0, 2, 2))]
    for corner, part in _parts(cells):
        check_deadline(deadline, "laying swaths")
        points = _sample(part, width)
        best = _best_pattern(points, width, list(angles))
        laid = _lines(points, width, best.angle, best.offset)
        if cuts and not angles and (side := _side_to_turn(part, points, width, best)) is not None:
            halves = [
                straight_swaths(part & each, width, deadline, (), cuts - 1)
                for each in (side, ~side)
            ]
            laid = min(laid, np.vstack(halves), key=lambda each: _costs(each, width).sum())
        lines.append(laid + corner)
    return np.vstack(lines)


def one_way_swaths(cells: Mask, width: float, deadline: Deadline, heading: float) -> Floats:
    """With the heading, or to and fro across it where the grid allows that and it is less work."""
    along = straight_swaths(cells, width, deadline, [heading])
    axis = round(heading / (math.pi / 4)) * math.pi / 4
    if abs(heading - axis) >= math.radians(1):
        return along
    across = straight_swaths(cells, width, deadline, [axis + math.pi / 2])
    there_and_round = _costs(along, width, shares=2.0).sum()
    return along if there_and_round < _costs(across, width).sum() else across


def _side_to_turn(part: Mask, points: Floats, width: float, best: Pattern) -> Mask | None:
    """One side of the straight cut that saves most, if the swaths beyond it go crosswise."""
    angles = best.angle, best.angle + math.pi / 2
    patterns = _lines(points, width, best.angle, best.offset), _lines(points, width, angles[1], 0)
    least, cut = best.cost - _WORTH_A_CUT * TURN * width, None
    for cos, sin in map(_direction, angles):
        places = [np.sort(each[..., 0] * cos + each[..., 1] * sin) for each in patterns]
        marks = np.arange(places[0].min(), places[0].max(), max(width / 2, np.ptp(places[0]) / 200))
        below, above = [], []
        for lines, (low, high) in zip(patterns, (each.T for each in places), strict=True):
            shares = ((marks[:, None] - low) / np.maximum(high - low, 1e-6)).clip(0, 1)
            below.append(_costs(lines, width, shares).sum(axis=1))
            above.append(_costs(lines, width, 1 - shares).sum(axis=1))
        costs = np.minimum(below[0] + above[1], below[1] + above[0]).round(6)
        if len(costs) and costs.min() < least:
            least, cut = costs.min(), (cos, sin, marks[costs.argmin()])
    if cut is None:
        return None
    y, x = np.ogrid[: part.shape[0], : part.shape[1]]
    side = (x + 0.5) * cut[0] < cut[2] - (y + 0.5) * cut[1]
    return side if (part & side).any() and (part & ~side).any() else None


def _costs(lines: Floats, width: float, shares: Floats | float = 1.0) -> Floats:
    """Of driving these shares of them."""
    return np.hypot(*(lines[:, 1] - lines[:, 0]).T) * shares + TURN * width * np.greater(shares, 0)


def _parts(cells: Mask) -> list[tuple[tuple[int, int], Mask]]:
    """Each with the (x, y) of the window that it fills."""
    from scipy import ndimage  # slow to load

    labels, _ = ndimage.label(cells, np.ones((3, 3)))
    windows = enumerate(ndimage.find_objects(labels), 1)
    return [((at[1].start, at[0].start), labels[at] == number) for number, at in windows]


def _sample(part: Mask, width: float) -> Floats:
    """The cells on its rim, and enough of the others that no band has a gap among them."""
    padded, step = np.pad(part, 1), max(1, int(width / 2))
    wanted = ~(padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:])
    wanted[::step, ::step] = True
    return centres_of(part & wanted)


def _best_pattern(points: Floats, width: float, angles: list[float]) -> Pattern:
    def tried(angles: Iterable[float], offsets: Iterable[float]) -> list[Pattern]:
        return [
            Pattern(_cost(points, width, angle, offset), angle, offset)
            for offset in offsets
            for angle in angles
        ]

    if not angles:
        step = math.pi / _COARSE
        best = min(tried([step * each for each in range(_COARSE)], [0]))
        while step * np.ptp(points, axis=0).max() > width / 2:
            step /= 2
            best = min(best, *tried([best.angle - step, best.angle + step], [0]))
        angles = [best.angle]
    return min(tried(angles, [each / _OFFSETS for each in range(_OFFSETS)]))


def _cost(points: Floats, width: float, angle: float, offset: float) -> float:
    _, firsts, lasts = _runs(points, width, angle, offset)
    return round(float((lasts - firsts).sum()) + TURN * width * len(firsts), 6)


def _lines(points: Floats, width: float, angle: float, offset: float) -> Floats:
    across, *ends = _runs(points, width, angle, offset)
    (cos, sin), along = _direction(angle), np.column_stack(ends)
    return np.stack([along * cos - across[:, None] * sin, along * sin + across[:, None] * cos], 2)


def _runs(
    points: Floats, width: float, angle: float, offset: float
) -> tuple[Floats, Floats, Floats]:
    """Each swath's place across the direction, and where along it it begins and ends. It goes only
    as far as it must for the round tool to reach each point of its band."""
    cos, sin = _direction(angle)
    along, across = points[:, 0] * cos + points[:, 1] * sin, points[:, 1] * cos - points[:, 0] * sin
    base = across.min() - 0.5 - offset * width
    bands = np.floor((across - base) / width)
    middles = base + (bands + 0.5) * width
    reach = np.sqrt(np.maximum(width**2 / 4 - (across - middles) ** 2, 0))
    keys = bands * (np.ptp(along) + 4 * width) + along
    order = np.argsort(keys)
    begins = np.flatnonzero(np.append(True, np.diff(keys[order]) > max(width, 2.0)))
    firsts = np.minimum.reduceat((along + reach)[order], begins)
    lasts = np.maximum.reduceat((along - reach)[order], begins)
    centres, halves = (firsts + lasts) / 2, np.maximum(lasts - firsts, 1) / 2
    return middles[order[begins]], centres - halves, centres + halves


def _direction(angle: float) -> tuple[float, float]:
    """Rounded, so that a right angle is exact, and all machines agree."""
    return round(math.cos(angle), 12), round(math.sin(angle), 12)
