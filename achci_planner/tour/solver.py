"""`solve`: from a cost matrix to a tour."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..deadline import Deadline, as_deadline, check_cancelled
from ..errors import ErrorCode, PlanningError
from ..limits import DEFAULT_LIMITS, Limits
from ..support import checks
from ..support.arrays import Floats, Groups, Matrix, Numbers, Pairs
from ..support.options import TourOptions
from ..support.text import log_warnings
from .constraints import NONE, Constraints, checked_groups, checked_loads
from .improve import Improver
from .matrix import checked_matrix
from .problem import make_problem
from .reach import servable_nodes, trip_allowances
from .routing import find_routes
from .rules import Rule, checked_rules, rules_among


@dataclass(frozen=True)
class Tour:
    """What `solve` returns.

    Attributes:
        order: Each node once, the start first. Of a group, only the one that is visited.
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
    groups: Groups = (),
    loads: Numbers | None = None,
    capacity: float | None = None,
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
        limits: The largest problem to take on.
        groups: Lists of nodes. Exactly one of each is visited.
        loads: What is picked up at each node.
        capacity: The most that is picked up between two visits to the start.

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
    fixed_end = last if end == "last" else None
    groups = checked_groups(groups, len(matrix), start, fixed_end)
    rules = checked_rules(precedences, len(matrix), start, fixed_end, groups)
    constraints = Constraints(groups, checked_loads(loads, len(matrix)))
    log_warnings(constraints.warnings(options))

    nodes = servable_nodes(matrix, start, fixed_end, constraints, options)
    among = matrix if len(nodes) == len(matrix) else matrix[np.ix_(nodes, nodes)]
    improver = Improver(options.symmetrization, options.effort, options.seed, deadline)
    rules, constraints = rules_among(rules, groups, nodes), constraints.among(nodes)
    tour = search(among, nodes.index(start), rules, options, constraints, improver)
    order, route = ([nodes[node] for node in each] for each in (tour.order, tour.route))
    if tour.cost == np.inf:
        leg = int(_legs(matrix, route).argmax())
        arc = f"{route[leg]} -> {route[leg + 1]}"
        raise no_tour(tour, f"avoids the forbidden arcs: the best needs {arc}; allow more arcs,")
    return replace(tour, order=order, route=route)


def find_tour(
    matrix: Floats,
    start: int,
    rules: list[Rule],
    options: TourOptions,
    deadline: Deadline,
    constraints: Constraints = NONE,
) -> Tour:
    """`solve`, for arguments that have been checked, and nodes that can all be served."""
    improver = Improver(options.symmetrization, options.effort, options.seed, deadline)
    tour = search(matrix, start, rules, options, constraints, improver)
    if tour.cost == np.inf:
        raise no_tour(tour)
    return tour


def search(
    matrix: Floats,
    start: int,
    rules: list[Rule],
    options: TourOptions,
    constraints: Constraints,
    improver: Improver,
    begin: Sequence[int] = (),
) -> Tour:
    """The best tour found, even at an infinite cost. The route `begin` stands in for ACHCI's."""
    stop_rows = len(matrix) - len(constraints.chargers)
    end = "anywhere" if options.end == "last" and stop_rows == 1 else options.end
    last = stop_rows - 1 if end == "last" else None
    rules = sorted(
        {(a, b) for a, b in (*rules, *constraints.shipping_rules) if a != start and b != last}
    )
    problem = make_problem(matrix, start, end, rules, last if constraints.chargers else None)
    routes = find_routes(problem, constraints, options, improver, begin)
    check_cancelled(improver.deadline)

    route = routes[0]
    cost = achci_cost = _cost(matrix, route)
    if _cost(matrix, routes[-1]) < achci_cost * (1 - 1e-12):
        route, cost = routes[-1], _cost(matrix, routes[-1])
    if options.max_trip_cost is not None and constraints.charge is not None:
        # The start refills the range, so the search takes it as full, and the robot charges first
        # if the first trip needs that.
        for _, stop, allowance in trip_allowances(
            matrix, route, options.max_trip_cost, constraints
        )[:1]:
            if _cost(matrix, route[: stop + 1]) > allowance:
                route = [start, *route]
    order = [start, *(node for node in route if node != start and node < stop_rows)]
    return Tour(order, cost, achci_cost, route, improver.timed_out)


def no_tour(best: Tour, fault: str = "the one-way rules allow; loosen them,") -> PlanningError:
    """The refusal when the `best` tour has a leg that cannot be driven."""
    when = " within time_limit" if best.timed_out else ""
    return PlanningError(
        ErrorCode.TIMEOUT if best.timed_out else ErrorCode.NO_TOUR,
        f"no tour was found{when} that {fault} drop a rule, or raise effort with improvement on",
    )


def _legs(matrix: Floats, route: list[int]) -> Floats:
    tails, heads = np.array(route[:-1], dtype=int), np.array(route[1:], dtype=int)
    return np.where(tails == heads, 0.0, matrix[tails, heads])


def _cost(matrix: Floats, route: list[int]) -> float:
    return math.fsum(_legs(matrix, route).tolist())
