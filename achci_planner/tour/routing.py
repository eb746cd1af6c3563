"""Ordering under a range, a capacity or groups: ACHCI's order is cut into trips, then improved."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..deadline import check_deadline
from ..errors import ErrorCode, PlanningError
from ..support.options import TourOptions
from . import exact
from .achci import achci
from .constraints import Constraints
from .improve import Improver
from .matrix import blocks
from .problem import Problem, merged
from .trips import Trips

# In the kernel's basic steps. The search takes over where this is not enough.
_EXACT_WORK = 60_000_000
_FEW_TRIPS = 4
_LONG_TRIP = 200  # stops


def find_routes(
    whole: Problem, constraints: Constraints, options: TourOptions, improver: Improver
) -> list[list[int]]:
    """ACHCI's route in the caller's nodes, and then the improved one if that is wanted."""
    deadline, problem = improver.deadline, _merged(whole, constraints)
    constraints = constraints.among([nodes[0] for nodes in problem.members if nodes])
    trips = Trips(problem, constraints, options.max_trip_cost, options.capacity)
    tour = _plain_tour(trips, [0, *_central_members(trips), *problem.ending])
    stops = trips.stops_of(tour.callers_route(achci(tour, deadline)))

    before_leaving = []
    routes = [trips.cut(stops, deadline)]
    if not routes[0] and constraints.charge is not None:
        # The charge is not enough to set out on, so the robot begins by charging where it is.
        before_leaving, constraints = problem.members[0][:1], replace(constraints, charge=None)
        trips = Trips(problem, constraints, options.max_trip_cost, options.capacity)
        routes = [trips.cut(stops, deadline)]
    if not routes[0]:
        check_deadline(deadline, "cutting the first tour into trips")
        message = "no trips were found that fit; raise max_trip_cost a little"
        raise PlanningError(ErrorCode.NO_TOUR, message)
    if options.improve:
        routes.append(_improved(trips, routes[0], improver))
    return [before_leaving + problem.callers_route(route) for route in routes]


def _merged(whole: Problem, constraints: Constraints) -> Problem:
    """Stops in one place become one, unless they have rules of their own."""
    special = {node for group in constraints.groups for node in group}.union(constraints.chargers)
    special.update(node for node, load in enumerate(constraints.loads) if load)
    # Where costs are not metric, visiting one place twice can pay, and the optimum must allow it.
    if whole.stop_count - len(constraints.chargers) <= exact.MAX_STOPS:
        return whole
    return merged(
        whole, [i for i, nodes in enumerate(whole.members) if special.intersection(nodes)]
    )


def _central_members(trips: Trips) -> list[int]:
    """Of each job, the node that is nearest to all others."""
    costs, remoteness = trips.problem.costs, np.zeros(trips.problem.size)
    if trips.has_groups:
        for rows in blocks(len(costs)):
            remoteness[rows] += costs[rows].sum(axis=1, dtype=float)
            remoteness += costs[rows].sum(axis=0, dtype=float)
    return [min(nodes, key=remoteness.__getitem__) for nodes in trips.jobs]


def _plain_tour(trips: Trips, nodes: Sequence[int]) -> Problem:
    """The problem of going from the first of `nodes` through the others, under precedences alone.
    It is closed unless the last is no stop. Its members are nodes of `trips.problem`."""
    problem = trips.problem
    place = {trips.job_of[node]: i for i, node in enumerate(nodes) if node in trips.job_of}
    rules = [(trips.job_of[before], trips.job_of[after]) for before, after in problem.rules]
    if len(nodes) == 1 or nodes[-1] in trips.job_of:
        end = "start"
    else:
        end = problem.end if problem.open and nodes[-1] == problem.goal else "last"
    is_whole = list(nodes) == list(range(problem.size))
    part = replace(
        problem,
        costs=problem.costs if is_whole else problem.costs[np.ix_(nodes, nodes)],
        members=[[node] for node in nodes],
        rules=[(place[a], place[b]) for a, b in rules if a in place and b in place],
        end=end,
    )
    return merged(part)


def _improved(trips: Trips, first: list[int], improver: Improver) -> list[int]:
    problem, deadline = trips.problem, improver.deadline
    if len(trips.jobs) <= exact.MAX_STOPS and (best := trips.kernel.optimum(_EXACT_WORK, deadline)):
        return best

    def cheapest(*routes: list[int]) -> list[int]:
        found = [route for route in routes if route]
        improver.timed_out |= len(found) < len(routes) and deadline.passed()
        return min(found, key=lambda route: math.fsum(problem.legs(route).tolist()))

    # A tour that will be cut into many trips, or whose stops may change, is only a starting point.
    tour = [0, *trips.stops_of(first), problem.goal]
    fewest_trips = max(trips.loads[tour].sum(), problem.legs(tour).sum() / max(trips.range, 1e-9))
    share = 0.1 if trips.has_groups or fewest_trips > _FEW_TRIPS else 1.0
    route = cheapest(first, trips.cut(_reordered(trips, tour, improver, share), deadline))
    trip_count = len(trips.trips_of(route))
    if trip_count == 1 and not trips.has_groups:
        return route

    # Long trips have a good order from Lin-Kernighan, which much heat would lose.
    if trips.has_groups:
        route = improver.route(trips, route, heat=10.0)
    elif len(route) > _LONG_TRIP * trip_count and not problem.rules:
        route = improver.route(trips, route, heat=3.0, share=0.7)
    else:
        route = improver.route(trips, route, heat=6.0 if trips.loads.any() else 9.0)

    # Under precedences, most of this would repeat the search that has just run.
    share = 0.2 if problem.rules else 3.0
    stops = []
    for trip in trips.trips_of(route):
        stops += _reordered(trips, trip, improver, min(1.0, share * len(trip) / len(route)))
    return cheapest(route, trips.cut(stops, deadline))


def _reordered(trips: Trips, trip: list[int], improver: Improver, share: float) -> list[int]:
    """The stops of a trip, in a better order for getting from one of its ends to the other."""
    if len(trip) < 4 or improver.timed_out:
        return trip[1:-1]
    tour = _plain_tour(trips, trip[:-1] if trip[0] == trip[-1] else trip)
    order = improver.order(tour, list(range(tour.size)), share)
    return trips.stops_of(tour.callers_route(order))
