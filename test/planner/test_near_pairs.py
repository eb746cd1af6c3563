"""Plans on weighted and one-way maps, where most costs are estimates, against SciPy's matrix."""

import numpy as np
import pytest
from oracles import Site, check_plan, route_cost
from reference import as_costmap
from scenes import ENDS, box, random_zones, refused, rough_map

from achci_planner import Deadline, GridMap, Planner, Status, solve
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

    def counted(self, cells, deadline, bounds=False):
        sizes.extend([] if bounds else [len(cells)])
        return costs(self, cells, deadline, bounds)

    monkeypatch.setattr(network, "_QUICK_CELLS", 0)
    monkeypatch.setattr(Router, "cost_matrix", counted)
    return sizes


def stops(site, count, seed):
    return site.centres[np.random.default_rng(seed).choice(site.free, count)]


def test_surveys_and_legs_equal_scipy():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        grid = rough_map(rng, costmap=True)
        options = {"map_kind": "costmap", "zones": random_zones(rng, grid) * (seed % 2)}
        site, router = Site(grid, **options), Router(Planner(grid, **options).floor)
        points = stops(site, 15, seed)
        cells, true, never = grid.cells_at(points), site.costs(points), Deadline(np.inf)
        tails, heads = np.indices(true.shape).reshape(2, -1)
        assert router.leg_costs(cells[tails], cells[heads], never) == pytest.approx(true.ravel())
        assert (router.cost_matrix(cells, never, bounds=True) <= true + 1e-9).all()
        jobs = [(source, source % 5 - 1) for source in range(15)]
        for (source, target), (found, costs, radius) in zip(
            jobs, router.survey(cells, jobs, 4, never), strict=True
        ):
            assert costs == pytest.approx(true[source, found])
            assert (np.delete(true[source], found) >= radius - 1e-9).all()
            assert radius == np.inf or (len(found) >= 4 and (target < 0 or target in found))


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


@pytest.mark.parametrize(
    ("count", "options"),
    [(13, {}), (30, {"improve": False}), (30, {"full_matrix": True}), (30, {"max_trip_cost": 99})],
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
