"""What a controller is sent, and what the planner is told of obstacles."""

import numpy as np
import pytest
from scenes import distances, open_floor
from scipy.spatial import KDTree
from virtual_robot import VirtualRobot
from virtual_world import VirtualWorld

from achci_planner import GridMap, Leg, Zone
from achci_planner.execution.drive import Drive
from achci_planner.execution.obstacles import first_block, obstacles_near
from achci_planner.execution.paths import before_loops, dense, straight_part
from achci_planner.grid.path import pairs_within
from achci_planner.grid.zones import covered_cells


def through(*points):
    return np.column_stack([points, np.full(len(points), 0.7)])


def pieces(path):
    """The goals for a robot that gets the next only when it has finished one."""
    last = before_loops(path)
    return [path] if last == len(path) - 1 else [path[: last + 1], *pieces(path[last:])]


def steps(path):
    return np.hypot(*np.diff(path[:, :2], axis=0).T)


@pytest.mark.parametrize("seed", range(10))
def test_poses_are_dense_and_no_piece_invites_a_short_cut(seed):
    corners = np.random.default_rng(seed).uniform(-2, 2, (6, 2))
    given = through(*corners[[0, 1, 1, 2, 3, 4, 5, 5]])
    path = dense(given)
    assert 0 < steps(path).min() <= steps(path).max() <= 0.05 + 1e-9
    assert steps(path).sum() == pytest.approx(steps(given).sum())
    assert path[-1].tolist() == given[-1].tolist()
    parts = pieces(path)
    assert np.array_equal(np.vstack([path[:1], *(part[1:] for part in parts)])[:, :2], path[:, :2])
    for part in parts:
        apart = distances(part[:, :2])
        saved = distances(np.append(0, steps(part).cumsum())) - apart
        assert saved[-1][apart[-1] < 1.4].max() < 0.75
        assert saved[apart < 0.3].max() < 1.1


@pytest.mark.parametrize("count", [1, 2, 30, 400])
@pytest.mark.parametrize("extent", [(3, 3), (0, 20), (20, 0), (0, 0)])
def test_near_pairs_are_those_of_a_k_d_tree(count, extent):
    points = np.random.default_rng(count).uniform(-1, 1, (count, 2)) * extent
    found = sorted(map(tuple, pairs_within(points, 0.5).tolist()))
    assert found == sorted(KDTree(points).query_pairs(0.5))


def test_only_a_leg_that_comes_back_is_cut():
    assert len(pieces(dense(through((0, 0), (9, 0), (9, 1))))) == 1
    assert len(pieces(dense(through((0, 0))))) == 1
    out, back = pieces(dense(through((0, 0), (2, 0), (2, 3), (-5, 3), (-5, 0), (-1.2, 0))))
    assert out[-1].tolist() == back[0].tolist()
    assert np.hypot(*out[-1, :2]) > 1.4  # from where MPPI would head straight for it


@pytest.mark.parametrize(
    ("cuts_bends", "pose", "is_near"),
    [
        (True, (0, 0, 2), True),
        (True, (0, 0, 0.3), False),
        (True, (0.9, 0, 2), False),  # a robot that drives sideways is not held up for long
        (False, (0, 0, 2), False),
    ],
)
def test_a_straying_robot_that_sets_off_askew_gets_a_near_goal(cuts_bends, pose, is_near):
    world, leg = VirtualWorld(VirtualRobot()), Leg(9, 9, 18, through((0, 0), (9, 0)))
    ends = []
    world.send = lambda server, goal_id, path: ends.append(path[-1, 0] - pose[0])
    Drive(world.goals, [leg], 0.3, cuts_bends).poll(pose)
    assert 0.4 < ends[0] < 0.6 if is_near else ends[0] > 4


def test_a_robot_that_cuts_past_a_stop_and_its_goal_still_has_a_path_ahead():
    legs = [Leg(1, 1, 2, through((0, 0), (1, 0))), Leg(3, 3, 6, through((1, 0), (1, 3)))]
    drive = Drive(VirtualWorld(VirtualRobot()).goals, legs, 0.3, cuts_bends=True)
    for pose in (0, 0, 0), (0.5, 0.1, 0.5), (0.8, 0.5, 1):
        assert drive.poll(pose) is None
    assert drive.ahead()[:, :2] == pytest.approx(np.array([(1, 0.5)]))


def test_the_straight_part_ends_just_after_a_corner():
    path = dense(through((0, 0), (2, 0), (2, 2)))
    assert path[straight_part(path, 0.08), :2] == pytest.approx((2, 0.05))
    assert straight_part(path[:30], 0.08) == 29


def test_the_rectangles_cover_the_obstacles_and_nothing_else():
    rng = np.random.default_rng(1)
    cells = rng.choice([0, 99, 100, -1], (12, 9), p=[0.4, 0.1, 0.4, 0.1])
    costmap, covered = GridMap(cells, 0.2, (3, -2, 0.5)), np.zeros(cells.shape, dtype=int)
    for polygon in obstacles_near(costmap, costmap.to_world([4, 6])):
        window, inside = covered_cells(Zone(polygon), costmap)
        covered[window] += inside
    assert np.array_equal(covered, cells == 100)
    assert obstacles_near(costmap, np.array([-50.0, -50.0])) == []


def test_a_path_is_blocked_by_what_it_runs_into():
    costmap = open_floor(81, 0.05)
    costmap.occupancy[40, 60], costmap.occupancy[40, 50] = 100, 99  # at (1, 0) and (0.5, 0)
    path = dense(through((-9, 0), (9, 0)))
    assert path[first_block(costmap, path), 0] == pytest.approx(0.9)
    assert first_block(costmap, dense(through((-9, 0.2), (9, 0.2)))) is None
