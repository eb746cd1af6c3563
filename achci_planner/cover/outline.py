"""Edge passes: the outline of a room, by marching squares. Coordinates are the grid's."""

import numpy as np

from ..grid.path import share_along
from ..support.arrays import Floats, Ints, Mask, numbered
from .room import SPARE, Room

_STEPS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])  # each a left turn from the last
_BISECTIONS = 5
_NEAREST, _FARTHEST = -0.1, 0.9  # from a centre to the next, clear of the corners of blocked cells
_TOLERANCE = 0.15  # cells that a chord may stray from the outline


def outlines(room: Room) -> list[Floats]:
    """Closed lines, with the room on their left, that keep all of its distances."""
    centres, sides, cuts = _sides(room.cells)
    if not len(centres):
        return []
    points = _on_the_edge(room, centres, _STEPS[sides])
    kept = _simplified(room, points, cuts)
    loops = zip(np.split(points, cuts[1:-1]), np.split(kept, cuts[1:-1]), strict=True)
    return [loop[which] for loop, which in loops]


def _sides(cells: Mask) -> tuple[Ints, Ints, Ints]:
    """The outer sides of the cells, loop by loop, with each loop's first again at its end: as the
    cell's (x, y) and a row of _STEPS. Then where each loop begins, and their number."""
    padded = np.pad(cells, 1).ravel()
    stride = cells.shape[1] + 2
    steps = _STEPS[:, 0] + _STEPS[:, 1] * stride
    found = [np.flatnonzero(padded & ~np.roll(padded, -step)) for step in steps]
    keys = np.sort(np.concatenate([4 * each + side for side, each in enumerate(found)]))
    cell, side = np.divmod(keys, 4)
    ahead = cell + steps[(side + 1) % 4]
    across = ahead + steps[side]
    onward = np.where(padded[across], 4 * across + (side + 3) % 4, 4 * ahead + side)
    onward = np.where(padded[ahead], onward, 4 * cell + (side + 1) % 4)
    following = np.searchsorted(keys, onward).tolist()

    order, cuts = [], [0]
    for first in range(len(following)):
        at = first
        while following[at] >= 0:
            order.append(at)
            following[at], at = -1, following[at]
        if len(order) > cuts[-1]:
            order.append(first)
            cuts.append(len(order))
    centres = np.column_stack(np.divmod(cell[order], stride)[::-1]) - 1
    return centres, side[order], np.array(cuts)


def _on_the_edge(room: Room, cells: Ints, outwards: Ints) -> Floats:
    """Where the room ends, on the way from each cell's centre to its neighbour's."""
    low, high = np.zeros(len(cells)), np.ones(len(cells))
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        points = cells + 0.5 + outwards * middle[:, None]
        fits = room.has_room_for(np.stack([points, points], axis=1), SPARE)
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    x, y = (cells + outwards + 1).T
    is_open = np.pad(room.reached & room.inside, 1)[y, x]
    return cells + 0.5 + outwards * np.where(is_open, low.clip(0, _FARTHEST), _NEAREST)[:, None]


def _simplified(room: Room, points: Floats, cuts: Ints) -> Mask:
    """Which points Douglas and Peucker keep, when a chord also has to be one that can be swept."""
    kept = np.zeros(len(points), dtype=bool)
    kept[cuts[:-1]] = kept[cuts[1:] - 1] = True
    firsts, lasts = cuts[:-1], cuts[1:] - 1
    while (has_inner := lasts - firsts > 1).any():
        firsts, lasts = firsts[has_inner], lasts[has_inner]
        counts = lasts - firsts - 1
        chord, number = numbered(counts)
        inner, begins = firsts[chord] + 1 + number, counts.cumsum() - counts
        offs = _distances(points[inner], points[firsts[chord]], points[lasts[chord]])
        most = np.maximum.reduceat(offs, begins)
        is_farthest = np.flatnonzero(offs >= most[chord] - 1e-9)
        farthest = inner[is_farthest[np.searchsorted(is_farthest, begins)]]
        farthest = np.where(most > 1e-9, farthest, (firsts + lasts) // 2)

        holds = most <= _TOLERANCE
        chords = np.stack([points[firsts[holds]], points[lasts[holds]]], axis=1)
        drivable = room.may_drive(chords) | room.may_drive(chords[:, ::-1])
        holds[holds] = drivable & room.has_room_for(chords) | (most[holds] <= 1e-9)
        firsts, farthest, lasts = firsts[~holds], farthest[~holds], lasts[~holds]
        kept[farthest] = True
        firsts, lasts = np.append(firsts, farthest), np.append(farthest, lasts)
    return kept


def _distances(points: Floats, starts: Floats, ends: Floats) -> Floats:
    shares = share_along(starts, ends, points)[:, None]
    return np.sqrt(((points - starts - (ends - starts) * shares) ** 2).sum(axis=1))
