"""Answers worked out without the planner's code."""

import math
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from matplotlib.path import Path
from reference import SciPyGrid, near


class Site:
    """What the manual says that a map, a mask and zones mean."""

    def __init__(self, grid, robot_radius=0.0, map_kind="map", allow_unknown=False,
                 cost_weight=1.0, keepout=None, zones=(), **_):  # fmt: skip
        self.grid, values = grid, grid.occupancy.astype(float)
        rows, columns = np.indices(values.shape)
        turn = np.exp(1j * grid.origin[2])
        world = (columns + 0.5 + 1j * (rows + 0.5)) * grid.resolution * turn + complex(
            *grid.origin[:2]
        )
        self.centres = np.column_stack([world.real.ravel(), world.imag.ravel()])
        costmap = map_kind == "costmap"
        walls = np.zeros(values.shape, bool) if costmap else values >= 65
        self.weights = 1 + costmap * cost_weight * np.maximum(values, 0) / 98
        if keepout is not None:
            column, row, inside = locate(keepout, self.centres)
            walls |= (inside & (keepout.occupancy[row, column] == 100)).reshape(walls.shape)
        self.one_ways = []
        for zone in zones:
            corners = np.asarray(zone.polygon)
            inside = Path(np.vstack([corners, corners[:1]])).contains_points(self.centres)
            inside = inside.reshape(walls.shape)
            walls |= inside & zone.keep_out
            self.weights[inside] *= zone.cost_factor
            if zone.one_way is not None:
                self.one_ways.append((inside, zone.one_way - grid.origin[2]))
        blocked = near(walls, robot_radius / grid.resolution) | (costmap & (values >= 99))
        self.weights[blocked | ((values < 0) & (not allow_unknown))] = np.inf
        self.free = np.flatnonzero(np.isfinite(self.weights))

    def costs(self, points):
        column, row, _ = locate(self.grid, points)
        search = SciPyGrid(self.weights, self.grid.resolution, self.one_ways)
        return search.costs(row * self.grid.width + column)

    def check_path(self, path, samples=40):
        """No blocked cell, nothing against a one-way. Returns the weighted length."""
        shares = (np.arange(samples) + 0.5) / samples
        spans = np.diff(path[:, :2], axis=0)
        points = np.concatenate([path[:-1, None, :2] + shares[:, None] * spans[:, None]])
        column, row, inside = locate(self.grid, points.reshape(-1, 2))
        weights = self.weights[row, column].reshape(-1, samples)
        assert inside.all()
        assert np.isfinite(weights).all(), "the path enters a blocked cell"
        lengths = np.hypot(*spans.T)
        bearings = np.arctan2(spans[:, 1], spans[:, 0]) - self.grid.origin[2]
        for cells, heading in self.one_ways:
            touched = cells[row, column].reshape(-1, samples).any(axis=1) & (lengths > 1e-9)
            against = np.cos(bearings - heading) < math.cos(math.radians(91.001))
            assert not (touched & against).any(), "the path goes against a one-way zone"
        return float(weights.mean(axis=1) @ lengths)


def locate(grid, points):
    points = np.asarray(points, dtype=float)
    local = (points[:, 0] + 1j * points[:, 1] - complex(*grid.origin[:2])) / grid.resolution
    local = local * np.exp(-1j * grid.origin[2])
    column, row = np.floor(local.real).astype(int), np.floor(local.imag).astype(int)
    inside = (column >= 0) & (column < grid.width) & (row >= 0) & (row < grid.height)
    return column * inside, row * inside, inside


def check_plan(plan, waypoints, spacing):
    """The parts of a plan agree with each other and with the waypoints."""
    assert sorted(plan.order) == [i for i, status in enumerate(plan.statuses) if status.usable]
    assert len(plan.statuses) == len(waypoints)
    assert [stop.waypoint for stop in plan.stops if stop.waypoint >= 0] == plan.order
    indices = [stop.path_index for stop in plan.stops]
    assert indices == sorted(indices)
    assert indices[-1] == len(plan.path) - 1
    for stop in plan.stops:
        assert tuple(plan.path[stop.path_index]) == stop.pose
        if stop.charger >= 0:
            continue
        target = plan.path[0] if stop.waypoint < 0 else waypoints[stop.waypoint]
        moved = 0 if stop.waypoint < 0 else plan.statuses[stop.waypoint].moved
        assert math.dist(stop.pose[:2], target[:2]) == pytest.approx(moved, abs=1e-9)
    gaps = np.hypot(*np.diff(plan.path[:, :2], axis=0).T)
    assert gaps.max(initial=0) <= spacing * (1 + 1e-9)
    assert gaps.sum() == pytest.approx(plan.length)
    assert plan.cost <= plan.achci_cost


def route_cost(costs, route):
    return sum(costs[a][b] for a, b in pairwise(route) if a != b)


def keeps(order, rules):
    return all(order.index(before) < order.index(after) for before, after in rules)


def brute_force(costs, end="start", rules=(), start=0, limit=None):
    costs, last = np.asarray(costs).tolist(), len(costs) - 1
    middle = [
        node for node in range(len(costs)) if node != start and (node != last or end != "last")
    ]
    ending = {"start": [start], "anywhere": [], "last": [last]}[end]
    routes = ([start, *order, *ending] for order in permutations(middle))
    routes = (route for route in routes if keeps(route, rules))
    if limit is None:
        return min(route_cost(costs, route) for route in routes)
    return min(cheapest_cut(costs, route[: len(costs)], end, limit) for route in routes)


def cheapest_cut(costs, order, end, limit):
    """Tries a return to the start, and none, between every two stops."""
    start, first, *rest = order
    cheapest = math.inf
    for cuts in product((0, 1), repeat=len(rest)):
        route = [start, first]
        for stop, cut in zip(rest, cuts, strict=True):
            route += [start] * cut + [stop]
        route += [start] * (end == "start")
        if max(trip_costs(costs, route)) <= limit:
            cheapest = min(cheapest, route_cost(costs, route))
    return cheapest


def check_tour(tour, costs, end="start", rules=(), start=0):
    assert sorted(tour.order) == list(range(len(costs)))
    assert tour.order[0] == tour.route[0] == start
    assert end == "anywhere" or tour.route[-1] == (start if end == "start" else len(costs) - 1)
    assert keeps(tour.order, rules)
    assert tour.cost == pytest.approx(route_cost(costs, tour.route))
    assert tour.cost <= tour.achci_cost


def trip_costs(costs, route):
    """What each trip takes from the range, the way home included."""
    starts = [index for index, node in enumerate(route) if node == route[0]]
    cuts = pairwise([*starts, len(route)])
    return [route_cost(costs, [*route[a:b], route[0]]) for a, b in cuts if b > a + 1]
