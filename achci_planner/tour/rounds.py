"""Ordering on costs that are partly estimates: order, measure the tour's legs, and order again."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from ..deadline import Deadline, check_cancelled
from ..errors import ErrorCode, PlanningError
from ..support.arrays import Floats
from ..support.options import TourOptions
from .achci import achci
from .constraints import Constraints
from .improve import Improver
from .problem import Problem, make_problem, merged
from .rules import Rule
from .solver import Tour, find_tour

_CLOSE_ENOUGH = 5e-4  # of a tour's cost, between the estimates of its legs and the truth
_DISTRUST_UNDER_RULES = (1, 1.1, 1.1, 1.3, 2, 1e3, 1)


class Round(NamedTuple):
    """Each begins with the best tour so far, so later ones need less effort. Estimates that are too
    low attract the search, so the last ones raise them, and the tour settles among known legs."""

    effort: float
    distrust: float = 1.0
    always: bool = False  # even if the last round's estimates held
    quick: bool = False  # of the three searches that `auto` runs on directed costs, only the twins


TWO_WAY = (Round(1), *[Round(0.3)] * 5, *[Round(0.3, 1.15)] * 3)
ONE_WAY = (
    Round(0.3),  # the first estimates know no one-ways, so more effort would be wasted on them
    Round(0.6, always=True),
    *[Round(0.3, quick=True)] * 3,
    *[Round(0.3, 1.15, quick=True)] * 3,
)
BY_TIME = (Round(0.5), Round(0.3), Round(0.3, 1.03), Round(0.2, 1.1))


class Estimates(Protocol):
    """Node 0 is the start. A leg that is finite in `matrix` can be driven."""

    matrix: Floats

    def measure(self, route: Sequence[int]) -> None:
        """Make the legs of `route` exact in `matrix`."""

    def reconsider(self) -> None:
        """Improve the other estimates by what the last measurement showed."""

    def distrust(self, factor: float) -> None:
        """Multiply all that are still estimates."""

    def cost_of(self, route: Sequence[int]) -> float:
        """The true cost of a route that has been measured."""


def find_tour_in_rounds(
    costs: Estimates,
    rules: list[Rule],
    options: TourOptions,
    deadline: Deadline,
    rounds: Sequence[Round],
) -> Tour:
    """As `find_tour`, for a mission with no constraint but precedences. Its costs are true."""

    def new_problem() -> Problem:
        return merged(make_problem(costs.matrix, 0, options.end, rules))

    problem = new_problem()
    best = problem.route_of(achci(problem, deadline))
    costs.measure(best)
    least = achci_cost = costs.cost_of(best)

    improver = Improver(options.symmetrization, options.effort, options.seed, deadline)
    error = np.inf
    for number, each in enumerate(rounds if options.improve else ()):
        if improver.timed_out or (error <= _CLOSE_ENOUGH * least and not each.always):
            break
        if number > 0:
            costs.reconsider()
            costs.distrust(each.distrust)
        improver.effort, improver.seed = each.effort * options.effort, options.seed + number
        is_quick = each.quick and options.symmetrization == "auto" and not problem.symmetric
        improver.symmetrization = "jonker_volgenant" if is_quick else options.symmetrization
        del problem  # never two in memory at once
        problem = new_problem()
        route = problem.route_of(improver.order(problem, _order_in(problem, best)))
        error = _measured_error(costs, route)
        if (cost := costs.cost_of(route)) < least:
            best, least = route, cost
    check_cancelled(deadline)
    return Tour(list(dict.fromkeys(best)), least, achci_cost, best, improver.timed_out)


def find_trips_in_rounds(
    costs: Estimates,
    rules: list[Rule],
    options: TourOptions,
    deadline: Deadline,
    constraints: Constraints,
) -> Tour:
    """The same under any constraints. The legs to and from the start and chargers must be exact."""

    def search(options: TourOptions, enough: int) -> list[Tour]:
        """Tours that truly fit the range, until there are `enough`."""
        found: list[Tour] = []
        raised = 1.0
        for distrust in _DISTRUST_UNDER_RULES:
            tour = find_tour(costs.matrix, 0, rules, options, deadline, constraints)
            error = _measured_error(costs, tour.route)
            if _fits(costs.matrix, tour.route, options.max_trip_cost, constraints):
                found.append(replace(tour, cost=costs.cost_of(tour.route)))
            settled = len(found) == enough or error <= _CLOSE_ENOUGH * tour.cost
            if found and (settled or tour.timed_out):
                break
            costs.distrust(distrust)
            raised *= distrust
        costs.distrust(1 / raised)
        return found

    tours = search(replace(options, improve=False), enough=1)
    if not tours:
        message = "no trips were found that fit; raise max_trip_cost a little"
        raise PlanningError(ErrorCode.NO_TOUR, message)
    try:
        tours += search(options, enough=3) if options.improve else []
    except PlanningError as error:  # each round builds a first tour anew, which may time out
        if error.code != ErrorCode.TIMEOUT:
            raise
    best = min(tours, key=lambda tour: tour.cost)
    return replace(best, achci_cost=tours[0].cost, timed_out=options.improve and deadline.passed())


def trip_allowances(
    matrix: Floats, route: Sequence[int], max_trip_cost: float, constraints: Constraints
) -> list[tuple[int, int, float]]:
    """Each trip's first and last place in `route`, and what it may cost. The last of an open tour
    has to keep enough to get to the start or a charger."""
    refills = [0, *constraints.chargers]
    cuts = sorted({len(route) - 1, *(i for i, node in enumerate(route) if node in refills)})
    trips = []
    for first, last in pairwise(cuts):
        available = max_trip_cost
        if first == 0 and constraints.charge is not None:
            available = constraints.charge
        reserve = 0 if route[last] in refills else matrix[route[last], refills].min()
        trips.append((first, last, available * (1 + 1e-6) - reserve))
    return trips


def _fits(
    matrix: Floats, route: list[int], max_trip_cost: float | None, constraints: Constraints
) -> bool:
    if max_trip_cost is None:
        return True
    legs = matrix[route[:-1], route[1:]]
    trips = trip_allowances(matrix, route, max_trip_cost, constraints)
    return all(legs[first:last].sum() <= allowance for first, last, allowance in trips)


def _measured_error(costs: Estimates, route: list[int]) -> float:
    """Measures `route`. Returns by how much the estimates of its legs were off, in all."""
    estimated = costs.matrix[route[:-1], route[1:]]
    costs.measure(route)
    return float(np.abs(costs.matrix[route[:-1], route[1:]] - estimated).sum())


def _order_in(problem: Problem, route: list[int]) -> list[int]:
    """A route in the caller's nodes, as an order in those of `problem`."""
    node_of = {each: node for node, members in enumerate(problem.members) for each in members}
    return list(dict.fromkeys([*(node_of[each] for each in route), *problem.ending]))
