"""Plans on weighted and one-way maps, where most costs are estimates, against SciPy's matrix."""

import numpy as np
import pytest
from mission_oracles import check_route, random_case
from oracles import Site, check_plan, route_cost
from reference import as_costmap
from scenes import ENDS, box, random_zones, refused, rough_map

from achci_planner import Deadline, GridMap, Mission, Planner, Shipment, Status, Waypoint, solve
from achci_planner.grid import network
from achci_planner.grid.near_costs import NearCosts
from achci_planner.grid.router import Router
from achci_planner.sim.warehouse import Warehouse

SHELVES = Warehouse(4, 2, 30, 5, 12, 14, 0.1)
SITES = {
    "costmap": (as_costmap(SHELVES.grid()), {"map_kind": "costmap", "cost_weight": 4}),
    "one-way": (SHELVES.grid(), {"zones": SHELVES.one_way_aisles()}),
    "slow": (SHELVES.grid(), {"zones": [box(2, 1, 5, 7, cost_factor=3)]}),
}


@pytest.fixture(autouse=True)
def full_matrices(monkeypatch):
    """The size of each that is computed. Small maps are treated as large ones."""
    sizes, costs = [], Router.cost_matrix

    def counted(self, cells, deadline, estimated=False):
        sizes.extend([] if estimated else [len(cells)])
        return costs(self, cells, deadline, estimated)

    monkeypatch.setattr(network, "_QUICK_CELLS", 0)
    monkeypatch.setattr(Router, "cost_matrix", counted)
    return sizes


def stops(site, count, seed):
    return site.centres[np.random.default_rng(seed).choice(site.free, count)]


def test_rows_and_legs_equal_scipy_and_estimates_lose_no_way():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        grid = rough_map(rng, costmap=True)
        options = {"map_kind": "costmap", "zones": random_zones(rng, grid) * (seed % 2)}
        site, router = Site(grid, **options), Router(Planner(grid, **options).floor)
        points = stops(site, 15, seed)
        cells, true, never = grid.cells_at(points), site.costs(points), Deadline(np.inf)
        tails, heads = np.indices(true.shape).reshape(2, -1)
        assert router.leg_costs(cells[tails], cells[heads], never) == pytest.approx(true.ravel())
        assert router.cost_rows(cells, range(15), never) == pytest.approx(
            np.stack([true, true.T], 1)
        )
        limit = 5.01 * grid.resolution
        near = router.cost_rows(cells, [3], never, limit)[0, 0]
        assert near == pytest.approx(np.where(true[3] <= limit, true[3], np.inf))
        estimates = NearCosts(router, cells, never).matrix
        by_the_first = np.isfinite(true[:, :1] + true[0])
        assert np.isfinite(estimates[by_the_first]).all()
        assert router.floor.directed or np.array_equal(np.isinf(estimates), np.isinf(true))


@pytest.mark.parametrize("name", SITES)
def test_estimates_are_close(name):
    grid, options = SITES[name]
    site, router = Site(grid, **options), Router(Planner(grid, **options).floor)
    points = np.unique(stops(site, 70, 0), axis=0)
    estimates = router.cost_matrix(grid.cells_at(points), Deadline(np.inf), estimated=True)
    apart = ~np.eye(len(points), dtype=bool)
    errors = np.abs(estimates[apart] / site.costs(points)[apart] - 1)
    assert np.median(errors) < 0.02 and np.quantile(errors, 0.95) < 0.1


@pytest.mark.parametrize("name", SITES)
def test_costs_are_exact_and_tours_as_good(name, full_matrices, monkeypatch):
    grid, options = SITES[name]
    site, planner, excesses, routes = Site(grid, **options), Planner(grid, **options), [], []
    measure = NearCosts.measure
    monkeypatch.setattr(NearCosts, "measure", lambda s, r: routes.append(r) or measure(s, r))
    for seed in range(6):
        points, end = stops(site, 20 + 8 * seed, seed), ENDS[seed % 3]
        points[5] = points[9]
        routes.clear()
        plan, true = planner.plan(points, end=end), site.costs(points)
        check_plan(plan, points, 0.1)
        site.check_path(plan.path)
        assert plan.cost == pytest.approx(route_cost(true, plan.order + [0] * (end == "start")))
        assert plan.achci_cost == pytest.approx(route_cost(true, routes[0]))
        excesses.append(plan.cost / solve(true, end=end).cost - 1)
        again = Planner(grid, threads=1, **options).plan(points, end=end)
        assert np.array_equal(again.path, plan.path)
    assert not full_matrices
    assert np.mean(excesses) < 0.005 and max(excesses) < 0.02


@pytest.mark.parametrize("name", SITES)
def test_a_plan_is_the_same_whatever_was_asked_before(name):
    grid, options = SITES[name]
    site, planner = Site(grid, **options), Planner(grid, **options)
    points = stops(site, 30, 0)
    for step, asked in enumerate([{}, {"straighten": False}, {"objective": "time"}, {}] * 2):
        points[step] = stops(site, 1, step)[0]
        points[step + 10] += 0.004  # within its cell
        again, cold = planner.plan(points, **asked), Planner(grid, **options).plan(points, **asked)
        assert again.cost == cold.cost and np.array_equal(again.path, cold.path)


def test_one_ways_at_a_slant_cost_the_tour_little():
    grid, excesses = GridMap(np.zeros((200, 300), np.int8), 0.05), []
    for seed in range(8):
        rng = np.random.default_rng(seed)
        corners = rng.uniform((0.5, 0.5), (11, 6), (8, 2))
        zones = [box(*at, *at + rng.uniform(1, 3, 2), one_way=rng.uniform(-3, 3)) for at in corners]
        planner, points = Planner(grid, zones=zones), rng.uniform(0, (15, 10), (40, 2))
        near, full = (
            planner.plan(points, start=(0.1, 0.1), skip_unreachable=True, full_matrix=each).cost
            for each in (False, True)
        )
        excesses.append(near / full - 1)
    assert max(excesses) < 0.01


def mission_of(case, points):
    group_of = {member: str(group) for group in case.groups for member in group}
    return Mission(
        [
            Waypoint(x, y, load=case.load(node), group=group_of.get(node, ""))
            for node, (x, y) in enumerate(points[: case.count].tolist())
        ],
        end=case.end,
        precedences=case.rules,
        capacity=case.capacity,
        max_trip_cost=case.limit,
        charge=case.charge,
        chargers=points[case.count :].tolist(),
        shipments=[Shipment(*each) for each in case.shipments],
        keep_order=case.keep_order,
    )


@pytest.mark.parametrize("error", [0, 0.5])
@pytest.mark.parametrize("name", SITES)
def test_rules_hold_on_true_costs_however_wrong_the_estimates(
    name, error, full_matrices, monkeypatch
):
    grid, options = SITES[name]
    site, planner, costs = Site(grid, **options), Planner(grid, **options), Router.cost_matrix

    def wrong(*arguments, **keywords):
        matrix = costs(*arguments, **keywords)
        noise = rng.uniform(1 - error, 1, matrix.shape)
        return matrix * (noise + noise.T) / 2

    monkeypatch.setattr(Router, "cost_matrix", wrong)
    for seed in range(12):
        rng = np.random.default_rng(seed)
        points = site.centres[rng.choice(site.free, 30, replace=False)]
        kinds = [kind for kind in ("loads", "rules", "shipments", "charge") if rng.random() < 0.5]
        kinds += ["range"] * (seed % 4 > 0)
        case = random_case(rng, site.costs(points), ENDS[seed % 3], seed % 4, kinds)
        case.keep_order = not case.all_rules() and seed % 2 == 1
        plan = planner.plan(mission_of(case, points), effort=0.1)
        calls = (0 if stop.charger < 0 else case.count + stop.charger for stop in plan.stops)
        route = [max(call, stop.waypoint) for call, stop in zip(calls, plan.stops, strict=True)]
        assert plan.cost == pytest.approx(check_route(case, route))
        assert plan.cost <= plan.achci_cost
    assert not full_matrices


@pytest.mark.parametrize("name", SITES)
def test_what_is_out_of_range_is_exact(name):
    grid, options = SITES[name]
    site, points = Site(grid, **options), stops(Site(grid, **options), 40, 3)
    true = site.costs(points)
    both_ways = true[0] + true[:, 0]
    for limit in np.sort(both_ways)[30] * np.array([1, 1 - 1e-7]):
        plan = Planner(grid, **options).plan(points, max_trip_cost=limit, skip_unreachable=True)
        assert sorted(plan.order) == np.flatnonzero(both_ways <= limit * (1 + 1e-9)).tolist()


@pytest.mark.parametrize(
    ("count", "options"),
    [
        (13, {}),
        (30, {"improve": False}),
        (30, {"full_matrix": True}),
        (30, {"groups": [range(1, 20)]}),
    ],
)
def test_what_keeps_the_full_matrix(full_matrices, count, options):
    grid, floor = SITES["slow"]
    Planner(grid, **floor).plan(stops(Site(grid), count, 0), **options)
    assert full_matrices == [count]


def test_reachability_stays_exact():
    cells = np.zeros((60, 100), np.int8)
    cells[:, 80], cells[:, 10], cells[25:35, 80], cells[25:35, 10] = 100, 100, 0, 0
    cells[50, 81:] = 100
    grid = GridMap(cells, 0.1)
    zones = [box(7.9, 2, 8.2, 4, one_way=0.0), box(0.9, 2, 1.2, 4, one_way=0.0)]
    site, planner = Site(grid, zones=zones), Planner(grid, zones=zones)
    points = np.vstack([(4.05, 3.05), stops(site, 60, 1), (9.05, 5.55)])
    true = site.costs(points)
    for end, possible in [("start", true[0] + true[:, 0]), ("anywhere", true[0])]:
        plan = planner.plan(points, end=end, skip_unreachable=True)
        refusals = [status.code == Status.UNREACHABLE for status in plan.statuses]
        assert refusals == np.isinf(possible).tolist() and 3 < sum(refusals) < 30
        assert plan.cost == pytest.approx(route_cost(true, plan.order + [0] * (end == "start")))


def test_time_limits():
    grid, options = SITES["one-way"]
    planner, points = Planner(grid, **options), stops(Site(grid), 80, 0)
    with refused("TIMEOUT"):
        planner.plan(points, time_limit=1e-9)
    plan = planner.plan(points, time_limit=2, effort=1000)
    assert plan.timed_out
    assert plan.cost == pytest.approx(route_cost(planner.cost_matrix(points), [*plan.order, 0]))
