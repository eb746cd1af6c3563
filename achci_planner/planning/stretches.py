"""Swaths in their order, joined by drives, and cut into stretches."""

import math
from dataclasses import dataclass

import numpy as np

from ..cover.swath import Swath, cut_at
from ..deadline import Deadline
from ..grid.floor import Floor
from ..grid.motion import drive_through, seconds_to_stops
from ..grid.path import length_of, polyline, segments_of
from ..support.arrays import Floats, Ints
from ..support.options import PlanOptions
from .network import Network

_PER_TRIP = 16  # stretches in a range
_PIECES = 4  # of a long swath in a stretch
_MOST = 400  # stretches, unless waypoints call for more
_FEWEST = 24  # beside waypoints


@dataclass(frozen=True, eq=False)
class Sweep:
    """Piece i runs from stop 2i to the next, and is part of the swath `swaths[sources[i]]`."""

    swaths: list[Swath]
    sources: list[int]
    stops: Floats  # (x, y, yaw)
    legs: list[Floats]
    spent: Floats  # the cost up to each stop
    size: float  # the cost of a stretch

    def stretches(self, waypoints: Floats) -> Ints:
        """The first and last stop of each. One ends near each of these (x, y)."""
        from scipy.spatial import cKDTree  # slow to load

        if not self.sources:
            return np.zeros((0, 2), dtype=int)
        size, entries = self.size, self.stops[::2, :2]
        breaks = set()
        if len(waypoints):
            size = min(size, self.spent[-1] / _FEWEST)
            breaks = set(cKDTree(entries).query(waypoints)[1].tolist())
        firsts = [0]
        for piece in range(1, len(entries)):
            if piece in breaks or self.spent[2 * piece + 1] - self.spent[firsts[-1]] > size:
                firsts.append(2 * piece)
        return np.column_stack([firsts, np.array([*firsts[1:], len(self.stops)]) - 1])


def joined(
    swaths: list[Swath], network: Network, options: PlanOptions, deadline: Deadline
) -> Sweep:
    """With the drives between them. Under a range, long swaths are in pieces."""
    floor, size = network.floor, math.inf
    pieces = [[each.points] for each in swaths]
    if not swaths:
        return Sweep([], [], np.zeros((0, 3)), [], np.zeros(0), size)
    if options.max_trip_cost is not None:
        lines = [each.points for each in swaths]
        costs = np.array([spent_along(floor, *_course([e], []), options)[-1] for e in lines])
        size = max(options.max_trip_cost / _PER_TRIP, costs.sum() / _MOST)
        counts = 1 + (costs * _PIECES / size).astype(int)
        pieces = [
            cut_at(line, np.linspace(0, length_of(line), count + 1))
            for line, count in zip(lines, counts, strict=True)
        ]
    lines = [line for each in pieces for line in each]
    sources = [source for source, each in enumerate(pieces) for _ in each]
    ends = np.array([line[at] for line in lines for at in (0, -1)])
    margin = floor.margin() if options.straighten else None
    stops, legs = _course(lines, network.legs(ends[1:-1:2], ends[2::2], margin, deadline))
    return Sweep(swaths, sources, stops, legs, spent_along(floor, stops, legs, options), size)


def spent_along(floor: Floor, stops: Floats, legs: list[Floats], options: PlanOptions) -> Floats:
    """The cost up to each stop, along the path itself."""
    if options.objective == "time":
        return seconds_to_stops(floor, drive_through(stops, legs))
    points, at_stop = polyline(stops, legs)
    costs = floor.search.line_costs(segments_of(floor.grid.to_grid(points)))
    return np.append(0, costs.cumsum())[at_stop] * floor.grid.resolution


def _course(lines: list[Floats], drives: list[Floats]) -> tuple[Floats, list[Floats]]:
    """The stops at both ends of each line, facing along it, and the bends between the stops."""
    ends = np.array([line[at] for line in lines for at in (0, -1)])
    ways = np.array([line[at + 1] - line[at] for line in lines for at in (0, -2)])
    legs = [lines[0][1:-1]]
    for drive, line in zip(drives, lines[1:], strict=True):
        legs += [drive, line[1:-1]]
    return np.column_stack([ends, np.arctan2(ways[:, 1], ways[:, 0])]), legs
