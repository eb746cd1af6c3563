"""`solve`: from a cost matrix to a tour."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..deadline import Deadline, as_deadline, check_cancelled
from ..errors import ErrorCode, PlanningError
from ..limits import DEFAULT_LIMITS, Limits
from ..support import checks
from ..support.arrays import Floats, Groups, Matrix, Numbers, Pairs
from ..support.options import TourOptions
from ..support.text import log_warnings
from . import exact
from .achci import achci
from .constraints import NONE, Constraints, checked_groups, checked_loads
from .improve import Improver
from .matrix import checked_matrix
from .problem import Problem, make_problem, merged
from .reach import servable_nodes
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
    if len(nodes) == len(matrix):
        return find_tour(matrix, start, rules, options, deadline, constraints)
    return find_tour(
        matrix[np.ix_(nodes, nodes)],
        nodes.index(start),
        rules_among(rules, groups, nodes),
        options,
        deadline,
        constraints.among(nodes),
        names=nodes,
    )


def find_tour(
    matrix: Floats,
    start: int,
    rules: list[Rule],
    options: TourOptions,
    deadline: Deadline,
    constraints: Constraints = NONE,
    names: Sequence[int] | None = None,
) -> Tour:
    """`solve`, for arguments that have been checked, and nodes that can all be served.

    The result calls the nodes by their `names`, which by default are their rows.
    """
    stop_rows = len(matrix) - len(constraints.chargers)
    end = "anywhere" if options.end == "last" and stop_rows == 1 else options.end
    last = stop_rows - 1 if end == "last" and constraints.chargers else None
    problem = make_problem(matrix, start, end, rules, last)
    improver = Improver(options.symmetrization, options.effort, options.seed, deadline)
    if constraints.needs_routing(options):
        routes = find_routes(problem, constraints, options, improver)
    else:
        routes = _plain_routes(problem, options.improve, improver)

    route = routes[0]
    cost = achci_cost = _cost(matrix, route)
    if _cost(matrix, routes[-1]) < achci_cost * (1 - 1e-12):
        route, cost = routes[-1], _cost(matrix, routes[-1])
    check_cancelled(deadline)
    names = range(len(matrix)) if names is None else names
    if cost == np.inf:
        leg = int(_legs(matrix, route).argmax())
        raise _no_tour(names[route[leg]], names[route[leg + 1]], improver.timed_out)
    order = [names[start], *(names[node] for node in route if node != start and node < stop_rows)]
    return Tour(order, cost, achci_cost, [names[node] for node in route], improver.timed_out)


def _plain_routes(whole: Problem, improve: bool, improver: Improver) -> list[list[int]]:
    """ACHCI's route in the caller's nodes, and then the improved one if that is wanted."""
    problem = merged(whole)
    order = achci(problem, improver.deadline)
    if not improve:
        return [problem.route_of(order)]
    # Where costs are not metric, visiting one place twice can pay, and the optimum must allow it.
    if exact.is_small(whole):
        return [problem.route_of(order), whole.route_of(exact.optimal_order(whole))]
    return [problem.route_of(order), problem.route_of(improver.order(problem, order))]


def _legs(matrix: Floats, route: list[int]) -> Floats:
    tails, heads = np.array(route[:-1], dtype=int), np.array(route[1:], dtype=int)
    return np.where(tails == heads, 0.0, matrix[tails, heads])


def _cost(matrix: Floats, route: list[int]) -> float:
    return math.fsum(_legs(matrix, route).tolist())


def _no_tour(tail: int, head: int, timed_out: bool) -> PlanningError:
    when = " within time_limit" if timed_out else ""
    return PlanningError(
        ErrorCode.TIMEOUT if timed_out else ErrorCode.NO_TOUR,
        f"no tour was found{when} that avoids the forbidden arcs: the "
        f"best needs {tail} -> {head}; allow more arcs, drop precedences, or "
        "raise effort with improvement on",
    )
