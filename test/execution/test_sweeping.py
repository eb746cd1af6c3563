"""Driving an area, judged by where the true robot was while the tool ran."""

import math

import numpy as np
import pytest
from scenes import open_floor
from virtual_robot import VirtualRobot
from virtual_world import VirtualWorld, outcomes, places, tasks

from achci_planner import Area, Mission
from achci_planner.execution.endings import Outcome, TourCode
from achci_planner.execution.names import named
from achci_planner.execution.progress import ProgressFile
from achci_planner.execution.states import Activity

FLOOR = open_floor(141, 0.1)
LAWN = Area([(1, -3), (6, -3), (6, 3), (1, 3)], width=0.6, name="lawn")
LINE = Area(width=0.6, swaths=[[(-6, 2), (6, 2)]])
GRASS = np.mgrid[1.05:6:0.1, -2.95:3:0.1].reshape(2, -1).T


def world_of(robot, **options):
    return VirtualWorld(robot, FLOOR, robot_radius=0.2, **options)


def unswept(world, points=GRASS):
    track = np.reshape(world.swept, (-1, 2))
    return points[np.linalg.norm(points[:, None] - track, axis=2).min(axis=1) > 0.32]


def metres_with_tool(world):
    return sum(math.dist(*step) for step in world.swept)


@pytest.fixture(scope="module")
def undisturbed():
    world = world_of(VirtualRobot())
    world.finish(Mission(areas=[LAWN]))
    return world


def test_the_tool_runs_over_the_area_and_nowhere_else(undisturbed):
    track, run = np.reshape(undisturbed.swept, (-1, 2)), undisturbed.run
    assert len(unswept(undisturbed)) < 0.02 * len(GRASS)
    assert (np.abs(track - (3.5, 0)) <= (2.8, 3.3)).all()
    assert (run.code, run.is_tool_on, run.tour.sweep.missed) == (TourCode.NONE, False, [])
    assert 0.8 < run.tour.sweep.swept[0] / metres_with_tool(undisturbed) < 1.05
    assert undisturbed.robot.at == (0, 0)


def test_a_controller_that_cuts_corners_leaves_out_no_end_of_a_swath():
    world = world_of(robot := VirtualRobot((-3, 0)))
    robot.corner_cutting, ends = 0.4, np.array([(2, 0), (-2, 0.6)])
    lines = [[(-2, 0), (2, 0)], [(2, 0.6), (-2, 0.6)]]
    world.finish(Mission(areas=[Area(width=0.6, swaths=lines)], end="anywhere"))
    track = np.reshape(world.swept, (-1, 2))
    assert np.linalg.norm(ends[:, None] - track, axis=2).min(axis=1).max() < 0.08


def test_each_lap_sweeps_it_and_makes_the_stops(undisturbed):
    world = world_of(robot := VirtualRobot())
    run = world.finish(Mission(places(gate=(-3, 0), shed=(0, 5)), areas=[LAWN]), laps=2)
    assert (outcomes(run), len(tasks(robot))) == ([Outcome.DONE] * 2, 4)
    assert metres_with_tool(world) == pytest.approx(2 * metres_with_tool(undisturbed), rel=0.1)


@pytest.mark.parametrize("watched", [False, True])
def test_it_goes_on_after_a_charge(undisturbed, watched):
    robot = VirtualRobot(per_metre=watched * 1.4 / 45, has_docks=watched)
    (world := world_of(robot)).finish(Mission(areas=[LAWN], max_trip_cost=45))
    assert len(robot.did("dock")) > 1 if watched else robot.did("at").count([0, 0]) > 1
    assert robot.lowest > 0.03
    assert len(unswept(world)) < len(unswept(undisturbed)) + 0.01 * len(GRASS)
    assert metres_with_tool(world) < 1.1 * metres_with_tool(undisturbed)


def test_a_swath_that_outlasts_the_battery_is_swept_in_parts():
    robot = VirtualRobot(per_metre=1 / 19)
    run = (world := world_of(robot)).finish(Mission(areas=[LINE], max_trip_cost=40))
    assert (run.tour.sweep.swept, robot.lowest > 0.03) == ([pytest.approx(12)], True)
    assert Activity.CHARGING in world.states


def test_a_pause_stops_the_tool_and_it_goes_on_where_it_left_off():
    world = world_of(robot := VirtualRobot())
    run = world.start(Mission(areas=[LINE]))
    world.until(lambda: metres_with_tool(world) > 5)
    world.requests.pause = True
    world.step()
    assert not run.is_tool_on
    world.until(lambda: run.activity == Activity.PAUSED)
    (x, _), robot.at, steps = robot.at, (0, -4), len(world.swept)
    world.requests.pause = False
    world.finish()
    assert math.dist(world.swept[steps][0], (x, 2)) < 0.3
    assert metres_with_tool(world) == pytest.approx(12, abs=0.7)


def test_after_a_crash_it_repeats_a_few_metres_at_most(tmp_path, undisturbed):
    world, file = world_of(VirtualRobot()), ProgressFile(tmp_path / "tour.json")
    world.save = file.save
    world.start(Mission(areas=[LAWN]))
    for metres in (13, 31):
        world.until(lambda metres=metres: metres_with_tool(world) > metres)
        assert file.load() == world.run.tour
        world.run = None
        world.pass_time(20)
        world.restart()
        world.start(file.load())
    assert world.finish().tour.sweep.swept == pytest.approx(undisturbed.run.tour.sweep.swept)
    assert len(unswept(world)) < len(unswept(undisturbed)) + 0.01 * len(GRASS)
    assert metres_with_tool(world) < metres_with_tool(undisturbed) + 2 * 2.5


def test_an_obstacle_costs_only_what_it_blocks_and_that_is_reported():
    world = world_of(robot := VirtualRobot())
    robot.boxes = {(0, 2)}
    sweep = world.finish(Mission(areas=[LINE])).tour.sweep
    (part,) = sweep.missed
    (left, _), (right, _) = sorted([part.points[0], part.points[-1]])
    assert (-1.1 < left < -0.7, 0.7 < right < 1.1) == (True, True)
    assert (part.reason, sweep.laps_missed) == ("an obstacle blocks it", [1])
    assert sweep.swept[0] + part.length == pytest.approx(12)
    assert max(abs(y - 2) for step in world.swept for _, y in step) < 0.35
    assert not robot.did("failed")


def test_the_way_to_the_rest_of_a_swath_keeps_clear_of_what_stands_beside_it():
    world = world_of(robot := VirtualRobot(), clearance=0.2)
    robot.boxes = {(0, 2.7)}  # which the body would graze
    assert len(world.finish(Mission(areas=[LINE])).tour.sweep.missed) == 1
    assert np.hypot(*(np.abs(np.subtract(robot.trace, (0, 2.7))) - 0.5).clip(0).T).min() > 0.23


@pytest.mark.parametrize("leaves_at", [-1.5, 3])
def test_what_a_passer_by_blocked_is_swept_after_all(leaves_at):
    world = world_of(robot := VirtualRobot((-6, 0)))
    robot.boxes = {(0, 2)}
    world.start(Mission(areas=[LINE]))
    world.until(lambda: robot.at[0] > leaves_at)
    robot.boxes = set()
    sweep = world.finish().tour.sweep
    assert (sweep.missed, sweep.is_second_try) == ([], leaves_at > 0)
    assert len(unswept(world, np.linspace((-6, 2), (6, 2)))) == 0


def test_a_place_where_the_controller_fails_is_left_out():
    world = world_of(robot := VirtualRobot())
    robot.traps = [(3, 2)]
    run = world.finish(Mission(areas=[LINE]))
    assert run.tour.finished
    assert 0.6 <= sum(each.length for each in run.tour.sweep.missed) < 2.5


def test_what_the_robot_strayed_from_is_swept_again():
    world = world_of(robot := VirtualRobot())
    world.start(Mission(areas=[LINE]))
    world.until(lambda: metres_with_tool(world) > 4)
    steps, world.pose = len(world.swept), lambda: (robot.at[0], 2.5, 0.0)
    world.until(lambda: len(world.swept) > steps + 16)
    del world.pose
    world.until(lambda: world.run.tour.sweep.is_second_try)
    assert sum(each.length for each in world.run.tour.sweep.left) == pytest.approx(1.5, abs=0.4)
    assert world.finish().tour.sweep.swept == [pytest.approx(12)]


def test_nav2_must_follow_the_path():
    run = world_of(robot := VirtualRobot(), mode="follow_waypoints").finish(Mission(areas=[LAWN]))
    assert (run.code, robot.metres) == (TourCode.INVALID_GOAL, 0)
    assert "use mode follow_path" in run.message


def test_an_area_is_swept_only_if_it_is_named():
    site = Mission(places(gate=(1, 1), shed=(2, 2)), areas=[LINE, LAWN])
    assert named(site, ["gate"]).areas == ()
    chosen = named(site, ["lawn", "shed"])
    assert (chosen.areas, chosen.names[0], len(chosen.waypoints)) == ((LAWN,), "shed", 1)
