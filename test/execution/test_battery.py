"""A battery that drains with distance and time, and the docks where it is charged."""

import math
from collections import Counter

import pytest
from scenes import drawn
from virtual_robot import VirtualRobot
from virtual_world import VirtualWorld, outcomes, places, tasks

from achci_planner import Mission, Waypoint
from achci_planner.execution.endings import Outcome
from achci_planner.execution.states import Activity
from achci_planner.execution.world import Server


@pytest.mark.parametrize("docks", [False, True])
@pytest.mark.parametrize("thirst", [1, 1.8])
def test_the_battery_never_runs_out(thirst, docks):
    ring = {str(i): (round(5 * math.cos(i)), round(5 * math.sin(i))) for i in range(6)}
    mission = Mission(places(**ring), max_trip_cost=40, chargers=[(0, 7, 1.5)])
    robot = VirtualRobot(per_metre=thirst / 40, level=0.6, has_docks=docks)
    robot.chargers.append((0, 7))
    assert outcomes(VirtualWorld(robot).finish(mission, laps=2)) == [Outcome.DONE] * 6
    assert Counter(tasks(robot)) == dict.fromkeys(ring, 2)
    assert 0.03 < robot.lowest < 0.35
    assert (bool(robot.did("dock")), robot.did("left the dock by a path")) == (docks, [])


def test_a_wait_that_the_battery_does_not_last_is_broken_off_and_made_after_a_charge():
    robot = VirtualRobot(per_metre=1 / 100, per_second=0.002, level=0.4)
    stops = [Waypoint(3, 0, wait=200), Waypoint(3, 1, wait=1000)]
    run = VirtualWorld(robot).finish(Mission(stops, max_trip_cost=100))
    assert outcomes(run) == [Outcome.DONE, Outcome.REFUSED]
    assert robot.lowest > 0.1


def test_it_turns_back_when_the_level_drops_during_a_leg():
    world = VirtualWorld(robot := VirtualRobot(per_metre=1 / 100))
    world.start(Mission([(8, 0)], max_trip_cost=100))
    world.until(lambda: robot.at[0] >= 1)
    robot.level = 0.03
    world.until(lambda: robot.at == (0, 0))
    assert max(robot.trace)[0] < 1.5
    assert outcomes(world.finish()) == [Outcome.DONE]


@pytest.mark.parametrize("lateness", [0, 2])
def test_a_task_that_fails_just_as_the_battery_runs_low_is_not_run_again(lateness):
    world = VirtualWorld(robot := VirtualRobot(per_metre=1 / 100))
    robot.task, world.delay = lambda _: (3, "rust"), lambda kind: lateness * (kind == "result")
    world.start(Mission(places(valve=(8, 0)), max_trip_cost=100))
    world.until(lambda: tasks(robot))
    robot.level = 0.15
    assert (outcomes(world.finish()), tasks(robot)) == ([Outcome.TASK_FAILED], ["valve"])


def test_a_robot_in_its_reserve_gets_every_recovery_on_the_way_to_a_charger():
    world = VirtualWorld(robot := VirtualRobot(per_metre=1 / 100))
    world.start(Mission([(8, 0)], max_trip_cost=100))
    world.until(lambda: robot.at[0] >= 5)
    robot.level, robot.traps = 0.1, [(0.3, 0)]
    world.until(lambda: robot.did("backup"), 200)
    assert "the start was not reached" in world.finish().message


def test_a_known_detour_counts_against_the_battery():
    rows = "............ ..########.. ............ ..########.. ............"
    robot = VirtualRobot((0, 2), per_metre=1 / 40, level=0.67)  # 22.8 over the reserve
    robot.boxes, robot.marks = {(5, 2), (5, 4)}, {(5, 2), (5, 4)}
    world = VirtualWorld(robot, drawn(rows, origin=(-0.5, -0.5, 0)))
    assert outcomes(world.finish(Mission([(11, 2)], max_trip_cost=40))) == [Outcome.DONE]
    assert Activity.CHARGING in world.states[:3]  # 22 there and back, but 26 round the boxes
    assert robot.lowest > 0.1


def test_a_charger_that_does_not_charge_is_an_error():
    robot = VirtualRobot(per_metre=1 / 12)
    robot.chargers = []
    run = VirtualWorld(robot).finish(Mission([(4, 0), (-4, 0)], max_trip_cost=12))
    assert "has not risen from 33%" in run.message


def test_it_charges_in_the_dock_where_it_starts_and_leaves_straight():
    world = VirtualWorld(robot := VirtualRobot(per_metre=1 / 50, level=0.12, has_docks=True))
    world.start(Mission([(4, 4)], max_trip_cost=50))
    world.until(lambda: robot.at != (0, 0))
    assert robot.level > 0.89
    assert [event for event, _ in robot.events] == ["backup"]


def test_only_the_docking_server_drives_into_a_dock_even_if_it_is_late():
    world = VirtualWorld(robot := VirtualRobot(per_metre=1 / 500, has_docks=True))
    world.missing = {Server.DOCK}
    world.start(Mission([(4, 0)], max_trip_cost=500), laps=2)
    world.pass_time(8)
    world.missing = set()
    world.finish()
    assert min(math.hypot(*goal["poses"][-1]) for goal in robot.did("path")) > 0.6
    assert (len(robot.did("dock")), robot.at) == (1, (0, 0))


def test_a_dock_keeps_its_own_pose_and_one_without_a_yaw_gets_a_warning(caplog):
    """The robot stands on a blocked cell, so the planner's paths end beside it."""
    robot = VirtualRobot((0.45, 0), per_metre=1 / 10, has_docks=True)
    robot.chargers.append((6, 0))
    world = VirtualWorld(robot, drawn("?.........", origin=(-0.5, -0.5, 0)), snap_distance=0.6)
    world.finish(Mission([(8, 0)], max_trip_cost=10, chargers=[(6, 0)]))
    assert [pose[:2] for _, pose, _ in robot.did("dock")][-2:] == [(6, 0), (0.45, 0)]
    assert "charger 0 has no yaw" in caplog.text
