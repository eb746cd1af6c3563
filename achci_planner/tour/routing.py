"""From ACHCI's order to a good route. Under a range, loads or groups it is cut into trips first."""

from collections.abc import Sequence

import numpy as np

from ..deadline import check_deadline
from ..errors import ErrorCode, PlanningError
from ..support.options import TourOptions
from .achci import achci
from .constraints import Constraints
from .exact import MAX_STOPS, optimal_route
from .improve import Improver
from .loading import loading_order
from .matrix import blocks
from .problem import Problem, merged
from .trips import Trips

_FEW_TRIPS = 4
_LONG_TRIP = 200  # stops


def find_routes(
    whole: Problem,
    constraints: Constraints,
    options: TourOptions,
    improver: Improver,
    begin: Sequence[int],
) -> list[list[int]]:
    """The first route in the caller's nodes, and then the improved one if that is wanted.

    The first has the order of the route `begin`, or without one, ACHCI's.
    """
    if constraints.needs_routing(options):
        return _trips(whole, constraints, options, improver, begin)
    if constraints.keep_order:
        return [whole.callers_route([*range(1 + whole.stop_count), whole.goal])]
    problem = merged(whole)
    first = problem.own_route(begin) if begin else achci(problem, improver.deadline)
    if not options.improve:
        return [problem.callers_route(first)]
    # Where costs are not metric, visiting one place twice can pay, and the optimum must allow it.
    if whole.stop_count <= MAX_STOPS and (best := optimal_route(Trips(whole), improver.deadline)):
        return [problem.callers_route(first), whole.callers_route(best)]
    return [problem.callers_route(first), problem.callers_route(improver.tour(problem, first))]


def no_trips() -> PlanningError:
    message = "no trips were found that fit; raise max_trip_cost a little"
    return PlanningError(ErrorCode.NO_TOUR, message)


def _trips(
    whole: Problem,
    constraints: Constraints,
    options: TourOptions,
    improver: Improver,
    begin: Sequence[int],
) -> list[list[int]]:
    deadline, problem = improver.deadline, _merged(whole, constraints)
    constraints = constraints.among([nodes[0] for nodes in problem.members if nodes])
    trips = Trips(problem, constraints, options.max_trip_cost, options.capacity)
    listed = [nodes[0] for nodes in trips.clusters]
    if constraints.keep_order:
        stops = listed
    elif begin:
        stops = trips.stops_of(problem.own_route(begin))
    else:
        tour = _plain_tour(trips, [0, *_central_members(trips), problem.goal])
        stops = trips.stops_of(tour.callers_route(achci(tour, deadline)))

    routes = [trips.cut(stops, deadline)]
    if trips.shipments and (not routes[0] or problem.length(routes[0]) >= problem.penalty):
        last, ways = (
            problem.goal if problem.end == "last" else None,
            problem.costs < problem.penalty,
        )
        rest = (last, problem.rules, constraints, options.capacity, ways, deadline)
        order, stuck = loading_order(stops, *rest)
        if stuck is not None:
            order, stuck = loading_order(listed, *rest)
        if stuck is not None:
            message = (
                "no order was found in which the shipments fit; raise capacity, or drop a rule"
            )
            raise PlanningError(ErrorCode.NO_TOUR, message)
        routes = [trips.cut(order, deadline)]
    if not routes[0]:
        check_deadline(deadline, "cutting the first tour into trips")
        raise no_trips()
    if options.improve and not constraints.keep_order:
        routes.append(_improved(trips, routes[0], improver))
    return [problem.callers_route(route) for route in routes]


def _merged(whole: Problem, constraints: Constraints) -> Problem:
    """Stops in one place become one, unless they have rules of their own."""
    special = {node for group in constraints.groups for node in group}.union(constraints.chargers)
    special.update(node for node, load in enumerate(constraints.loads) if load)
    special.update(node for each in constraints.shipments for node in each[:2] if node is not None)
    if constraints.keep_order or whole.stop_count - len(constraints.chargers) <= MAX_STOPS:
        return whole
    return merged(
        whole, [i for i, nodes in enumerate(whole.members) if special.intersection(nodes)]
    )


def _central_members(trips: Trips) -> list[int]:
    """Of each cluster, the node that is nearest to all others."""
    costs, remoteness = trips.problem.costs, np.zeros(trips.problem.size)
    if trips.groups:
        for rows in blocks(len(costs)):
            remoteness[rows] += costs[rows].sum(axis=1, dtype=float)
            remoteness += costs[rows].sum(axis=0, dtype=float)
    return [min(nodes, key=remoteness.__getitem__) for nodes in trips.clusters]


def _plain_tour(trips: Trips, trip: list[int]) -> Problem:
    """The problem of ordering the stops of one trip, under precedences alone."""
    problem = trips.problem
    if trip[0] == trip[-1]:
        return merged(problem.part(trip[:-1], "start", trips.groups))
    end = problem.end if problem.open and trip[-1] == problem.goal else "last"
    return merged(problem.part(trip, end, trips.groups))


def _improved(trips: Trips, first: list[int], improver: Improver) -> list[int]:
    problem, deadline = trips.problem, improver.deadline
    if best := optimal_route(trips, deadline):
        return best

    def cheapest(*routes: list[int]) -> list[int]:
        found = [route for route in routes if route]
        improver.timed_out |= len(found) < len(routes) and deadline.passed()
        return min(found, key=problem.length)

    if trips.shipments:  # Lin-Kernighan knows nothing of what is on board
        free = max(1 - 2 * len(trips.shipments) / len(trips.clusters), 0)  # their legs are short
        route = improver.reinsert(trips, first, heat=1 + 4 * free, share=1.5)
        return cheapest(route, trips.cut(trips.stops_of(route), deadline))

    # A tour that will be cut into many trips, or whose stops may change, is only a starting point.
    tour = [0, *trips.stops_of(first), problem.goal]
    fewest_trips = max(trips.loads[tour].sum(), problem.length(tour) / max(trips.range, 1e-9))
    share = 0.1 if trips.groups or fewest_trips > _FEW_TRIPS else 1.0
    route = cheapest(first, trips.cut(_reordered(trips, tour, improver, share), deadline))
    trip_count = len(trips.trips_of(route))
    if trip_count == 1 and not trips.groups:
        return route

    # Long trips have a good order from Lin-Kernighan, which much heat would lose.
    if trips.groups:
        route = improver.reinsert(trips, route, heat=10.0, share=1.0)
    elif len(route) > _LONG_TRIP * trip_count and not problem.rules:
        route = improver.reinsert(trips, route, heat=3.0, share=0.7)
    else:
        route = improver.reinsert(trips, route, heat=6.0 if trips.loads.any() else 9.0, share=1.0)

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
    tour = _plain_tour(trips, trip)
    return trips.stops_of(tour.callers_route(improver.tour(tour, tour.own_route(trip), share)))
