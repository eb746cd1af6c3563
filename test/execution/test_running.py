"""The decisions of a running tour, with the real planner and a robot on paper."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from oracles import Site
from paper_robot import PaperRobot, Place
from scenes import ENDS, box, drawn, open_floor, random_rules

from achci_planner import Mission
from achci_planner.execution.endings import Outcome, TourCode, TourError
from achci_planner.execution.itinerary import Itinerary
from achci_planner.execution.names import named
from achci_planner.execution.progress import ProgressFile
from achci_planner.execution.run import Policy, TourRun
from achci_planner.execution.subsets import joined, only
from achci_planner.execution.world import LegFailed, Paused


class Killed(BaseException):
    pass


def places(**poses):
    return tuple(Place(pose, name=name, task="look") for name, pose in poses.items())


def begin(job, robot, laps=1):
    return TourRun(
        Itinerary.begin(replace(job, start="robot"), laps), robot, Policy(), lambda _: None
    )


def outcomes(job, robot, laps=1):
    run = begin(job, robot, laps)
    run.run()
    return [record.outcome for record in run.tour.records]


def random_job(rng, spots):
    count = int(rng.integers(3, 7))
    stops = [Place(spots.pop(), name=str(i), task="look", load=rng.random()) for i in range(count)]
    job = Mission(tuple(stops), precedences=tuple(random_rules(rng, count, 2)) if count > 3 else ())
    if rng.random() < 0.4:  # a second place for stop 1
        stops[1] = replace(stops[1], group="1")
        stops.insert(-1, Place(spots.pop(), name="other", task="look", group="1"))
    job = replace(job, waypoints=tuple(stops), end=rng.choice(ENDS))
    laps = int(rng.integers(1, 3))
    job = replace(job, start=["robot", "robot", None][rng.integers(3)])
    if rng.random() < 0.5:
        to_a_corner_and_back = 15.0 if job.start == "robot" else 29.0
        job = replace(job, max_trip_cost=to_a_corner_and_back, chargers=(Place(spots.pop()),))
    if rng.random() < 0.3:
        job = replace(job, capacity=1.5)
    return job, laps


@pytest.mark.parametrize("seed", range(15))
def test_whatever_happens_each_stop_ends_once_in_each_lap(tmp_path, seed):
    rng = np.random.default_rng(seed)
    spots = [(float(x), float(y)) for x in range(-5, 6) for y in range(-5, 6) if x or y]
    rng.shuffle(spots)
    (job, laps), robot, file = (
        random_job(rng, spots),
        PaperRobot(),
        ProgressFile(tmp_path / "tour.json"),
    )
    dead_end = job.waypoints[rng.integers(1, 3)].pose if rng.random() < 0.4 else None
    tasks, added, endings = [], [], {}
    home = (0, 0) if job.start == "robot" else job.waypoints[0].pose
    robot.chargers = [home, *(place.pose for place in job.chargers)]

    def trouble(what, place):
        chance = rng.random()
        if chance < 0.08:
            raise Killed
        if chance < 0.14 and len(added) < 3:
            added.append(Place(spots.pop(), name=f"new {len(added)}", task="look"))
            run.add(Mission((added[-1],)), every_lap=False)
        if what == "drive" and (place == dead_end or 0.14 < chance < 0.26):
            raise LegFailed("stuck")
        if what == "drive" and 0.26 < chance < 0.36:
            raise Paused
        if what == "task":
            tasks.append((run.tour.lap, place.name, chance < 0.9))
            return "" if chance < 0.9 else "dropped it"

    def save(tour):
        file.save(tour)
        for place, record in zip(tour.mission.waypoints, tour.records, strict=True):
            key = (tour.lap if record.every_lap else 0, place.name)
            if record.outcome != Outcome.OPEN or key in endings:
                assert endings.setdefault(key, record.outcome) == record.outcome

    robot.trouble, tour = trouble, Itinerary.begin(job, laps)
    while not tour.finished:
        run = TourRun(tour, robot, Policy(), save)
        try:
            run.run()
        except (Killed, TourError) as error:
            assert getattr(error, "code", TourCode.DRIVING_FAILED) == TourCode.DRIVING_FAILED
        tour = file.load()

    assert tour.mission.waypoints == (*job.waypoints, *added)
    assert not {Outcome.OPEN, Outcome.REFUSED} & set(endings.values())
    assert len(endings) == laps * len(job.waypoints) + len(added)
    # The robot's own account: each task once, and just those that the tour knows of.
    done = [((0 if "new" in name else lap, name), worked) for lap, name, worked in tasks]
    assert max(Counter(key for key, _ in done).values(), default=1) == 1
    known = {Outcome.DONE: True, Outcome.TASK_FAILED: False}
    assert dict(done) == {key: known[end] for key, end in endings.items() if end in known}
    for place, record in zip(tour.mission.waypoints, tour.records, strict=True):
        mine = [end for (_, name), end in endings.items() if name == place.name]
        assert record.laps_done == mine.count(Outcome.DONE)
        assert record.laps_missed == sum(end.is_miss for end in mine)
    for lap in range(1, laps + 1):
        order = [(name.replace("other", "1"), worked) for at, name, worked in tasks if at == lap]
        assert len(dict(order)) == len(order), "two of a group were visited"
        for before, after in job.precedences:
            if str(after) in dict(order):
                assert (str(before), True) in order[: list(dict(order)).index(str(after))]
    if job.end == "start":
        assert robot.at == home
    if job.max_trip_cost and job.start == "robot":
        assert max(robot.trips) <= job.max_trip_cost


def test_a_stop_is_tried_again_after_the_others_and_its_followers_wait_for_it():
    job = Mission(places(a=(2, 0), b=(4, 0), c=(6, 0)), precedences=((0, 1),), end="anywhere")
    robot, failures = PaperRobot(), [LegFailed("stuck")] * 2

    def trouble(what, place):
        if what == "drive" and place == (2, 0) and failures:
            raise failures.pop()

    robot.trouble = trouble
    assert outcomes(job, robot) == [Outcome.DONE] * 3
    assert robot.did("task") == ["c", "a", "b"]
    robot, failures = PaperRobot(), [LegFailed("stuck")] * 3
    robot.trouble = trouble
    assert outcomes(job, robot) == [Outcome.NOT_REACHED, Outcome.HELD_BACK, Outcome.DONE]


def added_on_the_way(job, robot, new):
    run = begin(job, robot)

    def trouble(what, place):
        if what == "task" and place.name == "first":
            run.add(Mission((Place(new, name="new", task="look"),)), every_lap=False)

    robot.trouble = trouble
    run.run()
    return robot.did("task")[1:]


def test_an_added_stop_leaves_the_running_order_as_it_is():
    """Planned afresh, this tour would run the other way round, for a saving of 3%."""
    stops = places(first=(4, 5), a=(4, 9), b=(9, 3), c=(6, 3), d=(5, 3), dock=(0, 0))
    job = Mission(stops, precedences=tuple((0, later) for later in range(1, 5)), end="last")
    assert added_on_the_way(job, PaperRobot((4, 5)), (9, 9))[:2] == ["a", "new"]
    order = added_on_the_way(job, PaperRobot((4, 5)), (1, 6))
    assert [name for name in order if name != "new"] == ["a", "b", "c", "d", "dock"]
    fresh = PaperRobot((4, 5))
    outcomes(replace(job, waypoints=(*stops[:5], *places(new=(1, 6)), stops[5])), fresh)
    assert fresh.did("task")[1:] == ["d", "c", "b", "a", "new", "dock"]


def test_a_new_order_is_taken_if_it_saves_over_a_tenth():
    job = Mission(
        places(first=(0, 0), a=(-3, 0), b=(4, 0)), precedences=((0, 1), (0, 2)), end="anywhere"
    )
    assert added_on_the_way(job, PaperRobot(), (-4, 0)) == ["a", "new", "b"]  # 12 either way
    assert added_on_the_way(job, PaperRobot(), (-10, 0)) == ["b", "a", "new"]  # 18, not 24


@pytest.mark.parametrize("docks", [False, True])
@pytest.mark.parametrize("thirst", [1, 1.8])
def test_the_battery_never_runs_out(thirst, docks):
    ring = {str(i): (round(5 * math.cos(i)), round(5 * math.sin(i))) for i in range(6)}
    job = Mission(places(**ring), max_trip_cost=40, chargers=(Place((0, 7)),))
    robot = PaperRobot(drain=thirst / 40, docks=docks)
    robot.chargers, robot.level = [(0, 0), (0, 7)], 0.6
    assert outcomes(job, robot, 2) == [Outcome.DONE] * 6
    assert Counter(robot.did("task")) == dict.fromkeys(ring, 2)
    assert 0.05 < robot.lowest < 0.35
    assert bool(robot.did("dock")) == docks


def test_a_charger_that_does_not_charge_is_an_error():
    robot = PaperRobot(drain=1 / 12)
    robot.chargers = []
    with pytest.raises(TourError, match="has not risen from 33%"):
        outcomes(Mission(places(a=(4, 0), b=(-4, 0)), max_trip_cost=12), robot)


@pytest.mark.parametrize("rules", [{"charge": 5}, {"charge": 50, "max_trip_cost": 20}])
def test_a_charge_that_fits_no_range_is_refused(rules):
    with pytest.raises(TourError, match="charge"):
        outcomes(Mission(places(a=(1, 0)), **rules), PaperRobot())


def test_the_capacity_holds_when_the_rest_is_planned_again():
    stops = tuple(Place((x, 0), name=str(x), task="pick", load=1) for x in (3, 4, 5, 6))
    robot, failures = PaperRobot(), [LegFailed("stuck")]

    def trouble(what, place):
        if what == "drive" and len(robot.did("task")) == 1 and failures:
            raise failures.pop()

    robot.trouble = trouble
    assert outcomes(Mission(stops, capacity=2), robot) == [Outcome.DONE] * 4
    returns = [at for at, place in enumerate(robot.did("at")) if place == (0, 0)]
    assert max(b - a - 1 for a, b in pairwise([-1, *returns])) == 2


AISLES = drawn(
    """
    ............
    ..########..
    ............
    ..########..
    ............
    """,
    origin=(-0.5, -0.5, 0),
)


def aisles(*solid):
    cells = np.zeros(AISLES.occupancy.shape, dtype=bool)
    for x, y in solid:
        cells[y, x] = True
    return PaperRobot((0, 2), AISLES, cells)


def test_it_gets_round_a_box_and_keeps_the_one_way_rules():
    zones = (box(1.5, 1.5, 9.5, 2.5, one_way=0.0), box(1.5, 3.5, 9.5, 4.5, one_way=math.pi))
    robot = aisles((3, 2))
    assert outcomes(Mission(places(far=(11, 3)), zones=zones), robot) == [Outcome.DONE]
    assert robot.at == (0, 2)
    assert min(math.dist(point, (3, 2)) for point in robot.trace) > 0.5
    Site(AISLES, zones=zones).check_path(np.array(robot.trace))


def test_a_known_detour_counts_against_the_battery():
    robot = aisles((5, 2), (5, 4))
    robot.seen[:], robot.drain, robot.level = robot.solid, 1 / 40, 0.67  # 22.8 over the reserve
    assert outcomes(Mission(places(far=(11, 2)), max_trip_cost=40), robot) == [Outcome.DONE]
    assert robot.did("at")[0] == (0, 2)  # 22 straight there and back, but 26 round the boxes
    assert robot.lowest > 0.1


def test_a_robot_that_is_shut_in_waits_and_blames_no_stop():
    zone = box(1.5, 1.5, 9.5, 2.5, one_way=0.0)
    job = Mission(places(far=(11, 2)), zones=(zone,))
    run = begin(job, robot := aisles((8, 2)))
    with pytest.raises(TourError, match="no way out for 120 s"):
        run.run()
    assert (run.tour.records[0].failures, robot.at[1]) == (0, 2)
    robot.solid[:] = False
    TourRun(run.tour, robot, Policy(), lambda _: None).run()
    assert robot.did("task") == ["far"]


def test_it_goes_to_look_at_an_old_mark_that_blocks_every_way():
    grid = drawn("....#.......  ....######## ............ ....########", origin=(-0.5, -0.5, 0))
    robot = PaperRobot((0, 1), grid, np.zeros(grid.occupancy.shape, dtype=bool))
    robot.seen[1, 9] = True
    assert outcomes(Mission(places(end=(11, 1))), robot) == [Outcome.DONE]
    robot = PaperRobot((0, 1), grid, robot.seen.copy())
    robot.solid[1, 9] = True
    assert outcomes(Mission(places(end=(11, 1))), robot) == [Outcome.NOT_REACHED]
    assert robot.at == (0, 1)


def test_a_patrol_that_reaches_nothing_ends():
    robot = PaperRobot(grid=open_floor())

    def trouble(what, place):
        if what == "drive" and place == (3, 0):
            raise LegFailed("stuck")

    robot.trouble = trouble
    with pytest.raises(TourError, match="a whole lap reached no stop"):
        outcomes(Mission(places(a=(3, 0))), robot, laps=0)


def test_names():
    site = Mission(
        places(dock=(0, 0), Pump_1=(1, 0), pump_2=(2, 0), tank=(3, 0), b=(4, 0)),
        precedences=((3, 1),),
    )
    assert named(site, ["Pump_1", "tank"]).precedences == ((1, 0),)
    with pytest.raises(TourError, match="'pump1'; the nearest are 'Pump_1', 'pump_2'"):
        named(site, ["tank", "pump1"])
    with pytest.raises(TourError, match="named twice"):
        named(site, ["tank", "tank"])
    with pytest.raises(TourError, match="2 places are named 'b'"):
        named(joined(site, only(site, [4])), ["b"])
