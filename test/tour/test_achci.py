"""The construction against a literal reading of its rule."""

import subprocess
import sys
from math import comb

import numpy as np
import pytest
from oracles import route_cost
from scenes import distances, random_costs
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist, squareform

from achci_planner import solve
from achci_planner.tour.embedding import embed, hull


def literal_achci(costs):
    size = len(costs)
    centring = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-centring @ ((costs + costs.T) / 2) ** 2 @ centring / 2)
    ring = ConvexHull(vectors[:, -2:] * np.sqrt(values[-2:])).vertices.tolist()
    lengths = []
    for tour in (ring, ring[::-1]):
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


@pytest.mark.parametrize("size", [10, 13, 50, 300])
def test_the_embedding_recovers_points_in_the_plane(size):
    costs = distances(np.random.default_rng(0).random((size, 2)))
    np.testing.assert_allclose(distances(embed(costs)), costs, atol=1e-6)


@pytest.mark.parametrize("size", [13, 14, 40, 300])
@pytest.mark.parametrize("metric", ["cityblock", "chebyshev", "random"])
def test_the_embedding_is_lapacks(size, metric):
    rng = np.random.default_rng(size)
    drawn = (
        pdist(rng.random((size, 3)), metric) if metric != "random" else rng.random(comb(size, 2))
    )
    costs, centring = squareform(drawn), np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-centring @ costs**2 @ centring / 2)
    expected = vectors[:, -2:] * np.sqrt(values[-2:])
    np.testing.assert_allclose(distances(embed(costs)), distances(expected), atol=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_the_hull_is_qhulls_among_repeated_points_and_points_in_line(seed):
    points = np.random.default_rng(seed).integers(-5, 6, (5 + 10 * seed, 2)).astype(float)
    ours, theirs = points[hull(points)], points[ConvexHull(points).vertices]
    assert sorted(ours.tolist()) == sorted(theirs.tolist())
    perimeter = np.hypot(*(ours - np.roll(ours, 1, axis=0)).T).sum()
    assert perimeter == pytest.approx(ConvexHull(points).area)


@pytest.mark.parametrize("size", [13, 40, 100])
def test_points_on_a_circle_a_line_and_in_heaps(size):
    rng = np.random.default_rng(0)
    angles = rng.permutation(size) * 2 * np.pi / size
    circle = distances(np.column_stack([np.cos(angles), np.sin(angles)]))
    assert solve(circle, improve=False).cost == pytest.approx(2 * size * np.sin(np.pi / size))
    assert solve(distances(rng.permutation(size)), improve=False).cost == 2 * (size - 1)
    heaps = distances(np.tile([(0, 0), (3, 4), (3, 0), (0, 4)], (30, 1)))
    assert solve(heaps, improve=False).cost == 14


WAKE_UPS = """
import os, pathlib, re, time
import numpy as np
from achci_planner import solve

def naps():
    others = set(os.listdir("/proc/self/task")) - {str(os.getpid())}
    while True:
        time.sleep(0.05)
        texts = [pathlib.Path(f"/proc/self/task/{each}/status").read_text() for each in others]
        if all("(sleeping)" in text for text in texts):
            return sum(int(re.search(r"\\bvoluntary\\w+:\\s+(\\d+)", text)[1]) for text in texts)

before = naps()
for size in (13, 30, 50, 100):
    solve(np.random.default_rng(size).random((size, size)))
print(before, naps())
"""


def test_ordering_leaves_the_threads_of_blas_asleep():
    """Once woken they spin, on a core that the robot needs."""
    output = subprocess.check_output([sys.executable, "-c", WAKE_UPS], text=True, timeout=120)
    before, after = map(int, output.split())
    if not before:
        pytest.skip("this BLAS has no pool of threads")
    assert after == before
