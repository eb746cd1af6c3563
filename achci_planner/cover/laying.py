"""From an area to its swaths: edge passes, straight swaths between them, and what fills the gaps.

Lengths are in cells, and so are coordinates.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .._core import sweep
from ..deadline import Deadline, check_deadline
from ..grid.floor import Floor
from ..grid.path import length_of, segments_of
from ..support.arrays import Floats, Ints, Mask
from .area import Line
from .outline import outlines
from .room import Room, cells_in, free_cells
from .straight import TURN, one_way_swaths, straight_swaths
from .swath import Swath, cut_at, points_at, runs_of, subdivided

_LEFT = 0.001  # of an area: the most that is left out for being too little for the way to it
_SEAM = 0.04  # of the width: the gap that may stay between two passes, if it is under half a cell
_TRIM_STEPS = 8
_WORTH = 0.25  # of what a swath sweeps on open floor: one that adds this much is always driven


class Tool:
    """A disc round the robot's centre. It does not reach through walls."""

    def __init__(self, floor: Floor, metres: float, deadline: Deadline) -> None:
        self.width, self.deadline = metres / floor.grid.resolution, deadline
        self.seam, self._floor = min(_SEAM * self.width, 0.5), floor

    def sweep(self, dirty: Mask, lines: Sequence[Floats], beyond: float = 0.5) -> list[Ints]:
        """Clear the cells whose centres come within half the width and `beyond`. Returns how many
        that are for each segment of each line."""
        floor, points = self._floor, np.concatenate([np.zeros((0, 2)), *lines])
        sizes = np.array([len(each) for each in lines], dtype=int)
        segments = np.delete(segments_of(points), sizes.cumsum()[:-1] - 1, axis=0)
        reach = self.width / 2 + beyond + 1e-6
        unshaded = floor.body.half_width / floor.grid.resolution + 1
        counts = sweep(dirty, floor.walls, segments, reach, unshaded, self.deadline)
        check_deadline(self.deadline, "laying swaths")
        return [counts[first:end] for first, end in pairwise([0, *(sizes - 1).cumsum().tolist()])]

    def under(self, lines: Sequence[Floats], beyond: float = 0.5) -> Mask:
        """The cells of the floor that it sweeps along these lines."""
        free = free_cells(self._floor)
        dirty = free.copy()
        self.sweep(dirty, lines, beyond)
        return free & ~dirty


def within_reach(room: Room, edges: list[Floats], tool: Tool) -> Mask:
    """The cells of its polygon that the tool can sweep from a room with these outlines."""
    return (room.cells | tool.under(edges, 0)) & room.inside


def lay(whole: Room, polygon: Line | None, tool: Tool) -> tuple[list[Swath], Mask]:
    """The swaths, and the cells that they are to sweep."""
    room = whole.within(polygon)
    edges = outlines(room)
    wanted = within_reach(room, edges, tool)
    # The first edge pass has the tool's rim at the wall, or at the polygon's edge.
    inner = whole.away_from_walls(tool.width / 2).within(polygon, tool.width / 2)
    passes = _drivable(room, edges if inner is room else outlines(inner))
    swaths = [replace(each, divisible=True) for each in passes]

    dirty = wanted.copy()
    tool.sweep(dirty, [each.points for each in swaths], tool.seam)
    swaths += _drivable(room, _straight(room.floor, dirty & inner.cells, tool))
    tool.sweep(dirty, [each.points for each in swaths])
    if inner is not room:  # corners and passages that are too narrow for that
        more = _drivable(room, _useful_parts(edges, dirty, tool))
        tool.sweep(dirty, [each.points for each in more])
        swaths += more
    swaths += _drivable(room, _straight(room.floor, dirty & room.cells, tool))
    return _worth_driving(swaths, wanted, tool), wanted


def trimmed(swaths: list[Swath], wanted: Mask, tool: Tool) -> list[Swath]:
    """Without the ends that sweep nothing more than the rest does."""
    steps = np.linspace(1, 0, _TRIM_STEPS + 1)  # of an end, from the inside out
    marks, tips = [], np.zeros((len(swaths), 2, len(steps), 2))
    for each, tip in zip(swaths, tips, strict=True):
        length = length_of(each.points)
        back = steps * np.clip((length - 1) / 2, 0, tool.width / 2)
        marks.append(np.array([back, length - back]))
        tip[:] = points_at(each.points, marks[-1].ravel()).reshape(tip.shape)

    def kept(counts: Ints) -> list[Floats]:
        ends = (at[[0, 1], count] for at, count in zip(marks, counts, strict=True))
        return [cut_at(each.points, at)[0] for each, at in zip(swaths, ends, strict=True)]

    dirty, needed = wanted.copy(), np.zeros((len(swaths), 2), dtype=int)
    tool.sweep(dirty, kept(needed), tool.seam)
    for step in range(1, len(steps)):
        pieces = list(tips[:, :, step - 1 : step + 1].reshape(-1, 2, 2))
        gains = tool.sweep(dirty, pieces, tool.seam)
        needed[np.reshape(gains, (-1, 2)) > 0] = step
    return [replace(each, points=line) for each, line in zip(swaths, kept(needed), strict=True)]


def _drivable(room: Room, lines: Iterable[Floats]) -> list[Swath]:
    return [swath for line in lines for swath in room.swaths_along(line)]


def _straight(floor: Floor, cells: Mask, tool: Tool) -> list[Floats]:
    lines: list[Floats] = []
    for zone in floor.zones:
        if zone.one_way is not None:
            inside = cells_in(zone.polygon, floor)
            heading = zone.one_way - floor.grid.origin[2]
            lines.extend(one_way_swaths(cells & inside, tool.width, tool.deadline, heading))
            cells = cells & ~inside
    return [*lines, *straight_swaths(cells, tool.width, tool.deadline)]


def _useful_parts(lines: list[Floats], dirty: Mask, tool: Tool) -> list[Floats]:
    """Those that sweep something new."""
    lines = [subdivided(each, max(tool.width / 4, 1)) for each in lines]
    gains = tool.sweep(dirty.copy(), lines)
    return [
        line[first : end + 1]
        for line, gain in zip(lines, gains, strict=True)
        for first, end in runs_of(np.convolve(gain, np.ones(3))[1:-1] > 0)
    ]


def _worth_driving(swaths: list[Swath], wanted: Mask, tool: Tool) -> list[Swath]:
    """Without those that add least for their length."""
    lines = [each.points for each in swaths]
    gains = np.array([each.sum() for each in tool.sweep(wanted.copy(), lines)])
    yields = gains / (np.array([*map(length_of, lines)]) + TURN * tool.width) / tool.width
    order = np.argsort(yields.round(9), kind="stable")
    is_dropped = (gains[order].cumsum() <= _LEFT * wanted.sum()) & (yields[order] < _WORTH)
    return [swaths[index] for index in np.sort(order[~is_dropped])]
