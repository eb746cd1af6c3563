"""Whole plans: paths, stops, snapping, deadlines."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from oracles import Site, check_plan, route_cost
from scenes import ENDS, box, drawn, open_floor, random_zones, refused, rough_map

from achci_planner import Deadline, ErrorCode, GridMap, Limits, Planner, PlanningError, Status, Zone
from achci_planner.sim.warehouse import Warehouse, random_waypoints


@pytest.mark.parametrize("straighten", [True, False])
@pytest.mark.parametrize("map_kind", ["map", "costmap"])
def test_paths_keep_every_rule_on_random_sites(map_kind, straighten):
    planned = 0
    for seed in range(120):
        rng = np.random.default_rng(seed)
        grid = rough_map(rng, costmap=map_kind == "costmap")
        options = {"map_kind": map_kind, "zones": random_zones(rng, grid) * (seed % 3 > 0)}
        site = Site(grid, **options)
        points = site.centres[rng.choice(site.free, rng.integers(1, 18))]
        if not site.one_ways:  # within one cell, a one-way cannot be kept
            points += rng.uniform(-0.35, 0.35, points.shape) * grid.resolution
        clearance = 0.2 if seed % 2 else 0
        planner, end = Planner(grid, clearance=clearance, **options), ENDS[seed // 3 % 3]
        try:
            plan = planner.plan(points, end=end, skip_unreachable=True, straighten=straighten)
        except PlanningError as error:
            assert error.code in (ErrorCode.BAD_START, ErrorCode.BAD_WAYPOINTS)
            assert np.isinf(site.costs(points)).any()
            continue
        planned += 1
        check_plan(plan, points, max(grid.resolution, 0.1))
        driven = site.check_path(plan.path)
        route = plan.order + [0] * (end == "start")
        assert plan.cost == pytest.approx(route_cost(site.costs(points), route))
        if site.one_ways and not clearance and map_kind == "map":
            assert driven <= plan.cost * 1.02  # the check only samples the line
    assert planned > 90


def test_the_path_check_can_fail():
    site = Site(drawn("... .#. ..."), zones=[box(0, 0, 3, 1, one_way=0.0)])
    with pytest.raises(AssertionError, match="blocked"):
        site.check_path(np.array([(0.5, 1.5), (2.5, 1.5)]))
    with pytest.raises(AssertionError, match="one-way"):
        site.check_path(np.array([(2.5, 0.5), (0.5, 0.5)]))


def test_off_centre_stops_keep_one_way_aisles():
    warehouse = Warehouse(rows=4, columns=2, aisle=3, margin=4, resolution=0.25)
    grid, zones = warehouse.grid(), warehouse.one_way_aisles()
    planner, site = Planner(grid, zones=zones), Site(grid, zones=zones)
    for seed in range(40):
        rng = np.random.default_rng(seed)
        points = random_waypoints(grid, 200, seed)
        points = points[np.unique(points[:, 0], return_index=True)[1][:: 1 + seed % 3]]
        points += rng.uniform(-0.12, 0.12, points.shape)
        site.check_path(planner.plan(points, straighten=seed % 2).path)


def test_straightening_gives_the_straight_line_and_unstraightened_the_grid_cost():
    planner, points = Planner(open_floor()), [(0, 0), (8, 3)]
    assert planner.plan(points, end="anywhere").length == pytest.approx(np.hypot(8, 3))
    plan = planner.plan(points, end="anywhere", straighten=False)
    assert plan.length == pytest.approx(plan.cost) == pytest.approx(5 + 3 * 2**0.5)


def test_straightening_does_not_cut_through_a_slow_zone():
    zones = [box(-3.5, -3.5, 3.5, 3.5, cost_factor=9)]
    plan = Planner(open_floor(), zones=zones).plan([(-8, 0), (8, 0)], end="anywhere")
    assert Site(open_floor(), zones=zones).check_path(plan.path) == pytest.approx(plan.length)


def test_yaw_follows_the_travel_between_stops():
    plan = Planner(open_floor()).plan([(0, 0, 1.0), (0, 5, -2.0)])
    assert plan.path[:, 2].tolist() == [1, *[np.pi / 2] * 4, -2, *[-np.pi / 2] * 4, 1]


def test_a_separate_start_is_no_stop():
    plan = Planner(open_floor()).plan([(5, 0), (2, 0)], start=(0, 0, 0.5), end="anywhere")
    assert [stop.waypoint for stop in plan.stops] == plan.order == [1, 0]
    assert plan.path[0].tolist() == [0, 0, 0.5]


def test_snapping_never_crosses_a_wall_and_prefers_what_the_tour_reaches():
    nook = drawn("........ ........ ######## #......# ########")
    with refused("BAD_WAYPOINTS") as caught:
        Planner(nook, 1.0, snap_distance=5).plan([(0.5, 4.5), (4.5, 1.5)])
    pocket = drawn("....... ...###. ...#.#. ...###.")
    plan = Planner(pocket, snap_distance=1.6).plan([(0.5, 0.5), (3.9, 1.5)])
    assert plan.stops[1].pose[:2] == (2.5, 1.5)
    assert caught.value.statuses[1].code == Status.BLOCKED


def test_unknown_cells_block_unless_allowed():
    grid, points = drawn("..?.."), [(0.5, 0.5), (4.5, 0.5)]
    assert Planner(grid, allow_unknown=True).plan(points).cost == 8
    with refused("BAD_WAYPOINTS", "waypoint 1"):
        Planner(grid).plan(points)


def test_an_open_tour_takes_the_fuller_of_two_dead_ends():
    zones = [box(0, 0, 3, 1, one_way=np.pi), box(4, 0, 7, 1, one_way=0.0)]
    planner, points = Planner(drawn("......."), zones=zones), [(x + 0.5, 0.5) for x in (3, 0, 5, 6)]
    plan = planner.plan(points, end="anywhere", skip_unreachable=True)
    assert (plan.order, plan.statuses[1].code) == ([0, 2, 3], Status.UNREACHABLE)


def test_skipping_carries_over_to_dependants():
    points = [(0, 0), (99, 99), (1, 0), (2, 0), (3, 0)]
    plan = Planner(open_floor()).plan(points, skip_unreachable=True, precedences=[(1, 2), (2, 3)])
    assert plan.order == [0, 4]
    assert [each.code for each in plan.statuses[2:4]] == [Status.PREDECESSOR_SKIPPED] * 2
    assert "waypoint 2" in plan.statuses[3].reason


def test_rules_count_waypoints_and_not_a_separate_start():
    plan = Planner(open_floor()).plan([(1, 0), (5, 0)], (0, 0), "anywhere", precedences=[(1, 0)])
    assert (plan.order, plan.cost) == ([1, 0], 9)


def test_trips_on_a_one_way_warehouse():
    warehouse = Warehouse(rows=6, columns=3, margin=3)
    grid, zones = warehouse.grid(), warehouse.one_way_aisles()
    points, site = random_waypoints(grid, 60), Site(grid, zones=zones)
    plan = Planner(grid, zones=zones).plan(points, max_trip_cost=120, precedences=[(5, 4), (4, 3)])
    check_plan(plan, points, 1)
    site.check_path(plan.path)
    route, costs = [max(stop.waypoint, 0) for stop in plan.stops], site.costs(points)
    homes = [index for index, node in enumerate(route) if node == 0]
    assert len(homes) > 3
    assert all(route_cost(costs, route[a : b + 1]) <= 120 for a, b in pairwise(homes))


def test_one_planner_serves_several_threads():
    grid = Warehouse(rows=5, columns=3).grid()
    planner, points = Planner(grid), random_waypoints(grid, 80)
    with ThreadPoolExecutor(4) as pool:
        plans = list(pool.map(planner.plan, [points] * 8))
    alone = Planner(grid, threads=1).plan(points)
    assert all(np.array_equal(plan.path, alone.path) for plan in plans)


def test_a_time_limit_before_any_tour_fails_and_after_one_says_so():
    planner = Planner(Warehouse().grid())
    points = random_waypoints(planner.grid, 100)
    with refused("TIMEOUT", "time_limit"):
        planner.plan(points, time_limit=1e-9)
    plan = planner.plan(points, time_limit=2, effort=1000)
    assert plan.timed_out
    check_plan(plan, points, 1)
    assert not planner.plan(points, time_limit=600).timed_out


def test_another_thread_can_cancel():
    planner, deadline = Planner(Warehouse().grid()), Deadline(np.inf)
    threading.Timer(0.2, deadline.cancel).start()
    with refused("CANCELLED"):
        planner.plan(random_waypoints(planner.grid, 300), effort=1000, time_limit=deadline)


@pytest.mark.parametrize(
    ("floor", "plan", "name"),
    [
        ({"robot_radius": -1}, {}, "robot_radius"),
        ({"map_kind": "cost"}, {}, "map_kind"),
        ({"snap_distance": np.nan}, {}, "snap_distance"),
        ({"cost_weight": "1"}, {}, "cost_weight"),
        ({"allow_unknown": "no"}, {}, "allow_unknown"),
        ({"limits": None}, {}, "limits"),
        ({}, {"skip_unreachable": "false"}, "skip_unreachable"),
        ({}, {"improve": "false"}, "improve"),
        ({}, {"straighten": [0]}, "straighten"),
        ({}, {"end": "home"}, "end"),
        ({}, {"start": (1,)}, "start"),
        ({}, {"time_limit": -1}, "time_limit"),
        ({}, {"max_trip_cost": 0}, "max_trip_cost"),
        ({}, {"effort": np.inf}, "effort"),
        ({}, {"path_spacing": 0}, "path_spacing"),
    ],
)
def test_a_bad_option_is_named(floor, plan, name):
    with refused("INVALID_INPUT", name):
        Planner(open_floor(), **floor).plan([(0, 0), (1, 1)], **plan)


@pytest.mark.parametrize(
    ("cells", "options", "warning"),
    [
        ([0, 0, 1], {}, "highest value is 1"),
        ([0, 0, 100], {"map_kind": "costmap", "robot_radius": 1}, "no band of 99"),
        ([0, 99, 100], {"map_kind": "costmap", "robot_radius": 1}, ""),
        ([0, 0, 100], {"zones": [box(0, 0, 1, 1)]}, "zone 0 sets none"),
        ([0, 0, 100], {"zones": [box(0, 0, 1, 1, one_way=270)]}, "not degrees"),
        ([0, 0, 100], {"zones": [box(0, 0, 1, 1, one_way=2 * np.pi)]}, ""),
    ],
)
def test_a_likely_mistake_is_warned_of(cells, options, warning):
    plan = Planner(GridMap([cells], 1), **options).plan([(0.5, 0.5)])
    assert [warning in each for each in plan.warnings] == [True] * bool(warning)


def test_a_name_in_the_place_of_keep_out_is_refused():
    with refused("INVALID_ZONE", "zone 0: keep_out is 'aisle'"):
        Planner(open_floor(), zones=[box(0, 0, 1, 1, keep_out="aisle")])


def test_a_point_off_the_map_is_told_where_the_map_is():
    with refused("BAD_START", r"spans \(-10.5, -10.5\) to \(10.5, 10.5\)"):
        Planner(open_floor()).plan([(99, 0)])


def test_each_limit_can_be_changed():
    floor, points = open_floor(), [(0, 0), (9, 0), (0, 9)]
    for name, low in [("max_waypoints", 2), ("max_cells", 440), ("max_path_poses", 20)]:
        with refused("LIMIT_EXCEEDED", name):
            Planner(floor, limits=Limits(**{name: low})).plan(points)
    with refused("LIMIT_EXCEEDED", "snap_distance"):
        Planner(floor, snap_distance=300)
    roomy = Planner(GridMap([[0, 100]], 1), snap_distance=300, limits=Limits(max_snap_cells=300))
    assert roomy.plan([(1.5, 0.5)]).statuses[0].moved == 1


def test_zones_have_limits_and_500_aisles_are_ordinary():
    grid, points = GridMap(np.zeros((1000, 1000), np.int8), 0.1), [(1.05, 1.05), (2.05, 1.05)]
    aisles = [box(0, k / 5, 100, (k + 1) / 5, one_way=k % 2 * np.pi) for k in range(500)]
    assert Planner(grid, zones=aisles).plan(points).cost > 2
    circle = [(50 + 9 * np.cos(k / 5000), 50 + 9 * np.sin(k / 5000)) for k in range(31_000)]
    with refused("LIMIT_EXCEEDED", "31,000 corners.*max_zone_corners"):
        Planner(grid, zones=[Zone(circle, keep_out=True)])
    roomy = Limits(max_zone_corners=31_000)
    assert Planner(grid, zones=[Zone(circle, keep_out=True)], limits=roomy).plan(points).cost == 2
    with refused("LIMIT_EXCEEDED", "max_zone_cells"):
        Planner(grid, zones=[box(0, 0, 100, 100, one_way=0.0)] * 3000)
