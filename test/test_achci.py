"""The construction against a literal reading of its rule."""

import numpy as np
import pytest
from oracles import route_cost
from scenes import distances, random_costs
from scipy.spatial import ConvexHull

from achci_planner import solve
from achci_planner.tour.embedding import embed


def literal_achci(costs):
    size = len(costs)
    centring = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-centring @ ((costs + costs.T) / 2) ** 2 @ centring / 2)
    hull = ConvexHull(vectors[:, -2:] * np.sqrt(values[-2:])).vertices.tolist()
    lengths = []
    for tour in (hull, hull[::-1]):
        while len(tour) < size:
            edges, choices = list(zip(tour, tour[1:] + tour[:1], strict=True)), []
            for k in set(range(size)) - set(tour):
                _, i, j = min((costs[i, k] + costs[k, j] - costs[i, j], i, j) for i, j in edges)
                choices.append(((costs[i, k] + costs[k, j]) / costs[i, j], k, i))
            _, k, i = min(choices)
            tour.insert(tour.index(i) + 1, k)
        lengths.append(route_cost(costs, tour + tour[:1]))
    return min(lengths)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("size", [5, 9, 20, 45, 90])
def test_equals_the_cubic_version(size, directed):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        costs = random_costs(rng, size, directed)
        noise = rng.random(costs.shape) * 0.1 * (seed % 2)
        costs = (costs + noise + noise.T) * (1 - np.eye(size))
        tour = solve(costs, improve=False)
        assert tour.cost == tour.achci_cost == pytest.approx(literal_achci(costs), rel=1e-12)


@pytest.mark.parametrize("size", [10, 300])
def test_the_embedding_recovers_points_in_the_plane(size):
    costs = distances(np.random.default_rng(0).random((size, 2)))
    np.testing.assert_allclose(distances(embed(costs)), costs, atol=1e-6)


def test_points_on_a_circle_a_line_and_in_heaps():
    rng = np.random.default_rng(0)
    angles = rng.permutation(100) * np.pi / 50
    circle = distances(np.column_stack([np.cos(angles), np.sin(angles)]))
    assert solve(circle, improve=False).cost == pytest.approx(200 * np.sin(np.pi / 100))
    assert solve(distances(rng.permutation(100)), improve=False).cost == 198
    heaps = distances(np.tile([(0, 0), (3, 4), (3, 0), (0, 4)], (30, 1)))
    assert solve(heaps, improve=False).cost == 14
