"""The one form that construction and improvement work on, whatever the caller asked for."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..support.arrays import Floats
from .matrix import blocks
from .rules import Rule, rules_among


@dataclass(frozen=True)
class Problem:
    """Node 0 is the start, and an open tour ends at the last node.

    To end anywhere, that node is a dummy which costs nothing to reach. `costs` are divided by the
    largest and rounded to float32, so the same problem in another unit gives the same bits, and
    with them the same tour. A forbidden arc costs `penalty`, more than any tour without one.
    """

    costs: Floats
    members: list[list[int]]  # the caller's nodes that each node stands for
    rules: list[Rule]
    end: str
    symmetric: bool
    scale: float
    penalty: float

    @property
    def size(self) -> int:
        return len(self.costs)

    @property
    def open(self) -> bool:
        return self.end != "start"

    @property
    def goal(self) -> int:
        """The node where the tour ends."""
        return self.size - 1 if self.open else 0

    @property
    def ending(self) -> list[int]:
        """The last node of an open tour, and else nothing."""
        return [self.goal] if self.open else []

    @property
    def stop_count(self) -> int:
        """The nodes whose places are free to choose."""
        return self.size - 1 - len(self.ending)

    def legs(self, route: Sequence[int]) -> Floats:
        return self.costs[route[:-1], route[1:]].astype(float)

    def length(self, route: Sequence[int]) -> float:
        return math.fsum(self.legs(route).tolist())

    def callers_route(self, route: Sequence[int]) -> list[int]:
        """In the caller's nodes. Those merged into the start are visited as the tour sets out."""
        nodes = list(self.members[0])
        for node in route[1:]:
            nodes += self.members[node] if node else self.members[0][:1]
        return nodes

    def own_route(self, route: Sequence[int]) -> list[int]:
        """The other way round, with each node once and no call at the start on the way."""
        node_of = {each: node for node, members in enumerate(self.members) for each in members}
        nodes = dict.fromkeys(node_of[each] for each in route)
        return [0, *(node for node in nodes if node not in (0, self.goal)), self.goal]

    def part(self, nodes: list[int], end: str, groups: Sequence[Sequence[int]] = ()) -> "Problem":
        """The problem among `nodes`, which become its members. `groups` pass on their rules."""
        is_whole = nodes == list(range(self.size))
        return replace(
            self,
            costs=self.costs if is_whole else self.costs[np.ix_(nodes, nodes)],
            members=[[node] for node in nodes],
            rules=rules_among(self.rules, groups, nodes),
            end=end,
        )


def make_problem(
    matrix: Floats, start: int, end: str, rules: list[Rule], last: int | None = None
) -> Problem:
    """From a checked matrix and checked rules. `last` is where the tour has to end, if that is not
    the matrix's last node."""
    count = len(matrix)
    ending = [] if last is None else [last]
    nodes = np.array([start, *(i for i in range(count) if i not in (start, last)), *ending])
    size = count + 1 if end == "anywhere" else count
    penalty = 2.0 * size + 4

    def block_of(rows: slice) -> Floats:
        block = np.asarray(matrix[nodes[rows]], dtype=float)
        if start or ending:
            block = block[:, nodes]
        np.fill_diagonal(block[:, rows], 0)
        return block

    scale = 0.0
    for block in map(block_of, blocks(count)):
        scale = max(scale, float(block.max(where=block < np.inf, initial=0)))
    scale = scale or 1.0
    costs = np.zeros((size, size), dtype=np.float32)
    for rows in blocks(count):
        costs[rows, :count] = np.minimum(block_of(rows) / scale, penalty)
    place = np.argsort(nodes).tolist()
    return Problem(
        costs=costs,
        members=[[node] for node in nodes.tolist()] + [[]] * (size - count),
        rules=[(place[before], place[after]) for before, after in rules],
        end=end,
        symmetric=_make_symmetric(costs),
        scale=scale,
        penalty=penalty,
    )


def merged(problem: Problem, apart: Collection[int] = ()) -> Problem:
    """Nodes in one place become one. Their zero legs would break the insertion ratio, and they
    would crowd each other's neighbour lists. Nodes with rules stay apart, as do those named."""
    costs = problem.costs
    if costs.max() == problem.penalty:
        return problem  # a way round a forbidden arc may need each of them
    zeros = np.concatenate([(costs[rows] == 0).sum(axis=1) for rows in blocks(problem.size)])
    ruled = {node for rule in problem.rules for node in rule}.union(apart)
    own_zeros = 2 if problem.end == "anywhere" else 1  # to itself, and to a dummy end
    members = [list(group) for group in problem.members]
    firsts: dict[int, int] = {}
    gone = set()
    for node in np.flatnonzero(zeros[: 1 + problem.stop_count] > own_zeros).tolist():
        if node in ruled:
            continue
        first = firsts.setdefault(hash(costs[node].tobytes()), node)
        if (
            first != node
            and np.array_equal(costs[first], costs[node])
            and np.array_equal(costs[:, first], costs[:, node])
        ):
            members[first] += members[node]
            gone.add(node)
    if not gone:
        return problem
    kept = sorted(set(range(problem.size)) - gone)
    return replace(problem.part(kept, problem.end), members=[members[node] for node in kept])


def _make_symmetric(costs: Floats) -> bool:
    """Whether the matrix is symmetric but for rounding. If so, it is made exactly so."""
    uneven = []
    for rows in blocks(len(costs)):
        mirrored = costs[:, rows].T
        if not np.array_equal(costs[rows], mirrored):
            if not np.allclose(costs[rows], mirrored, rtol=3e-7, atol=0):
                return False
            uneven.append(rows)
    for rows in uneven:
        costs[:, rows] = costs[rows].T.copy()
        costs[rows, rows] = np.maximum(costs[rows, rows], costs[rows, rows].T)
    return True
