"""From stops and the bends between them to evenly spaced poses."""

from dataclasses import dataclass

import numpy as np

from ..limits import Limits
from ..support.arrays import Floats, Ints, numbered, ranges
from .gridmap import GridMap
from .placement import Placement


@dataclass(frozen=True, eq=False)
class Path:
    poses: Floats  # (k, 3)
    stop_indices: Ints
    length: float


def default_spacing(grid: GridMap) -> float:
    return max(grid.resolution, 0.1)


def checked_spacing(
    spacing: float | None, placed: Placement, grid: GridMap, limits: Limits
) -> float:
    """The spacing to use. One too fine even to span the waypoints is refused before any search."""
    if spacing is None:
        return default_spacing(grid)
    extent = np.ptp(placed.positions[placed.usable()], axis=0).max()
    _check_pose_count(extent / spacing, spacing, limits)
    return spacing


def _check_pose_count(count: float, spacing: float, limits: Limits) -> None:
    remedy = f"raise path_spacing from {spacing:g} m"
    limits.check("max_path_poses", count, "path poses", remedy)


def distances_along(path: Floats) -> Floats:
    return np.concatenate([[0], np.hypot(*np.diff(path[:, :2], axis=0).T).cumsum()])


def length_of(line: Floats) -> float:
    return float(distances_along(line)[-1])


def segments_of(line: Floats) -> Floats:
    return np.stack([line[:-1], line[1:]], axis=1)


def share_along(starts: Floats, ends: Floats, points: Floats) -> Floats:
    """Of each segment, up to its place that is nearest to the point."""
    spans = ends - starts
    squares = np.maximum((spans**2).sum(axis=-1), 1e-30)
    return (((points - starts) * spans).sum(axis=-1) / squares).clip(0, 1)


def distance_to_line(point: Floats, line: Floats) -> float:
    """`line` is rows of (x, y)."""
    shares = share_along(line[:-1], line[1:], point)[:, None]
    return float(np.hypot(*(line[:-1] + np.diff(line, axis=0) * shares - point).T).min())


def pairs_within(points: Floats, reach: float) -> Ints:
    """Rows of (lower, higher) index. SciPy's k-d tree would add a third to a node's memory."""
    # Square cells are numbered up each column, so three in a column are one run of sorted points.
    columns, rows = ((points - points.min(axis=0)) // reach).astype(np.int64).T
    height = rows.max() + 2
    order = np.argsort(columns * height + rows, kind="stable")
    cells, each = (columns * height + rows)[order], np.arange(len(points))
    begins = np.append(each + 1, cells.searchsorted(cells + height - 1))  # here, and to the right
    ends = cells.searchsorted(np.append(cells, cells + height) + 2)
    first, second = order[np.tile(each, 2).repeat(ends - begins)], order[ranges(begins, ends)]
    near = np.hypot(*(points[first] - points[second]).T) <= reach
    return np.sort(np.column_stack([first, second])[near], axis=1)


def polyline(stops: Floats, legs: list[Floats]) -> tuple[Floats, Ints]:
    """The (x, y) of `stops` with the bends of `legs` between them, and which are the stops."""
    pieces = [stops[:1, :2]]
    for stop, bends in zip(stops[1:], legs, strict=True):
        pieces += [bends, stop[None, :2]]
    return np.concatenate(pieces), np.cumsum([len(piece) for piece in pieces])[::2] - 1


def resample(stops: Floats, legs: list[Floats], spacing: float, limits: Limits) -> Path:
    """The path through `stops`, by way of the bends in `legs`.

    Every bend is kept, so no chord cuts a corner. Stops that repeat a pose share it.
    """
    corners, at_stop = polyline(stops, legs)
    spans = np.diff(corners, axis=0)
    lengths = np.hypot(spans[:, 0], spans[:, 1])
    _, standing, corner_yaws = headings(corners, at_stop, stops[:, 2]).T
    corner_yaws[at_stop] = standing[at_stop]

    parts = np.ceil(lengths / spacing * (1 - 1e-12))
    parts[(lengths == 0) & (np.diff(corner_yaws) != 0)] = 1  # a turn on the spot
    _check_pose_count(parts.sum() + 1, spacing, limits)
    counts = parts.astype(int)
    places = np.concatenate([[0], counts.cumsum()])
    segment, number = numbered(counts)
    fraction = number / counts[segment]
    path = np.empty((places[-1] + 1, 3))
    path[:-1, :2] = corners[segment] + spans[segment] * fraction[:, None]
    path[:-1, 2] = np.arctan2(spans[:, 1], spans[:, 0])[segment]
    path[places] = np.column_stack([corners, corner_yaws])
    return Path(path, places[at_stop], float(lengths.sum()))


def headings(corners: Floats, at_stop: Ints, stop_yaws: Floats) -> Floats:
    """Three yaws at each corner: on arriving, at the stop, and on leaving. The robot turns only to
    drive on or to face a stop's yaw, which may be NaN."""
    spans = np.diff(corners, axis=0)
    bearings = np.where(spans.any(axis=1), np.arctan2(spans[:, 1], spans[:, 0]), np.nan)
    yaws = np.full((len(corners), 3), np.nan)
    yaws[1:, 0], yaws[at_stop, 1], yaws[:-1, 2] = bearings, stop_yaws, bearings
    known = np.flatnonzero(np.isfinite(yaws.ravel()))
    if not len(known):
        return np.zeros_like(yaws)
    latest = np.searchsorted(known, np.arange(yaws.size), side="right") - 1
    return yaws.ravel()[known[latest.clip(0)]].reshape(-1, 3)
