"""From a way along the edges to a line that a controller can follow."""

import math

import numpy as np

from ..grid.floor import Floor
from ..support.arrays import Floats, Mask

_REACHES = (0.4, 0.2, 0.1)  # metres of each edge that a curve replaces; it strays a quarter of that
_STRAIGHT = math.radians(5)
_SHARES = np.linspace(0, 1, 7)[:, None]
_MERGE = 0.5  # metres along the lane, over which a robot beside it gets on to it
_NOTHING = 1e-6


def merged(floor: Floor, line: Floats, backwards: bool = False) -> Floats:
    """With its second point, or its last but one, slid along the lane to spare the robot a turn."""
    if len(line) < 3:
        return line
    ends, new = slice(-3, None) if backwards else slice(3), line.copy()
    foot, onward = line[[-2, -3] if backwards else [1, 2]]
    new[ends][1] += (onward - foot) * min(_MERGE / math.dist(foot, onward), 0.5)
    return new if _keep_room(floor, line[None, ends], new[None, ends])[0] else line


def rounded(floor: Floor, lines: list[Floats]) -> list[Floats]:
    """The bends of each line, with a curve in the place of each corner that has room for one."""
    points = np.concatenate([np.zeros((0, 2)), *lines])
    ends = np.cumsum([0, *map(len, lines)])
    counts = np.ones(len(points), dtype=int)
    counts[ends[:-1]] = counts[ends[1:] - 1] = 0
    at = np.flatnonzero(counts)
    back, ahead = points[at - 1] - points[at], points[at + 1] - points[at]
    sides = np.hypot(*back.T), np.hypot(*ahead.T)
    back, ahead = back / sides[0][:, None], ahead / sides[1][:, None]
    waiting = np.flatnonzero(-(back * ahead).sum(axis=1) < math.cos(_STRAIGHT))
    found = []
    for most in _REACHES:
        reach = np.minimum(np.minimum(*sides)[waiting] * 0.49, most)[:, None]
        corner, t = points[at[waiting]], _SHARES
        old = np.stack([corner + back[waiting] * reach, corner, corner + ahead[waiting] * reach], 1)
        curves = (1 - t) ** 2 * old[:, :1] + 2 * t * (1 - t) * old[:, 1:2] + t**2 * old[:, 2:]
        fits = _keep_room(floor, old, curves)
        found.append((at[waiting[fits]], curves[fits]))
        counts[at[waiting[fits]]], waiting = len(t), waiting[~fits]
    bends, firsts = points.repeat(counts, axis=0), np.append(0, counts.cumsum())
    for corners, curves in found:
        bends[firsts[corners, None] + np.arange(len(_SHARES))] = curves
    return np.split(bends, firsts[ends[1:-1]]) if lines else []


def _keep_room(floor: Floor, old: Floats, new: Floats) -> Mask:
    """Whether each new line is clear, and has the clearance or as much of it as the old one."""
    grid = floor.grid
    wanted = (floor.body.circumscribed + floor.options.clearance) / grid.resolution
    was, now = (np.stack([at[:, :-1], at[:, 1:]], axis=2) for at in map(grid.to_grid, (old, new)))
    had, has = (
        floor.obstacles.distances(each.reshape(-1, 2, 2), wanted)
        .reshape(each.shape[:2])
        .min(axis=1)
        for each in (was, now)
    )
    clear = floor.search.lines_clear(now.reshape(-1, 2, 2)).reshape(now.shape[:2]).all(axis=1)
    return clear & (has >= had - _NOTHING)
