"""The kernels refuse what would make them read out of bounds."""

import numpy as np
import pytest

from achci_planner import _core

NEVER = _core.Deadline(np.inf)
COSTS = np.ones((5, 5), np.float32)


@pytest.mark.parametrize("point", [(-1, 0), (2, 0.5), (np.nan, 0), (1e300, 0), (1.5, 0.5)])
def test_points_off_the_passable_cells(point):
    search = _core.GridSearch([[1, 0]], [1.0, 1.0], None)
    with pytest.raises(ValueError, match="passable"):
        search.cost_matrix(np.array([point], float), True, 1, NEVER)


@pytest.mark.parametrize(
    "arguments",
    [
        ([[2]], [1, 1], None),
        ([[1]], [1, 0.5], None),
        ([[1]], [1, 1], [[0, 0]]),
        ([1], [1, 1], None),
    ],
)
def test_bad_terrain(arguments):
    with pytest.raises(ValueError):
        _core.GridSearch(*arguments)


@pytest.mark.parametrize(
    ("costs", "tour", "rules"),
    [
        (COSTS, [0, 1, 2, 3], []),
        (COSTS, [0, 1, 2, 3, 3], []),
        (COSTS, [0, 1, 2, 3, 9], []),
        (COSTS, [0, 1, 2, 3, 4], [(2, 1)]),
        (COSTS, [0, 1, 2, 3, 4], [(1, 7)]),
        (COSTS * np.nan, [0, 1, 2, 3, 4], []),
        (COSTS[:4], [0, 1, 2, 3], []),
    ],
)
def test_bad_tours(costs, tour, rules):
    with pytest.raises(ValueError):
        _core.lin_kernighan(costs, tour, False, rules, False, 1, 0, NEVER)
    with pytest.raises(ValueError):
        _core.ruin_recreate(costs, [*tour, 0], False, rules, 9, [0] * 5, 1, 1, 0, NEVER)
