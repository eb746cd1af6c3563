"""A leg's path, made fit for a controller."""

import numpy as np

from ..grid.path import distances_along, pairs_within
from ..results import Leg
from ..support.arrays import Floats, numbered

SPACING = 0.05  # MPPI counts poses, and ignores a path whose poses are much further apart
SHARPEST_PASS = np.radians(100)  # the turn beyond which the robot halts
_GOAL_PULL = 1.6  # metres; within 1.4 of the last pose, MPPI heads straight for it
_MISTAKEN = 0.5  # metres; a controller may take a later part of the path this near for its own
_SHORT_CUT = 0.7  # metres saved; cutting a square corner within _GOAL_PULL saves a little less


def dense(path: Floats) -> Floats:
    """At most SPACING apart, with every bend, no repeated point, and the last pose as it is."""
    path = path[np.append(np.diff(path[:, :2], axis=0).any(axis=1), True)]
    spans = np.diff(path[:, :2], axis=0)
    counts = np.ceil(np.hypot(*spans.T) / SPACING * (1 - 1e-12)).astype(int)
    span, number = numbered(counts)
    fraction = number / counts[span]
    points = path[span, :2] + spans[span] * fraction[:, None]
    yaws = np.arctan2(spans[span, 1], spans[span, 0])
    return np.vstack([np.column_stack([points, yaws]), path[-1]])


def before_loops(path: Floats) -> int:
    """The last pose up to which a controller would leave no loop of a dense path out."""
    last = len(path) - 1
    while (loop := _loop(path[: last + 1])) is not None:
        last = min(loop[1], last) - 2
    return last


def straight_part(path: Floats, bulge: float) -> int:
    """The last pose up to which a path stays within `bulge` of a straight line to it."""
    points = path[:, :2] - path[0, :2]
    lengths = np.maximum(np.hypot(*points.T), 1e-9)
    off = np.abs(np.outer(points[:, 0], points[:, 1]) - np.outer(points[:, 1], points[:, 0]))
    bends = np.flatnonzero(np.tril(off).max(axis=1) > bulge * lengths)
    return int(bends[0]) - 1 if len(bends) else len(path) - 1


def shortened(leg: Leg, metres: float) -> Leg:
    """It ends this far along it before its end, facing the way on, and keeps at least one pose."""
    if not metres:
        return leg
    path = dense(leg.path)
    along = distances_along(path)
    count = max(int(np.searchsorted(along, along[-1] - metres, side="right")), 1)
    share = float(along[count - 1] / (along[-1] or 1))
    return Leg(leg.cost * share, leg.length * share, leg.duration, path[:count])


def turn_between(first: Floats, second: Floats, steps: int = 11) -> float:
    """Radians from the last `steps` dense poses of one path to the first of the next."""
    arriving, leaving = dense(first)[-steps:], dense(second)[:steps]
    a, b = (complex(*(each[-1, :2] - each[0, :2])) for each in (arriving, leaving))
    return abs(float(np.angle(b * a.conjugate())))


def _loop(path: Floats) -> tuple[int, int] | None:
    """Two poses that are near each other, but far apart along the path."""
    points, along = path[:, :2], distances_along(path)
    near_end = np.flatnonzero(np.hypot(*(points - points[-1]).T) < _GOAL_PULL)
    sparse = np.unique(along // (2 * SPACING), return_index=True)[1]
    pairs = np.vstack(
        [
            np.column_stack([near_end, np.full(len(near_end), len(path) - 1)]),
            sparse[pairs_within(points[sparse], _MISTAKEN)],
        ]
    )
    first, last = pairs.T
    saved = along[last] - along[first] - np.hypot(*(points[last] - points[first]).T)
    worst = int(saved.argmax())
    return (int(first[worst]), int(last[worst])) if saved[worst] > _SHORT_CUT else None
