"""Shipments, a kept order, and what is skipped so that no rule breaks."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from mission_oracles import Case, check_route, optimum, random_case
from scenes import ENDS, box, distances, open_floor, refused

from achci_planner import GridMap, Mission, Planner, PlanningError, Shipment, Waypoint
from achci_planner.mission import passing_through

CORRIDOR = GridMap(np.zeros((1, 40)), 1.0, (-0.5, -0.5, 0))
LINE = Planner(CORRIDOR)


def gate(x):
    return box(x - 0.5, -1, x + 0.5, 1, one_way=0.0)


def along(*places, loads=None, **rules):
    """From a start at 0. The corridor ends at 39."""
    loads = loads or [0] * len(places)
    waypoints = [Waypoint(x, 0, load=load) for x, load in zip(places, loads, strict=True)]
    return Mission(waypoints, **{"start": (0, 0)} | rules)


def codes(statuses):
    return [status.code.name for status in statuses]


def test_a_parcel_is_not_unloaded_at_the_start():
    plan = LINE.plan(along(5, 6, 7, 8, shipments=[(0, 1), (2, 3)], capacity=1))
    assert (plan.order, plan.cost, plan.warnings[1:]) == ([0, 1, 2, 3], 16, [])
    crossing = along(5, 7, 6, 8, shipments=[(0, 1), (2, 3)])
    assert [LINE.plan(replace(crossing, capacity=room)).cost for room in (1, 2)] == [18, 16]


def test_a_parcel_on_board_takes_room_until_its_drop_off():
    mission = along(9, 1, 2, shipments=[(None, 0), (1, 2)], capacity=1, end="anywhere")
    assert LINE.plan(mission).order == [0, 1, 2]
    lost = along(99, 1, 2, shipments=mission.shipments, capacity=1, skip_unreachable=True)
    with refused("BAD_WAYPOINTS") as caught:
        LINE.plan(lost)
    assert codes(caught.value.statuses) == ["OUTSIDE_MAP", "OVER_CAPACITY", "OVER_CAPACITY"]
    plan = LINE.plan(replace(lost, capacity=2))
    assert plan.order == [1, 2]
    assert "shipment 0 stays on board" in plan.warnings[-1]


def test_the_robot_halts_for_a_shipment():
    mission = passing_through(along(1, 2, 3, shipments=[(0, 2)]))
    assert [each.halt for each in mission.waypoints] == [True, False, True]


def test_both_ends_are_visited_or_neither():
    mission = along(5, 99, 99, 8, 3, shipments=[(0, 1), (2, 3)])
    with refused("BAD_WAYPOINTS", "^waypoint 1 .* outside the map"):
        LINE.plan(mission)
    statuses = LINE.plan(replace(mission, skip_unreachable=True)).statuses
    outside = ["OUTSIDE_MAP"] * 2
    assert codes(statuses) == ["DROP_OFF_SKIPPED", *outside, "PREDECESSOR_SKIPPED", "OK"]
    with refused("BAD_WAYPOINTS", "starts at a pick-up"):
        LINE.plan(replace(mission, start=None, skip_unreachable=True))


@pytest.mark.parametrize("objective", ["distance", "time"])
def test_many_parcels_for_a_few_benches(objective):
    points = np.random.default_rng(0).uniform(-9, 9, (60, 2))
    shipments = [Shipment(stop, stop - stop % 6) for stop in range(60) if stop % 6]
    mission = Mission(points, start=(0, 0), shipments=shipments, capacity=5, objective=objective)
    order = Planner(open_floor()).plan(mission, effort=0.1).order
    rounds = np.reshape(order, (10, 6))
    assert (rounds // 6 * 6 == rounds[:, -1:]).all()


@pytest.mark.parametrize("objective", ["distance", "time"])
@pytest.mark.parametrize("end", ENDS)
def test_a_kept_order(end, objective):
    places = [*np.random.default_rng(0).integers(40, size=30).tolist(), 0, 7]
    plan = LINE.plan(along(*places, keep_order=True, end=end, objective=objective))
    assert plan.order == list(range(32))
    assert plan.length == np.abs(np.diff([0, *places, *[0] * (end == "start")])).sum()


@pytest.mark.parametrize(
    ("code", "rules", "cause"),
    [
        ("INVALID_INPUT", {"shipments": "ab"}, "must be a list"),
        ("INVALID_INPUT", {"shipments": [(0,)]}, "shipment 0 is"),
        ("INVALID_INPUT", {"shipments": [(0, 1, -1)]}, "load is -1"),
        ("INVALID_INPUT", {"shipments": [(None, 1, 2)], "capacity": 1}, "on board at the start"),
        ("INVALID_PRECEDENCE", {"shipments": [(0, 2)]}, "drop_off of shipment 0 is 2"),
        ("INVALID_PRECEDENCE", {"shipments": [(0, None)]}, "drop_off of shipment 0 is None"),
        ("INVALID_PRECEDENCE", {"shipments": [("bin", 1)]}, "no waypoint's name"),
        ("INVALID_PRECEDENCE", {"shipments": [(1, 1)]}, "picked up and dropped off"),
        ("INVALID_PRECEDENCE", {"shipments": [(0, 1)], "precedences": [(1, 0)]}, "cycle"),
        ("INVALID_PRECEDENCE", {"shipments": [(1, 0)], "end": "last"}, "shipment 0 .* ends at 1"),
        ("INVALID_PRECEDENCE", {"shipments": [(1, 0)], "keep_order": True}, "listed after"),
        ("INVALID_PRECEDENCE", {"shipments": [(None, 0)], "start": None}, "starts at 0"),
        ("BAD_WAYPOINTS", {"shipments": [(0, 1, 2)], "capacity": 1}, "load of 2, over"),
    ],
)
def test_bad_shipments(code, rules, cause):
    with refused(code, cause):
        LINE.plan(along(1, 2, **rules))


def test_the_last_stop_does_not_go_without_its_predecessor():
    mission = along(99, 2, 3, precedences=[(0, 2)], end="last", skip_unreachable=True)
    with refused("BAD_WAYPOINTS", "has to end at the last waypoint") as caught:
        LINE.plan(mission)
    assert codes(caught.value.statuses) == ["OUTSIDE_MAP", "OK", "PREDECESSOR_SKIPPED"]


def test_loads_beyond_a_one_way_cannot_be_unloaded():
    mission = along(2, 6, 8, loads=[1, 2, 2], capacity=3, end="anywhere", zones=[gate(4)])
    with refused("BAD_WAYPOINTS", "waypoint 2 .* no way back to unload"):
        LINE.plan(mission)
    plan = LINE.plan(replace(mission, skip_unreachable=True))
    assert (plan.order, codes(plan.statuses)) == ([0, 1], ["OK", "OK", "OVER_CAPACITY"])


def test_a_group_waits_for_room_beyond_a_one_way():
    places = [Waypoint(2, 0, group="a"), Waypoint(8, 0, group="a"), (6, 0), (9, 0)]
    rules = {"shipments": [(None, 2), (0, 3)], "capacity": 1, "zones": [gate(4)]}
    assert LINE.plan(Mission(places, start=(0, 0), end="anywhere", **rules)).order == [2, 1, 3]


def test_a_member_gives_way_to_a_parcel_that_stays_on_board():
    places = [Waypoint(1, 0, load=2, group="a"), Waypoint(8, 0, load=1, group="a"), (99, 0)]
    rules = {"shipments": [(None, 2)], "capacity": 2, "skip_unreachable": True}
    assert LINE.plan(Mission(places, start=(0, 0), **rules)).order == [1]


def risky_case(rng, end, size):
    """In the corridor, with gates, places off the map, and less room and range than it needs."""
    gates, chargers = [13, 26][: rng.integers(3)], int(rng.integers(3))
    places = rng.choice([x for x in range(1, 40) if x not in (13, 26)], size + chargers)
    places[0], kinds = 0, ["loads", "groups", "rules", "shipments", "range"]
    kinds = [kind for kind in kinds if rng.random() < (0.25 if kind == "range" else 0.6)]
    chargers *= "range" in kinds
    places = places[: size + chargers]
    case = random_case(rng, distances(places), end, chargers, kinds)
    off_map = (rng.random(len(places)) < rng.choice([0, 0.15])) & (places > 0)
    sides = np.searchsorted(gates, places)
    barred = (sides[:, None] > sides) | off_map | off_map[:, None]
    case = replace(case, costs=np.where(barred, np.inf, case.costs), keep_order=rng.random() < 0.2)
    if case.capacity:
        case.capacity = max(case.capacity - rng.integers(3), case.cargo([0]), 1)
    if case.limit:
        case.limit *= rng.choice([0.8, 1])
    return case, np.where(off_map, 99, places).tolist(), [gate(x) for x in gates]


def mission_of(case: Case, places, zones):
    group_of = {member: str(group) for group in case.groups for member in group}
    return Mission(
        [
            Waypoint(x, 0, load=case.load(node), group=group_of.get(node, ""))
            for node, x in enumerate(places[: case.count])
        ],
        end=case.end,
        skip_unreachable=True,
        precedences=case.rules,
        capacity=case.capacity,
        max_trip_cost=case.limit,
        chargers=[(x, 0) for x in places[case.count :]],
        zones=zones,
        keep_order=bool(case.keep_order),
        shipments=case.shipments,
    )


@pytest.mark.parametrize("end", ENDS)
def test_skipping_breaks_no_rule(end, cases=250):
    seen = Counter()
    for seed in range(cases):
        rng = np.random.default_rng([seed, ENDS.index(end)])
        size = int(rng.integers(4, 8) if seed % 5 else rng.integers(15, 30))
        case, places, zones = risky_case(rng, end, size)
        if case.keep_order:  # so that a group has one turn, whichever members are usable
            case.groups, case.rules = [], [tuple(sorted(rule)) for rule in case.rules]
            case.shipments = [
                (*sorted((a, b)), n) if a else (a, b, n) for a, b, n in case.shipments
            ]
        best = optimum(case) if size < 8 else None
        try:
            plan = LINE.plan(mission_of(case, places, zones), effort=0.02)
        except PlanningError as error:
            assert error.code.name in ("BAD_WAYPOINTS", "BAD_START"), (seed, error)
            assert error.statuses[0].refused or (end == "last" and error.statuses[-1].refused), seed
            assert best in (None, np.inf), seed
            continue
        seen.update(codes(plan.statuses))
        route = [
            stop.waypoint
            if stop.waypoint >= 0
            else 0
            if stop.charger < 0
            else case.count + stop.charger
            for stop in plan.stops
        ]
        skipped = [node for node, status in enumerate(plan.statuses) if not status.usable]
        assert sorted(plan.order + skipped) == list(range(case.count))
        assert plan.cost == pytest.approx(check_route(case, route, skipped)), seed
        if best not in (None, np.inf):
            assert not any(status.refused for status in plan.statuses), seed
            assert plan.cost == pytest.approx(best), seed
    assert {"OVER_CAPACITY", "DROP_OFF_SKIPPED", "UNREACHABLE", "NOT_CHOSEN"} <= seen.keys()
