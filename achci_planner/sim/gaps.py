"""The gap between a robot's body and the edges of cells and keep-outs, by plain geometry."""

import numpy as np
from scipy.ndimage import binary_erosion
from scipy.spatial import KDTree

from ..support.arrays import Floats, Mask
from .site import Site, inside, step_lengths, subdivided

_STEP = 0.02  # metres that the body moves between two looks
_CELLS_TRIED = 8  # the nearest square is among those with the nearest centres
_BATCH = 100_000  # points


def body_gaps(site: Site, walls: Mask, poses: Floats) -> tuple[Floats, Floats]:
    """The gap in metres at each moment of a drive, and the place of the obstacle.

    A round body is its centre with a radius, and a footprint is points along its outline.
    """
    ruler, step = _Ruler(site, walls), min(_STEP, site.grid.resolution / 2)
    if site.robot.footprint is None:
        distances, places = ruler.measure(subdivided(poses[:, :2], step_lengths(poses), step))
        return distances - site.robot.robot_radius, places

    corners = np.array([*site.robot.footprint, site.robot.footprint[0]])
    x, y = subdivided(corners, step_lengths(corners), step).T
    inner, outer = np.hypot(x, y).min(), np.hypot(x, y).max()
    poses = subdivided(poses, step_lengths(poses) + outer * np.abs(np.diff(poses[:, 2])), step)
    distances, places = ruler.measure(poses[:, :2])
    gaps = distances - outer  # at least. Where that may be the least or a contact, it is made exact
    near = np.flatnonzero(np.isfinite(gaps) & (gaps <= max(distances.min() - inner, 0)))
    for some in np.array_split(near, 1 + len(near) * len(x) // _BATCH):
        cos, sin = np.cos(poses[some, 2:]), np.sin(poses[some, 2:])
        outlines = np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1) + poses[some, None, :2]
        found, at = ruler.measure(outlines.reshape(-1, 2))
        least = found.reshape(-1, len(x)).argmin(axis=1) + np.arange(len(some)) * len(x)
        gaps[some], places[some] = found[least], at[least]
    return gaps, places


class _Ruler:
    """Distances from points to obstacles. They are negative inside one."""

    def __init__(self, site: Site, walls: Mask) -> None:
        self._grid = site.grid
        self._centres = np.argwhere(walls & ~binary_erosion(walls))[:, ::-1] + 0.5
        self._tree = KDTree(self._centres, balanced_tree=False)
        self._polygons = [np.asarray(z.polygon, dtype=float) for z in site.zones if z.keep_out]

    def measure(self, points: Floats) -> tuple[Floats, Floats]:
        distances, places = np.full(len(points), np.inf), points.copy()
        for first in range(0, len(points) if self._tree.n else 0, _BATCH):
            some = slice(first, first + _BATCH)
            distances[some], places[some] = self._to_cells(points[some])
        for polygon in self._polygons:
            beyond = np.maximum(polygon.min(axis=0) - points, points - polygon.max(axis=0))
            near = np.flatnonzero(beyond.max(axis=1) < distances)
            found = _to_polygon(polygon, points[near])
            nearer = near[found < distances[near]]
            distances[near] = np.minimum(distances[near], found)
            places[nearer] = self._grid.to_world(np.floor(self._grid.to_grid(points[nearer])) + 0.5)
        return distances, places

    def _to_cells(self, points: Floats) -> tuple[Floats, Floats]:
        at, count = self._grid.to_grid(points), min(_CELLS_TRIED, self._tree.n)
        centres = self._centres[self._tree.query(at, list(range(1, count + 1)))[1]]
        x, y = np.moveaxis(np.abs(centres - at[:, None]) - 0.5, 2, 0)
        distances = np.hypot(x.clip(0), y.clip(0)) + np.maximum(x, y).clip(None, 0)
        best = np.arange(len(at)), distances.argmin(axis=1)
        return distances[best] * self._grid.resolution, self._grid.to_world(centres[best])


def _to_polygon(polygon: Floats, points: Floats) -> Floats:
    distances = np.full(len(points), np.inf)
    for corner, span in zip(polygon, np.roll(polygon, -1, axis=0) - polygon, strict=True):
        shares = ((points - corner) @ span / max(span @ span, 1e-30)).clip(0, 1)
        distances = np.minimum(distances, np.hypot(*(points - corner - np.outer(shares, span)).T))
    return np.where(inside(polygon, points), -distances, distances)
