"""The study's methods against literal readings, brute force and answers worked by hand."""

from collections import Counter
from itertools import count, islice, permutations

import numpy as np
import pytest
from oracles import brute_force
from scenes import distances
from scipy.spatial import ConvexHull
from study import ants, construction, embeddings, genetic, methods, peers
from study.cases import L1, Case, make_case


def random_case(size, seed=0, separators=4):
    return make_case(np.random.default_rng(seed).random((size, 2)), separators)


def need(method):
    if not peers.installed(method):
        pytest.skip(f"{method} needs {peers.NEEDS[method][2]}")


def literal_insertion(costs, tour, rule):
    def added(i, k, j):
        return costs[i, k] + costs[k, j] - costs[i, j]

    def ratio(i, k, j):
        return (costs[i, k] + costs[k, j]) / costs[i, j]

    by_edge = ratio if rule == "ratio as printed" else added
    by_node = added if rule == "added cost" else ratio
    while outside := [k for k in range(len(costs)) if k not in tour]:
        edges = list(zip(tour, tour[1:] + tour[:1], strict=True))
        places = [min(((i, k, j) for i, j in edges), key=lambda p: by_edge(*p)) for k in outside]
        i, k, _ = min(places, key=lambda p: by_node(*p))
        tour.insert(tour.index(i) + 1, k)
    return tour


@pytest.mark.parametrize("rule", construction.RULES)
def test_insertion_equals_the_cubic_version_ties_included(rule):
    for seed in range(4):
        cells = np.random.default_rng(seed).permutation(64)[:30]
        lattice = make_case(np.column_stack(np.divmod(cells, 8)).astype(float), L1)
        for costs in (lattice.costs, random_case(30, seed).costs):
            expected = literal_insertion(costs, [5, 1, 9], rule)
            assert construction.insert(costs, [5, 1, 9], rule) == expected


def test_nn_and_ni_begin_nearest_the_centroid():
    line = make_case(np.array([(-9, 0), (1, 0), (3, 0), (-2, 0), (7, 0)], dtype=float), L1)
    assert methods.run("NN", line, 0, 1)[0].order == [1, 2, 4, 3, 0]
    case = random_case(25)
    expected = literal_insertion(case.costs, [case.start], "added cost")
    assert methods.run("NI", case, 0, 1)[0].order == expected


def test_the_first_point_embedding_recovers_points_in_the_plane():
    costs = distances(np.random.default_rng(0).random((20, 2)))
    points = embeddings.first_point(costs)
    np.testing.assert_allclose(distances(points), costs, atol=1e-7)
    np.testing.assert_allclose(points[0], 0, atol=1e-7)


@pytest.mark.parametrize("embedding", ["MDS", "first point", "t-SNE"])
def test_an_ablation_inserts_into_the_embeddings_hull_at_the_true_costs(embedding):
    if embedding == "t-SNE":
        need(embedding)
    case, untouched = random_case(35), random_case(35)
    corners = set(ConvexHull(embeddings.EMBEDDINGS[embedding](case.costs)).vertices)
    for rule, outcome in zip(construction.RULES, methods.run(embedding, case, 0, 1), strict=True):
        ring = [node for node in outcome.order if node in corners]
        assert outcome.method == f"{embedding}, {rule}"
        assert outcome.cost == pytest.approx(
            untouched.length(literal_insertion(untouched.costs, ring, rule))
        )


def test_ordered_crossover_and_inversion():
    keep = np.array([[0, 1, 2, 3, 4, 5], [5, 3, 1, 0, 2, 4]])
    first, last = np.array([2, 0]), np.array([3, 2])
    children = genetic.crossed(keep, keep[::-1], first, last)
    assert children.tolist() == [[5, 1, 2, 3, 0, 4], [5, 3, 1, 0, 2, 4]]
    assert genetic.inverted(keep, first, last).tolist() == [[0, 1, 3, 2, 4, 5], [1, 3, 5, 0, 2, 4]]


def test_ants_walk_with_the_stated_probabilities():
    rng = np.random.default_rng(0)
    weights, size = rng.random((4, 4)) + 0.1, 100_000
    walked = Counter(map(tuple, ants.walk(weights, size, rng).tolist()))
    for tour in permutations(range(4)):
        steps = [weights[tour[i], tour[i + 1 :]] for i in range(3)]
        chance = np.prod([step[0] / step.sum() for step in steps]) / 4
        assert walked[tour] / size == pytest.approx(chance, abs=5 * np.sqrt(chance / size))


def test_ants_deposit_on_their_edges_in_both_directions():
    left = ants.deposits(np.array([[0, 1, 2, 3], [0, 2, 1, 3]]), np.array([1.0, 0.5]))
    assert left.tolist() == [[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1], [3, 2, 1, 0]]


@pytest.mark.parametrize(("search", "rounds"), [(genetic.generations, 200), (ants.colonies, 10)])
def test_searches_repeat_by_seed_and_find_the_way_round_a_circle(search, rounds):
    angles = np.random.default_rng(0).permutation(12) * np.pi / 6
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    circle = Case(points, distances(points))
    lengths = [circle.length(tour) for tour in islice(search(circle.costs, 0), rounds)]
    assert (np.diff(lengths) < 1e-9).all()
    assert lengths[-1] == pytest.approx(24 * np.sin(np.pi / 12))
    costs = random_case(30).costs
    first, again, other = (list(islice(search(costs, seed), 2)) for seed in (1, 1, 2))
    assert first == again != other


def test_the_early_outcomes_are_the_first_two_colonies():
    case = random_case(40)
    outcomes = methods.run(methods.FIRST_COLONIES, case, 3, 0)
    assert [each.order for each in outcomes] == list(islice(ants.colonies(case.costs, 3), 2))
    assert outcomes[0].cost > outcomes[1].cost


def test_ants_cope_with_points_in_one_place():
    case = make_case(np.tile([(0.0, 0), (3, 4), (3, 0), (0, 4)], (2, 1)), L1)
    assert case.length(list(islice(ants.colonies(case.costs, 0), 5))[-1]) == 14


def test_a_tour_that_arrives_after_the_budget_does_not_count():
    case = make_case(np.array([(0.0, 0), (3, 0), (3, 4), (0, 4)]), L1)
    tours = [[0, 2, 1, 3], [0, 1, 3, 2], [0, 2, 1, 3], [0, 1, 2, 3]]  # 22, 20, 22 and 14
    found = methods.search("GA", case, iter(tours), 3.5, clock=count().__next__)
    assert (found.cost, found.order, found.iterations) == (20, tours[1], 3)
    assert found.trace == [(1, 22), (2, 20)]
    assert methods.search("GA", case, iter(tours), 0.5, clock=count().__next__).cost is None


@pytest.mark.parametrize(("method", "bound"), [("MTZ", 1), ("LKH", 1), ("Christofides", 1.5)])
def test_other_solvers_against_brute_force(method, bound):
    need(method)
    for seed in range(3):
        case = random_case(8, seed)
        ratio = methods.run(method, case, seed, 10)[0].cost / brute_force(case.costs)
        assert 1 - 1e-9 <= ratio <= bound + 1e-5
