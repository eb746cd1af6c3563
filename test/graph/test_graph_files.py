"""Reading and writing route graphs."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from graph_scenes import ladder, random_graph
from scenes import refused

from achci_planner import GraphEdge, GraphNode, Limits, RouteGraph, Waypoint, load_graph, save_graph

RMF = """building_name: works
levels:
  L1:
    vertices:
    - [1.5, 2, {name: press, is_holding_point: true}]
    - [4.0, 2, {name: '', lift: north}]
    - [4.0, 6, {name: '007', is_charger: true}]
    lanes:
    - [0, 1, {speed_limit: 0.3, door_name: gate}]
    - [1, 2, {speed_limit: 0.0}]
    - [2, 0, {}]
"""
UPSTAIRS = "  L2:\n    vertices: [[0, 0, {}], [1, 0, {}]]\n    lanes: [[1, 0, {}]]\n"


def point(number, x, y, **more):
    geometry = {"type": "Point", "coordinates": [x, y]}
    return {"type": "Feature", "properties": {"id": number, **more}, "geometry": geometry}


def line(number, start, end, points=((0, 0), (3, 4)), **more):
    properties = {"id": number, "startid": start, "endid": end, **more}
    geometry = {"type": "LineString", "coordinates": [list(each) for each in points]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def written(folder, content, name="graph.geojson"):
    if not isinstance(content, str):
        content = json.dumps({"type": "FeatureCollection", "name": "site", "features": content})
    (folder / name).write_text(content)
    return folder / name


def site():
    horn = {"horn": {"type": "sound", "trigger": "ON_ENTER", "metadata": {"notes": [1, 2]}}}
    area = {"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": []}}
    return [
        point(7, 0, 0, frame="map", metadata={"name": "gate", "room": {"lamps": 3}}),
        point(2, 3, 4, frame="map", name="plug", metadata={"is_charger": True}),
        line(9, 7, 2, cost=8.0, overridable=False, operations=horn, metadata={"speed_limit": 40.0}),
        line(9, 2, 7, [(3, 4), (0, 0)], cost=1.0, metadata={"abs_speed_limit": 0.2, "aisle": 4}),
        area,
    ]


def test_geojson(tmp_path, caplog):
    graph = load_graph(written(tmp_path, site()))
    assert (graph.frame_id, graph.node("gate").id, graph.node(2).name) == ("map", 7, "plug")
    assert graph.chargers == (Waypoint(3, 4, name="plug"),)
    there, back = graph.edges
    assert (there.start, there.cost, there.slowdown(0.5)) == (7, 8, 2.5)
    assert (back.start, back.cost, back.slowdown(0.5)) == (2, None, 2.5)
    assert [each.split(": ")[-1] for each in caplog.messages] == [
        "a tour does not obey its operations (1)"
    ]


def test_saving_keeps_all_that_the_file_had(tmp_path):
    source, copy = written(tmp_path, site()), tmp_path / "copy.geojson"
    save_graph(load_graph(source), copy)
    assert json.loads(copy.read_text()) == json.loads(source.read_text())


@pytest.mark.parametrize("name", ["depot", "warehouse", "sample"])
def test_saving_keeps_all_of_nav2s_own(data, tmp_path, name):
    source, copy = data / "nav2" / f"{name}_graph.geojson", tmp_path / "copy.geojson"
    save_graph(load_graph(source), copy)
    before, after = (json.loads(each.read_text())["features"] for each in (source, copy))
    assert [each["properties"] for each in after] == [each["properties"] for each in before]
    assert load_graph(copy) == load_graph(source)


def test_a_drawn_graph_is_saved_as_nav2_needs_it(tmp_path):
    graph = ladder()
    slow = GraphEdge(0, 4, speed_percent=50, properties={"metadata": {"note": None}})
    save_graph(replace(graph, edges=[*graph.edges, slow]), tmp_path / "new.geojson")
    features = json.loads((tmp_path / "new.geojson").read_text())["features"]
    assert sorted(each["properties"]["id"] for each in features) == list(range(21))
    assert repr(features[-1]["properties"]["metadata"]) == "{'speed_limit': 50.0}"
    nested = GraphEdge(0, 1, properties={"metadata": {"box": [[0, 1]]}})
    for edges, cause in (([], "without edges"), ([nested], "a list that Nav2 refuses")):
        with pytest.raises(Exception, match=cause):
            save_graph(replace(graph, edges=edges), tmp_path / "new.geojson")
    assert len(load_graph(tmp_path / "new.geojson").edges) == 15


def test_comments_and_nulls(tmp_path):
    plain = written(
        tmp_path, [point(0, 0, 0, metadata=None), point(1, 3, 4), line(2, 0, 1, cost=None)]
    )
    text = "// the site\n" + plain.read_text()
    assert load_graph(written(tmp_path, text, "other.geojson")) == load_graph(plain)


def test_a_bent_line_is_reported(tmp_path, caplog):
    bent = line(2, 0, 1, [(0, 0), (3, 0), (3, 4)])
    load_graph(written(tmp_path, [point(0, 0, 0), point(1, 3, 4), bent]))
    assert "bends in an edge's line (1)" in caplog.text


def test_rmf(tmp_path, caplog):
    graph = load_graph(written(tmp_path, RMF, "0.yaml"))
    assert [node.name for node in graph.nodes] == ["press", "", "007"]
    assert [(e.start, e.end, e.speed_limit) for e in graph.edges] == [
        (0, 1, 0.3),
        (1, 2, 0),
        (2, 0, 0),
    ]
    assert graph.chargers == (Waypoint(4, 6, name="007"),)
    assert len(caplog.messages) == 1
    assert caplog.messages[0].endswith("its lifts (1), doors (1)")
    save_graph(graph, tmp_path / "nav2.geojson")
    assert load_graph(tmp_path / "nav2.geojson").nodes == graph.nodes


def test_rmf_levels(tmp_path):
    path = written(tmp_path, RMF + UPSTAIRS, "0.yaml")
    assert load_graph(path, "L2").edges == (GraphEdge(1, 0),)
    for level in ("", "L3"):
        with refused("INVALID_FILE", r"has the levels \['L1', 'L2'\]"):
            load_graph(path, level)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ([point(0, 0, 0), line(1, 0, 5)], "edge 0 -> 5 needs node 5"),
        ([point(0, 0, 0), point(0, 1, 1)], "two nodes have the id 0"),
        ([point(0, 0, 0)], "has no edges"),
        ([point(0, 0, "a")], "y of node 0 is 'a'"),
        ([point(-1, 0, 0)], "a node's id is -1"),
        ([point(0, 0, 0), line(1, 0, None)], "has no endid"),
        ([point(0, 0, 0, frame="map"), point(1, 0, 0, frame="odom")], "frames .'map', 'odom'"),
        ([point(0, 0, 0), line(1, 0, 0, overridable=False)], "fixed cost of edge 0 -> 0 is 0"),
        ([point(0, 0, 0), line(1, 0, 0, metadata={"speed_limit": -5})], "of edge 0 -> 0 is -5"),
        ('{"features": 3}', "features must be a list"),
        ('{"waypoints": [[0, 0]]}', "is no route graph"),
        ('{"features": [', "is not valid"),
        (RMF.replace("[2, 0, {}]", "[2, 3, {}]"), "line 11: a lane needs vertex 3"),
        ("coordinate_system: wgs84\n" + RMF, "in degrees"),
        ("levels: {L1: {vertices: [[310, 95, 0, gate]]}}", "building of the traffic editor"),
    ],
)
def test_refusals(tmp_path, content, cause):
    with pytest.raises(Exception, match=f"graph.geojson.*{cause}") as caught:
        load_graph(written(tmp_path, content))
    assert caught.value.code.name in ("INVALID_FILE", "INVALID_INPUT")


def test_the_limit(tmp_path):
    for path in (written(tmp_path, site()), written(tmp_path, RMF, "0.yaml")):
        with refused("LIMIT_EXCEEDED", "raise max_graph_size"):
            load_graph(path, limits=Limits(max_graph_size=3))


def test_to_and_from_networkx():
    graph = random_graph(np.random.default_rng(0), 20)
    graph = replace(
        graph, edges={(e.start, e.end): e for e in graph.edges}.values(), frame_id="site"
    )
    converted = graph.to_networkx()
    assert type(converted) is nx.DiGraph
    back = RouteGraph.from_networkx(converted)
    assert (back.nodes, set(back.edges), back.frame_id) == (graph.nodes, set(graph.edges), "site")

    drawn = nx.Graph([("a", "b")])
    with refused("INVALID_INPUT", "node 'a' has no place"):
        RouteGraph.from_networkx(drawn)
    nx.set_node_attributes(drawn, {"a": (0, 0), "b": (1, 2)}, "pos")
    nodes = [GraphNode(0, 0, 0, name="a"), GraphNode(1, 1, 2, name="b")]
    assert RouteGraph.from_networkx(drawn) == RouteGraph(nodes, [GraphEdge(0, 1), GraphEdge(1, 0)])
