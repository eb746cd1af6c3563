"""Precedences and a range on the MAPF warehouse, beside 10 s of OR-Tools' guided local search."""

import sys
from functools import partial
from itertools import pairwise

from measure import Targets, parser_with_data, row, table, timed
from solvers import by_or_tools, cost_of
from workloads import MAPF_WAREHOUSE, random_matrix

from achci_planner import solve
from achci_planner.support.arrays import Floats

PAIRS = [(node, node + 1) for node in range(1, 101, 2)]


def check(costs: Floats, route: list[int], pairs: list[tuple[int, int]], limit: float) -> None:
    assert all(route.index(before) < route.index(after) for before, after in pairs)
    used = 0.0
    for tail, head in pairwise(route):
        used = costs[tail, head] + (used if tail else 0)
        assert used <= limit * (1 + 1e-9)


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    table("Mission", "Our cost", "Ours (s)", "OR-Tools' cost", "OR-Tools (s)", "Cost ratio")
    for name, stops, pairs, limit in [
        ("50 pairs", 100, PAIRS, None),
        ("200 stops, range 400", 200, [], 400.0),
    ]:
        ratios, shares = [], []
        for seed in range(3):
            costs = random_matrix(data, MAPF_WAREHOUSE, stops + 1, seed)
            tour, ours = timed(partial(solve, costs, precedences=pairs, max_trip_cost=limit), 3)
            trips = tour.route.count(0) + 3 if limit else 1
            peer, theirs = by_or_tools(costs, 10, pairs, limit, trips)
            for route in (tour.route, peer):
                check(costs, route, pairs, limit or float("inf"))
            cost, peer_cost = cost_of(costs, tour.route), cost_of(costs, peer)
            ratios.append(cost / peer_cost)
            shares.append(ours / theirs)
            row(name, f"{cost:.1f}", ours, f"{peer_cost:.1f}", theirs, f"{ratios[-1]:.3f}")
        targets.at_most(f"{name}: worst cost ratio", max(ratios), 1.03)
        targets.at_most(f"{name}: worst time ratio", max(shares), 0.05)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
