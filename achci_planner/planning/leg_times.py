"""The seconds from each stop to each other: measured on the very legs that a tour drives, and
estimated for the rest."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..deadline import Deadline, check_deadline
from ..grid import pace
from ..grid.body import TAUT
from ..grid.motion import seconds_along, seconds_through
from ..support.arrays import Floats, Ints, Mask
from .network import Network

_NEAREST = 6  # stops that each gets a close estimate to
_STRAIGHTENED = 0.96  # a path's usual length over its grid cost
_BATCH = 2000  # legs between two looks at the deadline


class LegTimes:
    """`matrix` has the time of each leg with its turns: away from one yaw, and on to the next.

    Where a stop has no yaw, its turn depends on two legs and is left out. With `worst_turns` it
    counts as half a circle instead, so that a trip which fits its range by `matrix` truly does.
    """

    def __init__(
        self,
        network: Network,
        poses: Floats,
        costs: Floats,
        straighten: bool,
        worst_turns: bool,
        deadline: Deadline,
    ) -> None:
        """`costs` are the network's between `poses`, or estimates of them. They are overwritten."""
        self._network, self._poses, self._deadline = network, poses, deadline
        self._straighten, self._worst_turns = straighten, worst_turns
        self._known = np.eye(len(poses), dtype=bool)
        self._legs: dict[tuple[int, int], Floats] = {}
        self._ids = np.arange(len(poses))  # what `_legs` calls the points, whichever are kept
        self.matrix = costs
        self._estimate()

    def keep(self, kept: Mask) -> None:
        """Leave out the other points."""
        among = np.ix_(kept, kept)
        self.matrix, self._known = self.matrix[among], self._known[among]
        self._poses, self._ids = self._poses[kept], self._ids[kept]

    def estimates(self) -> "LegTimes":
        return self

    def measure_all(self, points: Sequence[int]) -> None:
        """Make all legs from and to `points` exact."""
        wanted = np.zeros_like(self._known)
        wanted[points], wanted[:, points] = True, True
        tails, heads = (wanted & np.isfinite(self.matrix)).nonzero()
        for first in range(0, len(tails), _BATCH):
            check_deadline(self._deadline, "timing legs")
            self._measure(tails[first : first + _BATCH], heads[first : first + _BATCH])

    def measure(self, route: Sequence[int]) -> None:
        self._measure(np.array(route[:-1], dtype=int), np.array(route[1:], dtype=int))

    def inflate(self, factor: float) -> None:
        if factor != 1:
            np.multiply(self.matrix, factor, out=self.matrix, where=~self._known)

    def cost_of(self, route: Sequence[int]) -> float:
        """With every turn."""
        return seconds_through(self._network.floor, self._poses[list(route)], self.legs_of(route))

    def legs_of(self, route: Sequence[int]) -> list[Floats]:
        """The bends along a route that has been measured."""
        ids, straight = self._ids[list(route)].tolist(), np.zeros((0, 2))
        return [straight if a == b else self._legs[a, b] for a, b in pairwise(ids)]

    def _estimate(self) -> None:
        """A far leg turns as a straight line would. Near ones are pulled taut to tell better."""
        tails, heads = self._near_pairs()
        points, costs = self._poses[:, :2], self.matrix[tails, heads]
        margin = TAUT if self._straighten else None
        legs = self._network.legs(points[tails], points[heads], margin, self._deadline)
        seconds, leaving, arriving = self._summed_up(tails, heads, legs)
        # A costmap's weights are in the costs, but slow no robot down.
        robot = self._network.floor.options
        per_cost = _STRAIGHTENED / robot.speed
        halt = pace.halting(robot, costs.max(initial=0, keepdims=True))
        if (costs > 0).any():
            driving = (seconds - pace.halting(robot, costs))[costs > 0]
            per_cost = min(per_cost, abs(float(np.median(driving / costs[costs > 0]))))

        everyone = np.arange(len(points))
        for tail, row in enumerate(self.matrix):
            spans = points - points[tail]
            bearings = np.where(spans.any(axis=1), np.arctan2(spans[:, 1], spans[:, 0]), np.nan)
            turning = self._turning(everyone[tail : tail + 1], everyone, bearings, bearings)
            row[:] = row * per_cost + halt + turning
        np.fill_diagonal(self.matrix, 0)
        self._guess(tails, heads, seconds, leaving, arriving)
        check_deadline(self._deadline, "timing legs")

    def _near_pairs(self) -> tuple[Ints, Ints]:
        """Without one-way zones, each pair in one direction only."""
        pairs, two_way = set(), not self._network.floor.directed
        for tail, row in enumerate(self.matrix):
            farthest = np.partition(row, min(_NEAREST, len(row) - 1))[min(_NEAREST, len(row) - 1)]
            near = np.flatnonzero((row <= farthest) & np.isfinite(row))[: 2 * _NEAREST]
            for head in near[near != tail].tolist():
                pairs.add((head, tail) if two_way and head < tail else (tail, head))
        tails, heads = np.array(sorted(pairs), dtype=int).reshape(-1, 2).T
        return tails, heads

    def _measure(self, tails: Ints, heads: Ints) -> None:
        new = ~self._known[tails, heads]
        tails, heads, points = tails[new], heads[new], self._poses[:, :2]
        margin = self._network.floor.margin() if self._straighten else None
        legs = self._network.legs(points[tails], points[heads], margin, self._deadline)
        keys = zip(self._ids[tails].tolist(), self._ids[heads].tolist(), strict=True)
        self._legs.update(zip(keys, legs, strict=True))
        seconds, leaving, arriving = self._summed_up(tails, heads, legs)
        self._guess(tails, heads, seconds, leaving, arriving)
        self.matrix[tails, heads] = seconds + self._turning(tails, heads, leaving, arriving)
        self._known[tails, heads] = True

    def _guess(
        self, tails: Ints, heads: Ints, seconds: Floats, leaving: Floats, arriving: Floats
    ) -> None:
        """Take these as the estimates of their legs, and of the ways back."""
        ways = [(tails, heads, leaving, arriving)]
        if not self._network.floor.directed:
            ways.append((heads, tails, arriving + np.pi, leaving + np.pi))
        for way in ways:
            guess = seconds + self._turning(*way)
            self.matrix[way[:2]] = np.where(self._known[way[:2]], self.matrix[way[:2]], guess)

    def _summed_up(
        self, tails: Ints, heads: Ints, legs: list[Floats]
    ) -> tuple[Floats, Floats, Floats]:
        """Each leg's seconds with its bends and its halt, and its bearings at both ends, or NaN."""
        floor, count = self._network.floor, len(legs)
        leg = np.repeat(np.arange(count), [len(bends) + 1 for bends in legs])
        is_first, is_last = np.diff(leg, prepend=-1) > 0, np.diff(leg, append=count) > 0
        starts, ends = np.empty((2, len(leg), 2))
        starts[is_first], ends[is_last] = self._poses[tails, :2], self._poses[heads, :2]
        starts[~is_first] = ends[~is_last] = np.concatenate([np.zeros((0, 2)), *legs])
        spans = ends - starts
        bearings = np.where(spans.any(axis=1), np.arctan2(spans[:, 1], spans[:, 0]), np.nan)
        bends = np.where(is_first, 0, _angle(np.roll(bearings, 1), bearings))
        seconds = seconds_along(floor, starts, ends) + pace.bending(floor.options, bends)
        lengths = np.bincount(leg, np.hypot(*spans.T), count).astype(float)
        halting = pace.halting(floor.options, lengths)
        return np.bincount(leg, seconds, count) + halting, bearings[is_first], bearings[is_last]

    def _turning(self, tails: Ints, heads: Ints, leaving: Floats, arriving: Floats) -> Floats:
        """The seconds of the turns at both ends."""
        before, after = self._poses[tails, 2], self._poses[heads, 2]
        robot, stays = self._network.floor.options, np.isnan(leaving)
        away, to = _angle(before, leaving), _angle(np.where(stays, before, arriving), after)
        if self._worst_turns:
            away = np.where(np.isnan(before) & ~stays, np.pi, away)
            to = np.where(np.isnan(before) & stays, np.pi, to)
        return pace.turning_away(robot, away) + pace.turning_to(robot, to)


def _angle(first: Floats, second: Floats) -> Floats:
    """The shorter turn from one heading to another. 0 if either is NaN."""
    turns = (second - first) / (2 * np.pi)
    return np.fmax(np.abs(turns - np.rint(turns)), 0) * (2 * np.pi)
