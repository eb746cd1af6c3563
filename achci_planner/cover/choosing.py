"""A few views that together see most targets: greedy set cover, then moving and dropping."""

from collections.abc import Callable

import numpy as np

from ..deadline import Deadline, check_deadline
from ..support.arrays import Floats, Ints, Mask, ranges

_ROUNDS = 100  # in which every chosen view may move
_FEWEST_ROUNDS = 12
_MOVES = 30_000  # in all, unless that makes too few rounds
_STEP = 0.25  # of the sight: how far a view moves at once
_WEIGHT = 16  # of a target. It gains 1 in each round that misses it
_HEAT = 0.04  # of a view's share of the targets: the most that chance adds to a move's gain
_COOLING = 30  # rounds from then until chance has no say, after which it begins again


class Views:
    """What is seen from each of some places: runs of targets, as the kernel gives them."""

    def __init__(self, runs: Ints, cuts: Ints) -> None:
        self._runs, self._cuts = runs, cuts

    def __len__(self) -> int:
        return len(self._cuts) - 1

    def targets(self, view: int) -> Ints:
        return ranges(*self._runs[self._cuts[view] : self._cuts[view + 1]].T)

    def any_sees(self, count: int) -> Mask:
        """For each of so many targets."""
        firsts, ends = self._runs[np.argsort(self._runs[:, 0])].T
        ends = np.maximum.accumulate(ends)
        firsts = np.maximum(firsts, np.append(0, ends[:-1]))  # so that the runs do not overlap
        edges = np.concatenate([[0], np.column_stack([firsts, ends]).ravel(), [count]])
        return np.repeat(np.arange(len(edges) - 1) % 2 == 1, np.diff(edges))

    def sums(self, values: Ints | Mask, views: Ints) -> Ints:
        """Of the values of the targets that each sees."""
        firsts, ends = self._cuts[views], self._cuts[views + 1]
        runs = self._runs[ranges(firsts, ends)]
        low = runs.min(initial=len(values))
        before = np.append(0, values[low : runs.max(initial=0)].cumsum())
        sums = np.append(0, (before[runs[:, 1] - low] - before[runs[:, 0] - low]).cumsum())
        return np.diff(sums[np.append(0, (ends - firsts).cumsum())])


class Choice:
    """Some of `views`, which are from `places`. At first they see every `wanted` target that any
    view sees, and are chosen greedily."""

    def __init__(
        self, views: Views, places: Floats, sight: float, wanted: Mask, deadline: Deadline
    ) -> None:
        from scipy.spatial import cKDTree  # slow to load

        self.chosen: list[int] = []
        self._views, self._places, self._tree = views, places, cKDTree(places)
        self._sight, self._deadline = sight, deadline
        self._wanted = wanted & views.any_sees(len(wanted))
        self._weights = self._wanted * _WEIGHT
        self._times = np.zeros(len(wanted), dtype=np.int32)  # that each target is seen
        self._values = self._weights.copy()  # the weights of those that are not
        gains = np.zeros(len(views), dtype=np.int64)
        stale: Ints = np.arange(len(views))
        while not self.chosen or self._values.any():
            for some in np.array_split(stale, 1 + len(stale) // 5000):
                check_deadline(deadline, "choosing viewpoints")
                gains[some] = views.sums(self._values, some)
            self.chosen.append(int(gains.argmax()))
            self._count(self.chosen[-1], 1)
            stale = self._near(self.chosen[-1], 2 * sight + 1)

    def fewest(self, share: float, is_enough: Callable[[list[int]], bool]) -> list[int]:
        """Drop views, and move the others to make up for them. The result sees this share of the
        targets, and passes the test. Chance, and more weight for the targets that are missed, get
        the search out of its ruts."""
        best, total = list(self.chosen), int(self._wanted.sum())
        random, allowed, age = np.random.default_rng(0), (1 - share) * total, _COOLING - 1
        rounds = int(np.clip(_MOVES // len(best), _FEWEST_ROUNDS, _ROUNDS))
        for _ in range(rounds):
            check_deadline(self._deadline, "choosing viewpoints")
            if len(best) == 1:
                break
            heat = _HEAT * _WEIGHT * total / len(self.chosen) * max(1 - 1.25 * age / _COOLING, 0)
            for place, view in enumerate(self.chosen):
                self._count(view, -1)
                near = self._near(view, _STEP * self._sight)
                gains = self._views.sums(self._values, near) + heat * random.random(len(near))
                self.chosen[place] = int(near[gains.argmax()])
                self._count(self.chosen[place], 1)
            age = (age + 1) % _COOLING
            self._weights += self._values > 0
            if np.count_nonzero(self._values) <= allowed and is_enough(self.chosen):
                best, age = list(self.chosen), _COOLING - 1
                self._drop_weakest(allowed)
            if age in (0, _COOLING - 1):
                self._weights = self._wanted * _WEIGHT
            self._values = self._weights * (self._times == 0)
        return best

    def _drop_weakest(self, allowed: float) -> None:
        """One, among hundreds a few, and more while at most so many targets are then unseen."""
        losses = self._views.sums(self._wanted & (self._times == 1), np.array(self.chosen))
        views = np.array(self.chosen)[np.argsort(losses, kind="stable")].tolist()
        for number, view in enumerate(views[:-1]):
            self._count(view, -1)
            if number > len(views) // 100 and np.count_nonzero(self._values) > allowed:
                self._count(view, 1)
                break
            self.chosen.remove(view)

    def _count(self, view: int, times: int) -> None:
        targets = self._views.targets(view)
        self._times[targets] += times
        self._values[targets] = self._weights[targets] * (self._times[targets] == 0)

    def _near(self, view: int, distance: float) -> Ints:
        return np.sort(self._tree.query_ball_point(self._places[view], distance))
