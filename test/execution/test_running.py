"""The order, rules and pace of a running tour, with the real planner and a virtual robot."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from virtual_robot import VirtualRobot
from virtual_world import VirtualWorld, outcomes, places, tasks

from achci_planner import Mission, Waypoint
from achci_planner.execution.endings import Outcome, TourError
from achci_planner.execution.names import named
from achci_planner.execution.states import FROM_ANY_STATE, TRANSITIONS, State
from achci_planner.execution.subsets import joined, only
from achci_planner.mission import passing_through

RING = [(round(6 * math.cos(turn)), round(6 * math.sin(turn))) for turn in np.arange(8) * 0.785]


def test_each_state_is_entered_and_left():
    entered = {state for row in (*TRANSITIONS.values(), FROM_ANY_STATE) for state in row.values()}
    assert entered == set(State) - {State.STOPPING}
    assert set(TRANSITIONS) == set(State) - {State.STOPPING, State.ENDED}


def test_a_stop_is_tried_again_after_the_others_and_its_followers_wait_for_it():
    mission = Mission(places(a=(2, 2), b=(4, 0), c=(6, 0)), precedences=[(0, 1)], end="anywhere")
    world = VirtualWorld(robot := VirtualRobot())
    robot.traps = [(2, 2)]
    world.start(mission)
    world.until(lambda: tasks(robot))
    robot.traps = []
    assert (outcomes(world.finish()), tasks(robot)) == ([Outcome.DONE] * 3, ["c", "a", "b"])
    robot.traps = [(2, 2)]
    assert outcomes(world.finish(mission)) == [Outcome.NOT_REACHED, Outcome.HELD_BACK, Outcome.DONE]


def added_on_the_way(mission, start, new):
    world = VirtualWorld(robot := VirtualRobot(start))
    run = world.start(mission)
    world.until(lambda: run.state == State.WORKING)
    run.add(Mission(places(new=new)), every_lap=False)
    world.finish()
    return tasks(robot)[1:]


def test_an_added_stop_leaves_the_running_order_as_it_is():
    """Planned afresh, this tour would run the other way round, for a saving of 3%."""
    stops = places(first=(4, 5), a=(4, 9), b=(9, 3), c=(6, 3), d=(5, 3), dock=(0, 0))
    mission = Mission(stops, precedences=[(0, later) for later in range(1, 5)], end="last")
    assert added_on_the_way(mission, (4, 5), (9, 9))[:2] == ["a", "new"]
    order = added_on_the_way(mission, (4, 5), (1, 6))
    assert [name for name in order if name != "new"] == ["a", "b", "c", "d", "dock"]
    all_at_once = replace(mission, waypoints=(*stops[:5], *places(new=(1, 6)), stops[5]))
    VirtualWorld(fresh := VirtualRobot((4, 5))).finish(all_at_once)
    assert tasks(fresh)[1:] == ["d", "c", "b", "a", "new", "dock"]


def test_a_new_order_is_taken_if_it_saves_over_a_tenth():
    stops = places(first=(0, 0), a=(-3, 0), b=(4, 0))
    mission = Mission(stops, precedences=[(0, 1), (0, 2)], end="anywhere")
    assert added_on_the_way(mission, (0, 0), (-4, 0)) == ["a", "new", "b"]  # 12 either way
    assert added_on_the_way(mission, (0, 0), (-10, 0)) == ["b", "a", "new"]  # 18, not 24


@pytest.mark.parametrize("seed", range(5))
def test_laps_keep_their_order_and_the_time_left_is_learnt(seed):
    points = np.random.default_rng(seed).integers(-9, 10, (8, 2)).tolist()
    world = VirtualWorld(robot := VirtualRobot())
    robot.task, world.delay = lambda _: (0.0, ""), lambda kind: 2.0 * (kind == "goal")
    run = world.start(Mission([Waypoint(*each, wait=1) for each in points]), laps=3)
    world.until(lambda: run.tour.lap == 2 and run.state == State.DRIVING)
    foreseen = robot.time + run.agenda.seconds_left(), robot.time
    world.finish()
    assert foreseen[0] - foreseen[1] == pytest.approx(robot.time - foreseen[1], rel=0.03)
    visited = [each for each in robot.did("at") if each in points]
    assert visited == visited[: len(visited) // 3] * 3


def test_the_capacity_holds_when_the_rest_is_planned_again():
    stops = [Waypoint(x, 1, name=str(x), task="pick", load=1) for x in (3, 4, 5, 6)]
    world = VirtualWorld(robot := VirtualRobot())
    run = world.start(Mission(stops, capacity=2))
    world.until(lambda: len(tasks(robot)) == 1)
    run.add(Mission([Waypoint(7, 1, load=1)]), every_lap=False)
    assert outcomes(world.finish()) == [Outcome.DONE] * 5
    arrivals = [place for place in robot.did("at") if place[1] in (0, 1)]
    returns = [at for at, place in enumerate(arrivals) if place == [0, 0]]
    assert max(b - a - 1 for a, b in pairwise([-1, *returns])) == 2


@pytest.mark.parametrize("rules", [{"charge": 5}, {"charge": 50, "max_trip_cost": 20}])
def test_a_charge_that_fits_no_range_is_refused(rules):
    assert "charge" in VirtualWorld(VirtualRobot()).finish(Mission([(1, 0)], **rules)).message


def test_a_patrol_that_reaches_nothing_ends():
    world = VirtualWorld(robot := VirtualRobot())
    robot.traps = [(3, 0)]
    assert world.finish(Mission([(3, 0)]), laps=0).message == "a whole lap reached no stop"


@pytest.mark.parametrize("mode", ["follow_path", "follow_waypoints"])
def test_it_halts_only_where_there_is_something_to_do_or_the_tour_turns_back(mode):
    stops = [*RING[:2], Waypoint(*RING[2], wait=1), *RING[3:5], (-9, 0), (-7, 1)]
    mission = Mission(stops, precedences=pairwise(range(7)), end="last")
    world = VirtualWorld(robot := VirtualRobot((6, -3)), mode=mode)
    assert outcomes(world.finish(passing_through(mission))) == [Outcome.DONE] * 7
    assert robot.did("at") == [list(RING[2]), [-9, 0], [-7, 1]]


def test_a_stop_that_a_controller_cuts_short_is_not_lost():
    mission = Mission([(5, 0), (5, 5)], end="last")
    world = VirtualWorld(robot := VirtualRobot())
    robot.corner_cutting = 2.0
    assert outcomes(world.finish(passing_through(mission))) == [Outcome.DONE] * 2
    assert robot.did("at") == [[5, 0], [5, 5]]


def test_a_robot_whose_server_is_killed_drives_at_most_five_metres():
    world = VirtualWorld(robot := VirtualRobot((-10, 0)))
    run = world.start(Mission([(10, 0)], end="last"))
    world.finish()
    assert (robot.did("at"), run.code) == ([[10, 0]], 0)
    assert max(math.dist(each["from"], each["poses"][-1]) for each in robot.did("path")) <= 5


def test_names():
    stops = places(dock=(0, 0), Pump_1=(1, 0), pump_2=(2, 0), tank=(3, 0), b=(4, 0))
    site = Mission(stops, precedences=[(3, 1)])
    assert named(site, ["Pump_1", "tank"]).precedences == ((1, 0),)
    with pytest.raises(TourError, match="'pump1'; the nearest are 'Pump_1', 'pump_2'"):
        named(site, ["tank", "pump1"])
    with pytest.raises(TourError, match="named twice"):
        named(site, ["tank", "tank"])
    with pytest.raises(TourError, match="2 places are named 'b'"):
        named(joined(site, only(site, [4])), ["b"])


PARCELS = Mission(
    places(a=(5, 1), b=(6, 1), c=(7, 1), d=(8, 1)), shipments=[("a", "b"), ("c", "d")], capacity=1
)


def test_a_parcel_whose_drop_off_is_missed_stays_on_board_and_takes_its_room():
    world = VirtualWorld(robot := VirtualRobot())
    robot.task = lambda place: (1.0, "no one there" * (place.name == "b" and run.tour.lap == 1))
    run = world.start(replace(PARCELS, keep_order=True), laps=2)
    world.until(lambda: run.tour.lap == 2)
    assert (tasks(robot), run.tour.on_board) == (["a", "b"], [0])
    world.finish()
    assert (tasks(robot)[2:], run.tour.on_board) == (["b", "c", "d"], [])


def test_a_missed_drop_off_is_reported_and_one_that_is_out_of_reach_holds_its_pick_up_back():
    world = VirtualWorld(robot := VirtualRobot())
    robot.traps = [(8, 1)]
    run = world.finish(PARCELS)
    assert run.tour.records[3].reason.endswith("its parcel stays on board")
    far = replace(
        PARCELS, waypoints=(*PARCELS.waypoints[:3], Waypoint(99, 0)), skip_unreachable=True
    )
    run = VirtualWorld(robot := VirtualRobot()).finish(far)
    assert (tasks(robot), outcomes(run)[2:]) == (["a", "b"], [Outcome.HELD_BACK, Outcome.REFUSED])
    with pytest.raises(TourError, match="'c' is one end of a shipment"):
        named(PARCELS, ["a", "b", "c"])


def test_keep_order_holds_through_a_failure_and_an_added_stop():
    world = VirtualWorld(robot := VirtualRobot())
    robot.traps = [(1, 4)]
    run = world.start(Mission(places(a=(5, 0), b=(1, 4), c=(6, 0)), keep_order=True))
    world.until(lambda: run.tour.records[1].failures)
    robot.traps = []
    run.add(Mission(places(d=(1, 3))), every_lap=False)
    world.finish()
    assert tasks(robot) == ["a", "b", "c", "d"]
