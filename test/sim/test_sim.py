"""The simulated robot, and proof that the checker can fail."""

import json

import numpy as np
import pytest
from scenes import ROOT, box, drawn, open_floor, random_zones, rough_map

from achci_planner import Mission, Planner, load_map, load_mission, load_zones
from achci_planner.sim.checker import check_on_site
from achci_planner.sim.replay import drive_plan, drive_stops, judge
from achci_planner.sim.robot import Robot
from achci_planner.sim.site import Site
from achci_planner.sim.warehouse import Warehouse, random_waypoints
from achci_planner.support.options import FloorOptions
from achci_planner.support.rotations import Transform, about_z, tilt_of, yaw_of

SHELF = drawn("..... ..#.. .....")
ROUND_IT = [(0.5, 1.5), (1.5, 2.5), (3.5, 2.5), (4.5, 1.5)]


def test_a_good_drive_passes():
    assert check_on_site(Site(SHELF), ROUND_IT, [(0.5, 1.5), (2.47, 2.5), (4.5, 1.5)]).passed


def test_a_path_through_a_shelf_fails():
    verdict = check_on_site(Site(SHELF), [(0.5, 1.5), (4.5, 1.5)], [(4.5, 1.5)])
    assert (verdict.passed, verdict.collisions, verdict.missed) == (False, [(2.5, 1.5)], [])


def test_a_path_that_skips_a_stop_fails():
    verdict = check_on_site(Site(SHELF), ROUND_IT, [(0.5, 1.5), (2.5, 0.5), (4.5, 1.5)])
    assert (verdict.passed, verdict.collisions, verdict.missed) == (False, [], [1])


def test_clipped_corners_gaps_edges_and_the_radius_fail():
    assert check_on_site(Site(SHELF), [(1.5, 1.49), (2.5, 2.49)], [(1.5, 1.5)]).collisions
    assert check_on_site(Site(drawn("#. .#")), [(0.5, 0.5), (1.5, 1.5)], [(0.5, 0.5)]).collisions
    assert check_on_site(Site(SHELF), [(0.5, 0.5), (-0.5, 0.5)], [(0.5, 0.5)]).collisions
    assert check_on_site(Site(drawn(".?.")), [(0.5, 0.5), (2.5, 0.5)], [(0.5, 0.5)]).collisions
    assert check_on_site(
        Site(SHELF, FloorOptions(robot_radius=0.51)), ROUND_IT, ROUND_IT
    ).collisions == [(2.5, 1.5)]
    assert check_on_site(
        Site(SHELF, FloorOptions(robot_radius=0.49)), ROUND_IT, ROUND_IT
    ).min_gap == pytest.approx(0.01)


def test_the_robot_turns_and_drives():
    motion = Robot(speed=2, turn_rate=np.pi).drive(np.array([(0, 0, 0), (4, 0, 0), (4, -2, 0.0)]))
    assert motion.times.tolist() == pytest.approx([0, 2, 2.5, 3.5])
    assert motion.at(np.array([3.0]))[0].tolist() == pytest.approx([4, -1, -np.pi / 2])
    assert motion.distance == pytest.approx(6)


def test_a_footprint_collides_when_it_turns():
    robot = FloorOptions(footprint=[(0.8, 0.2), (-0.8, 0.2), (-0.8, -0.2), (0.8, -0.2)])
    past = [(1.5, 2.5, 0), (2.5, 2.5, 0)]
    assert check_on_site(Site(SHELF, robot), past, past).min_gap == pytest.approx(0.3)
    assert check_on_site(Site(SHELF, robot), [*past, (2.5, 2.5, np.pi)], past).collisions


def test_zones_and_masks_are_checked():
    floor, robot, across = open_floor(), FloorOptions(robot_radius=0.3), [(-5, 0), (5, 0)]

    def verdict(*zones, keepout=None):
        return check_on_site(Site(floor, robot, zones, keepout), across, across)

    assert verdict(box(-1, 0.4, 1, 2, keep_out=True)).min_gap == pytest.approx(0.1)
    assert verdict(box(-1, 0.2, 1, 2, keep_out=True)).collisions
    assert verdict(keepout=drawn("#", 1, (-0.5, -0.5, 0))).collisions == [(0, 0)]
    assert verdict(box(-1.5, -1, 1.5, 1, one_way=0.0), box(2, -1, 4, 1, one_way=np.pi / 2)).passed
    against = verdict(box(-1.5, -1, 1.5, 1, one_way=np.pi))
    assert (against.passed, against.wrong_way) == (False, pytest.approx(3, abs=0.05))


def test_the_steering_robot_cuts_corners_and_reaches_its_stops():
    path = np.array([(0, 0, 0), (4, 0, 0), (4, 4, 2.0)])
    motion = Robot(lookahead=0.6).drive(path, {2: 0.0})
    assert 0.1 < np.hypot(*(motion.poses[:, :2] - (4, 0)).T).min() < 0.3
    assert motion.poses[-1] == pytest.approx(path[-1])


@pytest.mark.parametrize("lookahead", [0, 0.6])
def test_the_paths_of_release_0_1_0_fail_and_todays_pass(lookahead):
    folder = ROOT / "test" / "project" / "releases" / "0.1.0"
    grid, zones = load_map(folder / "warehouse.yaml"), load_zones(folder / "zones.yaml")
    mission, saved = load_mission(folder / "waypoints.yaml"), (folder / "plan.json").read_text()
    site, robot = Site(grid, FloorOptions(robot_radius=0.22), zones), Robot(lookahead=lookahead)
    old = json.loads(saved)
    stops = [(stop["waypoint"], stop["path_index"]) for stop in old["stops"]]
    report = judge(
        site, drive_stops(site, robot, np.array(old["path"]), stops, mission), mission, 0
    )
    assert (report.passed, report.reached, report.min_gap < 0) == (False, 9, True)

    plan = Planner(grid, 0.22, zones=zones).plan(mission)
    report = judge(site, drive_plan(site, robot, plan, mission), mission, 0)
    assert (report.passed, report.min_gap > 0.08, plan.order) == (True, True, old["order"])


@pytest.mark.parametrize("resolution", [0.05, 0.25, 1.0])
def test_a_steering_robot_gets_round_generated_warehouses(resolution):
    cells = round(1 / resolution)
    warehouse = Warehouse(4, 2, 4 * cells, cells, 2 * cells, 2 * cells, resolution)
    grid = warehouse.grid()
    roomy = grid.centres(Planner(grid, 0.55).floor.passable.ravel().nonzero()[0])
    for seed in range(4):
        zones = warehouse.one_way_aisles() if seed % 2 else []
        mission = Mission(np.random.default_rng(seed).permutation(roomy)[:12])
        site = Site(grid, FloorOptions(robot_radius=0.3), zones)
        motion = drive_plan(
            site, Robot(lookahead=0.5), Planner(grid, 0.3, zones=zones).plan(mission), mission
        )
        report = judge(site, motion, mission, 0)
        assert (report.missed, report.min_gap > 0.05) == ([], True), (seed, report)
        assert (
            report.wrong_way < 0.5
        )  # beside a stop at a zone's edge, it cuts a corner of the zone


def test_a_bend_keeps_off_the_edge_of_a_one_way_zone():
    grid, zones = open_floor(201, 0.05), [box(-5, 0, 5, 1.5, one_way=0.0)]
    mission = Mission([(3, -3), (0, 0.75), (-3, 4.5)], end="last")
    plan = Planner(grid, 0.22, zones=zones).plan(mission)
    x, y, _ = drive_plan(Site(grid), Robot(lookahead=0.6), plan, mission).poses.T
    assert -np.diff(x)[(y[1:] > 0) & (y[1:] < 1.5)].clip(None, 0).sum() < 0.03


def test_the_checker_and_the_planner_agree_on_the_gap():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        grid = rough_map(rng)
        radius, zones = (
            grid.resolution * rng.choice([0, 0.4, 1]),
            random_zones(rng, grid) * (seed % 2),
        )
        zones = [zone for zone in zones if not zone.keep_out]
        planner = Planner(grid, radius, zones=zones)
        free = planner.floor.passable.ravel().nonzero()[0]
        points = grid.centres(rng.choice(free, 12))
        costs = planner.cost_matrix(points)
        points = points[np.isfinite(costs[0] + costs[:, 0])]
        plan = planner.plan(points, straighten=seed % 3 > 0)
        site = Site(grid, planner.floor.options, zones)
        verdict = check_on_site(site, Robot().drive(plan.path).poses, points)
        assert verdict.min_gap == pytest.approx(plan.min_clearance, abs=0.01), seed
        assert verdict.passed or plan.tight_places, seed
        assert verdict.passed or radius == grid.resolution, seed


def test_stops_on_cell_edges_beside_shelves_pass():
    grid = Warehouse(rows=3, columns=2, margin=2).grid()
    points = random_waypoints(grid, 80) - 0.5
    assert check_on_site(
        Site(grid), Robot().drive(Planner(grid).plan(points).path).poses, points
    ).passed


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
