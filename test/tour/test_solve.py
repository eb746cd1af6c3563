"""Ordering: exact answers, improvement, directed costs."""

import csv
import tracemalloc
from itertools import permutations

import numpy as np
import pytest
from oracles import brute_force, check_tour, route_cost
from scenes import ENDS, distances, random_costs, refused

from achci_planner import from_twin_cycle, jonker_volgenant, load_instance, solve
from achci_planner.tour import exact

METHODS = ("auto", "jonker_volgenant", "none")


@pytest.mark.parametrize("end", ENDS)
def test_small_cases_are_optimal(end):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        size = rng.integers(2, 9)
        costs = rng.integers(0, 6, (size, size)) if seed % 2 else random_costs(rng, size, seed % 4)
        start = int(rng.integers(size - 1))
        tour = solve(costs, start, end)
        check_tour(tour, costs, end, start=start)
        assert tour.cost == pytest.approx(brute_force(costs, end, start=start))


@pytest.mark.parametrize("symmetrization", METHODS)
@pytest.mark.parametrize("end", ENDS)
def test_the_local_searches_find_small_optima_too(monkeypatch, end, symmetrization):
    cases = [
        random_costs(np.random.default_rng(seed), 5 + seed % 8, seed % 2) for seed in range(24)
    ]
    optima = [solve(costs, end=end).cost for costs in cases]
    monkeypatch.setattr(exact, "MAX_WORK", -1)
    for costs, optimum in zip(cases, optima, strict=True):
        tour = solve(costs, end=end, symmetrization=symmetrization, effort=0.3)
        check_tour(tour, costs, end)
        assert tour.cost == pytest.approx(optimum)


@pytest.mark.parametrize("symmetrization", METHODS)
@pytest.mark.parametrize("end", ENDS)
def test_improvement_gains_on_achci(end, symmetrization):
    for seed in range(6):
        costs = random_costs(np.random.default_rng(seed), 70, seed % 2)
        tour = solve(costs, seed, end, symmetrization=symmetrization, effort=0.2)
        check_tour(tour, costs, end, start=seed)
        assert tour.cost < tour.achci_cost == solve(costs, seed, end, improve=False).cost


def test_ties_zeros_and_huge_ranges_give_valid_tours():
    for seed in range(90):
        rng = np.random.default_rng(seed)
        size = rng.integers(14, 50)
        costs = [rng.integers(0, 2, (size, size)), 10 ** rng.uniform(-30, 30, (size, size))][
            seed % 2
        ]
        costs = np.minimum(costs, costs.T) if seed % 4 < 2 else costs
        end = ENDS[seed % 3]
        check_tour(solve(costs, end=end, effort=seed % 5 / 20), costs, end)


@pytest.mark.parametrize("directed", [False, True])
def test_results_repeat_in_any_unit(directed):
    costs = random_costs(np.random.default_rng(0), 150, directed)
    for improve in (False, True):
        orders = [solve(costs * unit, improve=improve).order for unit in (1, 1, 1e-9, 3.28, 1e12)]
        assert all(order == orders[0] for order in orders)


def test_the_transformation_keeps_the_optimum():
    for seed in range(12):
        size = 3 + seed % 2
        costs = np.random.default_rng(seed).integers(0, 50, (size, size)).astype(float)
        costs[0, 1] = np.inf if seed % 3 == 0 else costs[0, 1]
        twins = jonker_volgenant(costs)
        assert np.array_equal(twins, twins.T)
        cycles = ([0, *rest] for rest in permutations(range(1, 2 * size)))
        best = min(cycles, key=lambda cycle: route_cost(twins, [*cycle, 0]))
        for cycle in (best, best[::-1]):
            assert route_cost(costs, [*from_twin_cycle(cycle), 0]) == brute_force(costs)


def test_a_cycle_that_parts_twins_is_refused():
    with refused("NO_TOUR", "twin"):
        from_twin_cycle([0, 3, 1, 5, 2, 4])


@pytest.mark.parametrize("symmetrization", METHODS)
@pytest.mark.parametrize("end", ENDS)
def test_forbidden_arcs_are_avoided(end, symmetrization):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        allowed = rng.random((40, 40)) < 0.2
        hidden = np.array([0, *rng.permutation(np.arange(1, 39)), 39])
        allowed[hidden, np.roll(hidden, -1)] = True
        costs = np.where(allowed, rng.random((40, 40)), np.inf)
        tour = solve(costs, end=end, symmetrization=symmetrization)
        check_tour(tour, costs, end)
        assert tour.cost < np.inf


@pytest.mark.parametrize("size", [2, 5, 30])
def test_no_way_round_the_forbidden_arcs(size):
    costs = random_costs(np.random.default_rng(0), size, True)
    costs[:, 1] = np.inf
    with refused("NO_TOUR", "forbidden"):
        solve(costs)


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        ([[0, np.nan], [1, 0]], r"\[0, 1\], which is NaN"),
        ([[0, 1], [-1, 0]], r"\[1, 0\], which is negative"),
        ([[0, 1, 2], [1, 0, 3]], "square"),
        ([[0, 1], [1]], "square"),
        ([["a"]], "real numbers"),
    ],
)
def test_a_bad_matrix_is_refused(costs, cause):
    with refused("INVALID_INPUT", cause):
        solve(costs)


def test_the_matrix_is_left_alone():
    costs = random_costs(np.random.default_rng(0), 30, True) + 1
    before = costs.copy()
    solve(costs, 3, "anywhere")
    assert np.array_equal(costs, before)


@pytest.mark.parametrize("directed", [False, True])
def test_memory_beside_the_matrix_stays_under_two_more(directed):
    costs = distances(np.random.default_rng(0).random((1500, 2)))
    costs[0] *= 1 + directed
    tracemalloc.start()
    solve(costs, effort=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * costs.nbytes


def published(folder, largest):
    with open(folder / "optima.csv") as file:
        optima = {row["name"]: float(row["optimum"]) for row in csv.DictReader(file)}
    for path in sorted(folder.glob("*.*tsp")):
        digits = "".join(filter(str.isdigit, path.stem))
        if path.stem in optima and int(digits) <= largest:
            yield solve(load_instance(path).costs), optima[path.stem]


def test_published_symmetric_optima(data):
    ratios = [tour.cost / optimum for tour, optimum in published(data / "tsplib", 700)]
    assert len(ratios) > 40
    assert min(ratios) == 1 <= np.mean(ratios) < 1.002
    assert max(ratios) < 1.015


def test_published_directed_optima(data):
    tours = list(published(data / "atsp", 500))
    built, improved = np.array([(t.achci_cost / best, t.cost / best) for t, best in tours]).T
    assert len(tours) == 19
    assert built.mean() <= 1.12
    assert improved.min() == 1 <= improved.mean() <= 1.01
