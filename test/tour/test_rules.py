"""Precedences and the range."""

from itertools import pairwise

import numpy as np
import pytest
from oracles import brute_force, cheapest_cut, check_tour, trip_costs
from scenes import ENDS, distances, random_costs, random_rules, refused

from achci_planner import solve


@pytest.mark.parametrize("end", ENDS)
def test_small_cases_with_precedences_are_optimal(end):
    for seed in range(50):
        rng = np.random.default_rng(seed)
        size = rng.integers(4, 9)
        costs, rules = random_costs(rng, size, seed % 2), random_rules(rng, size, 1 + seed % 4)
        tour = solve(costs, end=end, precedences=rules)
        check_tour(tour, costs, end, rules)
        assert tour.cost == pytest.approx(brute_force(costs, end, rules))


@pytest.mark.parametrize("improve", [False, True])
@pytest.mark.parametrize("end", ENDS)
def test_every_rule_holds_on_random_cases(end, improve):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        size = rng.integers(4, 60)
        costs = random_costs(rng, size, seed % 2)
        twice = rng.integers(size, size=size) if seed % 5 == 0 else np.arange(size)
        costs = costs[np.ix_(twice, twice)]
        rules = random_rules(rng, size, rng.choice([0, 1, size // 2, 3 * size]))
        limit = (
            (costs[0] + costs[:, 0]).max() * rng.choice([1, 1.3, 3]) + 1e-9 if seed % 3 else None
        )
        method = rng.choice(["auto", "jonker_volgenant", "none"])
        tour = solve(costs, 0, end, improve, method, rules, max_trip_cost=limit, effort=0.05)
        check_tour(tour, costs, end, rules)
        assert max(trip_costs(costs, tour.route)) <= (limit or np.inf) * (1 + 1e-6)


@pytest.mark.parametrize("improve", [False, True])
@pytest.mark.parametrize("end", ENDS)
def test_the_split_is_optimal_for_its_order(end, improve):
    for seed, size in enumerate([9] * 20 + [15] * 4):  # 15 is past the exact method
        costs = random_costs(np.random.default_rng(seed), size, seed % 2)
        limit = (costs[0] + costs[:, 0]).max() * 1.2
        tour = solve(costs, end=end, improve=improve, max_trip_cost=limit)
        assert tour.cost == pytest.approx(cheapest_cut(costs, tour.order, end, limit))


@pytest.mark.parametrize("end", ENDS)
def test_small_cases_under_a_range_are_optimal(end):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        size = rng.integers(4, 8)
        costs, rules = random_costs(rng, size, seed % 2), random_rules(rng, size, seed % 4)
        limit = (costs[0] + costs[:, 0]).max() * rng.uniform(1, 1.4)
        # No effort, so that a local search cannot stand in for the exact method.
        tour = solve(costs, end=end, precedences=rules, max_trip_cost=limit, effort=0)
        check_tour(tour, costs, end, rules)
        assert tour.cost == pytest.approx(brute_force(costs, end, rules, limit=limit))


def test_a_chain_through_all_stops_is_the_tour():
    chain = np.random.default_rng(0).permutation(np.arange(1, 200)).tolist()
    costs = random_costs(np.random.default_rng(0), 200, False)
    rules = list(pairwise(chain))
    assert solve(costs, precedences=rules, effort=0.1).order == [0, *chain]


def test_a_trip_may_use_the_whole_range():
    assert solve(distances([0, 0.1, 0.3]), max_trip_cost=0.6).cost == pytest.approx(0.6)
    with refused("NO_TOUR", "node 2 is out of range"):
        solve(distances([0, 0.1, 0.3]), max_trip_cost=0.599)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ([(1, 2), (2, 3), (3, 1)], "1 -> 2 -> 3 -> 1"),
        ([(2, 2)], "2 -> 2"),
        ([(1, 2), (1, 5)], "precedence 1.* is 5"),
        ([(-1, 2)], "is -1"),
        ([(1, 0)], "starts at 0"),
        ([(4, 1)], "ends at 4"),
        ([(1, 2, 3)], "pair"),
        ([(1.5, 2)], "whole number"),
    ],
)
def test_a_bad_rule_is_refused(rules, cause):
    with refused("INVALID_PRECEDENCE", cause):
        solve(distances(range(5)), end="last", precedences=rules)


def test_rules_that_the_ends_keep_anyway_are_allowed():
    assert solve(distances(range(5)), end="last", precedences=[(0, 2), (1, 4)]).cost == 4
