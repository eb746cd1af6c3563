"""What a controller is sent, and what the planner is told of obstacles."""

import numpy as np
import pytest
from scenes import distances, open_floor

from achci_planner import GridMap, Zone
from achci_planner.execution.obstacles import first_block, obstacles_near
from achci_planner.execution.paths import before_loops, dense, straight_part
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


def test_only_a_leg_that_comes_back_is_cut():
    assert len(pieces(dense(through((0, 0), (9, 0), (9, 1))))) == 1
    assert len(pieces(dense(through((0, 0))))) == 1
    out, back = pieces(dense(through((0, 0), (2, 0), (2, 3), (-5, 3), (-5, 0), (-1.2, 0))))
    assert out[-1].tolist() == back[0].tolist()
    assert np.hypot(*out[-1, :2]) > 1.4  # from where MPPI would head straight for it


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
