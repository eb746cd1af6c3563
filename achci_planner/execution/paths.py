"""A leg's path, made fit for a controller."""

import numpy as np
from scipy.spatial import cKDTree

from ..grid.path import distances_along
from ..support.arrays import Floats

SPACING = 0.05  # MPPI counts poses, and ignores a path whose poses are much further apart
_GOAL_PULL = 1.6  # metres; within 1.4 of the last pose, MPPI heads straight for it
_MISTAKEN = 0.5  # metres; a controller may take a later part of the path this near for its own
_STRAIGHT = 0.7  # metres before and after a cut
_SHORT_CUT = 0.7  # metres saved; cutting a square corner within _GOAL_PULL saves a little less


def dense(path: Floats) -> Floats:
    """At most SPACING apart, with every bend, no repeated point, and the last pose as it is."""
    path = path[np.append(np.diff(path[:, :2], axis=0).any(axis=1), True)]
    spans = np.diff(path[:, :2], axis=0)
    counts = np.ceil(np.hypot(*spans.T) / SPACING * (1 - 1e-12)).astype(int)
    span = np.repeat(np.arange(len(spans)), counts)
    fraction = (np.arange(len(span)) - (counts.cumsum() - counts)[span]) / counts[span]
    points = path[span, :2] + spans[span] * fraction[:, None]
    yaws = np.arctan2(spans[span, 1], spans[span, 0])
    return np.vstack([np.column_stack([points, yaws]), path[-1]])


def pieces(path: Floats) -> list[Floats]:
    """Cut where a controller would leave a loop out. Each piece starts where the last one ends."""
    done, waiting = [], [path]
    while waiting:
        piece = waiting.pop()
        if (loop := _loop(piece)) is None:
            done.append(piece)
            continue
        cut = _cut(piece, *loop)
        before = piece[: cut + 1].copy()
        before[-1, 2] = before[-2, 2]  # the robot turns to the last yaw, so let that be its own
        waiting += [piece[cut:], before]
    return done


def without_end(path: Floats, metres: float) -> Floats:
    """Up to this far along it from its end, and at least the first pose."""
    along = distances_along(path)
    return path[: max(int(np.searchsorted(along, along[-1] - metres, side="right")), 1)]


def _cut(path: Floats, first: int, last: int) -> int:
    """Far from both ends of a loop, and if possible where it runs straight.

    The robot halts a little short of a cut, and from there it would cut a corner close by.
    """
    points, along, inner = path[:, :2], distances_along(path), np.arange(first + 1, last)
    to_first, to_last = (np.hypot(*(points[inner] - points[end]).T) for end in (first, last))
    behind = along.searchsorted(along[inner] - _STRAIGHT)
    ahead = np.minimum(along.searchsorted(along[inner] + _STRAIGHT), len(path) - 1)
    chords = np.hypot(*(points[ahead] - points[behind]).T)
    straight = chords > 0.995 * (along[ahead] - along[behind])
    good = straight & (np.minimum(to_first, to_last) > _GOAL_PULL)
    away = to_first + to_last
    return int(inner[np.where(good, away, 0).argmax() if good.any() else away.argmax()])


def _loop(path: Floats) -> tuple[int, int] | None:
    """Two poses that are near each other, but far apart along the path."""
    points, along = path[:, :2], distances_along(path)
    near_end = np.flatnonzero(np.hypot(*(points - points[-1]).T) < _GOAL_PULL)
    sparse = np.unique(along // (2 * SPACING), return_index=True)[1]
    pairs = np.vstack(
        [
            np.column_stack([near_end, np.full(len(near_end), len(path) - 1)]),
            sparse[cKDTree(points[sparse]).query_pairs(_MISTAKEN, output_type="ndarray")],
        ]
    )
    first, last = pairs.T
    saved = along[last] - along[first] - np.hypot(*(points[last] - points[first]).T)
    worst = int(saved.argmax())
    return (int(first[worst]), int(last[worst])) if saved[worst] > _SHORT_CUT else None
