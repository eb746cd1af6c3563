"""Which costs a mission needs, and its order by them."""

from dataclasses import replace

import numpy as np

from ..deadline import Deadline
from ..errors import ErrorCode, PlanningError
from ..grid.motion import seconds_through
from ..grid.placement import Placement
from ..support.arrays import Floats, Ints
from ..tour.constraints import Constraints
from ..tour.exact import MAX_STOPS
from ..tour.rounds import (
    BY_TIME,
    ONE_WAY,
    RULES_BY_DISTANCE,
    TWO_WAY,
    UNDER_RULES,
    find_tour_in_rounds,
)
from ..tour.solver import Tour, find_tour
from .leg_times import LegTimes
from .network import Costs, Network, legs_through
from .query import Query

_FEW_POINTS = MAX_STOPS + 2  # with a start and a fixed end
_FEW_MEMBERS = 26  # points of a mission with few stops, whose groups and chargers count too


def pair_costs(query: Query, placed: Placement, network: Network, deadline: Deadline) -> Costs:
    """Among the usable points: enough to tell which of them a tour can visit."""
    options = query.options
    if options.objective == "time" and options.max_trip_cost is not None:
        return _leg_times(query, placed, network, deadline)
    points = placed.usable()
    constraints = query.constraints.among(points)
    may_estimate = len(points) - _extras(constraints) > _FEW_POINTS
    costs = _network_costs(query, placed.sites[points], network, may_estimate, deadline)
    returns = options.max_trip_cost is not None or (options.capacity and any(constraints.loads))
    if returns and (estimates := costs.estimates()):
        estimates.measure_all([0, *constraints.chargers])
    return costs


def order(
    query: Query, placed: Placement, costs: Costs, network: Network, deadline: Deadline
) -> tuple[Tour, list[Floats] | None]:
    """The tour of the usable points, and its legs if they had to be traced to find it."""
    if isinstance(costs, LegTimes):
        tour = _by_time(query, placed, costs, deadline)
        return tour, costs.legs_of(tour.route)
    shortest = _by_distance(query, placed, costs, network, deadline)
    if query.options.objective == "distance":
        return shortest, None

    # Turns at stops without a yaw are not in the matrix, so the shortest tour may yet be quicker.
    stops = query.poses_along(shortest.route, placed)
    legs = legs_through(network, stops, query.options.straighten, deadline)
    seconds = seconds_through(network.floor, stops, legs)
    try:
        reusable = costs.matrix if network.by_time is network else None
        times = _leg_times(query, placed, network, deadline, reusable)
        quickest = _by_time(query, placed, times, deadline)
    except PlanningError as error:
        if error.code != ErrorCode.TIMEOUT:
            raise
        return replace(shortest, cost=seconds, achci_cost=seconds, timed_out=True), legs
    if seconds < quickest.cost:
        return replace(quickest, order=shortest.order, route=shortest.route, cost=seconds), legs
    return quickest, times.legs_of(quickest.route)


def _extras(constraints: Constraints) -> int:
    """The points that add no stop to a tour."""
    return len(constraints.chargers) + sum(len(group) - 1 for group in constraints.groups)


def _network_costs(
    query: Query, sites: Ints, network: Network, may_estimate: bool, deadline: Deadline
) -> Costs:
    options = query.options
    may_estimate &= options.improve and not options.full_matrix and len(sites) > _FEW_POINTS
    costs = network.costs(sites, deadline, may_estimate)
    # An open tour may pass one-ways with no way back, and then each pair's way has to be known.
    if may_estimate and not query.closed:
        way_in, way_back = np.isfinite(costs.matrix[0]), np.isfinite(costs.matrix[:, 0])
        if not way_back[way_in].all() and costs.estimates():
            return network.costs(sites, deadline)
    return costs


def _by_distance(
    query: Query, placed: Placement, costs: Costs, network: Network, deadline: Deadline
) -> Tour:
    points, options = placed.usable(), query.options
    rules, constraints = query.rules_among(points), query.constraints.among(points)
    if estimates := costs.estimates():
        if len(points) - _extras(constraints) > _FEW_POINTS:
            is_free = all(before == 0 or points[after] == query.last for before, after in rules)
            is_plain = is_free and not constraints.needs_routing(options)
            rounds = (
                (ONE_WAY if network.floor.directed else TWO_WAY) if is_plain else RULES_BY_DISTANCE
            )
            if constraints.keep_order:
                estimates.measure(range(len(points)))
            return find_tour_in_rounds(estimates, rules, options, deadline, rounds, constraints)
        costs.matrix = network.costs(placed.sites[points], deadline).matrix
    return find_tour(costs.matrix, 0, rules, options, deadline, constraints)


def _leg_times(
    query: Query,
    placed: Placement,
    network: Network,
    deadline: Deadline,
    matrix: Floats | None = None,
) -> LegTimes:
    points, options = placed.usable(), query.options
    if matrix is None:
        costs = _network_costs(query, placed.sites[points], network.by_time, True, deadline)
        costs.estimates()
        matrix = costs.matrix
    poses = query.poses_along(range(len(points)), placed)
    ranged = options.max_trip_cost is not None
    times = LegTimes(network.by_time, poses, matrix, options.straighten, ranged, deadline)
    if ranged:
        times.measure_all([0, *query.constraints.among(points).chargers])
    return times


def _by_time(query: Query, placed: Placement, times: LegTimes, deadline: Deadline) -> Tour:
    points, options = placed.usable(), query.options
    rules, constraints = query.rules_among(points), query.constraints.among(points)
    if options.full_matrix or len(points) <= min(_FEW_POINTS + _extras(constraints), _FEW_MEMBERS):
        times.measure_all(range(len(points)))
    rounds = UNDER_RULES if constraints.needs_routing(options) else BY_TIME
    return find_tour_in_rounds(times, rules, options, deadline, rounds, constraints)
