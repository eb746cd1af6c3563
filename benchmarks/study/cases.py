"""The test cases: TSPLIB points under the L1 norm, or among separators that no path may cross."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path
from scipy.spatial.distance import cdist

from achci_planner import load_instance
from achci_planner.support.arrays import Floats

from . import StudyError

L1 = 0  # in the place of a number of separators
_INNER, _OUTER = 0.05, 0.95  # a separator's ends, as shares of the farthest point's distance


@dataclass(frozen=True, eq=False)
class Case:
    points: Floats
    costs: Floats

    def __post_init__(self) -> None:
        self.costs.flags.writeable = False  # all methods share it

    @property
    def start(self) -> int:
        """The point nearest the centroid, where NN and NI begin."""
        return int(np.linalg.norm(self.points - self.points.mean(axis=0), axis=1).argmin())

    def deviation_factor(self) -> float:
        """Cost over straight-line distance, averaged over all pairs of different places."""
        straight = cdist(self.points, self.points)
        apart = straight > 0
        return float((self.costs[apart] / straight[apart]).mean())

    def length(self, order: list[int]) -> float:
        """The cost of a closed tour. Every method's answer is checked here."""
        if sorted(order) != list(range(len(self.costs))):
            raise ValueError("the tour does not visit each point once")
        return float(self.costs[order, np.roll(order, -1)].sum())


def tsplib_file(data: Path, name: str) -> Path:
    return data / "tsplib" / f"{name}.tsp"


def load_points(data: Path, name: str) -> Floats:
    path = tsplib_file(data, name)
    points = load_instance(path).points
    if points is None or points.shape[1] != 2:
        raise StudyError(f"{path} has no 2D coordinates")
    return points


def make_case(points: Floats, separators: int) -> Case:
    if separators == L1:
        return Case(points, cdist(points, points, "cityblock"))
    return Case(points, _costs_among_separators(points, separators))


def _costs_among_separators(points: Floats, count: int) -> Floats:
    """A shortest path is straight, or else bends only at the separators' ends."""
    places = (points - points.mean(axis=0)) @ [1, 1j]
    farthest = places[np.abs(places).argmax()]
    spokes = farthest * np.exp(2j * np.pi * np.arange(count) / count)
    # On a lattice, points fall on a separator. A tiny turn puts them all on its anticlockwise
    # side, where rounding would scatter them.
    nodes = np.concatenate([places * np.exp(1e-10j), _INNER * spokes, _OUTER * spokes])
    size, sight = len(points), np.abs(nodes[:, None] - nodes)
    sight[:size, :size] = cdist(points, points)  # exact, so that equal distances stay ties
    for spoke in spokes:
        seen = nodes / spoke  # the separator now lies on the real axis
        left, right = np.flatnonzero(seen.imag > 1e-13), np.flatnonzero(seen.imag < -1e-13)
        a, b = seen[left, None], seen[right]
        meets = (b.real * a.imag - a.real * b.imag) / (a.imag - b.imag)
        i, j = np.nonzero((meets > _INNER) & (meets < _OUTER))
        sight[left[i], right[j]] = sight[right[j], left[i]] = np.inf

    costs, to_end = sight[:size, :size].copy(), sight[:size, size:]
    between_ends = shortest_path(csgraph_from_dense(sight[size:, size:], null_value=np.inf))
    for end, from_end in enumerate(between_ends):
        reach = (to_end + from_end).min(axis=1)
        onward = np.flatnonzero(to_end[:, end] < np.inf)
        costs[onward] = np.minimum(costs[onward], to_end[onward, end, None] + reach)
    return np.minimum(costs, costs.T)
