"""Each method under the name that the report gives it, and how one run is measured.

Times and budgets are processor time, so that other work on the machine takes little from a search.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from time import process_time

from achci_planner import solve
from achci_planner.tour.embedding import hull

from . import ants, construction, genetic, mtz, peers
from .cases import Case
from .embeddings import EMBEDDINGS

ACHCI, IMPROVED = "ACHCI", "ACHCI with improvement"
HURRIED_LKH = "LKH limited to ACHCI's time"
LONG_GA = "GA, long run"
EARLY_ACO = ("ACO, one colony", "ACO, two colonies")
FIRST_COLONIES = "first colonies"  # one run, with an outcome for each of EARLY_ACO
_SEARCHES = {"GA": genetic.generations, LONG_GA: genetic.generations, "ACO": ants.colonies}
_MTZ_SECONDS = 60.0


@dataclass(frozen=True)
class Outcome:
    """`cost` is None if the budget gave no tour. `trace` has (seconds, cost) for each new best."""

    method: str
    cost: float | None
    seconds: float
    order: list[int] | None
    iterations: int = 0
    trace: list[tuple[float, float]] = field(default_factory=list)


def run(method: str, case: Case, seed: int, budget: float) -> list[Outcome]:
    """An embedding counts as a method, and has an outcome for each insertion rule."""
    if method in EMBEDDINGS:
        return _ablate(method, case)
    if method == FIRST_COLONIES:
        return _first_colonies(case, seed)
    if method in _SEARCHES:
        return [search(method, case, _SEARCHES[method](case.costs, seed), budget)]
    if method == HURRIED_LKH:
        budget = run(ACHCI, case, seed, budget)[0].seconds
    solvers = {
        ACHCI: lambda: solve(case.costs, improve=False).order,
        IMPROVED: lambda: solve(case.costs, seed=seed).order,
        "NN": lambda: construction.nearest_neighbour(case.costs, case.start),
        "NI": lambda: construction.nearest_insertion(case.costs, case.start),
        "Christofides": lambda: peers.christofides(case.costs),
        "LKH": lambda: peers.lkh(case.costs, budget, seed),
        HURRIED_LKH: lambda: peers.lkh(case.costs, budget, seed),
        "MTZ": lambda: mtz.optimal_tour(case.costs, _MTZ_SECONDS),
    }
    began = process_time()
    order = solvers[method]()
    seconds = process_time() - began
    return [Outcome(method, None if order is None else case.length(order), seconds, order)]


def search(
    method: str,
    case: Case,
    tours: Iterator[list[int]],
    budget: float,
    clock: Callable[[], float] = process_time,
) -> Outcome:
    """The best of the tours that arrive within `budget` seconds."""
    began, best, iterations = clock(), None, 0
    trace: list[tuple[float, float]] = []
    for order in tours:
        if (seconds := clock() - began) > budget:
            break
        iterations += 1
        cost = case.length(order)
        if not trace or cost < trace[-1][1]:
            best = order
            trace.append((seconds, cost))
    return Outcome(method, trace[-1][1] if trace else None, budget, best, iterations, trace)


def _first_colonies(case: Case, seed: int) -> list[Outcome]:
    began, tours, outcomes = process_time(), ants.colonies(case.costs, seed), []
    for number, method in enumerate(EARLY_ACO, 1):
        order = next(tours)
        outcomes.append(Outcome(method, case.length(order), process_time() - began, order, number))
    return outcomes


def _ablate(embedding: str, case: Case) -> list[Outcome]:
    began = process_time()
    ring = hull(EMBEDDINGS[embedding](case.costs))
    embedding_seconds, outcomes = process_time() - began, []
    for rule in construction.RULES:
        began = process_time()
        order = construction.insert(case.costs, ring, rule)
        seconds = embedding_seconds + process_time() - began
        outcomes.append(Outcome(f"{embedding}, {rule}", case.length(order), seconds, order))
    return outcomes
