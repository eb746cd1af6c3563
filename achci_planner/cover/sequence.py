"""The order of swaths, and the direction of each: a tour through their ends.

The two ends of a swath cost nothing from each other, and every other pair costs more than any
drive. So a good tour leaves each swath at the end that it did not enter at.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..deadline import Deadline
from ..grid.path import length_of
from ..support.arrays import Floats, Ints
from ..support.options import TourOptions
from ..tour.constraints import NONE
from ..tour.improve import Improver
from ..tour.solver import search
from .swath import Swath, bends_of, cut_at, points_at

CostsAmong = Callable[[Floats], Floats]  # some (x, y); estimates will do

_AT_ONCE = 700  # swaths; more are ordered district by district, in linear time and memory
_DISTRICT = 400  # the most in one of those
_HALT = 0.1  # metres that it is worth to drive on along an edge pass
_STEP = 0.1  # metres between the places where one may be left
_APART = 3  # the fewest such steps between two that are offered
_NEIGHBOURS = 32  # places that are looked at from each


class Sequencer:
    """`saved` is what improvement has gained, and `timed_out` whether it was cut short."""

    def __init__(self, costs: CostsAmong, options: TourOptions, deadline: Deadline) -> None:
        self._costs, self._options, self._deadline = costs, options, deadline
        self.saved, self.timed_out = 0.0, False

    def ordered(self, swaths: list[Swath], start: Floats) -> list[Swath]:
        """As they are driven, from a start."""
        districts = _districts(_with_junctions(swaths, start))
        end = "start" if self._options.end == "start" and len(districts) == 1 else "anywhere"
        done: list[Swath] = []
        while districts:
            at = done[-1].points[-1] if done else start
            gaps = [np.hypot(*(_ends(each) - at).T).min() for each in districts]
            done += self._toured(districts.pop(int(np.argmin(gaps))), at, end)
        return _rejoined(done)

    def _toured(self, swaths: list[Swath], start: Floats, end: str) -> list[Swath]:
        """Node 0 is the start. A loop has one node, and any other swath two."""
        counts = np.array([1 if each.is_loop else 2 for each in swaths])
        firsts, lasts = counts.cumsum() - counts + 1, counts.cumsum()
        points = np.empty((lasts[-1] + 1, 2))
        points[0], points[firsts], points[lasts] = start, *np.split(_ends(swaths), 2)
        reversible = np.array([each.reversible for each in swaths])
        matrix = self._costs(points)
        x, y = points.T
        matrix += _HALT * ((x != x[:, None]) | (y != y[:, None]))
        toll = matrix.max(where=matrix < np.inf, initial=1e-9)
        matrix += toll
        matrix[lasts, firsts] = np.where(reversible, 0, 2 * toll)
        matrix[firsts, lasts] = 0

        options = replace(self._options, end=end, max_trip_cost=None)
        improver = Improver(options.symmetrization, options.effort, options.seed, self._deadline)
        tour = search(matrix, 0, [], options, NONE, improver)
        self.saved += max(tour.achci_cost - tour.cost, 0) % float(toll)
        self.timed_out |= tour.timed_out
        places: Ints = np.argsort(tour.order)
        is_reversed = reversible & (places[lasts] < places[firsts])
        order = np.argsort(np.minimum(places[firsts], places[lasts])).tolist()
        return [swaths[at].reversed() if is_reversed[at] else swaths[at] for at in order]


def _ends(swaths: list[Swath]) -> Floats:
    """Where each begins, and then where each ends."""
    return np.array([each.points[at] for at in (0, -1) for each in swaths]).reshape(-1, 2)


def _with_junctions(swaths: list[Swath], start: Floats) -> list[Swath]:
    """With each edge pass cut where it comes near to another, or to the end of a swath. The robot
    may then leave it there, and use its next part as the way to somewhere else."""
    from scipy.spatial import cKDTree  # slow to load

    lengths = [length_of(each.points) for each in swaths]
    marks = [
        np.linspace(0, length, 2 + int(length / _STEP) * each.divisible)
        for each, length in zip(swaths, lengths, strict=True)
    ]
    samples = [points_at(each.points, at) for each, at in zip(swaths, marks, strict=True)]
    owners = np.repeat(np.arange(len(swaths) + 1), [*map(len, marks), 2])
    tree, pieces = cKDTree(np.vstack([*samples, start])), []
    for index, swath in enumerate(swaths):
        if not swath.divisible:
            pieces.append(swath)
            continue
        gaps, near = tree.query(samples[index], _NEIGHBOURS)
        gaps = np.where(owners[near] == index, np.inf, gaps).min(axis=1).round(6)
        cuts = marks[index][_least_of_their_surroundings(gaps, swath.is_loop)]
        parts = cut_at(swath.points, np.unique([0, *cuts, lengths[index]]))
        if swath.is_loop and len(parts) > 1 and cuts[0] > 0 and cuts[-1] < lengths[index]:
            parts = [np.vstack([parts[-1], parts[0][1:]]), *parts[1:-1]]
        pieces += [replace(swath, points=each) for each in parts]
    return pieces


def _least_of_their_surroundings(gaps: Floats, is_loop: bool) -> Ints:
    """In ascending order. The gaps of a loop go on from the last to the first."""
    ranks = np.argsort(np.argsort(gaps, kind="stable"))
    padded = np.pad(ranks, _APART, "wrap") if is_loop else np.pad(ranks, _APART)
    least = np.lib.stride_tricks.sliding_window_view(padded, 2 * _APART + 1).min(axis=1)
    return np.flatnonzero((ranks == least) & (gaps < np.inf))


def _rejoined(swaths: list[Swath]) -> list[Swath]:
    """Parts of an edge pass that are driven one after the other are one again."""
    joined = swaths[:1]
    for each in swaths[1:]:
        last = joined[-1]
        are_parts = last.divisible and each.divisible and last.area == each.area
        if are_parts and (last.points[-1] == each.points[0]).all():
            joined[-1] = replace(last, points=bends_of(np.vstack([last.points, each.points])))
        else:
            joined.append(each)
    return joined


def _districts(swaths: list[Swath], most: int = _AT_ONCE) -> list[list[Swath]]:
    """Halved across the longer side, until each is small enough."""
    if len(swaths) <= most:
        return [swaths] if swaths else []
    middles = np.add(*np.split(_ends(swaths), 2))
    order = np.argsort(middles[:, np.ptp(middles, axis=0).argmax()].round(6), kind="stable")
    halves = pairwise((0, len(order) // 2, len(order)))
    parts = ([swaths[at] for at in order[first:end]] for first, end in halves)
    return [district for part in parts for district in _districts(part, _DISTRICT)]
