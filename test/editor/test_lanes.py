"""Lanes on the page, in Chromium."""

import json
import math
from dataclasses import replace

import pytest
import yaml
from graph_scenes import ladder, lanes
from scenes import box, open_floor, save_map

from achci_planner import Mission, load_graph, load_mission, save_graph, save_mission

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

RMF = """levels:
  L1:
    vertices: [[-6, -3, {name: dock, is_charger: true}], [6, -3, {name: <b>gate}]]
    lanes: [[0, 1, {door_name: d}], [1, 0, {speed_limit: 0.25}]]
"""


@pytest.fixture
def on_floor(edit, visit, tmp_path):
    floor = save_map(tmp_path, open_floor(201, 0.1))
    return lambda *arguments: visit(edit(*arguments, site=[floor]).address)


@pytest.fixture
def on_ladder(on_floor, tmp_path):
    def on_ladder(**more):
        save_graph(ladder(), path := tmp_path / "ladder.geojson")
        save_mission(Mission([(-6, -3), (6, -3)], end="last", **more), tmp_path / "mission.yaml")
        return on_floor("--graph", path), path

    return on_ladder


def pairs(graph):
    return {(edge.start, edge.end) for edge in graph.edges}


def length(page):
    page.settle()
    return page.state("tour")["cost"]


def test_lanes_from_nothing_give_the_same_tour_in_achci_plan(on_floor, achci, tmp_path):
    page = on_floor()
    page.tool("lane")
    page.fill("lane-settings", twoWay=False)
    page.click((-6, -3), (6, -3), (6, 3), (-6, 3), (-6, -3), (-6, -3))  # a ring, and its end
    page.fill("lane-settings", twoWay=True)
    page.click((0, -3), (0, 3))  # a rung, which splits two lanes
    page.fill("details", name="<i>top", charger=True)
    page.tool("stop")
    page.click((0.1, 3.1), (6, -3))
    page.button("Save")
    expect(page["dialog[open]"]).to_contain_text("give mission.lanes.geojson as the graph")
    page.button("Create")
    expect(page["#file-state"]).to_have_text("Saved")

    graph = load_graph(path := tmp_path / "mission.lanes.geojson")
    assert pairs(graph) == {(0, 4), (4, 1), (1, 2), (2, 5), (5, 3), (3, 0), (4, 5), (5, 4)}
    assert len({each.id for each in graph.nodes + graph.edges}) == 14
    mission = load_mission(tmp_path / "mission.yaml")
    assert mission.waypoints[0] == graph.waypoint("<i>top") == graph.chargers[0]
    assert length(page) == pytest.approx(24, abs=0.2) and page["#lane-list i"].count() == 0
    files = tmp_path / "map.yaml", tmp_path / "mission.yaml", "--graph", path
    printed = achci("plan", *files, "--robot-radius", 0.22, "--json")
    assert printed["cost"] == pytest.approx(length(page))


def test_each_change_shows_in_the_tour_and_the_file_and_is_undone(on_ladder):
    page, path = on_ladder()
    costs = [length(page)]
    page.tool("select")
    page.click((-3, -3))
    for change in ({"speed_limit": 0.25}, {"direction": "back"}, {"direction": "both"}):
        page.fill("details", **change)
        costs.append(length(page))
    page.fill("details", closed=True)
    costs.append(length(page))
    assert costs == pytest.approx([12, 18, 24, 18, 24])
    expect(page["#messages"]).to_be_hidden()

    page.click((0, 0))
    page.press("Delete")
    page.tool("lane")
    page.drag((6, -3), (6, -5))  # with the stop that is on it
    page.click((0, 3))
    page.press("Shift+ArrowUp")
    assert length(page) == pytest.approx(14 + 2 * math.hypot(6, 1), abs=0.1)
    page.click((0, 3 + 1), (0, -3))
    page.press("Delete")
    page.save()
    graph = load_graph(path)
    assert [node.id for node in graph.nodes] == [0, 2, 3, 4, 5] and len(graph.edges) == 8
    assert load_mission(path.with_name("mission.yaml")).waypoints[1].pose == graph.waypoint(2).pose

    for _ in range(4):
        page.press("Control+z")
    page.save()
    shut = {(e.start, e.end, e.speed_limit) for e in load_graph(path).edges if e.closed}
    assert shut == {(0, 1, 0.25), (1, 0, 0.25)}
    while page["#undo"].is_enabled():
        page.button("Undo")
        page.settle()
    page.save()
    assert length(page) == 12 and pairs(load_graph(path)) == pairs(ladder())


def test_a_blocked_lane_is_shown_and_named(on_ladder):
    page, _ = on_ladder(zones=[box(-4, -4, -2, -2, keep_out=True)])
    assert length(page) == pytest.approx(24)
    assert page.shows((3, 3), (194, 210, 172), within=1.8)  # an open lane, blended with the floor
    page.show("Lanes")
    page["#lane-list button:has-text('blocked')"].click()
    expect(page["#selected"]).to_have_text("Lane 0 – 1")  # noqa: RUF001
    expect(page["#remark"]).to_contain_text("blocks it")


def test_what_the_page_does_not_show_is_kept_or_asked_about(on_floor, tmp_path):
    save_graph(ladder(), path := tmp_path / "site.geojson")
    document = json.loads(path.read_text()) | {"crs": {"type": "name"}}
    features = document["features"]
    features[0]["properties"] |= {"frame": "map", "operations": {"stop": {"type": "stop"}}}
    features[6]["properties"] |= {"metadata": {"penalty": 2.0, "big": 2**60 + 1}, "cost": 3.0}
    features[7]["geometry"]["coordinates"].insert(1, [3, -4])
    features.append({"type": "Feature", "geometry": {"type": "Polygon", "coordinates": []}})
    path.write_text(json.dumps(document))
    before = load_graph(path)

    page = on_floor("--graph", path)
    expect(page["#notices"]).to_contain_text("does not obey")
    page.tool("select")
    page.click((6, 3))
    page.fill("details", name="end")
    page.button("Save")
    expect(page["dialog[open]"]).to_contain_text("It would lose the bends")
    page.button("Overwrite")
    expect(page["#file-state"]).to_have_text("Saved")
    after = load_graph(path)
    assert after == replace(before, nodes=[*before.nodes[:5], replace(before.nodes[5], name="end")])
    assert after.properties == before.properties and '"penalty": 2.0' in path.read_text()
    assert not (tmp_path / "mission.yaml").exists()


@pytest.mark.parametrize("name", ["site.yaml", "site.json"])
def test_an_open_rmf_file_is_left_as_it_is(on_floor, write, name):
    path = write(name, text := RMF if name.endswith("yaml") else json.dumps(yaml.safe_load(RMF)))
    write("mission.yaml", "waypoints: [dock, <b>gate]")
    page = on_floor("--graph", path)
    assert length(page) == pytest.approx(12 + 24)
    page.tool("lane")
    page.click((6, -3), (6, 3))
    page.button("Save")
    expect(page["dialog[open]"]).to_contain_text(f"{name} is not GeoJSON, and stays as it is")
    page.button("Create")
    expect(page["#file-name"]).to_contain_text("site.lanes.geojson")
    graph = load_graph(path.with_name("site.lanes.geojson"))
    assert path.read_text() == text and len(graph.edges) == 4
    assert graph.edges[0].properties == {"metadata": {"door_name": "d"}}
    page.button("Save")
    expect(page["dialog[open]"]).to_contain_text("references to nodes")
    page.button("Cancel")
    page.press("Escape")
    page.click((-6, -3))
    page.fill("details", name="home")
    page.button("Save")
    expect(page["dialog[open]"]).to_contain_text("no node with the name or id 'dock'")


def test_unsaved_lanes_outlast_a_reload_and_a_change_on_disk(on_ladder):
    page, path = on_ladder()
    page.tool("select")
    page.click((3, -3))
    page.press("Delete")
    page.open(page.tab.url)
    assert length(page) == pytest.approx(24)
    page.press("Control+z")
    assert length(page) == pytest.approx(12)
    page.press("Control+y")
    save_graph(lanes([(-6, -3), (6, -3), (0, 5)], two_way=[(0, 2), (2, 1)]), path)
    expect(page["#notices"]).to_contain_text("ladder.geojson has changed on disk")
    page.button("Load the file")
    assert length(page) == pytest.approx(20)


def test_a_lattice_of_ten_thousand_nodes(on_floor, tmp_path):
    places = [(0.18 * (x - 50), 0.18 * (y - 50)) for y in range(100) for x in range(100)]
    along = [(at, at + 1) for at in range(10_000) if at % 100 < 99]
    graph = lanes(places, two_way=along + [(at, at + 100) for at in range(9900)])
    save_graph(graph, path := tmp_path / "lattice.geojson")
    save_mission(Mission([places[0], places[-1]]), tmp_path / "mission.yaml")
    page = on_floor("--graph", path)
    assert length(page) == pytest.approx(4 * 99 * 0.18)
    page.tool("lane")
    page.click((0, 0))
    expect(page["#notices"]).to_contain_text("Zoom in")
    for _ in range(5):
        page.button("Zoom in")
    page.click((0, 0))
    page.press("Delete")
    page.save()
    left = load_graph(path)
    assert len(left.nodes) == 9999 and pairs(left) == {e for e in pairs(graph) if 5050 not in e}
