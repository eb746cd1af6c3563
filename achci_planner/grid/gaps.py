"""The true gap between the robot's body and obstacles along a path, and where it is tight."""

import math
from collections.abc import Sequence

import numpy as np

from ..results import TightPlace
from ..support.arrays import Floats, Ints, Mask, numbered
from .body import TIGHT
from .floor import Floor
from .motion import Drive

_PIECE = 0.1  # metres; tight places are located to this
_SWEEP = 0.02  # metres that a corner of a footprint moves from one check to the next
_SAME_PLACE = 0.5  # metres
_ROUNDING = 1e-6
_CONTACT = -0.001  # stands for a footprint's overlap, whose depth is not measured
_MOST_PIECES = 200_000
_MOST_NAMED = 100


def measure_gaps(floor: Floor, drive: Drive) -> tuple[float, list[TightPlace]]:
    """The least gap in metres, and the places where it is less than both 5 cm and `clearance`."""
    body, tight = floor.body, min(TIGHT, floor.options.clearance) - _ROUNDING
    distances = _distances(floor, drive.corners[:-1], drive.corners[1:], math.inf)
    if not len(distances):
        distances = _distances(floor, drive.corners, drive.corners, math.inf)
    at_most = float(distances.min()) - body.inscribed
    if math.isinf(at_most) or (body.corners is None and at_most >= tight):
        return at_most, []

    # Only the steps that may be tight, or may have the least gap, need a closer look.
    enough = tight if body.corners is None else max(tight, at_most)
    near = distances - body.circumscribed <= enough
    starts, ends, turning = _pieces(floor, drive, near)
    limit = enough + body.circumscribed + _PIECE
    gaps = _distances(floor, starts, ends, limit) - body.inscribed
    if body.corners is not None:
        doubtful = np.flatnonzero(gaps + body.inscribed - body.circumscribed <= enough)
        outline = _outline_gaps(floor, body.corners, starts[doubtful], limit)
        gaps[doubtful] = np.minimum(gaps[doubtful], outline)
    places = _places((starts[:, :2] + ends[:, :2]) / 2, gaps, turning, gaps < tight)
    return float(gaps.min(initial=at_most)), places


def gap_warnings(places: Sequence[TightPlace]) -> list[str]:
    if not places:
        return []
    named = [
        f"({each.x:.2f}, {each.y:.2f}) "
        + ("touches" if each.gap < 0 else f"has {100 * each.gap:.1f} cm")
        + (" when turning" if each.turning else "")
        for each in places[:_MOST_NAMED]
    ]
    if len(places) > _MOST_NAMED:
        named.append(f"{len(places) - _MOST_NAMED} more are in tight_places")
    where = "1 place" if len(places) == 1 else f"{len(places)} places"
    return [f"the path is tight for the robot's body in {where}: {'; '.join(named)}"]


def _distances(floor: Floor, starts: Floats, ends: Floats, limit: float) -> Floats:
    grid = floor.grid
    segments = grid.to_grid(np.stack([starts[..., :2], ends[..., :2]], axis=-2)).reshape(-1, 2, 2)
    return floor.obstacles.distances(segments, limit / grid.resolution) * grid.resolution


def _pieces(floor: Floor, drive: Drive, near: Mask) -> tuple[Floats, Floats, Mask]:
    """The poses that begin and end short pieces of the near steps, and which pieces are turns."""
    starts, ends = drive.corners[:-1][near[: drive.steps]], drive.corners[1:][near[: drive.steps]]
    if not drive.steps:
        starts = ends = drive.corners
    spans = ends - starts
    ways = np.hypot(spans[:, 0], spans[:, 1])
    turning, piece = (ways == 0) & (spans[:, 2] != 0), _PIECE
    if floor.body.corners is None:
        turning[:] = False
    else:
        ways, piece = ways + np.abs(spans[:, 2]) * floor.body.circumscribed, _SWEEP
    most = (
        _MOST_PIECES if floor.body.corners is None else 4 * _MOST_PIECES // len(floor.body.corners)
    )
    counts = 1 + (ways / max(piece, ways.sum() / most)).astype(int)
    step, number = numbered(counts)
    strides = (spans / counts[:, None])[step]
    first = starts[step] + strides * number[:, None]
    poses = np.vstack([first, ends[-1:]]), np.vstack([first + strides, ends[-1:]])
    return *poses, np.append(turning[step], turning[-1:])


def _outline_gaps(floor: Floor, corners: Floats, poses: Floats, limit: float) -> Floats:
    cos, sin = np.cos(poses[:, 2:]), np.sin(poses[:, 2:])
    x, y = corners.T
    outlines = np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1) + poses[:, None, :2]
    distances = _distances(floor, outlines, np.roll(outlines, 1, axis=1), limit)
    gaps = distances.reshape(len(poses), len(corners)).min(axis=1)
    return np.where(gaps > 0, gaps, _CONTACT)


def _places(points: Floats, gaps: Floats, turning: Mask, tight: Mask) -> list[TightPlace]:
    """The narrowest point of each tight stretch, in the order driven. A place counts once."""
    indices: Ints = np.flatnonzero(tight)
    if not len(indices):
        return []
    breaks = (np.diff(indices) > 1) | (np.hypot(*np.diff(points[indices], axis=0).T) > _SAME_PLACE)
    places: dict[tuple[int, int], TightPlace] = {}
    for stretch in np.split(indices, np.flatnonzero(breaks) + 1):
        least = stretch[gaps[stretch] <= gaps[stretch].min() + _ROUNDING]
        if not turning[least].all():  # one on the way tells more than one in a turn
            least = least[~turning[least]]
        worst = least[len(least) // 2]
        x, y = points[worst].tolist()
        column, row = round(x / _SAME_PLACE), round(y / _SAME_PLACE)
        around = ((column + i, row + j) for i in (-1, 0, 1) for j in (-1, 0, 1))
        known = ((k, (places[k].x, places[k].y)) for k in around if k in places)
        same = (k for k, at in known if math.dist(at, (x, y)) < _SAME_PLACE)
        key = next(same, (column, row))
        if key not in places or gaps[worst] < places[key].gap - _ROUNDING:
            places[key] = TightPlace(x, y, float(gaps[worst]), bool(turning[worst]))
    return list(places.values())
