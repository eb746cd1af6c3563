"""The study's test cases against geometry, and the planner's ACHCI against the paper's Table 2."""

import csv
import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from study import StudyError, warehouse
from study.cases import L1, load_points, make_case
from study.construction import nearest_neighbour
from study.published import WAREHOUSE
from study.shelves import costs_round, find_shelves

from achci_planner import GridMap, solve
from achci_planner.sim.warehouse import Warehouse, random_waypoints


def visibility_costs(points, count):
    """Dijkstra on the points and the separators' ends, with a textbook crossing test."""

    def turn(a, b, c):
        area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        return 0 if abs(area) < 1e-12 else math.copysign(1, area)

    centre = points.mean(axis=0)
    x, y = max(points - centre, key=np.linalg.norm)
    angles = math.atan2(y, x) + np.arange(count) * math.tau / count
    spokes = math.hypot(x, y) * np.column_stack([np.cos(angles), np.sin(angles)])
    walls = [(tuple(centre + 0.05 * spoke), tuple(centre + 0.95 * spoke)) for spoke in spokes]
    places, graph = [tuple(point) for point in points], nx.Graph()
    for a, b in combinations(places + [end for wall in walls for end in wall], 2):
        if not any(
            turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
            for c, d in walls
        ):
            graph.add_edge(a, b, weight=math.dist(a, b))
    reached = [nx.single_source_dijkstra_path_length(graph, a) for a in places]
    return [[lengths[b] for b in places] for lengths in reached]


@pytest.mark.parametrize("count", [1, 4, 16])
def test_costs_among_separators_are_shortest_paths(count):
    points = np.random.default_rng(count).random((25, 2))
    case = make_case(points, count)
    np.testing.assert_allclose(case.costs, visibility_costs(points, count), rtol=1e-7)
    assert case.deviation_factor() > 1


def test_a_detour_worked_by_hand():
    """The centroid is the origin, so the separator runs from (0.5, 0) to (9.5, 0)."""
    points = np.array([(10, 0), (3.5, 4), (3.5, -4), (-8.5, 1), (-8.5, -1)])
    costs = make_case(points, 1).costs
    assert costs[1, 2] == pytest.approx(10)
    assert costs[3, 4] == pytest.approx(2)


def test_points_on_a_separator_are_no_way_through_it():
    points = np.array([(10, 0), (3.5, 4), (3.5, -4), (3.5, 0), (-8.5, 1), (-8.5, -1), (-3.5, 0)])
    costs = make_case(points, 1).costs
    assert costs[1, 3] == pytest.approx(4)
    assert costs[2, 3] == pytest.approx(8)


def test_the_deviation_factor_leaves_out_points_in_one_place():
    case = make_case(np.array([(0, 0), (3, 4), (3, 0), (3, 0)], dtype=float), L1)
    assert case.deviation_factor() == pytest.approx((7 / 5 + 4) / 5)
    assert case.length([0, 1, 2, 3]) == 14
    for order in ([0, 1, 2], [0, 1, 2, 2]):
        with pytest.raises(ValueError, match="each point once"):
            case.length(order)


def test_costs_round_shelves_are_shortest_paths():
    """Against Dijkstra on every corner of a cell, with sight tested at many points on the way."""
    grid = Warehouse(rows=2, columns=2, shelf_length=3, margin=2).grid()
    points = random_waypoints(grid, 15)
    points = np.vstack([points, points[:1]])
    lattice = [(x, y) for x in range(1, grid.width) for y in range(1, grid.height)]
    places, graph = [tuple(point) for point in points], nx.Graph()
    nudges = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])[:, None] * 1e-9
    for a, b in combinations(places + lattice, 2):
        x, y = (np.linspace(a, b, 600) + nudges).astype(int).T
        if not (grid.occupancy[y, x] != 0).all(axis=1).any():
            graph.add_edge(a, b, weight=math.dist(a, b))
    reached = [nx.single_source_dijkstra_path_length(graph, a) for a in places]
    expected = [[lengths[b] for b in places] for lengths in reached]
    np.testing.assert_allclose(costs_round(find_shelves(grid), points), expected, rtol=1e-12)


@pytest.mark.parametrize("cells", [[(1, 1), (1, 2), (2, 1)], [(1, 1), (2, 2)], [(0, 2)]])
def test_obstacles_that_are_no_free_standing_rectangles_are_refused(cells):
    occupancy = np.zeros((5, 5), np.int8)
    occupancy[tuple(np.transpose(cells))] = 100
    with pytest.raises(StudyError, match="rectangles"):
        find_shelves(GridMap(occupancy, 1))


def test_euclidean_costs_give_the_papers_first_warehouse(data):
    case = warehouse.load_euclidean_case(data, "even-1")
    cost = case.length(solve(case.costs, improve=False).order)
    assert cost == pytest.approx(WAREHOUSE[900]["ACHCI"], rel=0.003)


@pytest.fixture(scope="module")
def table_2(data):
    """For each column, our figures and the paper's."""
    with (data / "paper_table2.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 56
    ours = []
    for row in rows:
        case = make_case(load_points(data, row["instance"]), int(row["separators"]))
        tours = nearest_neighbour(case.costs, case.start), solve(case.costs, improve=False).order
        ours.append([case.deviation_factor(), *map(case.length, tours)])
    return {
        name: (column, np.array([float(row[name]) for row in rows]))
        for name, column in zip(
            ("deviation_factor", "nearest_neighbor", "achci"), np.transpose(ours), strict=True
        )
    }


def test_deviation_factors_equal_table_2_to_two_decimals(table_2):
    np.testing.assert_allclose(*table_2["deviation_factor"], rtol=0, atol=0.005)


def test_nearest_neighbour_is_within_half_a_percent_of_table_2(table_2):
    np.testing.assert_allclose(*table_2["nearest_neighbor"], rtol=0.005)


def test_the_planners_achci_matches_table_2(table_2):
    ratios = np.divide(*table_2["achci"])
    assert ratios.mean() == pytest.approx(1, abs=0.005)
    assert ratios.max() <= 1.05
