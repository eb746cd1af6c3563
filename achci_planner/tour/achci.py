"""Adapted convex hull cheapest insertion (Goutham et al., doi:10.1016/j.robot.2026.105685).

The insertion rule is the one that gives the paper's results, not the one that it prints; see
docs/algorithm.md.
"""

import numpy as np

from ..deadline import Deadline, check_deadline
from ..support.arrays import Ints
from .embedding import embed, hull
from .matrix import blocks
from .problem import Problem

_TINY = 1e-30  # an edge of no length is split last, and by the nearest node
# On grids, a node often adds the same to several edges. Counting every edge a little longer gives
# it the longest of them, which has the least ratio, where rounding would pick any.
_STRETCH = 1 + 1e-5


def achci(problem: Problem, deadline: Deadline) -> list[int]:
    """A route through all nodes, from 0 to the problem's goal, that keeps its precedences."""
    # Step 1: embed the costs in the plane. A dummy end has no place there.
    real = problem.size - 1 if problem.end == "anywhere" else problem.size
    points = embed(problem.costs[:real, :real], cap=1.0)

    # Step 2: the first subtour is the convex hull of the nodes that wait for no other.
    free = np.delete(np.arange(real), [after for _, after in problem.rules])
    ring = free[hull(points[free])].tolist()

    # Step 3: insert the rest. The hull has two directions, which often matter.
    one_will_do = len(ring) < 3 or (problem.symmetric and not problem.open and not problem.rules)
    rings = [ring] if one_will_do else [ring, ring[::-1]]
    routes = [insert_rest(problem, _anchored(problem, each), deadline) for each in rings]
    return min(routes, key=problem.length)


def insert_rest(problem: Problem, subtour: list[int], deadline: Deadline) -> list[int]:
    """Grow `subtour` into a tour.

    The place of an outside node k is the edge (i, j) with the least added cost
    C[i,k] + C[k,j] - C[i,j]. The node whose place has the least ratio (C[i,k] + C[k,j]) / C[i,j]
    goes in next. Places are kept from step to step, so the whole takes about O(n²).
    """
    growing = _Subtour(problem, subtour)
    for _ in range(problem.size - len(subtour)):
        check_deadline(deadline, "building the first tour")
        growing.insert(int(growing.ratio.argmin()))
    return growing.route(problem.goal)


def _anchored(problem: Problem, ring: list[int]) -> list[int]:
    """The ring as a first subtour. Where the start's place matters, it is cut open at its best."""
    if problem.open or problem.rules:
        ring = [node for node in ring if node not in (0, problem.goal)]
        if ring:
            costs, before = problem.costs, np.roll(ring, 1)
            joins = costs[0, ring].astype(float) + costs[before, problem.goal] - costs[before, ring]
            cut = int(joins.argmin())
            ring = ring[cut:] + ring[:cut]
        ring = [0, *ring, *problem.ending]
    if problem.legs(ring if problem.open else [*ring, ring[0]]).max() == problem.penalty:
        return [0, *problem.ending]
    return ring


class _Subtour:
    """A growing tour, and the place of each node outside it. An edge goes by the node it leaves."""

    def __init__(self, problem: Problem, subtour: list[int]) -> None:
        size = problem.size
        self.out_of = problem.costs
        self.into = problem.costs if problem.symmetric else np.ascontiguousarray(problem.costs.T)
        self.next = np.zeros(size, dtype=int)
        self.next[subtour] = np.roll(subtour, -1)
        self.length = self.out_of[np.arange(size), self.next].astype(float) * _STRETCH
        self.edge_count = len(subtour) - len(problem.ending)  # nothing follows an open tour's end
        self.edges = np.resize(subtour, size)

        # A node that is inside, or waits for another, has no place and can get none.
        self.place = np.full(size, -1)
        self.added = np.full(size, -np.inf)
        self.ratio = np.full(size, np.inf)  # less 1, which is added / C[i,j] and keeps more digits
        self.elsewhere = np.full(size, np.inf)  # no other edge adds less than this

        self.ruled = bool(problem.rules)
        self.later: list[list[int]] = [[] for _ in range(size)]
        self.waits_for = np.zeros(size, dtype=int)
        self.gate = np.zeros(size, dtype=int)  # the node that each must follow
        self.rank = np.zeros(size, dtype=int)
        self.rank[subtour] = np.arange(len(subtour))
        for before, after in problem.rules:
            self.later[before].append(after)
            self.waits_for[after] += 1
        for node in subtour:
            self._release(node)
        outside = np.delete(np.arange(size), subtour)
        self._find_places(outside[self.waits_for[outside] == 0])

    def insert(self, k: int) -> None:
        i = self.place[k]
        j = self.next[k] = self.next[i]
        self.next[i] = k
        self.length[i] = float(self.out_of[i, k]) * _STRETCH
        self.length[k] = float(self.out_of[k, j]) * _STRETCH
        self.edges[self.edge_count] = k
        self.edge_count += 1
        self.place[k], self.added[k], self.ratio[k] = -1, -np.inf, np.inf
        if self.ruled:
            self.rank += self.rank > self.rank[i]
            self.rank[k] = self.rank[i] + 1

        # Those who had the split edge need look further only if neither half beats the other edges.
        displaced = (self.place == i).nonzero()[0]
        self.place[displaced] = -1
        self.added[displaced] = self.elsewhere[displaced]
        self._offer(i)
        self._offer(k)
        unplaced = displaced[self.place[displaced] < 0]
        if self.later[k]:
            unplaced = np.append(unplaced, np.array(self._release(k), dtype=int))
        if len(unplaced):
            self._find_places(unplaced)

    def route(self, goal: int) -> list[int]:
        following = self.next.tolist()
        route = [0, following[0]]
        while route[-1] != goal:
            route.append(following[route[-1]])
        return route

    def _offer(self, i: int) -> None:
        """Make the edge from i the place of every node for which it adds the least so far."""
        added = np.add(self.out_of[i], self.into[self.next[i]], dtype=float)
        added -= self.length[i]
        if self.ruled:
            added[self.rank[self.gate] > self.rank[i]] = np.inf
        np.minimum(self.elsewhere, np.maximum(added, self.added), out=self.elsewhere)
        takers = (added < self.added).nonzero()[0]
        if len(takers):
            self.place[takers] = i
            self.added[takers] = gains = added[takers]
            self.ratio[takers] = gains / (self.length[i] + _TINY)

    def _find_places(self, nodes: Ints) -> None:
        """Look at every edge."""
        edges = self.edges[: self.edge_count]
        heads, lengths = self.next[edges], self.length[edges]
        for block in blocks(len(nodes), len(self.next)):
            some, each = nodes[block], np.arange(block.stop - block.start)
            added = self.into[some].take(edges, axis=1) - lengths
            added += self.out_of[some].take(heads, axis=1)
            if self.ruled:
                added[self.rank[self.gate[some], None] > self.rank[edges]] = np.inf
            best = added.argmin(axis=1)
            self.place[some] = edges[best]
            self.added[some] = least = added[each, best]
            self.ratio[some] = least / (lengths[best] + _TINY)
            added[each, best] = np.inf
            self.elsewhere[some] = added.min(axis=1)

    def _release(self, node: int) -> list[int]:
        """`node` is now inside. Returns those that have nothing left to wait for."""
        for after in self.later[node]:
            self.waits_for[after] -= 1
            if self.rank[node] > self.rank[self.gate[after]]:
                self.gate[after] = node
        return [after for after in self.later[node] if self.waits_for[after] == 0]
