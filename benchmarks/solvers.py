"""Other solvers. Each gives a closed route from node 0 and its seconds, the conversion left out."""

from collections.abc import Sequence
from itertools import pairwise

import networkx as nx
import numpy as np
from measure import timed

from achci_planner.support.arrays import Floats

try:
    import elkai
    import fast_tsp
    import pyvrp
    import vroom
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2
    from pyvrp.stop import MaxRuntime
except ImportError as error:
    raise SystemExit(f"{error}; run `pip install -r benchmarks/requirements.txt`") from None

Result = tuple[list[int], float]
Pairs = Sequence[tuple[int, int]]
_LARGEST = 65_535  # they all take integers, and fast-tsp no larger ones


def cost_of(costs: Floats, route: Sequence[int], groups: Sequence[Sequence[int]] = ()) -> float:
    assert route[0] == route[-1] == 0
    first_of = {member: group[0] for group in groups for member in group}
    wanted = {first_of.get(node, node) for node in range(1, len(costs))}
    assert sorted(first_of.get(node, node) for node in route if node) == sorted(wanted), "no tour"
    return float(sum(costs[a, b] for a, b in pairwise(route)))


def _whole(costs: Floats) -> list[list[int]]:
    return np.rint(costs * (_LARGEST / costs.max())).astype(int).tolist()


def _closed(cycle: Sequence[int]) -> list[int]:
    nodes = list(dict.fromkeys(cycle))
    first = nodes.index(0)
    return nodes[first:] + nodes[: first + 1]


def by_fast_tsp(costs: Floats, seconds: float) -> Result:
    matrix = _whole(costs)
    tour, taken = timed(lambda: fast_tsp.find_tour(matrix, seconds))
    return _closed(tour), taken


def by_lkh(costs: Floats) -> Result:
    matrix = elkai.DistanceMatrix(_whole(costs))
    tour, taken = timed(lambda: matrix.solve_tsp(runs=1))
    return _closed(tour), taken


def by_networkx(costs: Floats, method: str) -> Result:
    """`method` is greedy_tsp or christofides."""
    graph = nx.from_numpy_array(costs)
    tour, taken = timed(lambda: getattr(nx.approximation, method)(graph))
    return _closed(tour), taken


def by_pyvrp(
    costs: Floats, seconds: float, loads: Sequence[float] = (), capacity: float | None = None
) -> Result:
    """With loads, each trip is a vehicle, and costs and loads must be whole numbers already."""
    size = len(costs)
    if capacity is None:
        matrix, fleet = np.array(_whole(costs)), pyvrp.VehicleType(1)
        clients = [pyvrp.Client(location=node) for node in range(1, size)]
    else:
        matrix, fleet = costs.astype(int), pyvrp.VehicleType(size - 1, capacity=[int(capacity)])
        clients = [pyvrp.Client(location=i, delivery=[int(loads[i])]) for i in range(1, size)]
    problem = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(size)],
        clients=clients,
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[fleet],
        distance_matrices=[matrix],
        duration_matrices=[np.zeros_like(matrix)],
    )
    result, taken = timed(lambda: pyvrp.solve(problem, MaxRuntime(seconds), display=False))
    route = [0]
    for trip in result.best.routes():
        route += [*(each.idx + 1 for each in trip if each.is_client()), 0]
    return route, taken


def by_vroom(costs: Floats, pairs: Pairs, room: int) -> Result:
    """One vehicle with room for so many shipments, at VROOM's default exploration level."""
    problem = vroom.Input()
    problem.set_durations_matrix("car", _whole(costs))
    problem.add_vehicle(vroom.Vehicle(1, start=0, end=0, capacity=[room]))
    for pair in pairs:
        steps = (vroom.ShipmentStep(node, location=node) for node in pair)
        problem.add_shipment(*steps, amount=vroom.Amount([1]))
    solution, taken = timed(lambda: problem.solve(exploration_level=5, nb_threads=1))
    return solution.routes["location_index"].tolist(), taken


def by_or_tools(
    costs: Floats,
    seconds: float,
    pairs: Pairs = (),
    max_trip_cost: float | None = None,
    trips: int = 1,
    groups: Sequence[Sequence[int]] = (),
    room: int | None = None,
) -> Result:
    """Guided local search. With a range, each of up to `trips` trips is a vehicle. With `room`,
    the pairs are shipments of which so many fit."""
    manager = pywrapcp.RoutingIndexManager(len(costs), trips, 0)
    model = pywrapcp.RoutingModel(manager)
    scale = 1000 * _LARGEST / costs.max()
    transit = model.RegisterTransitMatrix(np.ceil(costs * scale).astype(int).tolist())
    model.SetArcCostEvaluatorOfAllVehicles(transit)
    if pairs or max_trip_cost:
        model.AddDimension(transit, 0, int((max_trip_cost or costs.sum()) * scale), True, "way")
    for pair in pairs:
        before, after = map(manager.NodeToIndex, pair)
        way = model.GetDimensionOrDie("way")
        model.AddPickupAndDelivery(before, after)
        model.solver().Add(way.CumulVar(before) <= way.CumulVar(after))
    if room is not None:
        change = np.zeros(len(costs), dtype=int)
        change[np.array(pairs)] = 1, -1
        model.AddDimension(model.RegisterUnaryTransitVector(change.tolist()), 0, room, True, "load")
    for group in groups:  # without a penalty, exactly one is visited
        model.AddDisjunction([manager.NodeToIndex(member) for member in group])
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    if room is not None:
        search.first_solution_strategy = (
            routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
        )
    search.time_limit.FromMilliseconds(int(seconds * 1000))
    solution, taken = timed(lambda: model.SolveWithParameters(search))
    if solution is None:
        raise RuntimeError(f"OR-Tools found no tour in {seconds:g} s")
    route = [0]
    for vehicle in range(trips):
        index = model.Start(vehicle)
        while model.IsVehicleUsed(solution, vehicle) and not model.IsEnd(index):
            index = solution.Value(model.NextVar(index))
            route.append(manager.IndexToNode(index))
    return route, taken
