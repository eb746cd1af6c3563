"""A running tour on a route graph."""

import numpy as np
import pytest
from graph_scenes import ladder, lanes, off_lanes
from scenes import open_floor
from virtual_robot import VirtualRobot
from virtual_world import VirtualWorld, outcomes, places, tasks

from achci_planner import Mission
from achci_planner.execution.endings import Outcome
from achci_planner.execution.settings import DrivingOptions, Policy

FLOOR = open_floor(201, 0.1)
FAR = Mission(places(far=(6, -3)))


def on(graph, *boxes, **options):
    robot = VirtualRobot((-6, -3))
    robot.boxes, policy = set(boxes), Policy(DrivingOptions(**options))
    return VirtualWorld(robot, FLOOR, policy=policy, graph=graph, robot_radius=0.4), robot


@pytest.mark.parametrize("is_seen", [True, False])
def test_a_blocked_edge_leads_to_another_lane(is_seen):
    world, robot = on(ladder(), *[(3, -3)] * is_seen)
    robot.traps = [] if is_seen else [(3, -3)]
    assert outcomes(world.finish(FAR)) == [Outcome.DONE]
    assert (robot.at, max(y for _, y in robot.trace)) == ((-6, -3), pytest.approx(3))
    assert off_lanes(ladder(), robot.trace).max() < 0.11


def test_with_no_other_lane_the_stop_is_missed():
    graph = lanes([(-6, -3), (6, -3)], two_way=[(0, 1)])
    world, robot = on(graph, (3, -3))
    assert outcomes(world.finish(FAR)) == [Outcome.NOT_REACHED]
    assert off_lanes(graph, robot.trace).max() < 0.01


@pytest.mark.parametrize("back_out", [False, True])
def test_a_one_way_lane_that_is_blocked_for_good(back_out):
    corners = [(node.x, node.y) for node in ladder().nodes]
    graph = lanes(corners, [(1, 2)], [(0, 1), (1, 4), (4, 5), (5, 2)])
    world, robot = on(graph, (4.5, -3), back_out=back_out)
    run = world.finish(FAR)
    assert (tasks(robot), run.tour.records[0].failures) == (["far"] * back_out, 0)
    assert back_out or "because of the closed edge 1 -> 2" in run.message
    assert off_lanes(graph, robot.trace).max() < 0.11


def test_a_goal_is_short_where_a_controller_could_cut_a_bend_or_swing_out():
    world, robot = on(ladder())
    assert outcomes(world.finish(Mission(places(up=(0, 3))))) == [Outcome.DONE]
    goals = [np.array(goal["poses"]) for goal in robot.did("path")]
    lengths = [np.hypot(*np.diff(poses, axis=0).T).sum() for poses in goals]
    assert max(np.ptp(poses, axis=0).min() for poses in goals) < 0.4  # none goes far round a corner
    assert max(lengths) > 4
    turning_back = next(at for at, poses in enumerate(goals) if tuple(poses[0]) == (0, 3))
    assert lengths[turning_back] < 0.6


def test_it_keeps_to_its_detour_when_the_marks_of_the_obstacle_fade():
    world, robot = on(ladder(), (3, -3))
    world.start(Mission(FAR.waypoints, end="last"))
    world.until(lambda: robot.at[1] > -2.5)
    robot.marks = set()
    assert outcomes(world.finish()) == [Outcome.DONE]
    heights = np.array(robot.trace)[:, 1]
    assert (np.diff(heights[: heights.argmax()]) >= 0).all()
