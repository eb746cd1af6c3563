"""The simulated robot, and proof that the checker can fail."""

import numpy as np
import pytest
from scenes import drawn, random_zones, rough_map

from achci_planner import Planner
from achci_planner.sim.checker import check_drive
from achci_planner.sim.robot import Robot
from achci_planner.sim.warehouse import Warehouse, random_waypoints
from achci_planner.support.rotations import Transform, about_z, tilt_of, yaw_of

SHELF = drawn("..... ..#.. .....")
ROUND_IT = [(0.5, 1.5), (1.5, 2.5), (3.5, 2.5), (4.5, 1.5)]


def test_a_good_drive_passes():
    assert check_drive(SHELF, ROUND_IT, [(0.5, 1.5), (2.47, 2.5), (4.5, 1.5)]).passed


def test_a_path_through_a_shelf_fails():
    verdict = check_drive(SHELF, [(0.5, 1.5), (4.5, 1.5)], [(4.5, 1.5)])
    assert (verdict.passed, verdict.collisions, verdict.missed) == (False, [(2.5, 1.5)], [])


def test_a_path_that_skips_a_stop_fails():
    verdict = check_drive(SHELF, ROUND_IT, [(0.5, 1.5), (2.5, 0.5), (4.5, 1.5)])
    assert (verdict.passed, verdict.collisions, verdict.missed) == (False, [], [1])


def test_clipped_corners_gaps_edges_and_the_radius_fail():
    assert check_drive(SHELF, [(1.5, 1.49), (2.5, 2.49)], [(1.5, 1.5)]).collisions
    assert check_drive(drawn("#. .#"), [(0.5, 0.5), (1.5, 1.5)], [(0.5, 0.5)]).collisions
    assert check_drive(SHELF, [(0.5, 0.5), (-0.5, 0.5)], [(0.5, 0.5)]).collisions
    assert check_drive(drawn(".?."), [(0.5, 0.5), (2.5, 0.5)], [(0.5, 0.5)]).collisions
    assert check_drive(SHELF, ROUND_IT, ROUND_IT, robot_radius=1).collisions == [(2.5, 2.5)]


def test_the_robot_turns_and_drives():
    motion = Robot(speed=2, turn_rate=np.pi).drive(np.array([(0, 0, 0), (4, 0, 0), (4, -2, 0.0)]))
    assert motion.times.tolist() == pytest.approx([0, 2, 2.5, 3.5])
    assert motion.at(np.array([3.0]))[0].tolist() == pytest.approx([4, -1, -np.pi / 2])
    assert motion.distance == pytest.approx(6)


def test_planned_drives_pass():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        grid = rough_map(rng)
        radius, zones = grid.resolution * (seed % 4 == 0), random_zones(rng, grid) * (seed % 2)
        planner = Planner(grid, radius, zones=zones)
        free = planner.floor.passable.ravel().nonzero()[0]
        points = grid.centres(rng.choice(free, 12))
        costs = planner.cost_matrix(points)
        points = points[np.isfinite(costs[0] + costs[:, 0])]
        motion = Robot().drive(planner.plan(points, straighten=seed % 3 > 0).path)
        assert check_drive(grid, motion.poses, points, radius).passed, seed


def test_stops_on_cell_edges_beside_shelves_pass():
    grid = Warehouse(rows=3, columns=2, margin=2).grid()
    points = random_waypoints(grid, 80) - 0.5
    assert check_drive(grid, Robot().drive(Planner(grid).plan(points).path).poses, points).passed


def test_transforms_agree_with_scipy():
    from scipy.spatial.transform import Rotation

    rng = np.random.default_rng(0)
    for _ in range(50):
        first, second = (
            Rotation.from_quat(rng.normal(size=4)),
            Rotation.from_quat(rng.normal(size=4)),
        )
        shift, place = rng.normal(size=(2, 3))
        pose = Transform(shift, first.as_quat()).apply(Transform(place, second.as_quat()))
        assert pose.translation == pytest.approx(first.apply(place) + shift)
        assert pose.planar()[2] == pytest.approx((first * second).as_euler("ZYX")[0])
        assert np.cos(tilt_of(first.as_quat())) == pytest.approx(first.as_matrix()[2, 2])
    assert (yaw_of((0, 0, 0, 0)), yaw_of(np.multiply(about_z(-3), 7))) == pytest.approx((0, -3))
