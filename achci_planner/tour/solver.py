"""`solve`: from a cost matrix to a tour."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..deadline import Deadline, as_deadline, check_cancelled
from ..errors import ErrorCode, PlanningError
from ..limits import DEFAULT_LIMITS, Limits
from ..support import checks
from ..support.arrays import Floats, Mask, Matrix, Pairs
from ..support.options import TourOptions
from . import exact, trips
from .achci import achci
from .improve import Improver
from .matrix import checked_matrix
from .problem import Problem, make_problem, merged
from .rules import Rule, checked_rules


@dataclass(frozen=True)
class Tour:
    """What `solve` returns.

    Attributes:
        order: Each node once, the start first.
        cost: The sum of the costs along `route`.
        achci_cost: The same before improvement.
        route: The order with every return to the start, the final one included.
        timed_out: Whether `time_limit` cut the improvement short.
    """

    order: list[int]
    cost: float
    achci_cost: float
    route: list[int]
    timed_out: bool = False


def solve(
    costs: Matrix,
    start: int = 0,
    end: str = "start",
    improve: bool = True,
    symmetrization: str = "auto",
    precedences: Pairs = (),
    *,
    max_trip_cost: float | None = None,
    effort: float = 1.0,
    seed: int = 0,
    time_limit: float | Deadline | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Tour:
    """Order the nodes of a cost matrix.

    Args:
        costs: `costs[from, to]`. An infinite entry is a forbidden arc. The diagonal is not used.
        start: The first node.
        end: "start", "anywhere", or "last" for the last node.
        improve: False gives ACHCI's tour as it is.
        symmetrization: For directed costs: "auto", "jonker_volgenant" or "none".
        precedences: Pairs of nodes (before, after).
        max_trip_cost: The range: the tour is back at the start within this cost.
        effort: Scales the work that improvement does.
        seed: Seeds the improvement.
        time_limit: A safety deadline in seconds, or a Deadline that can be cancelled.
        limits: The largest job to take on.

    Raises:
        PlanningError: An argument is bad, or no tour was found.
    """
    deadline, options = as_deadline(time_limit), TourOptions.picked_from(locals())
    matrix = checked_matrix(costs, limits)
    last = len(matrix) - 1
    start = checks.integer("start", start, 0, last)
    if end == "last" and start == last and last > 0:
        message = f"start is the last node, {last}; use end='start' to return to it"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    rules = checked_rules(precedences, len(matrix), start, last if end == "last" else None)
    if options.max_trip_cost is not None:
        _refuse_out_of_range(matrix, start, options.max_trip_cost)
    return find_tour(matrix, start, rules, options, deadline)


def find_tour(
    matrix: Floats, start: int, rules: list[Rule], options: TourOptions, deadline: Deadline
) -> Tour:
    """`solve`, for arguments that have been checked."""
    end = "anywhere" if options.end == "last" and len(matrix) == 1 else options.end
    whole = make_problem(matrix, start, end, rules)
    # Where costs are not metric, visiting one place twice can pay, and the optimum must allow it.
    keep_whole = options.improve and exact.is_small(whole)
    problem = merged(whole)
    whole = whole if keep_whole else problem
    limit = trips.scaled_range(problem, options.max_trip_cost)
    order = achci(problem, deadline)
    route = _callers_route(problem, trips.split(problem, order, limit))
    cost = achci_cost = _cost(matrix, route)

    improver = Improver(options.symmetrization, options.effort, options.seed, deadline)
    if options.improve:
        if exact.is_small(whole):
            improved = trips.split(whole, exact.optimal_order(whole, limit), limit)
        else:
            improved = improver.route(problem, order, limit)
        improved = _callers_route(whole, improved)
        if _cost(matrix, improved) < achci_cost * (1 - 1e-12):
            route, cost = improved, _cost(matrix, improved)
    check_cancelled(deadline)
    if cost == np.inf:
        raise _no_tour(matrix, route, improver.timed_out)
    order = [start, *(node for node in route if node != start)]
    return Tour(order, cost, achci_cost, route, improver.timed_out)


def round_trips(matrix: Floats, start: int, max_trip_cost: float) -> tuple[Floats, Mask]:
    """The cost from the start to each node and back, and whether that is out of range."""
    both_ways = matrix[start].astype(float) + matrix[:, start]
    both_ways[start] = 0
    return both_ways, both_ways > max_trip_cost * (1 + 1e-9)


def _refuse_out_of_range(matrix: Floats, start: int, max_trip_cost: float) -> None:
    both_ways, too_far = round_trips(matrix, start, max_trip_cost)
    if too_far.any():
        node = too_far.argmax()
        raise PlanningError(
            ErrorCode.NO_TOUR,
            f"node {node} is out of range: there and back costs {both_ways[node]:g}; "
            f"raise max_trip_cost from {max_trip_cost:g}, or leave the node out",
        )


def _callers_route(problem: Problem, route: list[int]) -> list[int]:
    """In the caller's nodes. Those merged into the start are visited only as the tour sets out."""
    nodes = list(problem.members[0])
    for node in route[1:]:
        nodes += problem.members[node] if node else problem.members[0][:1]
    return nodes


def _legs(matrix: Floats, route: list[int]) -> Floats:
    tails, heads = np.array(route[:-1], dtype=int), np.array(route[1:], dtype=int)
    return np.where(tails == heads, 0.0, matrix[tails, heads])


def _cost(matrix: Floats, route: list[int]) -> float:
    return math.fsum(_legs(matrix, route).tolist())


def _no_tour(matrix: Floats, route: list[int], timed_out: bool) -> PlanningError:
    leg = int(_legs(matrix, route).argmax())
    when = " within time_limit" if timed_out else ""
    return PlanningError(
        ErrorCode.TIMEOUT if timed_out else ErrorCode.NO_TOUR,
        f"no tour was found{when} that avoids the forbidden arcs: the "
        f"best needs {route[leg]} -> {route[leg + 1]}; allow more arcs, drop precedences, or "
        "raise effort with improvement on",
    )
