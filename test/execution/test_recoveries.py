"""Obstacles, held wheels and a Nav2 that misbehaves."""

import math

import numpy as np
import pytest
from oracles import Site
from scenes import box, drawn, open_floor
from virtual_robot import VirtualRobot
from virtual_world import VirtualWorld, outcomes, places, tasks

from achci_planner import GridMap, Mission, Waypoint
from achci_planner.execution.endings import Outcome, TourCode
from achci_planner.execution.settings import DrivingOptions, Policy
from achci_planner.execution.states import Activity, State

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
FINER = GridMap(AISLES.occupancy.repeat(10, 0).repeat(10, 1), 0.1, AISLES.origin)
EASTWARDS = box(1.5, 1.5, 9.5, 2.5, one_way=0.0)
FAR = Mission(places(far=(11, 2)), end="last")


def aisles(*boxes, **options):
    robot = VirtualRobot((0, 2))
    robot.boxes = set(boxes)
    return VirtualWorld(robot, AISLES, policy=Policy(DrivingOptions(**options))), robot


def test_it_gets_round_a_box_and_keeps_the_one_way_rules():
    zones = (EASTWARDS, box(1.5, 3.5, 9.5, 4.5, one_way=math.pi))
    world, robot = aisles((2, 2))
    assert outcomes(world.finish(Mission(places(far=(11, 3)), zones=zones))) == [Outcome.DONE]
    assert robot.at == (0, 2)
    assert min(math.dist(point, (2, 2)) for point in robot.trace) > 0.5
    for goal in robot.did("path"):
        Site(AISLES, zones=zones).check_path(np.array(goal["poses"]))


def test_a_place_where_the_controller_failed_is_avoided():
    world = VirtualWorld(robot := VirtualRobot((0, 2)), FINER, robot_radius=0.4)
    robot.traps = [(6, 2)]
    assert outcomes(world.finish(FAR)) == [Outcome.DONE]
    assert len(robot.did("failed")) == 1


@pytest.mark.parametrize("back_out", [False, True])
def test_such_a_place_in_a_one_way_aisle_is_no_fault_of_the_stop(back_out):
    policy = Policy(DrivingOptions(back_out=back_out))
    world = VirtualWorld(robot := VirtualRobot((0, 2)), FINER, policy=policy, robot_radius=0.4)
    robot.traps = [(6, 2)]
    run = world.finish(Mission(FAR.waypoints, end="last", zones=[EASTWARDS]))
    assert (run.tour.records[0].failures, tasks(robot)) == (0, ["far"] * back_out)


def test_marks_that_outlast_a_passer_by_are_cleared():
    world, robot = aisles()
    robot.rays_clear = False
    run = world.start(Mission(FAR.waypoints, end="last", zones=[EASTWARDS]))
    world.until(lambda: robot.at[0] > 4.2)
    robot.boxes = {(5, 2)}
    world.pass_time(8)
    robot.boxes = set()
    assert (outcomes(world.finish()), run.tour.records[0].failures) == ([Outcome.DONE], 0)
    assert not robot.did("backup")  # in a one-way aisle


@pytest.mark.parametrize("mode", ["follow_path", "follow_waypoints"])
def test_a_robot_that_is_held_waits_and_blames_no_stop(mode):
    world = VirtualWorld(robot := VirtualRobot(), mode=mode)
    robot.is_held = True
    run = world.start(Mission(places(a=(3, 0), b=(3, 3), c=(0, 3))))
    world.pass_time(600)
    assert (run.activity, run.reason[:17]) == (Activity.WAITING, "the robot is held")
    robot.is_held = False
    assert outcomes(world.finish()) == [Outcome.DONE] * 3
    assert [each.failures for each in run.tour.records] == [0] * 3


def test_a_controller_that_always_stalls_at_one_stop_does_not_keep_the_tour_there():
    """It looks held, but backing up moves it, and then it drives to the same place again."""
    world = VirtualWorld(robot := VirtualRobot())
    robot.traps, robot.stalls = [(3, 0)], True
    run = world.finish(Mission(places(a=(3, 0), b=(3, 3), c=(0, 3))))
    assert outcomes(run) == [Outcome.NOT_REACHED, Outcome.DONE, Outcome.DONE]
    assert robot.time < 900


def test_recoveries_that_outlast_the_battery_do_not_keep_the_tour_there():
    world = VirtualWorld(robot := VirtualRobot(per_metre=0.01, per_second=0.006))
    robot.traps, robot.stalls = [(3, 0)], True
    run = world.finish(Mission(places(a=(3, 0), b=(0, 3)), max_trip_cost=100))
    assert [each.outcome.is_visit for each in run.tour.records] == [False, True]
    assert (run.tour.records[0].reason, robot.lowest > 0) == (
        "the battery has run low on each try",
        True,
    )


def test_a_robot_that_is_held_again_and_again_on_its_way_blames_no_stop():
    world = VirtualWorld(robot := VirtualRobot((-6, 0)))
    run = world.start(Mission(places(a=(6, 0)), end="last"))
    for x in (-5, -3, -1, 1, 3):
        world.until(lambda x=x: robot.at[0] > x)
        robot.is_held = True
        world.pass_time(200)
        robot.is_held = False
    assert (outcomes(world.finish()), run.tour.records[0].failures) == ([Outcome.DONE], 0)


@pytest.mark.parametrize("back_out", [False, True])
def test_a_one_way_aisle_that_is_blocked_for_good(back_out):
    world, robot = aisles((8, 2), back_out=back_out)
    run = world.finish(Mission(FAR.waypoints, end="last", zones=[EASTWARDS]))
    assert (Activity.WAITING in world.states, run.tour.records[0].failures) == (True, 0)
    if not back_out:
        assert "no way out for 120 s" in run.message
        assert (np.diff(np.array(robot.trace)[:, 0]) > 0).all()
        robot.boxes = set()
        world.finish(run.tour)
    assert tasks(robot) == ["far"]


def test_a_box_on_a_stop_is_named():
    world, _ = aisles((11, 2))
    assert world.finish(FAR).tour.records[0].reason.startswith("it is occupied")


def test_it_goes_to_look_at_an_old_mark_that_blocks_every_way():
    grid = drawn("....#.......  ....######## ............ ....########", origin=(-0.5, -0.5, 0))
    world = VirtualWorld(robot := VirtualRobot((0, 1)), grid)
    robot.marks = {(9, 1)}
    assert outcomes(world.finish(Mission([(11, 1)]))) == [Outcome.DONE]
    robot.boxes = {(9, 1)}
    assert outcomes(world.finish(Mission([(11, 1)]))) == [Outcome.NOT_REACHED]
    assert robot.at == (0, 1)


def test_a_robot_that_is_moved_during_a_pause_goes_back_for_its_task():
    world = VirtualWorld(robot := VirtualRobot())
    run = world.start(Mission([Waypoint(3, 0, name="a", wait=5, task="look")], end="last"))
    world.until(lambda: run.state == State.DWELLING)
    world.requests.pause = True
    world.pass_time(10)
    robot.at, world.requests.pause = (-4.0, 0.0), False
    world.until(lambda: tasks(robot))
    assert robot.did("at") == [[3, 0], [3, 0]]


@pytest.mark.parametrize("kind", ["goal", "acceptance", "question", "result"])
def test_a_lost_message_is_made_up_for(kind):
    world, lost = VirtualWorld(robot := VirtualRobot()), [kind]
    world.delay = lambda sent: lost.clear() if sent in lost else 0.0
    assert outcomes(world.finish(Mission([(3, 0)], end="last"))) == [Outcome.DONE]
    assert (len(robot.did("path")), lost) == (1, [])


def test_a_stop_that_cannot_be_confirmed_is_no_pause():
    world = VirtualWorld(robot := VirtualRobot())
    run = world.start(Mission([(9, 0)]))
    world.until(lambda: robot.at[0] > 1)
    world.delay, world.requests.pause = lambda kind: None, True
    world.finish()
    assert world.states[-2:] == [Activity.STOPPING, Activity.IDLE]
    assert run.code == TourCode.DRIVING_FAILED
    assert "follow_path has not confirmed its end" in run.message


def test_it_makes_room_for_something_beside_its_path():
    floor = open_floor(121, 0.1)
    world = VirtualWorld(robot := VirtualRobot((-4, 0)), floor, robot_radius=0.2, clearance=0.3)
    world.start(Mission([(4, 0)], end="last"))
    world.until(lambda: robot.at[0] > -3)
    robot.boxes, robot.reach = {(0, 0.3)}, 0.2
    assert outcomes(world.finish()) == [Outcome.DONE]
    assert min(math.dist(point, (0, 0.3)) for point in robot.trace) > 0.5


def test_it_waits_a_while_for_someone_to_go_before_it_takes_a_long_detour():
    world, robot = aisles((7, 2))
    world.start(FAR)
    world.until(lambda: Activity.WAITING in world.states)
    world.pass_time(5)
    robot.boxes = set()
    assert (outcomes(world.finish()), robot.metres) == ([Outcome.DONE], pytest.approx(11))


def test_a_detour_ends_when_its_cause_has_gone():
    world, robot = aisles((2, 2))
    world.start(FAR)
    world.until(lambda: robot.at[1] != 2)
    robot.boxes = set()
    assert outcomes(world.finish()) == [Outcome.DONE]
    assert robot.metres < 12.5  # and over 13 by the next aisle


def test_a_controller_that_stalls_at_the_edge_of_its_tolerance_gets_the_goal_again():
    world = VirtualWorld(robot := VirtualRobot())
    world.start(Mission([(3, 0)], end="last"))
    world.until(lambda: robot.at[0] > 2.7)
    robot.is_held, began = True, robot.time
    world.until(lambda: len(robot.did("path")) == 2)
    assert robot.time - began < 2


def test_a_robot_that_stalls_beside_its_stop_first_heads_for_it_and_then_turns():
    """MPPI takes a near goal's yaw first, and cannot drive sideways."""
    world = VirtualWorld(robot := VirtualRobot())
    yaws, send = [], world.send

    def send_to_mppi(server, goal_id, path):
        yaws.append(path[-1][2])
        robot.is_held = robot.at[1] < 0.2 and yaws[-1] == 0
        send(server, goal_id, path)

    world.send = send_to_mppi
    assert outcomes(world.finish(Mission([(0, 0.4, 0)], end="last"))) == [Outcome.DONE]
    assert yaws == pytest.approx([0, 0, math.pi / 2, 0])
    assert robot.time < 6


def test_a_task_that_ends_just_as_the_tour_is_cancelled_is_not_done_again():
    world = VirtualWorld(robot := VirtualRobot())
    run = world.start(Mission(places(a=(1, 0), b=(3, 0)), end="last"))
    world.until(lambda: tasks(robot))
    world.requests.cancel = "cancelled"
    assert outcomes(world.finish()) == [Outcome.DONE, Outcome.OPEN]
    world.finish(run.tour)
    assert tasks(robot) == ["a", "b"]
