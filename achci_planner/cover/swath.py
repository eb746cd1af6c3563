"""A line that is driven with the tool running, and the geometry of such lines."""

from dataclasses import dataclass, replace

import numpy as np

from ..grid.path import distances_along
from ..support.arrays import Floats, Mask, numbered

_NOTHING = 1e-9


@dataclass(frozen=True, eq=False)
class Swath:
    """A straight swath or an edge pass."""

    points: Floats
    reversible: bool = True
    area: int = 0
    divisible: bool = False  # it may be driven in parts

    @property
    def is_loop(self) -> bool:
        return bool((self.points[0] == self.points[-1]).all())

    def reversed(self) -> "Swath":
        return replace(self, points=self.points[::-1])


def subdivided(line: Floats, longest: float, which: Mask | bool = True) -> Floats:
    """With these segments cut into equal pieces."""
    spans = np.diff(line, axis=0)
    counts = 1 + (np.hypot(*spans.T) * which / longest).astype(int)
    segment, number = numbered(counts)
    shares = number / counts[segment]
    return np.vstack([line[segment] + spans[segment] * shares[:, None], line[-1]])


def points_at(line: Floats, marks: Floats) -> Floats:
    """At these distances along it."""
    along = distances_along(line)
    return np.column_stack([np.interp(marks, along, axis) for axis in line.T])


def cut_at(line: Floats, marks: Floats) -> list[Floats]:
    """Its parts between these distances along it."""
    along, cuts = distances_along(line), points_at(line, marks)
    firsts, ends = (np.searchsorted(along, np.add(marks, each)) for each in (1e-6, -1e-6))
    return [
        np.vstack([cuts[at], line[firsts[at] : ends[at + 1]], cuts[at + 1]])
        for at in range(len(cuts) - 1)
    ]


def bends_of(line: Floats) -> Floats:
    """Without repeated points, and without those on a straight stretch."""
    line = line[np.append(True, np.diff(distances_along(line)) > _NOTHING)]
    if len(line) < 3:
        return line
    spans = np.diff(line, axis=0)
    ways = spans / np.hypot(*spans.T)[:, None]
    return line[np.r_[True, np.abs(np.diff(ways, axis=0)).max(axis=1) > 1e-7, True]]


def runs_of(flags: Mask) -> list[list[int]]:
    """The first index of each run of true flags, and one past its last."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2).tolist()
