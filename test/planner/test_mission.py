"""The record of what is asked, and the legs of what comes back."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from oracles import Site
from scenes import box, drawn, open_floor, refused

from achci_planner import Mission, Planner, Status, Waypoint

GATE, PUMP = Waypoint(3, 0, name="gate", wait=2), Waypoint(6, 3, 1, name="pump", load=1)


def test_bare_poses_and_names_give_the_same_mission():
    mission = Mission([GATE, PUMP, np.array([1, 2])], precedences=[("pump", 0)], chargers=[(1, 1)])
    same = Mission((GATE, PUMP, Waypoint(1, 2)), precedences=[[1, 0]], chargers=[Waypoint(1, 1)])
    assert (mission, hash(mission)) == (same, hash(same))
    assert replace(mission, capacity=2).precedences == ((1, 0),)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Waypoint(math.nan, 0), "x is nan"),
        (lambda: Waypoint(0, 0, "north"), "yaw is 'north'"),
        (lambda: Waypoint(0, 0, wait=-1), "wait is -1"),
        (lambda: Waypoint(0, 0, group=3), "group is 3"),
        (lambda: Waypoint(0, 0, wait=1, halt=False), "has to halt"),
        (lambda: Mission([(1, 2, 3, 4)]), r"waypoints\[0\]"),
        (lambda: Mission(end="home"), "end is 'home'"),
        (lambda: Mission(start="dock"), "start, if it is no pose"),
        (lambda: Mission(capacity=0), "capacity is 0"),
        (lambda: Mission(chargers=[GATE]), "charger 0 has a wait"),
    ],
)
def test_the_records_check_themselves(make, cause):
    with refused("INVALID_INPUT", cause):
        make()


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ([("gate", "pomp")], "'pomp' in precedence 0 is no waypoint's name"),
        ([("gate", "pump")], r"may mean waypoints \[1, 2\]"),
        ([(0, 1), (1, 0)], "cycle"),
    ],
)
def test_bad_precedences(rules, cause):
    with refused("INVALID_PRECEDENCE", cause):
        Mission([GATE, PUMP, PUMP], precedences=rules)


def test_arguments_add_to_a_mission_but_do_not_repeat_it():
    planner, mission = Planner(open_floor()), Mission([GATE, PUMP], max_trip_cost=30)
    plan = planner.plan(mission, start=(0, 0), effort=2.0)
    as_released = planner.plan([(3, 0), (6, 3, 1)], (0, 0), max_trip_cost=30, waits=[2, 0])
    assert (plan.stops, plan.duration) == (as_released.stops, as_released.duration)
    for twice in ({"max_trip_cost": 30}, {"waits": [1, 1]}):
        with refused("INVALID_INPUT", f"{next(iter(twice))} is given twice"):
            planner.plan(mission, **twice)
    with refused("INVALID_INPUT", "only the nodes know"):
        planner.plan(replace(mission, start="robot"))


def test_a_missions_zones_add_to_the_planners_for_that_plan_only():
    ours, its = box(1.5, -0.5, 2.5, 3.5, keep_out=True), box(1.5, -2.5, 2.5, -0.5, keep_out=True)
    planner, stops = Planner(open_floor(), zones=[ours]), [(0, 0), (4, 0)]
    before = planner.plan(stops).cost
    both = Planner(open_floor(), zones=[ours, its]).plan(stops).cost
    assert planner.plan(Mission(stops, zones=[its])).cost == both > before
    assert planner.plan(stops).cost == before


@pytest.mark.parametrize("seed", range(8))
def test_legs_have_their_own_costs_and_add_up(seed):
    rng, zones = np.random.default_rng(seed), [box(-3.5, -9.5, 3.5, 9.5, cost_factor=3)]
    start, *points = rng.integers(-8, 9, (7, 2)).tolist()
    mission = Mission(
        [Waypoint(*point, rng.normal(), wait=3) for point in points],
        start=start if seed % 2 else None,
        objective="time" if seed > 5 else "distance",
        zones=zones,
    )
    plan = Planner(open_floor()).plan(mission)
    poses = [(*start, 0)] * (seed % 2) + [stop.pose for stop in plan.stops]
    for leg, (a, b) in zip(plan.legs, pairwise(poses), strict=True):
        assert leg.path[[0, -1], :2].tolist() == [list(a[:2]), list(b[:2])]
        if mission.objective == "distance":
            true_cost = Site(open_floor(), zones=zones).costs([a[:2], b[:2]])[0, 1]
            assert leg.cost == pytest.approx(true_cost)
    sums = np.sum([(leg.cost, leg.length, leg.duration) for leg in plan.legs], axis=0)
    assert sums == pytest.approx([plan.cost, plan.length, plan.duration - 18])


@pytest.mark.parametrize(
    ("rule", "stop", "cause"),
    [
        ({"keep_out": True}, 4.5, "is in the keep-out zone 'door'"),
        ({"keep_out": True}, 6.5, "because of the keep-out zone 'door'"),
        ({"one_way": math.pi}, 6.5, "cannot be reached .* because of the one-way zone 'door'"),
        ({"one_way": 0.0}, 6.5, "not left for the start, because of the one-way zone 'door'"),
        ({"keep_out": True}, 8.5, "is in an obstacle"),
        ({"keep_out": True}, 9.5, "because of obstacles"),
    ],
)
def test_a_refusal_names_what_is_in_the_way(rule, stop, cause):
    zones = [box(0, 0, 1, 1, keep_out=True, name="corner"), box(4, 0, 5, 1, name="door", **rule)]
    planner = Planner(drawn("........#."), zones=zones)
    with refused("BAD_WAYPOINTS", cause):
        planner.plan([(1.5, 0.5), (2.5, 0.5), (stop, 0.5)])


def test_a_refusal_stays_short():
    with refused("BAD_WAYPOINTS", "and 96 more") as error:
        Planner(open_floor()).plan([(0, 0), *[(99, y) for y in range(100)]])
    assert len(error.value.message) < 250
    assert [each.code for each in error.value.statuses[1:]] == [Status.OUTSIDE_MAP] * 100
