"""Sweeps, judged by a checker that shares no code with the planner."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from furnished import furnished_rooms, hall
from scenes import random_zones, rough_map
from sweep_checker import along, cells_inside, in_cells, judge_sweep, over_nearest_next

from achci_planner import (
    Area,
    Deadline,
    ErrorCode,
    GridMap,
    Limits,
    Mission,
    Planner,
    PlanningError,
    RouteGraph,
    Waypoint,
    Zone,
)

RADIUS, CLEARANCE, WIDTH = 0.25, 0.05, 0.5
FLOOR = [Area(width=WIDTH)]


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def planner_on(grid, **site):
    return Planner(grid, RADIUS, clearance=CLEARANCE, **site)


def swaths_of(plan):
    return [leg.path[:, :2] for leg in plan.legs if leg.sweeping]


def swept_length(plan):
    return sum(leg.length for leg in plan.legs if leg.sweeping)


def check_form(plan, mission):
    """Each swath is one leg, between two stops of its area."""
    stops = ([None] if mission.start else []) + plan.stops
    for leg, ends in zip(plan.legs, pairwise(stops), strict=True):
        if leg.sweeping:
            assert leg.length > 0
            assert ends[0].area == ends[1].area is not None
            assert [(each.waypoint, each.charger) for each in ends] == [(-1, -1)] * 2
    assert sum(stop.area is not None for stop in plan.stops) == 2 * len(swaths_of(plan))
    assert sum(leg.cost for leg in plan.legs) == pytest.approx(plan.cost)
    assert sum(leg.length for leg in plan.legs) == pytest.approx(plan.length)


def trips_of(plan, figure):
    """The sum of a figure of the legs between two charges, for a plan with a start."""
    trips = [0.0]
    for leg, stop in zip(plan.legs, plan.stops, strict=True):
        trips[-1] += getattr(leg, figure)
        trips += [0.0] if stop.waypoint < 0 and stop.area is None else []
    return trips


@pytest.mark.parametrize("seed", range(6))
def test_furnished_rooms_at_any_angle(seed):
    grid, start = furnished_rooms(seed, 1 + seed % 3, 2)
    mission = Mission(start=start if seed % 2 else None, areas=FLOOR)
    plan = planner_on(grid).plan(mission)
    verdict = judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH)
    check_form(plan, mission)
    assert verdict.swept >= 0.99
    assert plan.covered == pytest.approx(verdict.swept, abs=0.007)
    assert verdict.length_ratio <= 1.4
    assert verdict.gap > 0
    assert verdict.sweeping_gap >= CLEARANCE - 1e-6
    assert judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH, by_centres=True).swept >= 0.99


def test_the_order_beats_taking_the_nearest_next():
    planners = [planner_on(furnished_rooms(seed)[0]) for seed in range(10, 14)]
    ratios = [over_nearest_next(each, each.plan(Mission(areas=FLOOR))) for each in planners]
    assert np.mean(ratios) <= 0.85


def test_each_wing_gets_its_own_direction():
    plan = planner_on(hall((3, 3, 16, 16), size=(16, 16))).plan(Mission(areas=FLOOR))
    spans = np.array([np.ptp(each, axis=0) for each in swaths_of(plan)])
    assert ((spans[:, 0] > 10) & (spans[:, 1] < 0.5)).sum() >= 4
    assert ((spans[:, 1] > 10) & (spans[:, 0] < 0.5)).sum() >= 4
    assert len(spans) < 20


def test_more_swaths_than_are_ordered_at_once():
    posts = [(x, y, x + 0.2, y + 0.2) for x in range(2, 23, 2) for y in range(2, 23, 2)]
    grid, mission = hall(*posts, size=(24, 24)), Mission(areas=FLOOR)
    plan = planner_on(grid).plan(mission, effort=0.2)
    check_form(plan, mission)
    verdict = judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH)
    assert verdict.swept >= 0.99
    assert verdict.length_ratio <= 1.4


@pytest.mark.parametrize("seed", range(1, 25))
def test_rough_maps_with_zones(seed):
    rng = np.random.default_rng(seed)
    grid = rough_map(rng, costmap=seed % 3 == 0)
    site = {"zones": random_zones(rng, grid), "map_kind": "map" if seed % 3 else "costmap"}
    planner = Planner(grid, clearance=0, **site)
    mission = Mission(areas=[Area(width=grid.resolution * rng.choice([1, 2.3, 7]))])
    plan = planner.plan(mission)
    check_form(plan, mission)
    assert planner.floor.passable.flat[grid.cells_at(along(plan.path[:, :2], 0.01))].all()
    assert plan.covered > 0.95


def test_a_time_limit_that_passes_while_swaths_are_ordered():
    grid, _ = furnished_rooms(7, 2, 2)
    plan = planner_on(grid).plan(Mission(areas=FLOOR), effort=1000, time_limit=5)
    assert plan.timed_out
    assert plan.covered > 0.99


def test_a_graph_is_refused():
    lanes = nx.DiGraph([(0, 1), (1, 0)])
    nx.set_node_attributes(lanes, {0: (1, 1), 1: (5, 1)}, "pos")
    with pytest.raises(PlanningError, match="plan without the graph"):
        planner_on(hall(), graph=RouteGraph.from_networkx(lanes)).plan(Mission(areas=FLOOR))


def test_the_same_input_gives_the_same_sweep():
    grid, _ = furnished_rooms(7, 2, 1)
    one, two = (planner_on(grid, threads=n).plan(Mission(areas=FLOOR)) for n in (1, 2))
    assert np.array_equal(one.path, two.path)


@pytest.mark.parametrize("width", [0.2, 0.5, 1.2])
def test_polygons_on_a_turned_map(width):
    grid = GridMap(hall((3, 2, 4, 3)).occupancy, 0.05, (1, 2, 0.4))
    corners = [[(0.5, 0.6), (5, 1), (4.6, 5), (1, 4)], box(5.5, 1, 7, 4)]
    polygons = [grid.to_world(np.array(each) * 20) for each in corners]
    mission = Mission(areas=[Area(each, width=width) for each in polygons])
    plan = planner_on(grid).plan(mission)
    check_form(plan, mission)
    for index, polygon in enumerate(polygons):
        assert judge_sweep(grid, plan, RADIUS, CLEARANCE, width, polygon).swept >= 0.99
        ends = [stop.pose[:2] for stop in plan.stops if stop.area == index]
        assert cells_inside(grid, polygon)[tuple(in_cells(grid, ends).round().astype(int).T)].all()


def test_a_wide_tool_does_not_reach_through_a_wall():
    grid = hall((4, 0, 4.1, 5))
    given = Area(width=3.0, swaths=[[(3.6, 1), (3.6, 2)], [(4.5, 1), (4.5, 2)]])
    shut = Zone(box(4, 5, 4.1, 6), keep_out=True)
    plan = planner_on(grid, zones=[shut]).plan(Mission(start=(1, 1), areas=[given]))
    assert plan.covered == pytest.approx(0.5, abs=0.03)


def test_keep_outs_are_kept():
    grid, polygon = hall(), [(2, 2), (5, 2.5), (4, 4.2)]
    plan = planner_on(grid).plan(Mission(areas=FLOOR, zones=[Zone(polygon, keep_out=True)]))
    verdict = judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH, keep_outs=[polygon])
    assert verdict.swept >= 0.99
    assert verdict.gap > 0


@pytest.mark.parametrize("heading", [0, 0.3, np.pi / 2, np.pi, -2.0])
def test_one_way_zones_are_obeyed(heading):
    grid, zone = hall((2, 2, 6, 2.5)), Zone(box(2, 0, 6, 2), one_way=heading)
    plan = planner_on(grid, zones=[zone]).plan(Mission(start=(1, 5), areas=FLOOR))
    points = along(plan.path[:, :2], 0.02)
    steps = np.diff(points, axis=0)
    inside = ((points[1:] > (2.05, 0)) & (points[1:] < (5.95, 1.95))).all(axis=1)
    ahead = steps[inside] @ (np.cos(heading), np.sin(heading))
    assert (ahead >= np.cos(np.radians(91)) * np.hypot(*steps[inside].T) - 1e-9).all()
    assert judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH).swept >= 0.95


@pytest.mark.parametrize(("aisle", "most_swaths", "longest"), [(1.5, 25, 1.3), (4.0, 40, 1.2)])
def test_a_one_way_aisle_is_swept_along_if_narrow_and_across_if_wide(aisle, most_swaths, longest):
    """Across the first, 18 swaths would be a cell long. Along the second, each needs a way back."""
    grid = hall((2, aisle, 12, aisle + 0.5), size=(14, 7))
    zone = Zone(box(2, 0, 12, aisle), one_way=0.0)
    plan = planner_on(grid, zones=[zone]).plan(Mission(start=(1, 5), areas=FLOOR))
    verdict = judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH)
    assert len(swaths_of(plan)) <= most_swaths
    assert verdict.length_ratio <= longest
    assert verdict.swept >= 0.99


@pytest.mark.parametrize(("objective", "most"), [("distance", 30), ("time", 110)])
@pytest.mark.parametrize("end", ["start", "anywhere"])
def test_a_range_with_a_charger(objective, most, end):
    grid = hall((3, 2, 4, 3))
    rules = {"max_trip_cost": most, "charge": most / 2, "chargers": [(7, 5)], "end": end}
    mission = Mission(start=(1, 1), areas=FLOOR, objective=objective, **rules)
    plan = planner_on(grid, acceleration=0.5).plan(mission)
    check_form(plan, mission)
    for figure in ("cost", "length" if objective == "distance" else "duration"):
        trips = trips_of(plan, figure)
        assert trips[0] <= most / 2 + 1e-3
        assert max(trips) <= most + 1e-3
    assert any(stop.charger == 0 for stop in plan.stops)
    verdict = judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH)
    assert verdict.swept >= 0.99
    assert verdict.length_ratio < 1.6


def test_floor_out_of_range_is_refused_or_left_out():
    planner, rules = planner_on(hall()), {"start": (1, 1), "areas": FLOOR, "max_trip_cost": 10}
    with pytest.raises(PlanningError, match=r"area 0 has floor that is too far.*skip_unreachable"):
        planner.plan(Mission(**rules))
    plan = planner.plan(Mission(**rules, skip_unreachable=True))
    assert max(trips_of(plan, "length")) <= 10.001
    assert 0.4 < plan.covered < 0.7
    assert "too far" in plan.warnings[0]


@pytest.mark.parametrize(
    "rules",
    [
        {"precedences": [(2, 0), (0, 1)]},
        {"keep_order": True},
        {"end": "last", "max_trip_cost": 40},
        {"shipments": [(3, 0), (2, 1)], "capacity": 1},
        {"objective": "time"},
    ],
)
@pytest.mark.parametrize("start", [None, (0.3, 3)])
def test_areas_beside_stops(rules, start):
    stops = [Waypoint(7, 1, 1.0), Waypoint(1, 5, wait=5), (7, 5), Waypoint(2, 1, halt=False)]
    stops = stops if start else [(1, 1), *stops]
    if not start:  # the start is waypoint 0
        shifted = {
            key: np.add(rules[key], 1).tolist()
            for key in {"precedences", "shipments"} & rules.keys()
        }
        rules = rules | shifted
    grid, mission = hall((3, 2, 4, 3)), Mission(stops, start=start, areas=FLOOR, **rules)
    plan = planner_on(grid).plan(mission)
    check_form(plan, mission)
    assert sorted(plan.order) == list(range(len(stops)))
    for before, after, *_ in (*mission.precedences, *mission.parcels):
        assert plan.order.index(before) < plan.order.index(after)
    assert not mission.keep_order or plan.order == sorted(plan.order)
    assert mission.end != "last" or plan.stops[-1].waypoint == len(stops) - 1
    assert judge_sweep(grid, plan, RADIUS, CLEARANCE, WIDTH).swept >= 0.99


def test_a_gap_that_the_body_would_touch_is_no_way_for_a_sweep():
    """The middle cell of the door is passable, but the body does not fit."""
    planner = Planner(hall((4, 0, 4.1, 2), (4, 2.45, 4.1, 6)), 0.24, clearance=CLEARANCE)
    assert planner.plan([(6, 1)], (1, 1)).min_clearance < 0
    plan = planner.plan(Mission(start=(1, 1), areas=FLOOR, max_trip_cost=40))
    assert plan.min_clearance > 0
    assert plan.path[:, 0].max() < 4
    assert planner.plan(Mission([(6, 1)], start=(1, 1), areas=FLOOR)).order == [0]


def test_given_swaths_are_only_ordered():
    grid, start = furnished_rooms(3, 2, 1)
    planner = planner_on(grid)
    left = swaths_of(planner.plan(Mission(start=start, areas=FLOOR)))[5:]
    plan = planner.plan(Mission(start=start, areas=[Area(width=WIDTH, swaths=left)]))
    lengths = [[np.hypot(*np.diff(s, axis=0).T).sum() for s in e] for e in (left, swaths_of(plan))]
    assert sorted(lengths[1]) == pytest.approx(sorted(lengths[0]))
    assert plan.covered == 1
    assert not [each for each in plan.warnings if "area" in each]


def test_what_is_blocked_of_given_swaths_is_cut_out():
    area = Area(width=WIDTH, name="aisle", swaths=[[(1, 2.5), (12, 2.5)], [(-5, -5), (-4, -5)]])
    plan = planner_on(hall((3, 2, 4, 3))).plan(Mission(start=(1, 1), areas=[area]))
    ends = sorted(x for each in swaths_of(plan) for x in each[[0, -1], 0])
    assert ends == pytest.approx([1, 2.7, 4.3, 7.6], abs=0.06)
    assert "area 0 (aisle) has 7." in plan.warnings[0]


@pytest.mark.parametrize("end", ["start", "anywhere"])
@pytest.mark.parametrize("most", [None, 50])
def test_given_swaths_that_are_all_blocked(end, most):
    area = Area(width=WIDTH, swaths=[[(3.2, 2.5), (3.8, 2.5)]])
    mission = Mission(start=(1, 1), areas=[area], end=end, max_trip_cost=most)
    plan = planner_on(hall((3, 2, 4, 3))).plan(mission)
    assert (plan.length, plan.covered, len(plan.warnings)) == (0, 0, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"width": 0}, "width is 0"),
        ({"width": float("nan")}, "width is nan"),
        ({"width": "wide"}, "width is 'wide'"),
        ({"width": 1, "polygon": [(0, 0), (1, 1)]}, "2 points"),
        ({"width": 1, "polygon": [(0, 0), (1, 1), (2, np.inf)]}, "y of point 2"),
        ({"width": 1, "swaths": [(0, 0), (1, 1)]}, r"swath 0 is \(0, 0\)"),
        ({"width": 1, "name": 3}, "name is 3"),
    ],
)
def test_a_bad_area(arguments, cause):
    with pytest.raises(PlanningError, match=cause):
        Area(**arguments)


@pytest.mark.parametrize(
    ("area", "code", "cause"),
    [
        (Area(width=1e-9), "LIMIT_EXCEEDED", "from a cell of the map, 0.05 m"),
        (Area(width=1e6), "LIMIT_EXCEEDED", "to 25 m"),
        (Area(width=0.05), "LIMIT_EXCEEDED", "wider tool"),
        (Area(box(5, 1, 7, 5), width=1, name="shed"), "NO_TOUR", r"\(shed\) cannot be reached"),
        (Area(box(4, 1, 4.2, 5), width=1), "NO_TOUR", "no room for the robot"),
        (Area(box(20, 20, 30, 30), width=1), "NO_TOUR", "no cell of the map"),
    ],
)
def test_an_area_that_cannot_be_swept(area, code, cause):
    planner = planner_on(hall((4, 0, 4.2, 6)), limits=Limits(max_path_poses=1000))
    with pytest.raises(PlanningError, match=cause) as refusal:
        planner.plan(Mission(start=(1, 1), areas=[area]))
    assert refusal.value.code == ErrorCode[code]


def test_areas_out_of_reach_in_part_or_skipped():
    areas = [Area(box(5, 1, 7, 5), width=WIDTH), Area(box(2, 1, 6, 5), width=WIDTH)]
    mission = Mission(start=(1, 1), areas=areas, skip_unreachable=True)
    plan = planner_on(hall((4, 0, 4.2, 6))).plan(mission)
    assert {stop.area for stop in plan.stops} == {1, None}
    assert "area 0 cannot be reached" in plan.warnings[0]
    assert "area 1 is swept only in part" in plan.warnings[1]


@pytest.mark.parametrize("stage", ["placing", "swaths", "ordering"])
def test_progress_and_cancelling(stage):
    deadline, stages = Deadline(np.inf), []

    def progress(name):
        stages.append(name)
        if name == stage:
            deadline.cancel()

    with pytest.raises(PlanningError) as refusal:
        planner_on(hall()).plan(Mission(areas=FLOOR), time_limit=deadline, progress=progress)
    assert (refusal.value.code, stages[-1]) == (ErrorCode.CANCELLED, stage)
