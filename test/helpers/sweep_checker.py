"""Judges sweeps and viewpoints from the map's cells alone. It shares no code with the planner."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree


def in_cells(grid, points):
    """World (x, y) as (row, column), with the centres of cells at whole numbers."""
    x, y, yaw = grid.origin
    points = np.asarray(points, dtype=float)
    z = (points[:, 0] - x + 1j * (points[:, 1] - y)) * np.exp(-1j * yaw) / grid.resolution
    return np.column_stack([z.imag, z.real]) - 0.5


def along(line, step):
    """Points along a line, its corners among them."""
    parts = [np.linspace(a, b, int(np.hypot(*(b - a)) / step) + 2)[:-1] for a, b in pairwise(line)]
    return np.vstack([*parts, line[-1:]])


def cells_inside(grid, polygon):
    from matplotlib.path import Path

    cells = np.indices(grid.occupancy.shape).reshape(2, -1).T
    return Path(in_cells(grid, polygon)).contains_points(cells).reshape(grid.occupancy.shape)


def walls_of(grid, keep_outs=()):
    walls = grid.occupancy >= 65
    for polygon in keep_outs:
        walls = walls | cells_inside(grid, polygon)
    return walls


def standing_room(grid, walls, distance, start, by_centres=False):
    """The cells that are `distance` from every wall, of the part nearest to `start`. Nav2 measures
    to the centres of wall cells, which leaves more room than there is. That decides which cells are
    connected here, and with `by_centres` also which count."""
    cells = distance / grid.resolution
    far = ndimage.distance_transform_edt(~walls) > cells + 1e-9
    parts, _ = ndimage.label(far & (grid.occupancy >= 0))
    if not by_centres:
        offsets = (np.abs(np.arange(-int(cells) - 1, int(cells) + 2)) - 0.5).clip(0)
        parts[ndimage.binary_dilation(walls, np.hypot(offsets, offsets[:, None]) < cells)] = 0
    cells = np.argwhere(parts)
    nearest = np.hypot(*(cells - in_cells(grid, [start[:2]])).T).argmin()
    return parts == parts[tuple(cells[nearest])]


def least_gap(grid, walls, points, radius):
    """Metres from a round body at these points to the nearest square of a wall cell."""
    faces = np.argwhere(walls & ~ndimage.binary_erosion(walls))
    points = in_cells(grid, points)
    _, near = cKDTree(faces).query(points, k=min(6, len(faces)))
    outside = (np.abs(faces[near] - points[:, None]) - 0.5).clip(0)
    return np.hypot(outside[..., 0], outside[..., 1]).min() * grid.resolution - radius


@dataclass
class Verdict:
    swept: float  # the share of what the tool can reach, by the legs with the tool running
    length_ratio: float  # of the whole path, over that area divided by the width
    gap: float  # the least along the whole path
    sweeping_gap: float
    missed: np.ndarray


def judge_sweep(grid, plan, radius, clearance, width, polygon=None, keep_outs=(), by_centres=False):
    """A cell is swept if its centre is within half the width, and half a cell, of a swath."""
    walls, reach = walls_of(grid, keep_outs), width / 2 / grid.resolution
    room = standing_room(grid, walls, radius + clearance, plan.path[0], by_centres)
    floor = (ndimage.distance_transform_edt(~room) <= reach + 1e-9) & ~walls & (grid.occupancy >= 0)
    if polygon is not None:
        floor &= cells_inside(grid, polygon)
    swaths = [leg.path[:, :2] for leg in plan.legs if leg.sweeping]
    track = np.vstack([along(in_cells(grid, each), 0.5) for each in swaths])
    distances, _ = cKDTree(track).query(np.argwhere(floor), distance_upper_bound=reach + 0.5 + 1e-6)
    missed = floor.copy()
    missed[floor] = np.isinf(distances)
    length = np.hypot(*np.diff(plan.path[:, :2], axis=0).T).sum()
    ends = np.vstack([along(each, grid.resolution / 4) for each in swaths])
    return Verdict(
        swept=1 - missed.sum() / floor.sum(),
        length_ratio=length / (floor.sum() * grid.resolution**2 / width),
        gap=least_gap(grid, walls, along(plan.path[:, :2], grid.resolution / 4), radius),
        sweeping_gap=least_gap(grid, walls, ends, radius),
        missed=missed,
    )


def over_nearest_next(planner, plan):
    """The drives between a plan's swaths, over those of always going to the nearest end next."""
    ends = [leg.path[at, :2] for leg in plan.legs if leg.sweeping for at in (0, -1)]
    costs = planner.cost_matrix(ends)
    ours = sum(costs[at, at + 1] for at in range(1, len(ends) - 1, 2))
    left, at, greedy = np.arange(len(ends)) > 1, 1, 0.0
    while left.any():
        entry = np.where(left, costs[at], np.inf).argmin()
        greedy, at = greedy + costs[at, entry], entry ^ 1
        left[[entry, at]] = False
    return ours / greedy


def seen_from(grid, cells, sight):
    """By a fan of rays from each (row, column), which end at an occupied or unknown cell."""
    reach = sight / grid.resolution
    turns = np.exp(2j * np.pi * np.arange(int(10 * reach)) / int(10 * reach))
    rays = turns[:, None] * np.arange(0, reach + 1, 0.4)
    rows, columns = (np.rint(each).astype(int) for each in (rays.imag, rays.real))
    pad = int(reach) + 3
    free = np.pad((grid.occupancy >= 0) & (grid.occupancy < 65), pad)
    steps, in_range = rows * free.shape[1] + columns, np.hypot(rows, columns) <= reach + 1e-9
    seen = np.zeros(free.size, dtype=bool)
    for row, column in np.add(cells, pad):
        hit = steps + row * free.shape[1] + column
        seen[hit[np.logical_and.accumulate(free.ravel()[hit], axis=1) & in_range]] = True
    return seen.reshape(free.shape)[pad:-pad, pad:-pad]


def share_seen(grid, stops, sight, distance, polygon=None):
    """Of what is seen from places every half metre that keep `distance` from the walls."""
    cells = np.rint(in_cells(grid, [(each.x, each.y) for each in stops])).astype(int)
    room = standing_room(grid, walls_of(grid), distance, stops[0].pose)
    inside = np.ones_like(room) if polygon is None else cells_inside(grid, polygon)
    step = round(0.5 / grid.resolution)
    seen = seen_from(grid, cells, sight) & inside
    places = np.argwhere((room & inside)[::step, ::step]) * step
    return seen.sum() / (seen | (seen_from(grid, places, sight) & inside)).sum()
