"""Chargers, loads, shipments and groups on a cost matrix, alone and in every mix."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from mission_oracles import Case, check_route, optimum, random_case
from scenes import ENDS, distances, random_costs, refused

from achci_planner import Deadline, load_instance, solve
from achci_planner.support.options import TourOptions
from achci_planner.tour import exact
from achci_planner.tour.constraints import Constraints, Parcel
from achci_planner.tour.reach import linked_chargers
from achci_planner.tour.solver import find_tour

KINDS = ("range", "chargers", "charge", "loads", "groups", "rules", "shipments")
MIXES = [
    mix
    for size in range(1, len(KINDS) + 1)
    for mix in combinations(KINDS, size)
    if "range" in mix or not {"chargers", "charge"} & set(mix)
]


def planned(case, **options):
    """`solve` has no chargers or shipments, so those cases go in where `Planner.plan` does."""
    options |= {"end": case.end, "max_trip_cost": case.limit, "capacity": case.capacity}
    if not (case.chargers or case.shipments or case.keep_order) and case.charge is None:
        tour = solve(
            case.costs, precedences=case.rules, groups=case.groups, loads=case.loads, **options
        )
    else:
        chargers = range(case.count, len(case.costs))
        nodes = [*range(case.count), *linked_chargers(case.costs, 0, chargers, case.limit or 0)]
        loads = case.loads + [0] * case.chargers if case.loads else ()
        more = {
            "shipments": [Parcel(*each) for each in case.shipments],
            "keep_order": case.keep_order,
        }
        constraints = Constraints(case.groups, loads, chargers, case.charge, **more).among(nodes)
        costs, never = case.costs[np.ix_(nodes, nodes)], Deadline(np.inf)
        tour = find_tour(costs, 0, case.rules, TourOptions(**options), never, constraints)
        tour = replace(tour, route=[nodes[node] for node in tour.route])
    assert tour.cost == pytest.approx(check_route(case, tour.route))
    assert tour.order == [0, *(node for node in tour.route if 0 < node < case.count)]
    assert tour.cost <= tour.achci_cost
    return tour


def case_of(seed, mix, end, sizes):
    rng = np.random.default_rng([seed, MIXES.index(mix), ENDS.index(end)])
    chargers = int(rng.integers(1, 6)) if "chargers" in mix else 0
    size = int(rng.integers(*sizes)) + chargers
    costs = random_costs(rng, size, rng.integers(2))
    if seed % 4 == 2:  # not metric
        costs *= rng.uniform(0.5, 1.5, costs.shape)
    if seed % 4 == 3:  # several in one place
        twice = rng.integers(size, size=size)
        costs = costs[np.ix_(twice, twice)]
    return random_case(rng, costs, end, chargers, mix)


@pytest.mark.parametrize("end", ENDS)
def test_small_cases_are_optimal(end):
    for mix in MIXES:
        for seed in range(4):
            case = case_of(seed, mix, end, (4, 8))
            # No effort, so that a local search cannot stand in for the exact method.
            assert planned(case, effort=0).cost == pytest.approx(optimum(case)), (mix, seed)


@pytest.mark.parametrize("end", ENDS)
def test_every_rule_holds_on_larger_cases(end):
    for mix in MIXES:
        for seed in range(4):
            planned(case_of(seed, mix, end, (14, 70)), effort=0.02, improve=seed != 1)


def test_the_search_alone_comes_near_the_optimum(monkeypatch):
    cases = [case_of(0, mix, ENDS[i % 3], (11, 14)) for i, mix in enumerate(MIXES)]
    best = [planned(case).cost for case in cases]
    monkeypatch.setattr(exact, "MAX_WORK", -1)
    ratios = np.divide([planned(case, effort=0.3).cost for case in cases], best)
    assert ratios.min() >= 1 - 1e-6
    assert ratios.mean() <= 1.01


def test_hops_from_charger_to_charger():
    tour = planned(Case(distances([0, 5, 23, 9, 19, 38]), limit=10, chargers=3))
    assert tour.cost == 46
    assert [node for node in tour.route if node > 2] == [3, 4, 4, 3]


def test_a_charger_on_the_way_is_passed_unless_it_is_needed():
    for stops in (np.array([7.3]), np.linspace(0.1, 7.3, 30)):
        case = Case(distances([0, *stops, 1.1, 2.9, 5.3]), limit=15, chargers=3)
        assert max(planned(case).route) < case.count


@pytest.mark.parametrize("end", ENDS)
def test_a_kept_order_gets_its_best_calls(end):
    for mix in (each for each in MIXES if not {"rules", "shipments"} & set(each)):
        for seed in range(2):
            case = replace(case_of(seed, mix, end, (4, 25)), keep_order=True)
            assert planned(case).cost == pytest.approx(optimum(case)), (mix, seed)


def test_twelve_stops_with_shipments_are_optimal():
    shipments = [(node, node + 1, 1) for node in range(1, 13, 2)]
    for seed, room in enumerate([1, 2, 3, 4]):
        costs = random_costs(np.random.default_rng(seed), 13, seed % 2)
        case = Case(costs, shipments=shipments, capacity=room)
        assert planned(case, effort=0).cost == pytest.approx(optimum(case))


def test_the_robot_charges_first_if_it_has_to_charge_anyway():
    costs = distances([0, 1, 4])
    assert planned(Case(costs, limit=10, charge=8)).route.count(0) == 2
    tour = planned(Case(costs, limit=10, charge=2.5))
    assert (tour.route[:2], tour.cost) == ([0, 0], 8)


@pytest.mark.parametrize("kind", [float, np.float32])
def test_loads_that_just_fill_the_robot_take_one_trip(kind):
    loads = np.array([9, 0.1, 0.1, 0.1], kind)
    assert solve(distances(range(4)), loads=loads, capacity=0.3).cost == 6
    assert solve(distances(range(4)), loads=loads, capacity=0.29999).cost == 8


def test_a_public_instance_with_loads(data):
    instance = load_instance(data / "cvrp" / "X-n110-k13.vrp")
    tour = planned(Case(instance.costs, loads=instance.loads, capacity=instance.capacity))
    assert 14971 <= tour.cost <= 14971 * 1.02


def test_a_start_or_an_end_is_the_choice_of_its_group():
    tour = solve(distances([1, 2, 0, 3, 4, 9]), 2, "last", groups=[[0, 2], [3, 5]])
    assert tour.route == [2, 1, 4, 5]


def test_a_member_that_cannot_be_served_is_not_chosen():
    costs = distances([0, 1, 2, 3, 50])
    rules = {"loads": [0, 9, 1, 1, 1], "capacity": 5, "max_trip_cost": 10}
    tour = solve(costs, precedences=[(4, 1)], groups=[[1, 2], [4, 3]], **rules)
    assert tour.route == [0, 3, 2, 0]
    with refused("NO_TOUR", "node 1 has a load of 9"):
        solve(costs, groups=[[1, 4]], **rules)


def test_a_group_gets_round_a_forbidden_arc():
    costs = distances(range(4))
    costs[:, 1] = np.inf
    assert sorted(solve(costs, groups=[[1, 3]]).order) == [0, 2, 3]


@pytest.mark.parametrize(
    ("code", "arguments", "cause"),
    [
        ("INVALID_INPUT", {"loads": [0, 1, -1, 1, 1]}, "load of waypoint 2 is -1"),
        ("INVALID_INPUT", {"loads": [0, np.nan, 1, 1, 1]}, "load of waypoint 1 is nan"),
        ("INVALID_INPUT", {"loads": [1, 1]}, "2 loads for 5"),
        ("INVALID_INPUT", {"capacity": 0}, "capacity is 0"),
        ("INVALID_INPUT", {"groups": [[1, 2], [3, 2]]}, "2 is in groups 0 and 1"),
        ("INVALID_INPUT", {"groups": [[1, 1]]}, "twice in group 0"),
        ("INVALID_INPUT", {"groups": [[1, 2], []]}, "group 1 is empty"),
        ("INVALID_INPUT", {"groups": [[1, 5]]}, "group 0: a member is 5"),
        ("INVALID_INPUT", {"groups": [1, 2]}, "group 0 is 1"),
        ("INVALID_INPUT", {"groups": [[0, 4]], "end": "last"}, "both the start"),
        ("INVALID_PRECEDENCE", {"groups": [[1, 2]], "precedences": [(1, 2)]}, "one group"),
        (
            "INVALID_PRECEDENCE",
            {"groups": [[1, 2]], "precedences": [(1, 3), (3, 2)]},
            "the group of 1 -> 3 -> the group of 1",
        ),
    ],
)
def test_bad_rules_are_refused(code, arguments, cause):
    with refused(code, cause):
        solve(distances(range(5)), **arguments)


def test_loads_without_a_capacity_get_a_warning(caplog):
    solve(distances(range(3)), loads=[0, 1, 1])
    assert "no capacity" in caplog.text
