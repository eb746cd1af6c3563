"""Chargers, loads and groups in `Planner.plan`."""

import contextlib

import numpy as np
import pytest
from mission_oracles import check_route, optimum, random_case
from oracles import Site
from scenes import ENDS, box, drawn, open_floor, refused

from achci_planner import GridMap, Planner, PlanningError

LINE = Planner(GridMap(np.zeros((1, 40)), 1.0, (-0.5, -0.5, 0)))
ROOMS = Planner(drawn("......#.. ......#.. ......#.."), snap_distance=0)
HERE, NEAR, FAR = (0.5, 0.5), (2.5, 0.5), (5.5, 0.5)
WALL, WALLED_IN, OFF_MAP = (6.5, 0.5), (8.5, 0.5), (50, 0)


def on_line(*places):
    return [(x, 0) for x in places]


def codes(plan):
    return [status.code.name for status in plan.statuses]


def test_hops_from_charger_to_charger():
    chargers = [(9, 0, 1.5), *on_line(19, 38)]
    plan = LINE.plan(on_line(5, 23), (0, 0), max_trip_cost=10, chargers=chargers)
    calls = [stop for stop in plan.stops if stop.waypoint < 0]
    assert (plan.cost, plan.length, len(plan.statuses)) == (46, 46, 2)
    assert [stop.charger for stop in calls] == [0, 1, 1, 0, -1]
    assert [stop.pose[0] for stop in calls] == [9, 19, 19, 9, 0]
    assert calls[0].pose[2] == 1.5
    assert [each.split(" is ")[0] for each in plan.warnings] == ["charger 2 at (38, 0)"]


@pytest.mark.parametrize("end", ENDS)
def test_all_rules_with_zones(end):
    grid = open_floor()
    zones = [box(-6.5, -3.5, 6.5, 0.5, one_way=0.0), box(-2.5, 2.5, 5.5, 7.5, cost_factor=3.0)]
    planner, site = Planner(grid, zones=zones), Site(grid, zones=zones)
    for seed, size in enumerate([9] * 6 + [40] * 3):
        rng = np.random.default_rng(seed)
        points = site.centres[rng.choice(site.free, size, replace=False)]
        kinds = ("range", "charge", "loads", "groups", "rules")
        case = random_case(rng, site.costs(points), end, 3, kinds)
        first = seed % 2  # the start is a waypoint, or a pose of its own
        plan = planner.plan(
            points[first : case.count],
            points[0] if first else None,
            end,
            precedences=np.array(case.rules, dtype=int) - first,
            max_trip_cost=case.limit,
            groups=[np.array(group) - first for group in case.groups],
            loads=case.loads[first:],
            capacity=case.capacity,
            chargers=points[case.count :],
            charge=case.charge,
            effort=0.05,
        )
        route = [0] * first
        for stop in plan.stops:
            call = 0 if stop.charger < 0 else case.count + stop.charger
            route.append(call if stop.waypoint < 0 else stop.waypoint + first)
            assert stop.pose[:2] == pytest.approx(points[route[-1]])
        assert plan.cost == pytest.approx(check_route(case, route))
        assert size > 12 or plan.cost == pytest.approx(optimum(case))
        visited = range(case.count - first)
        assert codes(plan) == ["OK" if i in plan.order else "NOT_CHOSEN" for i in visited]
        site.check_path(plan.path)


def test_a_stop_far_from_every_charger_is_out_of_range():
    plan = LINE.plan(on_line(0, 13, 15), None, "start", True, max_trip_cost=10, chargers=on_line(9))
    assert codes(plan) == ["OK", "OK", "OUT_OF_RANGE"]
    assert "costs 12" in plan.statuses[2].reason


def test_an_empty_robot_charges_first():
    plan = LINE.plan(on_line(4), (0, 0), max_trip_cost=10, charge=0)
    assert [stop.waypoint for stop in plan.stops] == [-1, 0, -1]


@pytest.mark.parametrize(
    ("charger", "cause"),
    [
        (OFF_MAP, "outside the map"),
        (WALL, "in an obstacle"),
        (WALLED_IN, "cannot be reached"),
        ((np.nan, 0), "NaN"),
    ],
)
def test_a_bad_charger(charger, cause):
    rules = {"max_trip_cost": 7, "chargers": [charger, NEAR]}
    with refused("INVALID_INPUT", f"charger 0 .*{cause}"):
        ROOMS.plan([HERE, FAR], **rules)
    plan = ROOMS.plan([HERE, FAR], skip_unreachable=True, **rules)
    assert [stop.charger for stop in plan.stops] == [-1, 1, -1, 1, -1]
    assert cause in plan.warnings[-1]


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"chargers": [NEAR]}, "no range"),
        ({"charge": 3}, "no range"),
        ({"charge": 11, "max_trip_cost": 10}, "charge.* is 11.* at most 10"),
        ({"charge": -1, "max_trip_cost": 10}, "charge is -1"),
        ({"chargers": NEAR, "max_trip_cost": 10}, r"chargers\[0\] is 2.5"),
        ({"loads": [1, -1], "capacity": 1}, r"loads\[1\]"),
        ({"groups": [[0, 1], [1]]}, "overlap"),
    ],
)
def test_bad_rules_are_refused(rules, cause):
    with refused("INVALID_INPUT", cause):
        ROOMS.plan([NEAR, FAR], HERE, **rules)


def test_too_many_chargers():
    with refused("LIMIT_EXCEEDED", "101 chargers"):
        LINE.plan(on_line(1), max_trip_cost=9, chargers=on_line(2) * 101)


def test_a_load_over_the_capacity():
    rules = {"loads": [1, 7, 1], "capacity": 5, "precedences": [(1, 2)]}
    with refused("BAD_WAYPOINTS", "waypoint 1 .* load of 7, over the capacity of 5"):
        LINE.plan(on_line(1, 2, 3), (0, 0), **rules)
    plan = LINE.plan(on_line(1, 2, 3), (0, 0), skip_unreachable=True, **rules)
    assert codes(plan) == ["OK", "OVER_CAPACITY", "PREDECESSOR_SKIPPED"]


def test_a_bad_member_is_no_error_and_its_precedences_stay():
    points = [WALL, WALLED_IN, FAR, NEAR]
    plan = ROOMS.plan(points, HERE, "anywhere", precedences=[(1, 3)], groups=[[0, 1, 2]])
    assert (plan.order, codes(plan)) == ([2, 3], ["NOT_CHOSEN", "NOT_CHOSEN", "OK", "OK"])
    assert "in an obstacle" in plan.statuses[0].reason


def test_a_group_without_a_usable_member():
    points, rules = [WALL, OFF_MAP, FAR, NEAR, HERE], {"groups": [[0, 1], [2, 3]]}
    with refused("BAD_WAYPOINTS", "waypoint 0"):
        ROOMS.plan(points, HERE, **rules)
    plan = ROOMS.plan(points, HERE, skip_unreachable=True, precedences=[(1, 3)], **rules)
    assert codes(plan) == ["BLOCKED", "OUTSIDE_MAP", *["PREDECESSOR_SKIPPED"] * 2, "OK"]


def test_a_start_or_an_end_is_the_choice_of_its_group():
    plan = LINE.plan(on_line(0, 1, 2, 9), end="last", groups=[[1, 0], [2, 3]])
    assert (plan.order, codes(plan)) == ([0, 3], ["OK", "NOT_CHOSEN", "NOT_CHOSEN", "OK"])


def test_members_do_not_outvote_a_stop_beyond_a_one_way():
    zones = [box(5.5, -1, 7.5, 1, one_way=np.pi), box(11.5, -1, 13.5, 1, one_way=0.0)]
    planner = Planner(LINE.grid, zones=zones)
    plan = planner.plan(on_line(1, 2, 3, 20, 30), (10, 0), "anywhere", groups=[[0, 1, 2, 3]])
    assert plan.order == [3, 4]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_odd_arguments():
    odd = [None, True, "", "ab", -1, 0, 0.3, 1e-320, 1e308, 10**400, np.nan, np.inf, np.zeros(())]
    odd += [[each] * 3 for each in odd] + [[[each, 1]] for each in odd] + [[], [[]], {}, {1: 2}]
    rules = {"groups": [[1, 2]], "loads": [1, 1, 1], "capacity": 1, "max_trip_cost": 9}
    rules |= {"chargers": [NEAR], "charge": 5}
    plans = 0
    for name in rules:
        for value in odd:
            with contextlib.suppress(PlanningError):
                plan = ROOMS.plan([(1.5, 1.5), NEAR, FAR], HERE, **rules | {name: value})
                assert sorted(plan.order) == [i for i in range(3) if codes(plan)[i] == "OK"]
                assert 0 in plan.order or name == "groups"
                plans += 1
    assert plans > 20
