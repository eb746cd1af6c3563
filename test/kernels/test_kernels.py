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
    problem = {"costs": costs, "precedences": rules, "stations": []}
    for search, arguments in {
        "lin_kernighan": [False, 1, 0],
        "ruin_recreate": [1, 1, 0],
        "cut": [],
    }.items():
        with pytest.raises(ValueError):
            getattr(routes(**problem), search)([*tour, 0], *arguments, NEVER)


def test_chains_need_every_node_once():
    with pytest.raises(ValueError, match="every node once"):
        routes().lin_kernighan([0, 1, 2, 0, 3, 4, 0], False, 1, 0, NEVER)


def routes(**changes):
    problem = {"costs": COSTS, "open": False, "symmetric": True, "precedences": []}
    problem |= {"clusters": [[1], [2], [3], [4]], "stations": [0], "range": 9, "shipments": []}
    return _core.Routes(**problem | {"loads": [0] * 5, "finish": [1] * 5} | changes)


@pytest.mark.parametrize(
    "changes",
    [
        {"clusters": [[1], []]},
        {"clusters": [[1], [1]]},
        {"clusters": [[5]]},
        {"open": True},
        {"stations": [0, 1]},
        {"stations": [-1]},
        {"loads": [0] * 4},
        {"loads": [np.nan] * 5},
        {"finish": []},
        {"range": -1},
        *({"shipments": [each]} for each in [(1, 5, 1), (-1, 2, 1), (1, 0, 1), (1, 2, 2)]),
        {"clusters": [[1]], "precedences": [(1, 2)]},
    ],
)
def test_bad_routing_problems(changes):
    assert routes().cut([0, 1, 2, 3, 4, 0], NEVER) == [0, 1, 2, 3, 4, 0]
    with pytest.raises(ValueError):
        routes(**changes)


@pytest.mark.parametrize("end", [(-1, 0), (3, 0), (0, 2), (np.nan, 0)])
def test_a_swath_off_the_grid(end):
    dirty, walls = np.ones((2, 3), bool), np.zeros((2, 3), bool)
    with pytest.raises(ValueError, match="outside"):
        _core.sweep(dirty, walls, np.array([[(1, 1), end]], float), 1, 0, NEVER)


@pytest.mark.parametrize(
    ("cell", "reach", "stride"), [(-1, 1, 1), (4, 1, 1), (0, 1, 1), (1, np.nan, 1), (1, 1, 0)]
)
def test_a_bad_view(cell, reach, stride):
    with pytest.raises(ValueError):
        _core.views(np.eye(2, dtype=bool), np.array([cell]), reach, stride, NEVER)
