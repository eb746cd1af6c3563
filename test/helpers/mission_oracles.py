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

    @property
    def count(self):
        return len(self.costs) - self.chargers

    def jobs(self):
        """For each node, the lowest of its group."""
        job = list(range(self.count))
        for group in self.groups:
            for member in group:
                job[member] = min(group)
        return job

    def stations(self):
        """The start, and the chargers that hops join to it both ways."""
        everything = [0, *range(self.count, len(self.costs))]

        def reached(costs):
            found = [0]
            for a in found:
                found += [b for b in everything if b not in found and costs[a, b] <= self.limit]
            return set(found)

        if self.limit is None:
            return [0] if self.capacity else []
        return sorted(reached(self.costs) & reached(self.costs.T))

    def load(self, node):
        return self.loads[node] if self.capacity and 0 < node < self.count else 0

    def reserve(self, node):
        return min(self.costs[node, self.stations()]) if self.limit else 0


def check_route(case, route):
    """Drives the route, and returns its cost."""
    job, stations = case.jobs(), case.stations()
    visits = [0, *(node for node in route if 0 < node < case.count)]
    done = [job[node] for node in visits]
    assert route[0] == 0
    assert sorted(done) == sorted(set(job)), "a stop is lost, or visited twice"
    assert all(done.index(job[a]) < done.index(job[b]) for a, b in case.rules)
    assert route[-1] == {"start": 0, "last": case.count - 1, "anywhere": visits[-1]}[case.end]
    full = case.limit or math.inf
    left, carried = full if case.charge is None else case.charge, 0
    for tail, head in pairwise(route):
        left -= case.costs[tail, head]
        carried += case.load(head)
        assert left >= -1e-6 * full, "a trip is over its range"
        assert carried <= (case.capacity or 0) * (1 + 1e-8), "a trip is over its capacity"
        if head == 0 or head >= case.count:
            left = full
        if head == 0:
            carried = 0
    assert stations or 0 not in route[1:-1]
    assert left - case.reserve(route[-1]) >= -1e-6 * full, "the robot is stranded"
    return sum(case.costs[a, b] for a, b in pairwise(route))


def optimum(case):
    """Dijkstra's search over all states. The robot charges before it leaves only if it must."""
    costs, job, stations = case.costs.tolist(), case.jobs(), case.stations()
    full, everything = case.limit or math.inf, frozenset(job)
    last = case.count - 1 if case.end == "last" else None
    awaited = [{job[a] for a, b in case.rules if job[b] == job[i]} for i in range(case.count)]
    if last is not None:
        for node in range(case.count):
            if job[node] == job[last]:
                awaited[node] = everything - {job[last]} if node == last else {None}
    for charge in (full if case.charge is None else case.charge, full):
        queue, seen = [(0.0, -charge, 0, 0, (0,))], {}
        while queue:
            cost, minus_left, carried, here, done = heapq.heappop(queue)
            left, rivals = -minus_left, seen.setdefault((here, done), [])
            if any(more >= left and less <= carried for more, less in rivals):
                continue
            rivals.append((left, carried))
            finished = len(done) == len(everything)
            if finished and (here == 0 if case.end == "start" else case.reserve(here) <= left):
                return cost
            moves = [node for node in range(case.count) if job[node] not in done]
            moves = [node for node in moves if awaited[node] <= set(done)]
            if not finished or case.end == "start":
                moves += [node for node in stations or [0] * finished if node != here]
            for node in moves:
                leg, load = costs[here][node], carried + case.load(node) if node else 0
                if leg > left or load > (case.capacity or 0):
                    continue
                if 0 < node < case.count:
                    state = (leg - left, load, node, tuple(sorted([*done, job[node]])))
                else:
                    state = (-full, load, node, done)
                heapq.heappush(queue, (cost + leg, *state))
    return math.inf


def random_case(rng, costs, end, chargers, kinds):
    """A mission that can be done. `kinds` holds any of range, charge, loads, groups and rules."""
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
        job = case.jobs()
        pairs = rng.choice(free, (rng.choice([1, count // 2, 2 * count]), 2)).tolist()
        pairs = [sorted(pair, key=lambda node: free.index(job[node])) for pair in pairs]
        case.rules = [(a, b) for a, b in pairs if job[a] != job[b]]
    if "loads" in kinds:
        case.loads = [*rng.integers(0, 6, count - 1).tolist(), 1]
        case.capacity = float(rng.choice([5, 8, 14, 40]))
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
