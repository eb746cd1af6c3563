"""Ordering on costs that are partly estimates: order, measure the tour's legs, and order again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from ..deadline import Deadline, as_deadline
from ..errors import ErrorCode, PlanningError
from ..support.arrays import Floats
from ..support.options import TourOptions
from .constraints import NONE, Constraints
from .improve import Improver
from .reach import trip_allowances
from .routing import no_trips
from .rules import Rule
from .solver import Tour, no_tour, search

_CLOSE_ENOUGH = 5e-4  # of a tour's cost, between the estimates of its legs and the truth
_FEW_SHIPMENTS = 12
_UNTIL_IT_FITS = (1, 1.1, 1.1, 1.3, 2, 1e3, 1)  # inflations, each followed by another search


class Round(NamedTuple):
    """Each begins with the best tour so far, so later ones need less effort. A leg whose estimate
    is too high is never tried, so an early round lowers the estimates. The last ones raise them,
    and the tour settles among known legs."""

    effort: float
    inflation: float = 1.0
    always: bool = False  # even if the last round's estimates held
    quick: bool = False  # of the three searches that `auto` runs on directed costs, only the twins
    heat: float = 1.0  # below 1, the search under rules keeps the tour's outline


TWO_WAY = (Round(1, 0.98), Round(0.5, 1.02), Round(0.3), Round(0.3, 1.1))
ONE_WAY = (
    Round(0.4),
    Round(0.7, 0.96, always=True),
    Round(0.3, 1.04, quick=True),
    Round(0.3, 1.1, quick=True),
)
RULES_BY_DISTANCE = (
    Round(1, 0.99),  # one long search ends in a poor outline less often than two short ones
    Round(0.2, 1.02, heat=0.2),
    Round(0.1, heat=0.1),
    Round(0.1, 1.05, heat=0.1),
)
_MEND = Round(0.15, heat=0.2)  # for a tour that has turned out to overrun its range
# A leg's time depends on its bends, which no estimate knows. So many short rounds pay.
BY_TIME = (Round(0.4), *[Round(0.15)] * 2, Round(0.15, 1.03), Round(0.1, 1.03), Round(0.1, 1.1))
UNDER_RULES = (Round(0.3), Round(0.3), Round(0.4), Round(0.4, 1.03), Round(0.5, 1.05))


class Estimates(Protocol):
    """Node 0 is the start. A leg that is finite in `matrix` can be driven."""

    matrix: Floats

    def measure(self, route: Sequence[int]) -> None:
        """Make the legs of `route` exact in `matrix`."""

    def measure_all(self, points: Sequence[int]) -> None:
        """Make all legs from and to `points` exact."""

    def inflate(self, factor: float) -> None:
        """Multiply all that are still estimates."""

    def cost_of(self, route: Sequence[int]) -> float:
        """The true cost of a route that has been measured."""


def find_tour_in_rounds(
    costs: Estimates,
    rules: list[Rule],
    options: TourOptions,
    deadline: Deadline,
    rounds: Sequence[Round],
    constraints: Constraints = NONE,
) -> Tour:
    """As `find_tour`, with true costs. Under a range, the legs at stations must be exact."""

    def measured(improve: bool, begin: Sequence[int]) -> tuple[Tour, float]:
        """A tour that truly fits the range, and by how much the estimates of its legs were off."""
        asked, error, inflated = replace(options, improve=improve), 0.0, 1.0
        searcher = improver
        for inflation in _UNTIL_IT_FITS:
            tour = search(costs.matrix, 0, rules, asked, constraints, searcher, begin)
            if tour.cost == np.inf:
                return tour, np.inf
            error += _measured_error(costs, tour.route)
            if _fits(costs.matrix, tour.route, options.max_trip_cost, constraints):
                costs.inflate(1 / inflated)
                return replace(tour, cost=costs.cost_of(tour.route)), error
            costs.inflate(inflation)
            inflated *= inflation
            begin, improver.heat = tour.route, _MEND.heat
            improver.effort = min(improver.effort, _MEND.effort * options.effort)
            if deadline.passed():  # cutting is quick, and the tour is not to be lost for want of it
                improver.timed_out, asked = True, replace(asked, improve=False)
                searcher = replace(improver, deadline=as_deadline(None))
        raise no_trips()

    improver = Improver(options.symmetrization, options.effort, options.seed, deadline)
    if options.improve and len(constraints.shipments) > _FEW_SHIPMENTS:
        # This first tour crosses the site so often that measuring it would outlast all the rest.
        first = search(
            costs.matrix, 0, rules, replace(options, improve=False), constraints, improver
        )
        best = replace(first, cost=np.inf)
    else:
        first = best = measured(False, ())[0]
    settled = False
    for number, each in enumerate(rounds if options.improve else ()):
        if improver.timed_out or (settled and not each.always):
            break
        costs.inflate(each.inflation)
        improver.effort, improver.seed = each.effort * options.effort, options.seed + number
        improver.heat = each.heat
        is_quick = each.quick and options.symmetrization == "auto"
        improver.symmetrization = "jonker_volgenant" if is_quick else options.symmetrization
        try:
            tour, error = measured(True, best.route)
        except PlanningError as failure:  # the best so far stands
            if failure.code == ErrorCode.CANCELLED:
                raise
            improver.timed_out = failure.code == ErrorCode.TIMEOUT
            break
        best = min(best, tour, key=lambda found: found.cost)
        settled = error <= _CLOSE_ENOUGH * best.cost
    best = replace(best, achci_cost=max(first.cost, best.cost), timed_out=improver.timed_out)
    if best.cost == np.inf:
        raise no_tour(best)
    return best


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
