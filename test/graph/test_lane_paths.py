"""Paths on a route graph: joins, corners, statuses and refusals."""

import math
from dataclasses import replace

import numpy as np
import pytest
from graph_scenes import ladder, lanes, off_lanes, random_graph
from oracles import Site
from scenes import box, open_floor, random_zones, refused, rough_map

from achci_planner import Area, GridMap, Limits, Mission, Planner, PlanningError, Status, Waypoint

FLOOR = open_floor(201, 0.1)
RING = lanes([(-6, -3), (6, -3), (6, 3), (-6, 3), (9, 3)], [(0, 1), (1, 2), (2, 3), (3, 0), (2, 4)])


def walled(*boxes):
    x, y = FLOOR.centres(np.arange(FLOOR.occupancy.size)).T
    hit = np.any([(x > a) & (y > b) & (x < c) & (y < d) for a, b, c, d in boxes], axis=0)
    return GridMap(100 * hit.reshape(FLOOR.occupancy.shape), 0.1, FLOOR.origin)


def sharpest_turn(path):
    steps = np.diff(path[:, :2] @ [1, 1j])
    return np.degrees(abs(np.angle(steps[1:] / steps[:-1]))).max()


def leg(planner, start, end, **how):
    return planner.plan(Mission([end], start=start, end="last"), **how)


def test_corners_are_rounded_near_the_edges():
    planner = Planner(FLOOR, 0.2, graph=RING)
    plan, sharp = (leg(planner, (0, -3), (0, 3), straighten=each) for each in (True, False))
    assert (sharpest_turn(plan.path) < 22, sharpest_turn(sharp.path)) == (True, 90)
    assert off_lanes(RING, plan.path).max() < 0.101
    assert off_lanes(RING, sharp.path).max() < 1e-9
    assert (plan.cost, sharp.length, plan.legs[0].nodes) == (18, 18, (1, 2))


def test_a_curve_takes_no_clearance_and_a_tight_lane_is_reported():
    grid = walled((-5, -2.75, 5.75, 2.75))  # its sides are 0.25 m from the lanes
    plan = leg(Planner(grid, 0.12, graph=RING), (0, -3), (0, 3))
    assert plan.min_clearance == pytest.approx(0.13)
    tight = leg(Planner(grid, 0.22, graph=RING), (0, -3), (0, 3))
    assert tight.min_clearance == pytest.approx(0.03)
    assert "tight for the robot's body" in tight.warnings[0]


def test_among_equal_ways_it_takes_one_with_few_turns():
    places = [(x, y) for y in range(-8, 8) for x in range(-8, 8)]
    pairs = [(i, i + 1) for i in range(256) if i % 16 < 15] + [(i, i + 16) for i in range(240)]
    planner = Planner(FLOOR, graph=lanes(places, two_way=pairs))
    path = leg(planner, (-8, -8), (5, 7), straighten=False).path
    assert np.count_nonzero(np.diff(path[:, 2].round(6))) == 1


def test_a_stop_off_the_graph_is_joined_at_the_nearest_point():
    plan = leg(Planner(FLOOR, graph=RING), (-6, -3), (2, -1), straighten=False)
    assert (plan.cost, plan.stops[-1].pose[:2]) == (pytest.approx(10), (2, -1))
    assert ((plan.path[:, 0] == 2) | (plan.path[:, 1] == -3)).all()


def test_a_stop_behind_a_wall_is_joined_to_the_lane_that_it_reaches_soonest():
    grid = walled((-5.5, -2.5, 5.5, -2.2))
    plan = leg(Planner(grid, 0.2, graph=RING), (-6, -3), (0, -1.5))
    assert (plan.cost, plan.legs[0].nodes) == (pytest.approx(28.5, abs=0.1), (0, 1, 2))
    Site(grid, 0.2).check_path(plan.path)


def test_a_stop_that_reaches_no_lane():
    grid = walled((-2, -2, 2, -1), (-2, 1, 2, 2), (-2, -2, -1, 2), (1, -2, 2, 2))
    with refused("BAD_WAYPOINTS", r"waypoint 1 at \(0, 0\) has no way over the floor to any lane"):
        Planner(grid, graph=RING).plan([(6, 3), (0, 0)])


def test_a_robot_beside_a_lane_eases_on_to_it():
    plan = leg(Planner(FLOOR, graph=RING), (0, -2.9), (4, -3.05))
    assert abs(plan.path[:, 2]).max() < 0.25


@pytest.mark.parametrize(
    ("robot", "stop", "most"),
    [
        ((6.2, 3.01), (0, 3), 6.3),  # it has run a little into the dead end
        ((2.1, -2.99), (2, -3), 0.2),  # or past its stop
        ((2.05, -1.5), (2, -1), 0.6),  # or it is on its way from the lane to the stop
    ],
)
def test_a_robot_that_is_nearly_there_does_not_go_round(robot, stop, most):
    assert leg(Planner(FLOOR, graph=RING), robot, stop).length < most


def test_a_robot_before_an_obstacle_goes_back_along_its_lane():
    graph, obstacle = ladder(), box(-2.5, -3.5, -1.5, -2.5, keep_out=True)
    plan = leg(Planner(FLOOR, 0.2, graph=graph, zones=[obstacle]), (-2.6, -2.95), (6, -3))
    assert plan.legs[0].nodes[:3] == (0, 3, 4)
    assert off_lanes(graph, plan.path).max() < 0.11
    with refused("BAD_START", "because of the closed edge 0 -> 1"):
        leg(Planner(FLOOR, 0.2, graph=RING, zones=[obstacle]), (-2.6, -2.95), (6, -3))


def test_a_dead_end_can_only_end_an_open_tour():
    planner, stops = Planner(FLOOR, graph=RING), [(-6, -3), (9, 3), (-6, 3)]
    status = planner.plan(stops, skip_unreachable=True).statuses[1]
    assert status.code == Status.UNREACHABLE
    assert status.reason.endswith("not left for the start, because of a dead end of the lanes")
    assert planner.plan(stops, end="anywhere").order == [0, 2, 1]


def test_other_causes_are_named():
    graph = lanes([(-6, 0), (-3, 0), (0, 0), (3, 0), (6, 0), (6, 5), (9, 5)], [(0, 1), (5, 6)])
    graph = replace(
        graph, edges=graph.edges + lanes([(0, 0)] * 5, (), [(1, 2), (2, 3), (3, 4)]).edges
    )
    planner = Planner(walled((4, -1, 5, 1)), graph=graph)
    plan = planner.plan([(-3, 0), (3, 0), (-6, 0), (6, 0), (6, 5)], skip_unreachable=True)
    assert [each.reason.partition("because of ")[2] for each in plan.statuses[2:]] == [
        "the lanes' directions",
        "the closed edge 3 -> 4",
        "a gap between the lanes",
    ]


def test_a_costmap_closes_edges_but_adds_no_cost():
    cells = np.full_like(FLOOR.occupancy, 60)
    cells[68:73, 125:130] = 99  # on the way from node 1 to node 2
    planner = Planner(GridMap(cells, 0.1, FLOOR.origin), map_kind="costmap", graph=ladder())
    assert (planner.closed_edges, leg(planner, (0, -3), (6, -3)).cost) == ((1, 8), 18)


def test_a_passed_stop_keeps_near_the_lanes():
    mission = Mission([Waypoint(6, -3, halt=False), (6, 3)], start=(-6, -3), end="last")
    plan = Planner(FLOOR, graph=RING).plan(mission)
    assert not plan.stops[0].halt
    assert off_lanes(RING, plan.path).max() < 0.15


def test_refusals():
    far = lanes([(0, 0), (30, 0), (40, 0)], [(0, 1)])
    with refused(
        "INVALID_MAP", r"does not lie on the map: 2 of its 3 nodes.*\(0, 0\) to \(40, 0\)"
    ):
        Planner(FLOOR, graph=far)
    with refused("INVALID_INPUT", "graph is a DiGraph.*from_networkx"):
        Planner(FLOOR, graph=RING.to_networkx())
    with refused("INVALID_INPUT", "has no edges"):
        Planner(FLOOR, graph=lanes([(0, 0)]))
    with refused("LIMIT_EXCEEDED", "10 nodes and edges exceed the limit of 9"):
        Planner(FLOOR, graph=RING, limits=Limits(max_graph_size=9))
    with refused("INVALID_INPUT", "areas cannot be swept on the lanes of a graph"):
        Planner(FLOOR, graph=RING).plan(Mission(areas=[Area(width=0.5)]))
    planner = Planner(FLOOR, graph=replace(RING, frame_id="odom"))
    with refused("INVALID_INPUT", "graph is in the frame 'odom', but the plan is in 'map'"):
        planner.plan([(6, 3)])
    assert planner.plan(Mission([(6, 3)], frame_id="odom")).order == [0]


@pytest.mark.parametrize("seed", range(60))
def test_on_rough_maps_a_path_keeps_every_rule_of_the_floor(seed):
    rng = np.random.default_rng(seed)
    grid, graph = rough_map(rng), random_graph(rng, 25)
    zones = random_zones(rng, grid) if seed % 2 else []
    places = grid.to_world(rng.random((35, 2)) * (grid.width, grid.height)).tolist()
    nodes = [replace(node, x=x, y=y) for node, (x, y) in zip(graph.nodes, places, strict=False)]
    planner = Planner(grid, zones=zones, graph=replace(graph, nodes=nodes))
    rules = {"end": ("start", "anywhere")[seed % 3 % 2], "skip_unreachable": True}
    try:
        plan = planner.plan(places[20:], objective=("distance", "time")[seed % 4 // 2], **rules)
    except PlanningError as error:
        assert error.code.name == "BAD_START"
        return
    Site(grid, zones=zones).check_path(plan.path)
    assert math.isfinite(plan.cost)
