"""Cost matrices against SciPy's Dijkstra and published optima."""

import numpy as np
import pytest
from oracles import Site
from scenes import box, drawn, open_floor, random_zones, refused, rough_map

from achci_planner import GridMap, Planner, Zone, load_map, load_waypoints


def compare(rng, grid, **options):
    site = Site(grid, **options)
    if not len(site.free):
        assert np.isinf(Planner(grid, **options).cost_matrix(site.centres[:2])[0, 1])
        return
    points = site.centres[rng.choice(site.free, 14)]
    points += rng.uniform(-0.3, 0.3, points.shape) * grid.resolution
    found = Planner(grid, **options).cost_matrix(points)
    np.testing.assert_allclose(found, site.costs(points), rtol=1e-10)


@pytest.mark.parametrize("search", ["corner_graph", "bucket_queue", "auto"])
def test_rough_maps(search):
    for seed in range(120):
        rng = np.random.default_rng(seed)
        grid = rough_map(rng)
        radius = rng.choice([0, 0, 1, 1.5, 2.3]) * grid.resolution
        compare(rng, grid, robot_radius=radius, allow_unknown=seed % 2 == 0, search=search)


@pytest.mark.parametrize("map_kind", ["map", "costmap"])
def test_rough_maps_with_zones_and_masks(map_kind):
    for seed in range(200):
        rng = np.random.default_rng(seed)
        grid = rough_map(rng, costmap=map_kind == "costmap")
        mask_origin = (*(grid.origin[:2] + rng.random(2)), rng.choice([grid.origin[2], 0.3]))
        mask = GridMap(rng.choice([-1, 0, 0, 0, 0, 0, 99, 100], (6, 7)), 0.17, mask_origin)
        compare(
            rng, grid, map_kind=map_kind, cost_weight=rng.choice([0, 0.3, 1, 4, 500]),
            zones=random_zones(rng, grid) * (seed % 4 > 0), keepout=mask if seed % 3 == 0 else None,
            robot_radius=rng.choice([0, 1.2]) * grid.resolution, allow_unknown=seed % 2 == 0,
        )  # fmt: skip


def test_a_weight_beyond_the_ring_of_buckets():
    zones = [box(-1.5, -11, 1.5, 11, cost_factor=1e5)]
    compare(np.random.default_rng(0), open_floor(), zones=zones)


def test_a_radius_of_hundreds_of_cells():
    cells = np.zeros((40, 600), np.int8)
    cells[20, 300] = 100
    compare(np.random.default_rng(0), GridMap(cells, 0.01), robot_radius=2.5)


@pytest.mark.parametrize("search", ["corner_graph", "bucket_queue"])
def test_mapf_scenarios(data, search):
    scenarios = sorted((data / "mapf").glob("*.scen"))
    assert scenarios
    for scenario in scenarios:
        rows = [line.split() for line in scenario.read_text().splitlines()[1:]]
        poses = load_waypoints(scenario).poses
        picked = range(0, len(rows), max(len(rows) // 150, 1))
        points = [poses[i] for i in picked] + [poses[len(rows) + i] for i in picked]
        costs = Planner(load_map(data / "mapf" / rows[0][1]), search=search).cost_matrix(points)
        published = [float(rows[i][-1]) for i in picked]
        np.testing.assert_allclose(costs.diagonal(len(picked)), published, atol=1e-5)


@pytest.mark.parametrize("name", ["depot", "warehouse"])
def test_nav2_maps_with_their_masks(data, name):
    grid = load_map(data / "nav2" / f"{name}.yaml")
    options = {"robot_radius": 0.22, "keepout": load_map(data / "nav2" / f"{name}_keepout.yaml")}
    site, planner = Site(grid, **options), Planner(grid, **options)
    assert len(site.free) < Planner(grid, 0.22).floor.passable.sum()
    assert np.array_equal(np.flatnonzero(planner.floor.passable), site.free)
    points = site.centres[np.random.default_rng(0).choice(site.free, 5)]
    np.testing.assert_allclose(planner.cost_matrix(points), site.costs(points), rtol=1e-10)
    site.check_path(planner.plan(points, skip_unreachable=True).path)


def test_threads_change_no_bit():
    rng = np.random.default_rng(1)
    grid = GridMap(rng.integers(0, 101, (60, 60)), 0.1)
    points = rng.random((40, 2)) * 6
    one, many = (Planner(grid, map_kind="costmap", threads=n).cost_matrix(points) for n in (1, 7))
    assert np.array_equal(one, many)


def test_keep_outs_stay_on_the_corner_graph_and_other_zones_do_not():
    floor, mask = open_floor(99), drawn("#")
    planner = Planner(floor, keepout=mask, zones=[box(3, 3, 9, 9, keep_out=True)])
    assert planner._network.on_corners(50)
    with refused("INVALID_INPUT", "corner_graph"):
        Planner(floor, zones=[box(3, 3, 9, 9, cost_factor=2)], search="corner_graph")


def test_the_radius_is_inclusive_with_a_float32_resolution():
    grid = drawn("#.....", float(np.float32(0.05)))
    assert Planner(grid, 0.15).floor.passable.tolist() == [[False] * 4 + [True] * 2]


def test_a_point_with_no_place_has_infinite_costs():
    costs = Planner(drawn("..#")).cost_matrix([(0.5, 0.5), (9, 9), (1.5, 0.5), (2.5, 0.5)])
    assert costs[0].tolist() == [0, np.inf, 1, np.inf]


def test_a_costmap_read_as_a_map_is_warned_of(caplog):
    grid = GridMap([[100, 99, 99, 80, 40, 0]], 1)
    assert "costmap" in Planner(grid).warnings[0]
    assert "costmap" in caplog.text
    assert not Planner(grid, map_kind="costmap").warnings


def test_rules_without_effect_are_warned_of():
    planner = Planner(open_floor(), keepout=drawn("9"), zones=[box(50, 50, 60, 60, keep_out=True)])
    assert ["mask" in planner.warnings[0], "zone 0" in planner.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    "zone",
    [
        Zone([(0, 0), (1, 1)]),
        Zone([(0, 0), (1, np.nan), (1, 0)]),
        Zone("square"),
        box(0, 0, 1, 1, cost_factor=0.5),
        box(0, 0, 1, 1, cost_factor=np.inf),
        box(0, 0, 1, 1, one_way=np.nan),
        box(0, 0, 1, 1, one_way=True),
        None,
    ],
)
def test_a_bad_zone_is_refused_by_its_index(zone):
    with refused("INVALID_ZONE", "zone 1"):
        Planner(open_floor(), zones=[box(0, 0, 1, 1, keep_out=True), zone])


@pytest.mark.parametrize(
    "arguments",
    [([], 1), ([[0], [0, 0]], 1), ([[101]], 1), ([[0.5]], 1), ([[0]], 0), ([[0]], 1, (0, np.nan))],
)
def test_a_bad_grid_is_refused(arguments):
    with refused("INVALID_MAP"):
        GridMap(*arguments)
