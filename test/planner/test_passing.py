"""Stops that the robot passes without halting."""

import numpy as np
import pytest
from oracles import Site, check_plan
from reference import edge_distances
from scenes import open_floor, random_zones, rough_map
from workloads import passable, stops_on

from achci_planner import Mission, Planner, Waypoint
from achci_planner.sim.warehouse import Warehouse

GRID = Warehouse(3, 2, 20, 5, 16, 20, 0.1).grid()
ROBOT = {"acceleration": 1.0, "approach_time": 2.0, "xy_goal_tolerance": 0.25}


def passing(points, **rules):
    return Mission([Waypoint(x, y, halt=False) for x, y in points], **rules)


def bends(path):
    return np.abs(np.diff(np.unwrap(np.arctan2(*np.diff(path[:, :2], axis=0).T))))


@pytest.mark.parametrize("degrees", [0, 30, -90, 130, -140, 180])
def test_the_path_bends_smoothly_unless_it_turns_back(degrees):
    turn, planner = np.radians(degrees), Planner(open_floor(), **ROBOT)
    points = [(-6, 0), (0, 0), (5 * np.cos(turn), 5 * np.sin(turn))]
    plan, halting = planner.plan(passing(points, end="last")), planner.plan(points, end="last")
    check_plan(plan, points, 1)
    turns_back = abs(degrees) > 135
    assert [stop.halt for stop in plan.stops] == [True, turns_back, True]
    assert all(stop.halt for stop in halting.stops) and plan.cost == halting.cost
    if turns_back:
        assert np.array_equal(plan.path, halting.path) and plan.duration == halting.duration
    else:
        assert bends(plan.path).max() < 0.4 and plan.length < 1.06 * halting.length
        assert plan.duration == pytest.approx(
            planner.plan([(-6, 0), (plan.length - 6, 0)], end="last").duration
        )


def test_curves_keep_the_clearance_and_nearly_all_room():
    planner, passed = Planner(GRID, 0.2), 0
    for seed in range(10):
        points = stops_on(GRID, passable(GRID, 0.5), 15, seed)
        plans = [planner.plan(each, path_spacing=0.02) for each in (points, passing(points))]
        had, has = (edge_distances(GRID, plan.path).min() - 0.2 for plan in plans)
        assert has >= max(min(had, 0.2), min(had, 0.45) - 0.03) - 0.002
        passed += sum(not stop.halt for stop in plans[1].stops)
    assert passed > 90


def test_curves_keep_every_rule_on_random_sites():
    curved = 0
    for seed in range(100):
        rng = np.random.default_rng(seed)
        grid = rough_map(rng)
        zones = random_zones(rng, grid)
        site, planner = Site(grid, zones=zones), Planner(grid, zones=zones, clearance=seed % 2 / 5)
        points = site.centres[rng.choice(site.free, 8)] if len(site.free) else []
        if len(points) and np.isfinite(costs := site.costs(points)).any():
            points = points[np.isfinite(costs[0] + costs[:, 0])]
            plan = planner.plan(passing(points))
            site.check_path(plan.path)
            curved += plan.length != planner.plan(points).length
    assert curved > 50


@pytest.mark.parametrize("objective", ["distance", "time"])
def test_curves_give_way_to_the_range(objective):
    planner, square = Planner(open_floor(), turn_rate=100), [(0, 0), (4, 0), (4, 4), (0, 4)]
    free = planner.plan(passing(square, objective=objective))
    limit = 16.1 if objective == "distance" else 32.3
    plan = planner.plan(passing(square, objective=objective, max_trip_cost=limit))
    assert free.length > 16.2 and plan.length == pytest.approx(16)
    assert [stop.halt for stop in plan.stops] == [True, False, False, False, True]


def test_returns_halt_and_the_cost_by_time_is_that_of_the_curves():
    points = stops_on(GRID, passable(GRID, 0.5), 20)
    mission = passing(points, objective="time", max_trip_cost=90)
    plan = Planner(GRID, 0.2, **ROBOT).plan(mission)
    returns = [stop for stop in plan.stops if stop.waypoint < 0]
    assert len(returns) > 1 and all(stop.halt for stop in returns)
    assert not all(stop.halt for stop in plan.stops)
    assert plan.cost == pytest.approx(plan.duration) == sum(leg.cost for leg in plan.legs)
