"""Small inputs that break tools of this kind. Those that need ROS are in the node's tests."""

import numpy as np
import pytest
from oracles import Site, check_plan
from scenes import ENDS, box, drawn, open_floor, refused

from achci_planner import GridMap, Planner, Status, solve


def on_a_line(*xs):
    return [(x, 0) for x in xs]


@pytest.fixture
def floor():
    return Planner(open_floor())


def test_alternating_stops_on_a_line(floor):
    assert floor.plan(on_a_line(1, -2, 3, -4), (0, 0), "anywhere").cost == 10


def test_the_three_ends(floor):
    assert [floor.plan(on_a_line(2, 3, 1), (0, 0), end).cost for end in ENDS] == [6, 3, 5]


@pytest.mark.parametrize("improve", [True, False])
@pytest.mark.parametrize("start", [None, (0, 0)])
@pytest.mark.parametrize("end", ENDS)
def test_tiny_and_degenerate_inputs(floor, start, end, improve):
    with refused("NO_WAYPOINTS"):
        floor.plan([], start, end, improve=improve)
    few = [[(1, 2), (4, -3), (-5, 0)][:count] for count in (1, 2, 3)]
    for points in [*few, on_a_line(*range(-9, 10)), [(3, 3)] * 2, [(3, 3)] * 30, [(0, 0)] * 3]:
        plan = floor.plan(points, start, end, improve=improve)
        check_plan(plan, points, 1)
        assert len(plan.order) == len(points)
        assert end != "last" or plan.order[-1] == len(points) - 1


@pytest.mark.parametrize("end", ENDS)
@pytest.mark.parametrize("size", [4, 13, 40, 200])
def test_every_tour_of_equal_cost(size, end):
    tour = solve(1 - np.eye(size), end=end)
    assert (sorted(tour.order), tour.cost) == (list(range(size)), size - (end != "start"))


def test_the_order_follows_the_door():
    cells = np.zeros((44, 9), np.int8)
    cells[:40, 4] = 100
    points = [(0.9, 0.1), (1.4, 0.1), (0.9, 5), (1.4, 5)]
    assert Planner(GridMap(cells, 0.25)).plan(points, end="anywhere").order == [0, 2, 3, 1]


def test_waypoints_in_one_cell_and_at_the_start_keep_their_yaws(floor):
    points = [(3, 0, 1.0), (3, 0, -1.0), (3.2, 0, 2.0), (0, 0, 0.5)]
    plan = floor.plan(points, start=(0, 0, 0))
    assert {stop.waypoint: stop.pose for stop in plan.stops[:-1]} == dict(enumerate(points))


ROOMS = drawn("""
    ..........
    .###..###.
    .###..#.#.
    .###..###.
    ..........
""")


def test_four_kinds_of_bad_stop():
    points = [(0.5, 0.5), (20, 0), (2.5, 2.5), (7.5, 2.5), (np.nan, 0), (9.5, 4.5)]
    codes = ["OK", "OUTSIDE_MAP", "BLOCKED", "UNREACHABLE", "INVALID", "OK"]
    with refused("BAD_WAYPOINTS", "waypoint 1.*waypoint 2.*waypoint 3.*waypoint 4") as caught:
        Planner(ROOMS).plan(points)
    plan = Planner(ROOMS).plan(points, skip_unreachable=True)
    assert plan.order == [0, 5]
    for statuses in (caught.value.statuses, plan.statuses):
        assert [status.code.name for status in statuses] == codes


@pytest.mark.parametrize("skip", [False, True])
@pytest.mark.parametrize("start", [(7.5, 2.5), (-3, 0)])
def test_a_bad_start_takes_the_blame(start, skip):
    others = [(0.5, 0.5), (9.5, 4.5)]
    for points, pose in [(others, start), ([start, *others], None)]:
        with refused("BAD_START", "the start") as caught:
            Planner(ROOMS).plan(points, pose, skip_unreachable=skip)
        assert [status.code for status in caught.value.statuses[-2:]] == [Status.OK] * 2


def test_a_stop_beside_a_shelf_snaps_into_its_own_aisle():
    cells = np.zeros((60, 60), np.int8)
    cells[30, 10:50] = 100
    grid, points = GridMap(cells, 0.05), [(1.5, 0.5), (1.5, 1.65)]
    plan = Planner(grid, 0.22, snap_distance=0.6).plan(points)
    assert plan.statuses[1].code == Status.SNAPPED
    assert plan.statuses[1].moved == pytest.approx(0.127, abs=0.001)
    assert plan.stops[1].pose[1] == pytest.approx(1.775)
    with refused("BAD_WAYPOINTS", "snap_distance"):
        Planner(grid, 0.22, snap_distance=0).plan(points)


@pytest.mark.parametrize("search", ["corner_graph", "bucket_queue"])
def test_no_path_between_cells_that_touch_at_a_corner(search):
    costs = Planner(drawn("#. .#"), search=search).cost_matrix([(0.5, 0.5), (1.5, 1.5)])
    assert costs[0, 1] == np.inf


@pytest.mark.parametrize(("given", "spacing"), [(None, 0.1), (0.37, 0.37)])
def test_the_path_is_dense_from_the_start(given, spacing):
    points = on_a_line(-5, 5)
    plan = Planner(open_floor(301, 0.05)).plan(points, end="anywhere", path_spacing=given)
    check_plan(plan, points, spacing)
    assert (tuple(plan.path[0, :2]), len(plan.path)) == ((-5, 0), np.ceil(10 / spacing) + 1)


def test_a_rotated_map_costs_the_same_and_warns():
    shape, places = ".#### .#### .#### .....", np.array([0.5 + 3.5j, 4.5 + 0.5j])
    turned = places * np.exp(1.57j) + (1 + 2j)
    plain = Planner(drawn(shape)).plan(np.column_stack([places.real, places.imag]))
    plan = Planner(drawn(shape, 1, (1, 2, 1.57))).plan(np.column_stack([turned.real, turned.imag]))
    assert plan.cost == plain.cost == 14
    assert "ignores yaw" in plan.warnings[0]
    assert not plain.warnings


def test_a_costmap_doorway_of_70_is_passable():
    planner = Planner(drawn(".#. .7. .#."), 0.22, "costmap")
    assert planner.plan([(0.5, 1.5), (2.5, 1.5)], end="anywhere").cost == pytest.approx(2 + 70 / 98)


def test_a_mask_with_another_resolution_and_origin():
    grid, mask = open_floor(101, 0.05), drawn(".#. .#. .#.", 0.5, (-0.76, -0.76, 0))
    plan = Planner(grid, 0.22, keepout=mask).plan(on_a_line(-2, 2))
    Site(grid, 0.22, keepout=mask).check_path(plan.path)
    assert np.abs(plan.path[np.abs(plan.path[:, 0]) < 0.25, 1]).min() > 0.9


@pytest.mark.parametrize("symmetrization", ["auto", "jonker_volgenant", "none"])
def test_a_clockwise_ring(symmetrization):
    sides = [(1, 4, 4, 5, 0), (4, 1, 5, 4, -1), (1, 0, 4, 1, 2), (0, 1, 1, 4, 1)]
    zones = [box(*side[:4], one_way=side[4] * np.pi / 2) for side in sides]
    planner = Planner(drawn("..... .###. .###. .###. ....."), zones=zones)
    top, left, right = (2.5, 4.5), (0.5, 2.5), (4.5, 2.5)
    plan = planner.plan([top, left, right], symmetrization=symmetrization)
    assert (plan.order, plan.cost) == ([0, 2, 1], 16)


def test_a_one_way_dead_end():
    planner = Planner(drawn("...### ...... ...###"), zones=[box(3, 1, 6, 2, one_way=0.0)])
    points = [(0.5, 0.5), (5.5, 1.5), (0.5, 2.5)]
    assert planner.plan(points, end="anywhere").order == [0, 2, 1]
    assert planner.plan([points[0], points[2], points[1]], end="last").order == [0, 1, 2]
    for end in ("start", "last"):
        with refused("BAD_WAYPOINTS", "waypoint 1") as caught:
            planner.plan(points, end=end)
        assert caught.value.statuses[1].code == Status.UNREACHABLE


def test_pick_up_before_drop_off(floor):
    points = on_a_line(0, 1, 5)
    assert floor.plan(points, end="anywhere", precedences=[(2, 1)]).order == [0, 2, 1]
    with refused("INVALID_PRECEDENCE", "1 -> 2 -> 1"):
        floor.plan(points, precedences=[(2, 1), (1, 2)])


def test_battery_range(floor):
    plan = floor.plan(on_a_line(4, -4), (0, 0), max_trip_cost=10)
    assert ([stop.waypoint < 0 for stop in plan.stops], plan.cost) == ([False, True] * 2, 16)
    with refused("BAD_WAYPOINTS", "max_trip_cost") as caught:
        floor.plan(on_a_line(4, -4, 6), (0, 0), max_trip_cost=10)
    assert caught.value.statuses[2].code == Status.OUT_OF_RANGE
