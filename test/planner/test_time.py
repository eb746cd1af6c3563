"""Durations and ordering by time, against a simulated robot and brute force."""

from itertools import pairwise, permutations

import numpy as np
import pytest
from oracles import Site as Cells
from oracles import check_plan, keeps
from reference import as_costmap
from scenes import ENDS, box, drawn, open_floor, refused
from workloads import passable, stops_on

from achci_planner import GridMap, Mission, Planner, Status, Waypoint, load_map
from achci_planner.sim.replay import drive_plan
from achci_planner.sim.robot import Robot
from achci_planner.sim.site import Site
from achci_planner.sim.warehouse import Warehouse

SHELVES = Warehouse(3, 2, 20, 5, 12, 14, 0.1)
GRID = SHELVES.grid()
HALF_SPEED_BAND = GridMap([[0, 50, 0]] * 3, 2.5)
FLOORS = {
    "plain": {},
    "one-way": {"zones": SHELVES.one_way_aisles()},
    "slow": {"zones": [box(1, 1, 4, 4, cost_factor=3)], "speed_mask": HALF_SPEED_BAND},
}


def poses_on(grid, count, seed, share_with_yaw=1.0):
    rng = np.random.default_rng(seed)
    points = stops_on(grid, passable(grid, 0.4), count, seed).tolist()
    return [(*p, rng.uniform(-3, 3)) if rng.random() < share_with_yaw else p for p in points]


def driven(planner, plan, waits=None):
    floor = planner.floor
    site = Site(floor.grid, floor.options, floor.zones, speed_mask=floor.speed_mask)
    waits = [0] * len(plan.statuses) if waits is None else waits
    mission = Mission([Waypoint(0, 0, wait=each) for each in waits])
    return drive_plan(site, Robot(floor.options.speed, floor.options.turn_rate), plan, mission)


def test_a_tour_worked_by_hand():
    planner = Planner(open_floor(), speed=2, turn_rate=np.pi)
    plan = planner.plan([(0, 0, 0), (4, 0, np.pi / 2), (4, 4)], end="last", waits=[1, 10, 100])
    assert [stop.arrival for stop in plan.stops] == pytest.approx([0, 3.5, 15.5])
    assert (plan.duration, plan.cost) == pytest.approx((115.5, 8))
    by_time = planner.plan([(0, 0, 0), (4, 0, np.pi / 2), (4, 4)], end="last", objective="time")
    assert by_time.cost == by_time.duration == pytest.approx(4.5)


NAV2_LIKE = {"acceleration": 0.6, "turn_acceleration": 2, "approach_time": 2, "steer_angle": 0.8}
NAV2_LIKE |= {"xy_goal_tolerance": 0.25, "yaw_goal_tolerance": 0.2}


def stepped(way, top, acceleration, approach_time, tolerance, step=1e-3):
    """The seconds of a controller that drives as fast as it may, and can still brake."""
    speed = seconds = 0
    while way > tolerance:
        may = way / approach_time if approach_time else np.sqrt(2 * acceleration * way)
        speed = min(speed + acceleration * step, top, may)
        way, seconds = way - speed * step, seconds + step
    return seconds


@pytest.mark.parametrize("way", [0.2, 1.5, 3])
@pytest.mark.parametrize(("approach_time", "tolerance"), [(0, 0), (1.7, 0.1)])
def test_a_drive_and_a_turn_take_as_long_as_step_by_step(way, approach_time, tolerance):
    robot = {"speed": 0.8, "acceleration": 2, "approach_time": approach_time}
    robot |= {"turn_rate": 0.8, "turn_acceleration": 2, "turn_approach_time": approach_time}
    planner = Planner(
        open_floor(), xy_goal_tolerance=tolerance, yaw_goal_tolerance=tolerance, **robot
    )
    expected = pytest.approx(
        stepped(way, 0.8, 2, approach_time, tolerance), abs=0.25 if tolerance else 0.03
    )
    assert planner.plan([(0, 0, 0), (way, 0, 0)], end="last").duration == expected
    assert planner.plan([(0, 0, 0), (0, 0, way)], end="last").duration == expected


@pytest.mark.parametrize("turn_approach_time", [0, 1.7])
def test_the_quickest_tour_and_the_range_allow_for_halts(turn_approach_time):
    planner = Planner(GRID, 0.2, turn_approach_time=turn_approach_time, **NAV2_LIKE)
    poses = poses_on(GRID, 5, 1)
    least = min(
        planner.plan([poses[0], *others], precedences=list(pairwise(range(1, 5)))).duration
        for others in permutations(poses[1:])
    )
    plan = planner.plan(poses, objective="time")
    assert (plan.cost, plan.duration) == pytest.approx((least, least))
    plan = planner.plan(poses_on(GRID, 25, 2, 0.5) * 2, objective="time", max_trip_cost=90)
    ends = [0, *(stop.arrival for stop in plan.stops if stop.waypoint < 0)]
    assert len(ends) > 3 and np.diff(ends).max() <= 90 + 1e-4


def test_stops_at_one_place_turn_the_robot_only_to_their_yaws_and_each_turn_is_timed():
    planner = Planner(open_floor(), speed=1, turn_rate=1)
    for seed in range(60):
        rng = np.random.default_rng(seed)
        places = rng.integers(2, size=(6, 2)).tolist()
        poses = [(*place, rng.uniform(-3, 3))[: rng.integers(2, 4)] for place in places]
        plan = planner.plan(poses, end="last", precedences=list(pairwise(range(6))))
        for (before, stop), pose in zip(pairwise(plan.stops), poses[1:], strict=True):
            if len(pose) == 2 and before.pose[:2] == stop.pose[:2]:
                assert (stop.pose, stop.arrival) == (before.pose, before.arrival)
        yaws = [plan.path[0, 2]]
        for (x0, y0, _), (x1, y1, yaw) in pairwise(plan.path):
            yaws += [np.arctan2(y1 - y0, x1 - x0)] * int((x0, y0) != (x1, y1)) + [yaw]
        turning = np.abs(np.diff(np.unwrap(yaws))).sum()
        assert plan.duration == pytest.approx(plan.length + turning)


@pytest.mark.parametrize("objective", ["distance", "time"])
@pytest.mark.parametrize("name", FLOORS)
def test_duration_is_that_of_the_simulated_robot(name, objective):
    planner = Planner(GRID, 0.2, speed=0.8, turn_rate=0.7, **FLOORS[name])
    for seed in range(6):
        poses, waits = poses_on(GRID, 5 + 6 * seed, seed, 0.7), [seed] * (5 + 6 * seed)
        plan = planner.plan(poses, end=ENDS[seed % 3], waits=waits, objective=objective)
        check_plan(plan, poses, 0.1)
        Cells(GRID, 0.2, **FLOORS[name]).check_path(plan.path)
        assert plan.duration == pytest.approx(driven(planner, plan, waits).duration, rel=0.003)
        if objective == "time":
            assert plan.cost == pytest.approx(plan.duration - sum(waits))
            shortest = planner.plan(poses, end=ENDS[seed % 3], waits=waits)
            assert plan.duration <= shortest.duration + 1e-9


@pytest.mark.parametrize("name", FLOORS)
def test_small_tours_are_the_quickest_of_all_that_are_driven(name):
    planner = Planner(GRID, 0.2, speed=1, **FLOORS[name])
    for seed, end in enumerate(ENDS):
        poses, rules = poses_on(GRID, 7, seed), [(3, 1)] * (seed % 2)
        seconds = {
            (a, b): driven(
                planner, planner.plan([poses[a], poses[b]], end="last", objective="time")
            ).duration
            for a, b in permutations(range(7), 2)
        }
        routes = ([0, *order, *[0] * (end == "start")] for order in permutations(range(1, 7)))
        least = min(
            sum(map(seconds.get, pairwise(route)))
            for route in routes
            if keeps(route, rules) and (end != "last" or route[-1] == 6)
        )
        plan = planner.plan(poses, end=end, precedences=rules, objective="time")
        assert plan.cost == pytest.approx(least, rel=0.002)


@pytest.mark.parametrize("share_with_yaw", [0, 0.5, 1])
def test_no_trip_takes_more_seconds_than_the_range(share_with_yaw):
    for seed in range(6):
        planner = Planner(GRID, 0.2, speed=1, **list(FLOORS.values())[seed % 2])
        poses = poses_on(GRID, 10 + 7 * seed, seed, share_with_yaw)
        rules = {"precedences": [(4, 2)], "end": ENDS[seed % 3], "max_trip_cost": 50}
        if seed > 2:
            rules |= {"chargers": poses_on(GRID, 2, 99), "charge": 40, "groups": [[5, 6, 7]]}
            rules |= {"loads": [1] * len(poses), "capacity": 12}
        plan = planner.plan(poses, objective="time", **rules)
        assert len(plan.order) == len(poses) - 2 * (seed > 2)
        ends = [0, *(stop.arrival for stop in plan.stops if stop.waypoint < 0), plan.duration]
        assert len(ends) > 2 + (seed > 1) and np.diff(ends).max() <= 50 + 1e-4
        assert ends[1] <= rules.get("charge", 50) + 1e-4
        assert plan.cost == pytest.approx(driven(planner, plan).duration) and keeps(
            plan.order, [(4, 2)]
        )
        assert plan.cost <= plan.achci_cost


def test_the_range_is_seconds_when_a_stop_is_refused():
    planner, poses = Planner(open_floor(), speed=0.5), [(0, 0, 0), (2, 0, 0), (5, 0, 0)]
    plan = planner.plan(poses, objective="time", max_trip_cost=15, skip_unreachable=True)
    assert (plan.order, plan.statuses[2].code) == ([0, 1], Status.OUT_OF_RANGE)
    assert plan.cost == pytest.approx(8 + 2 * np.pi)


@pytest.mark.parametrize("poses", [[(1, 1)], [(1, 1, 0), (1, 1, 2), (1, 1)], [(1, 1, 1)] * 20])
@pytest.mark.parametrize("end", ENDS)
def test_stops_in_one_place(poses, end):
    plan = Planner(open_floor()).plan(poses, end=end, objective="time")
    assert (sorted(plan.order), plan.length) == (list(range(len(poses))), 0)
    assert plan.cost == pytest.approx(plan.duration)


def test_headings_make_it_pay_also_on_a_costmap():
    for grid, kind in [(GRID, "map"), (as_costmap(GRID), "costmap")]:
        planner, poses = Planner(grid, 0.22, kind, speed=1), poses_on(GRID, 60, 0)
        assert planner.plan(poses, objective="time").duration < 0.9 * planner.plan(poses).duration


@pytest.mark.parametrize(
    ("value", "meaning", "seconds"),
    [
        (75, {}, 80),
        (100, {}, 20),  # a limit of 0 is none, as is a value of 0
        (0, {"speed_mask_base": 10}, 20),
        (-1, {"speed_mask_base": 10}, 20),
        (10, {"speed_mask_type": "m/s", "speed_mask_base": 0, "speed_mask_multiplier": 0.02}, 50),
        (90, {"speed_mask_type": "m/s", "speed_mask_base": 0, "speed_mask_multiplier": 0.02}, 20),
    ],
)
def test_what_a_speed_masks_values_mean(value, meaning, seconds):
    planner = Planner(drawn("." * 11), speed_mask=GridMap([[value]], 20), **meaning)
    plan = planner.plan([(0.5, 0.5), (10.5, 0.5)], end="last")
    assert (plan.cost, plan.duration) == pytest.approx((10, seconds))
    assert bool(plan.warnings) == (seconds == 20)


def test_only_the_time_objective_goes_round_a_speed_limit():
    planner = Planner(open_floor(), speed_mask=GridMap([[90]], 5, (-2.5, -2.5)))
    shortest, quickest = (
        planner.plan([(-8, 0), (8, 0)], end="last", objective=each) for each in ("distance", "time")
    )
    assert (shortest.length, shortest.duration) == pytest.approx((16, 2 * (11 + 50)))
    assert quickest.length > 17 and quickest.duration < 40


@pytest.mark.parametrize("name", ["depot", "warehouse"])
def test_nav2s_maps_with_their_speed_masks(data, name):
    grid, mask = (load_map(data / "nav2" / f"{name}{each}.yaml") for each in ("", "_speed"))
    planner, poses = Planner(grid, 0.22, speed_mask=mask), poses_on(grid, 20, 0)
    plans = [planner.plan(poses, objective=each) for each in ("time", "distance")]
    for plan in plans:
        assert plan.duration == pytest.approx(driven(planner, plan).duration, rel=0.003)
    assert plans[0].duration < plans[1].duration
    assert plans[1].duration > Planner(grid, 0.22).plan(poses).duration + 1


@pytest.mark.parametrize("value", [0, -1, np.nan])
@pytest.mark.parametrize("name", ["speed", "turn_rate"])
def test_bad_speeds_are_named(name, value):
    with refused("INVALID_INPUT", f"{name} is"):
        Planner(open_floor(), **{name: value})


@pytest.mark.parametrize(
    "options",
    [
        {"waits": [1]},
        {"waits": [0, -1]},
        {"waits": [0, np.nan]},
        {"waits": 5},
        {"names": "ab"},
        {"names": ["a", 1]},
        {"objective": "speed"},
    ],
)
def test_bad_details_are_named(options):
    with refused("INVALID_INPUT", next(iter(options))):
        Planner(open_floor()).plan([(0, 0), (1, 1)], **options)
