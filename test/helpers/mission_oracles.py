"""Random missions on a cost matrix, a checker, and the optimum, without the planner's code."""

import heapq
import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np


@dataclass
class Case:
    """Node 0 is the start, and the last `chargers` nodes are chargers."""

    costs: np.ndarray
    end: str = "start"
    rules: list = field(default_factory=list)
    groups: list = field(default_factory=list)
    loads: list | None = None
    capacity: float | None = None
    limit: float | None = None
    chargers: int = 0
    charge: float | None = None
    shipments: list = field(default_factory=list)  # pick-up or None, drop-off, load
    keep_order: bool = False

    @property
    def count(self):
        return len(self.costs) - self.chargers

    def clusters(self):
        """For each node, the lowest of its group."""
        cluster = list(range(self.count))
        for group in self.groups:
            for member in group:
                cluster[member] = min(group)
        return cluster

    def stations(self):
        """The start, and the chargers that hops join to it both ways."""
        everything = [0, *range(self.count, len(self.costs))]

        def reached(costs):
            found = [0]
            for a in found:
                found += [b for b in everything if b not in found and costs[a, b] <= self.limit]
            return set(found)

        if self.limit is None:
            return [0] if self.capacity and any((self.loads or [0])[1:]) else []
        return sorted(reached(self.costs) & reached(self.costs.T))

    def load(self, node):
        return self.loads[node] if self.capacity and self.loads and 0 < node < self.count else 0

    def all_rules(self):
        return self.rules + [(a, b) for a, b, _ in self.shipments if a is not None]

    def cargo(self, done):
        """On board, once the clusters in `done` are."""
        cluster = self.clusters()
        aboard = [
            n for a, b, n in self.shipments if cluster[a or 0] in done and cluster[b] not in done
        ]
        return sum(aboard) if self.capacity else 0

    def reserve(self, node):
        return min(self.costs[node, self.stations()]) if self.limit else 0


def check_route(case, route, skipped=()):
    """Drives the route, and returns its cost. A group is `skipped` if all its members are."""
    cluster, stations = case.clusters(), case.stations()
    visits = [0, *(node for node in route if 0 < node < case.count)]
    done = [cluster[node] for node in visits]
    assert route[0] == 0
    wanted = {cluster[node] for node in range(case.count) if node not in skipped}
    assert sorted(done) == sorted(wanted), "a stop is lost, or visited twice"
    for before, after in case.all_rules():
        if cluster[after] in done:
            assert cluster[before] in done[: done.index(cluster[after])], "a precedence is broken"
    for pickup, drop_off, _ in case.shipments:
        assert pickup is None or (cluster[pickup] in done) == (cluster[drop_off] in done), (
            "half a shipment"
        )
    if case.keep_order:
        assert done == sorted(done)
    assert route[-1] == {"start": 0, "last": case.count - 1, "anywhere": visits[-1]}[case.end]
    full = case.limit or math.inf
    left, carried = full if case.charge is None else case.charge, 0
    for place, (tail, head) in enumerate(pairwise(route), 2):
        left -= case.costs[tail, head]
        carried += case.load(head)
        assert left >= -1e-6 * full, "a trip is over its range"
        cargo = case.cargo({cluster[node] for node in route[:place] if node < case.count})
        assert carried + cargo <= (case.capacity or 0) * (1 + 1e-8), "a trip is over its capacity"
        if head == 0 or head >= case.count:
            left = full
        if head == 0:
            carried = 0
    assert stations or 0 not in route[1:-1]
    assert left - case.reserve(route[-1]) >= -1e-6 * full, "the robot is stranded"
    return sum(case.costs[a, b] for a, b in pairwise(route))


def optimum(case):
    """Dijkstra's search over all states. The robot may charge before it leaves."""
    costs, cluster, stations = case.costs.tolist(), case.clusters(), case.stations()
    full, everything = case.limit or math.inf, frozenset(cluster)
    last = case.count - 1 if case.end == "last" else None
    awaited = [
        {cluster[a] for a, b in case.all_rules() if cluster[b] == cluster[i]}
        for i in range(case.count)
    ]
    if case.keep_order:
        awaited = [
            before | {j for j in cluster if j < cluster[i]} for i, before in enumerate(awaited)
        ]
    if last is not None:
        for node in range(case.count):
            if cluster[node] == cluster[last]:
                awaited[node] = everything - {cluster[last]} if node == last else {None}
    queue, seen = [(0.0, -full, 0, 0, (0,))], {}
    while queue:
        cost, minus_left, carried, here, done = heapq.heappop(queue)
        left, rivals = -minus_left, seen.setdefault((here, done), [])
        if any(more >= left and less <= carried for more, less in rivals):
            continue
        if carried + case.cargo(done) > (case.capacity or 0):
            continue
        rivals.append((left, carried))
        finished = len(done) == len(everything)
        if finished and (here == 0 if case.end == "start" else case.reserve(here) <= left):
            return cost
        moves = [node for node in range(case.count) if cluster[node] not in done]
        moves = [node for node in moves if awaited[node] <= set(done)]
        if not finished or case.end == "start":
            moves += [node for node in stations or [0] * finished if node != here]
        for node in moves:
            leg, load = costs[here][node], carried + case.load(node) if node else 0
            if leg > left or leg == math.inf:
                continue
            if 0 < node < case.count:
                state = (leg - left, load, node, tuple(sorted([*done, cluster[node]])))
            else:
                state = (-full, load, node, done)
            heapq.heappush(queue, (cost + leg, *state))
    return math.inf


def _add_shipments(rng, case, free):
    """They fit if the stops are visited in the order of `free`, which keeps the precedences."""
    cluster, last = case.clusters(), case.count - 1
    order = [0, *(node for node in free if cluster[node] == node), last]
    for _ in range(rng.choice([1, case.count // 2, case.count])):
        first = rng.integers(len(order) - 1)
        second = min(first + rng.geometric(0.4), len(order) - 1)
        pickup = None if first == 0 and rng.integers(2) else order[first]
        case.shipments.append((pickup, order[second], int(rng.integers(1, 4))))
    case.capacity = case.capacity or 1.0
    heaviest = max(case.loads or [0])
    needed = max(case.cargo(order[: place + 1]) for place in range(len(order))) + heaviest
    case.capacity = float(needed + rng.choice([0, 0, 2]))


def random_case(rng, costs, end, chargers, kinds):
    """A mission that can be done. `kinds` holds any of range, charge, loads, groups, rules and
    shipments."""
    case = Case(costs, end, chargers=chargers)
    count = case.count
    free = rng.permutation(np.arange(1, count - 1)).tolist()
    if "groups" in kinds:
        members = free[: max(2, rng.integers(len(free) + 1))]
        while members:
            size = rng.choice([2, 2, 3, 12])
            case.groups.append(members[:size])
            members = members[size:]
    if "rules" in kinds:
        cluster = case.clusters()
        pairs = rng.choice(free, (rng.choice([1, count // 2, 2 * count]), 2)).tolist()
        pairs = [sorted(pair, key=lambda node: free.index(cluster[node])) for pair in pairs]
        case.rules = [(a, b) for a, b in pairs if cluster[a] != cluster[b]]
    if "loads" in kinds:
        case.loads = [*rng.integers(0, 6, count - 1).tolist(), 1]
        case.capacity = float(rng.choice([5, 8, 14, 40]))
    if "shipments" in kinds:
        _add_shipments(rng, case, free)
    if "range" in kinds:
        case.limit = (costs[0] + costs[:, 0]).max() * 0.15 + 1e-3
        while True:
            rows = case.stations()
            if (costs[rows].min(axis=0) + costs[:, rows].min(axis=1))[:count].max() <= case.limit:
                break
            case.limit *= 1.0625
        case.limit *= rng.choice([1, 1, 1.3, 2.5])
        if "charge" in kinds:
            case.charge = case.limit * rng.choice([0, rng.random(), rng.random()])
    return case
