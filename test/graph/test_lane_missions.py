"""Every rule of a mission on a route graph, and missions that name its nodes."""

import math
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from graph_scenes import costs_among, ladder, off_lanes, random_graph, weighted
from scenes import box, open_floor, refused, save_map

from achci_planner import GridMap, Mission, Planner, Waypoint, load_graph, load_mission, save_graph

FLOOR = open_floor(201, 0.1)
HALL = """levels:
  floor:
    vertices:
    - [-6, -3, {name: gate}]
    - [6, -3, {name: press}]
    - [6, 3, {name: plug, is_charger: true}]
    - [-6, 3, {name: store}]
    lanes: [[0, 1, {}], [1, 2, {}], [2, 3, {door_name: hatch}], [3, 0, {}]]
"""


def scene(seed, count=6):
    graph = random_graph(np.random.default_rng(seed), 15)
    ids = list(graph.index_of)[: 2 * count : 2]
    return Planner(FLOOR, graph=graph), ids, costs_among(weighted(graph), ids)


def cheapest(costs, routes):
    return min(costs[route[:-1], route[1:]].sum() for route in routes)


def tours(stops, allowed=lambda order: True):
    return ([0, *order, 0] for order in permutations(stops) if allowed(order))


def with_calls(routes, calls):
    """Each route with every choice of a call, or of none, in each of its legs."""
    for route in routes:
        for chosen in product([(), *calls], repeat=len(route) - 1):
            yield [
                0,
                *(at for call, stop in zip(chosen, route[1:], strict=True) for at in (*call, stop)),
            ]


@pytest.mark.parametrize("seed", range(5))
def test_rules_of_order(seed):
    planner, ids, costs = scene(seed)
    stops, free = [planner.graph.waypoint(each) for each in ids], range(1, 6)

    def cost(waypoints=stops, **rules):
        return pytest.approx(planner.plan(Mission(waypoints, **rules)).cost)

    assert cost(keep_order=True) == cheapest(costs, [[*range(6), 0]])
    ruled = tours(free, lambda order: order.index(4) < order.index(2) < order.index(3))
    assert cost(precedences=[(4, 2), (2, 3)]) == cheapest(costs, ruled)
    grouped = [*stops[:4], *(planner.graph.waypoint(each, group="a") for each in ids[4:])]
    assert cost(grouped) == cheapest(costs, [*tours([1, 2, 3, 4]), *tours([1, 2, 3, 5])])
    in_turn = tours(free, lambda order: [s for s in order if s < 5] in ([1, 2, 3, 4], [3, 4, 1, 2]))
    assert cost(shipments=[(1, 2), (3, 4)], capacity=1) == cheapest(costs, in_turn)


@pytest.mark.parametrize("seed", range(5))
def test_loads_and_range(seed):
    planner, ids, costs = scene(seed)
    stops = [planner.graph.waypoint(each, load=float(at > 0)) for at, each in enumerate(ids[:5])]

    def trips(route, stations):
        cuts = [at for at, stop in enumerate(route) if stop in stations]
        return [route[first : last + 1] for first, last in pairwise(cuts)]

    routes = with_calls(tours(range(1, 5)), [(0,)])
    light = (route for route in routes if max(map(len, trips(route, [0]))) <= 4)
    assert planner.plan(Mission(stops, capacity=2)).cost == pytest.approx(cheapest(costs, light))

    reach = 1.01 * (costs[0] + costs[:, 0]).max()
    routes = with_calls(tours(range(1, 5)), [(0,), (5,)])
    short = (r for r in routes if max(cheapest(costs, [t]) for t in trips(r, [0, 5])) <= reach)
    mission = Mission(stops, max_trip_cost=reach, chargers=[planner.graph.waypoint(ids[5])])
    assert planner.plan(mission).cost == pytest.approx(cheapest(costs, short))


@pytest.mark.parametrize("seed", range(5))
def test_the_quickest_tour(seed):
    planner, ids, _ = scene(seed, 5)
    stops = [planner.graph.waypoint(each, yaw=float(each)) for each in ids]

    def seconds(route):
        listed = Mission([stops[at] for at in route[:-1]], keep_order=True)
        return planner.plan(listed).duration

    plan = planner.plan(Mission(stops, objective="time"))
    assert plan.cost == pytest.approx(min(map(seconds, tours(range(1, 5)))))
    assert plan.duration == pytest.approx(plan.cost)
    assert all(leg.nodes for leg in plan.legs)


@pytest.mark.parametrize("rules", [{}, {"max_trip_cost": 600}])
def test_many_stops_by_time(rules):
    graph = random_graph(np.random.default_rng(0), 60)
    plan = Planner(FLOOR, graph=graph).plan(Mission(graph.places, objective="time", **rules))
    assert sorted(plan.order) == list(range(60))
    assert off_lanes(graph, plan.path).max() < 0.11


def test_a_speed_mask_counts_by_time_alone():
    slow = np.zeros_like(FLOOR.occupancy)
    slow[:100, 50:90] = 90
    planner = Planner(FLOOR, graph=ladder(), speed_mask=GridMap(slow, 0.1, FLOOR.origin))
    for objective, nodes in (("distance", (0, 1)), ("time", (0, 3, 4, 1))):
        plan = planner.plan([(-6, -3), (0, -3)], end="last", objective=objective)
        assert plan.legs[0].nodes == nodes


def test_a_missions_zone_closes_an_edge_for_that_mission():
    planner, stops = Planner(FLOOR, graph=ladder()), [(-6, -3), (0, -3)]
    assert planner.plan(Mission(stops, zones=[box(-4, -4, -2, -2, keep_out=True)])).cost == 36
    assert planner.plan(stops).cost == 12


def test_a_file_names_nodes(write):
    graph = load_graph(write("hall.yaml", HALL))
    text = """
        start: gate
        waypoints: [store, {name: press, wait: 4}, {node: 2, name: corner, yaw: 1}, [0, 3]]
        precedences: [[press, store]]
        max_trip_cost: 20
    """
    stops = [Waypoint(-6, 3, name="store"), Waypoint(6, -3, name="press", wait=4)]
    stops += [Waypoint(6, 3, 1, name="corner"), Waypoint(0, 3)]
    rules = {"precedences": [(1, 0)], "max_trip_cost": 20, "chargers": graph.chargers}
    assert load_mission(write("a.yaml", text), graph=graph) == Mission(
        stops, start=(-6, -3), **rules
    )
    assert load_mission(write("a.json", "[3, 1]"), graph=graph).names == ["store", "press"]
    assert load_mission(write("a.json", "[[3, 1]]"), graph=graph) == Mission([(3, 1)])
    with refused("INVALID_INPUT", "line 3: the graph has no node with the name or id 'stor'"):
        load_mission(write("a.yaml", text.replace("[store", "[stor")), graph=graph)
    with refused("INVALID_FILE", "give the graph whose nodes they are"):
        load_mission(write("a.yaml", "waypoints: [store, press]"))


def test_the_command(achci, write, tmp_path, caplog):
    files = save_map(tmp_path, FLOOR), write("a.yaml", "waypoints: [store, press]")
    flags = "--graph", write("hall.yaml", HALL), "--start", "gate", "--robot-radius", 0.2
    plan = achci("plan", *files, *flags, "--max-trip-cost", 20, "--json")
    assert [leg["nodes"] for leg in plan["legs"]] == [[0, 1], [1, 2], [2, 3], [3, 0]]
    assert [stop["charger"] for stop in plan["stops"]] == [-1, 0, -1, -1]
    assert caplog.text.count("doors") == 1
    assert "nodes: 0 1 2 3 0\n" in achci("plan", *files, *flags)
    assert "graph: 4 nodes, 4 edges, 0 closed edges, 1 chargers" in achci("show", *files, *flags)
    assert "passed" in achci("replay", *files, *flags)
    assert "has the levels ['floor']" in achci(
        "plan", *files, *flags, "--graph-level", "a", status=2
    )


def test_plots_show_lanes_directions_and_closed_edges(achci, write, tmp_path):
    from achci_planner.graph.picture import strokes

    save_graph(ladder(), tmp_path / "ladder.geojson")
    zones = write("zones.yaml", "[{polygon: [[5, -1], [7, -1], [7, 1], [5, 1]], one_way: 1.57}]")
    flags = "--graph", tmp_path / "ladder.geojson", "--zones", zones, "--plot", tmp_path / "a.svg"
    achci("plan", save_map(tmp_path, FLOOR), write("a.yaml", "waypoints: [0, 5]"), *flags)
    assert "closed lane" in (tmp_path / "a.svg").read_text()

    lines = strokes(ladder(), closed=[13])  # 5 -> 2
    assert (len(lines["lane"]), len(lines["closed lane"])) == (6 + 3, 3)
    for tip, barb in lines["closed lane"][1:]:
        assert barb[1] > tip[1] and math.dist(tip, barb) < 0.3
