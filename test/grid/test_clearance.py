"""The path and the robot's body, by a measure that shares nothing with the planner."""

from itertools import pairwise

import numpy as np
import pytest
from oracles import Site, check_plan
from reference import as_costmap, edge_distances
from scenes import EXAMPLE, box, drawn, open_floor, random_zones, refused, rough_map
from workloads import passable, stops_on

from achci_planner import GridMap, Planner, _core, load_map, load_waypoints, load_zones
from achci_planner.sim.checker import check_on_site
from achci_planner.sim.robot import Robot
from achci_planner.sim.site import Site as SimulatedSite
from achci_planner.sim.warehouse import Warehouse

ACROSS = [(1.0, 1.0), (5.0, 1.0)]
CART = [(0.45, 0.2), (-0.45, 0.2), (-0.45, -0.2), (0.45, -0.2)]


def room(*blocks, size=(6, 6), resolution=0.05):
    """Walled, with blocks given as (left, bottom, right, top)."""
    cells = np.full(np.rint(np.divide(size[::-1], resolution)).astype(int), 100, np.int8)
    cells[1:-1, 1:-1] = 0
    for left, bottom, right, top in np.rint(np.divide(blocks, resolution)).astype(int).tolist():
        cells[bottom:top, left:right] = 100
    return GridMap(cells, resolution)


def wall_with_doors(*doors, size=(6, 6)):
    """Along x = 3. Each door is (bottom, top)."""
    edges = [0, *np.ravel(doors), size[1]]
    return room(*((2.9, a, 3.1, b) for a, b in np.reshape(edges, (-1, 2))), size=size)


def gaps_of(grid, radius, points, **options):
    plan = Planner(grid, radius, **options).plan(points, path_spacing=0.01)
    return plan, edge_distances(grid, plan.path) - radius


def test_distances_equal_brute_force():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        walls = rough_map(rng).occupancy == 100
        walls[0, 0], edges = True, rng.uniform(-5, 50, (seed % 6, 2, 2))
        segments = rng.uniform(-5, 50, (20, 1, 2)) + rng.normal(0, seed % 4, (20, 2, 2))
        shares, centres = np.linspace(0, 1, 200)[:, None], np.argwhere(walls)[:, ::-1] + 0.5
        found = _core.Obstacles(walls, edges).distances(segments, np.inf)
        for (first, last), distance in zip(segments, found, strict=True):
            points = first + shares * (last - first)
            apart = [np.maximum(np.abs(points[:, None] - centres) - 0.5, 0).reshape(-1, 2)]
            for a, b in edges:
                along = ((points - a) @ (b - a) / ((b - a) @ (b - a))).clip(0, 1)
                apart.append(points - a - np.outer(along, b - a))
            sampled = np.hypot(*np.vstack(apart).T).min()
            assert -1e-9 <= sampled - distance <= np.hypot(*(last - first)) / 398 + 1e-9


@pytest.mark.parametrize(("clearance", "gap"), [(0, 0), (0.1, 0.225), (0.2, 0.45), (0.5, 0.5)])
@pytest.mark.parametrize("resolution", [0.02, 0.05, 0.5])
def test_room_is_kept_with_few_bends_and_little_more_way(resolution, clearance, gap):
    grid = room((2.5, 0, 3.5, 3), resolution=resolution)
    points, radius = [(1.3, 1.3), (4.7, 1.3)], 0.22
    plan, gaps = gaps_of(grid, radius, points, clearance=clearance)
    assert gap - 1e-3 <= gaps.min() <= gap + 0.02
    assert plan.min_clearance == pytest.approx(gaps.min(), abs=1e-3)
    assert plan.warnings == []
    # Two tangents, two arcs and the top of the block.
    reach, apart = radius + gap, np.hypot(1.2, 1.7)
    arc = np.arctan2(1.7, 1.2) + np.arcsin(reach / apart)
    shortest = 2 * (np.sqrt(apart**2 - reach**2) + reach * arc) + 1
    assert shortest <= plan.length / 2 + 1e-3 <= shortest * 1.01
    leg = Planner(grid, radius, clearance=clearance).plan(points, end="last", path_spacing=99).path
    turns = np.diff(leg[:-1, 2])
    assert len(turns) <= 12 and (turns < 0).all(), "a zigzag"


def test_orders_and_costs_do_not_depend_on_it():
    grid, zones = load_map(EXAMPLE / "warehouse.yaml"), load_zones(EXAMPLE / "zones.yaml")
    poses = load_waypoints(EXAMPLE / "waypoints.yaml").poses
    plans = [Planner(grid, 0.22, zones=zones, clearance=each).plan(poses) for each in (0, 0.2, 1)]
    assert len({(tuple(plan.order), plan.cost) for plan in plans}) == 1
    assert plans[0].length < plans[1].length < plans[2].length


@pytest.mark.parametrize("width", [0.6, 0.65, 0.75])
def test_it_runs_down_the_middle_of_a_door(width):
    plan, gaps = gaps_of(wall_with_doors((2.5, 2.5 + width)), 0.22, ACROSS)
    assert gaps.min() == pytest.approx(width / 2 - 0.22, abs=0.004)
    assert plan.tight_places == []


def test_a_tight_door_is_avoided_if_the_detour_is_modest_and_else_named():
    plan, gaps = gaps_of(wall_with_doors((0.75, 1.25), (2, 3)), 0.22, ACROSS)
    assert (gaps.min() > 0.19, plan.cost, plan.warnings) == (True, pytest.approx(8), [])

    plan, gaps = gaps_of(wall_with_doors((0.75, 1.25), (18, 19), size=(6, 20)), 0.22, ACROSS)
    assert gaps.min() == pytest.approx(0.03, abs=0.002)
    (place,) = plan.tight_places
    assert (place.x, place.y, place.gap) == pytest.approx((3, 1, 0.03), abs=0.15)
    assert f"({place.x:.2f}, {place.y:.2f}) has 3.0 cm" in plan.warnings[0]


def test_a_gap_between_posts_is_avoided_only_if_that_is_cheap():
    posts = room((2.95, 2.45, 3.05, 2.5), (2.95, 3.5, 3.05, 3.55))
    assert gaps_of(posts, 0.22, [(0.8, 3), (5.2, 3)])[1].min() > 0.449
    far_door = wall_with_doors((0.5, 1.5), (4, 5.9))
    assert gaps_of(far_door, 0.22, ACROSS)[1].min() == pytest.approx(0.28, abs=0.004)


def test_room_is_not_sought_in_a_slow_zone():
    lane = room(), 0.22, [(1.0, 0.5), (5.0, 0.5)]
    assert gaps_of(*lane)[0].path[:, 1].max() > 0.7
    plan, gaps = gaps_of(*lane, zones=[box(0, 0.6, 6, 6, cost_factor=5)])
    assert plan.path[:, 1].max() < 0.6 and gaps.min() > 0.2


def test_legs_on_the_depot_have_the_room_of_a_way_weighed_as_nav2_weighs_it(data):
    grid = load_map(data / "nav2" / "depot.yaml")
    points = stops_on(grid, passable(grid, 0.7), 20, seed=3)
    ours = Planner(grid, 0.22)
    navfn = Planner(as_costmap(grid), 0.22, "costmap", cost_weight=4)
    for leg in pairwise(points[ours.plan(points).order]):
        plan, peer = ours.plan(leg, end="last"), navfn.plan(leg, end="last", straighten=False)
        gap, peers = (edge_distances(grid, each.path).min() - 0.22 for each in (plan, peer))
        assert gap >= 0.8 * min(peers, 0.45) and plan.length <= 1.02 * peer.length


def test_near_a_stop_it_gives_way_to_the_stop():
    grid, points = room(), [(1.0, 0.3), (5.0, 0.3)]
    plan, gaps = gaps_of(grid, 0.22, points)
    check_plan(plan, points, 0.01)
    assert gaps.min() == pytest.approx(0.03) == plan.min_clearance
    assert gaps[np.abs(plan.path[:, 0] - 3) < 1.6].min() > 0.195
    assert sorted(round(place.x) for place in plan.tight_places) == [1, 5]


def test_cells_larger_than_the_robot():
    grid = Warehouse(rows=4, columns=3, margin=2).grid()
    plan, gaps = gaps_of(grid, 0.3, stops_on(grid, passable(grid), 30))
    assert gaps.min() > 0.195 and plan.length < plan.cost


def test_keep_outs_are_measured_to_their_own_edges():
    zone = box(-1.9, -20, 1.9, 0.9, keep_out=True)  # 0.4 m beyond the cells that it covers
    plan = Planner(open_floor(), 0.3, zones=[zone]).plan([(-5, 0), (5, 0)], path_spacing=0.01)
    x, y = plan.path[:, :2].T
    assert np.hypot((np.abs(x) - 1.9).clip(0), (y - 0.9).clip(0)).min() >= 0.749
    assert plan.min_clearance == pytest.approx(0.45, abs=0.02)


@pytest.mark.parametrize("given", [0.22, 0])
def test_on_a_costmap_the_body_is_measured_to_the_obstacles_themselves(given):
    grid = room((2.5, 0, 3.5, 3))
    planner = Planner(as_costmap(grid), given, "costmap", cost_weight=0)
    plan = planner.plan(ACROSS, path_spacing=0.01)
    gap = edge_distances(grid, plan.path).min() - 0.22
    assert gap == pytest.approx(0.45, abs=0.03) == plan.min_clearance


def test_the_grids_own_way_is_measured_but_not_moved():
    grid = room((2.5, 0, 3.5, 3))
    plan = Planner(grid, 0.22).plan([(1.025, 1.025), (5.025, 1.025)], straighten=False)
    assert plan.length == pytest.approx(plan.cost)
    assert plan.min_clearance < 0.01 and plan.tight_places


def test_a_trip_that_fits_by_cost_fits_by_length():
    planner, points = Planner(room((1.5, 0, 4.5, 1)), 0.22), [(1.025, 1.225), (5.025, 1.225)]
    free = planner.plan(points)
    assert free.length > free.cost * 1.01
    for limit in (free.cost, (free.cost + free.length) / 2):
        assert planner.plan(points, max_trip_cost=limit).length <= limit * (1 + 1e-6)
    assert planner.plan(points, max_trip_cost=free.length).length == free.length


def test_wide_margins_keep_every_rule_on_random_sites():
    planned = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        grid, kind = rough_map(rng, costmap=seed % 2), "costmap" if seed % 2 else "map"
        options = {"map_kind": kind, "zones": random_zones(rng, grid)}
        options["robot_radius"] = grid.resolution * rng.uniform(0, 1.2)
        site = Site(grid, **options)
        planner = Planner(grid, clearance=grid.resolution * rng.uniform(0, 5), **options)
        points = site.centres[rng.choice(site.free, 8)] if len(site.free) else []
        if len(points) and np.isfinite(costs := site.costs(points)).any():
            points = points[np.isfinite(costs[0] + costs[:, 0])]
            site.check_path(planner.plan(points).path)
            planned += len(points) > 1
    assert planned > 100


@pytest.mark.parametrize("name", ["depot", "tb3_sandbox", "aws_small_house/map"])
def test_real_maps(data, name):
    grid = load_map(data / "nav2" / f"{name}.yaml")
    points = stops_on(grid, passable(grid, 0.22), 100, seed=7)
    plan, gaps = gaps_of(grid, 0.22, points[edge_distances(grid, points) > 0.42][:20])
    assert gaps.min() >= 0.05 and np.mean(gaps < 0.12) <= 0.01
    assert plan.length <= 1.05 * plan.cost


def test_a_footprint_passes_by_its_width_and_keeps_clear_by_its_corners():
    grid = room((2.5, 0, 3.5, 3))
    planner = Planner(grid, 5.0, footprint=CART)
    plan = planner.plan(ACROSS, path_spacing=0.01)
    assert plan.cost == Planner(grid, 0.2).plan(ACROSS).cost
    assert edge_distances(grid, plan.path).min() >= np.hypot(0.45, 0.2) + 0.199
    site = SimulatedSite(grid, planner.floor.options)
    motion = Robot().drive(plan.path, {stop.path_index: 0 for stop in plan.stops})
    verdict = check_on_site(site, motion.poses, ACROSS)
    assert plan.min_clearance == pytest.approx(verdict.min_gap, abs=0.01)
    assert Planner(grid, footprint=str([list(c) for c in CART])).plan(ACROSS).cost == plan.cost


@pytest.mark.parametrize("kind", ["map", "costmap", "keep-out"])
@pytest.mark.parametrize("rear", [-0.1, 0.1, 0.4])
def test_a_footprint_passes_no_gap_narrower_than_itself(kind, rear):
    body = [(0.8 - rear, 0.3), (-rear, 0.3), (-rear, -0.3), (0.8 - rear, -0.3)]

    def planner(*doors):
        walls = wall_with_doors(*doors, size=(6, 14))
        if kind == "keep-out":
            return Planner(room(size=(6, 14)), footprint=body, keepout=walls)
        grid = walls if kind == "map" else as_costmap(walls, np.clip(rear, 0, 0.3))
        return Planner(grid, footprint=body, map_kind=kind, cost_weight=0)

    plan = planner((0.8, 1.2), (11, 12.5)).plan(ACROSS, end="last")
    assert plan.cost == planner((11, 12.5)).plan(ACROSS, end="last").cost > 20
    assert plan.min_clearance > 0
    with refused("BAD_WAYPOINTS"):
        planner((0.75, 1.3)).plan(ACROSS)
    assert planner((0.65, 1.35)).plan(ACROSS).cost == pytest.approx(8)


def test_a_footprint_is_warned_of_only_where_it_would_touch():
    planner = Planner(room((2, 0, 4, 0.65), (2, 1.35, 4, 6)), footprint=CART)
    through = planner.plan(ACROSS, end="last")
    assert (through.min_clearance, through.warnings) == (pytest.approx(0.15, abs=0.01), [])
    plan = planner.plan([(1.0, 1.0), (3.0, 1.0)])
    (place,) = plan.tight_places
    assert (place.x, place.turning, plan.min_clearance < 0) == (
        pytest.approx(3, abs=0.03),
        True,
        True,
    )
    assert "touches when turning" in plan.warnings[0]
    bend = Planner(room((0, 0.6, 2, 6), (2.55, 0, 6, 6)), footprint=CART)
    assert bend.plan([(1, 0.33), (2.27, 3)], end="last").min_clearance < 0


@pytest.mark.parametrize(
    "options",
    [
        {"clearance": -0.1},
        {"clearance": np.nan},
        {"footprint": "[[0, 0], [1, 1]]"},
        {"footprint": "[[0, 0], [1, 1], [2, 2]]"},
        {"footprint": "__import__('os')"},
        {"footprint": [(0, 0, 0), (1, 0, 0), (0, 1, 0)]},
        {"footprint": [(0, 0), (1, 0), (0, np.nan)]},
        {"footprint": [(np.cos(k), np.sin(k)) for k in range(999)]},
        {"footprint": 0.3},
    ],
)
def test_bad_options_are_named(options):
    with refused("INVALID_INPUT", next(iter(options))):
        Planner(open_floor(), **options)


@pytest.mark.parametrize("start", [(2.075, 3.0), (2.4, 3.0), (1.9, 3.0)])
def test_a_robot_just_inside_a_keep_out_first_leaves_it(start):
    planner = Planner(room(), 0.22, zones=[box(2, 2, 4, 4, keep_out=True)])
    plan = planner.plan([(5.0, 3.0)], start=start, path_spacing=99)
    assert tuple(plan.path[0, :2]) == start
    assert plan.path[1, :2] == pytest.approx((1.775, 3), abs=0.03)
    assert plan.stops[-1].pose[:2] == tuple(plan.path[1, :2])
    assert "first leaves it" in plan.warnings[0]


def test_but_not_from_deep_inside_or_through_a_wall():
    with refused("BAD_START"):
        Planner(room(), 0.22, zones=[box(2, 2, 4, 4, keep_out=True)]).plan([(5, 3)], start=(3, 3))
    cupboard = room((2, 0, 2.1, 6), (2.4, 0, 2.5, 6))
    with refused("BAD_START"):
        Planner(cupboard, 0.22).plan([(5, 3)], start=(2.25, 3))
    with refused("BAD_START"):
        Planner(drawn("..... ..#.. .....")).plan([(0.5, 0.5)], start=(2.5, 1.5))


def test_a_robot_in_an_obstacles_margin_leaves_it_without_snapping():
    plan = Planner(room(), 0.4, snap_distance=0).plan([(3.0, 3.0)], start=(0.1, 3.0), end="last")
    assert tuple(plan.path[0, :2]) == (0.1, 3.0)
    assert (np.diff(plan.path[:, 0]) > 0).all()
