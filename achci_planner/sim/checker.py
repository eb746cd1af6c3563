"""Judges a drive from the map, the zones, the waypoints and the poses alone. It measures from the
body to the edges of cells, with none of the planner's inflation, search or line tests."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from ..support.arrays import Floats, Ints, Mask
from .gaps import body_gaps
from .site import Site, step_lengths, subdivided

REACH = 0.05  # metres within which a waypoint counts as reached
_STRAY = 0.1  # metres against a one-way zone that a controller may take to settle
_TOUCH = 1e-6  # grazing an edge by less is rounding


@dataclass(frozen=True)
class Verdict:
    collisions: list[tuple[float, float]]  # the centre of each cell where the body hit something
    missed: list[int]  # waypoints
    min_gap: float  # metres from the body to the nearest obstacle; negative is contact
    wrong_way: float  # metres against one-way zones, in stretches of over 0.1 m

    @property
    def passed(self) -> bool:
        return not self.collisions and not self.missed and not self.wrong_way


def check_on_site(
    site: Site, poses: ArrayLike, waypoints: ArrayLike, reach: Floats | float = REACH
) -> Verdict:
    """The robot moves evenly from each of `poses` to the next. Its body may touch no occupied cell
    and no keep-out, and its centre no cell that is unknown or off the map."""
    grid, walls, track = site.grid, site.walls(), np.asarray(poses, dtype=float)
    on_grid = grid.to_grid(track[:, :2])
    groups = _suspects(subdivided(on_grid, step_lengths(on_grid), 0.9))
    entered = groups[_forbidden(site, walls, groups.reshape(-1, 2)).reshape(-1, 4).all(axis=1), 0]
    gaps, places = body_gaps(site, walls, track)
    hit = np.vstack([grid.to_world(entered + 0.5), places[gaps < -_TOUCH]])

    fine = subdivided(track[:, :2], step_lengths(track), REACH / 2)
    apart = KDTree(fine, balanced_tree=False).query(np.asarray(waypoints, dtype=float)[:, :2])[0]
    return Verdict(
        collisions=[(x, y) for x, y in np.unique(hit.round(9), axis=0).tolist()],
        missed=np.flatnonzero(~(apart <= reach)).tolist(),
        min_gap=float(gaps.min()),
        wrong_way=_wrong_way(site, fine),
    )


def _wrong_way(site: Site, track: Floats) -> float:
    """One-way rules apply between cells, so a stretch inside one cell does not count."""
    track = track[np.append(True, step_lengths(track) > 0)]
    spans, lengths = np.diff(track, axis=0), step_lengths(track)
    lost = np.zeros(len(spans))  # metres against the heading
    for zone in site.zones:
        if zone.one_way is not None:
            along = spans @ (math.cos(zone.one_way), math.sin(zone.one_way))
            suspects = np.flatnonzero(along < lengths * math.cos(math.radians(91.01)))
            suspects = suspects[site.in_zone(zone, track[suspects] + spans[suspects] / 2)]
            lost[suspects] = np.maximum(lost[suspects], -along[suspects])
    cells, total = site.grid.cells_at(track), 0.0
    for first, end in np.flatnonzero(np.diff(lost > 0, prepend=False, append=False)).reshape(-1, 2):
        if lost[first:end].sum() > _STRAY and cells[first] != cells[end]:
            total += float(lost[first:end].sum())
    return total


def _suspects(points: Floats) -> Ints:
    """Groups of four (column, row) along a line whose steps are under a cell long. The line hits
    something if a whole group is forbidden, so it may graze an edge or a corner."""
    # A step crosses at most one column's edge and one row's, which cut it into pieces of one cell.
    starts, spans = points[:-1], np.diff(points, axis=0)
    edges = np.floor(np.maximum(starts, points[1:]))
    when = np.divide(edges - starts, spans, out=np.zeros_like(spans), where=spans != 0).clip(0, 1)
    first, second = np.sort(when, axis=1).T[:, :, None]
    middles = [starts + spans * twice / 2 for twice in (first, first + second, second + 1)]
    around = _TOUCH * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    touched = np.floor(np.vstack([points, *middles])[:, None] + around)

    # No robot fits through the corner where two obstacles touch.
    cells = np.floor(points[(np.abs(points - points.round()) > _TOUCH).any(axis=1)] + _TOUCH)
    both = np.flatnonzero((cells[1:] != cells[:-1]).all(axis=1))
    before, after = cells[both], cells[both + 1]
    sides = [np.column_stack([a[:, 0], b[:, 1]]) for a, b in [(before, after), (after, before)] * 2]
    return np.concatenate([touched, np.stack(sides, axis=1)]).astype(int)


def _forbidden(site: Site, walls: Mask, cells: Ints) -> Mask:
    outside = ((cells < 0) | (cells >= walls.shape[::-1])).any(axis=1)
    columns, rows = np.where(np.expand_dims(outside, 1), 0, cells).T
    unknown = (site.grid.occupancy[rows, columns] < 0) & (not site.robot.allow_unknown)
    return outside | walls[rows, columns] | unknown
