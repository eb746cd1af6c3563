"""The page in Chromium, on the example's warehouse."""

import math
from dataclasses import fields

import numpy as np
import pytest
from editor_page import TABLET
from scenes import EXAMPLE, save_map

from achci_planner import GridMap, Mission, Shipment, Waypoint, Zone, load_mission, save_mission

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

STOPS = [(1.5, 1.5), (6.0, 3.3), (14.0, 8.3), (5.0, 13.3), (18.0, 12.0)]
IN_A_SHELF = (6.0, 4.55)
RED, MARGIN, WALL, FREE = (200, 30, 30), (214, 222, 234), (58, 68, 86), (255, 255, 255)


def near(expected):
    return pytest.approx(np.array(expected, dtype=float), abs=0.03)


@pytest.fixture
def with_stops(edit, visit, tmp_path):
    def with_stops(**more):
        named = [Waypoint(*place, name=name) for place, name in zip(STOPS, "abcde", strict=True)]
        save_mission(Mission(named, **more), tmp_path / "mission.yaml")
        return visit(edit().address)

    return with_stops


@pytest.fixture
def saved(tmp_path):
    def saved(page):
        page.save()
        return load_mission(tmp_path / "mission.yaml")

    return saved


def test_a_drawn_mission_gives_the_same_tour_in_achci_plan(edit, visit, saved, achci, tmp_path):
    page = visit(edit().address)
    page.click(*STOPS)
    page.fill("details", name="far corner", wait=4, yaw=90)
    page.drag(STOPS[1], (7.0, 3.2))
    page.tool("keep-out")
    page.drag((9.0, 9.0), (10.6, 10.1))
    page.tool("one-way")
    page.drag((16.5, 12.5), (3.0, 14.1))
    page.tool("slow")
    page.click((17, 5), (19, 5), (18, 9), (17, 5))
    page.fill("details", cost_factor=3)
    page.tool("start")
    page.click((1.5, 6.0))
    page.tool("charger")
    page.click((18.0, 2.0))
    page.fill("details", max_trip_cost=50)

    mission = saved(page)
    places = [each.pose[:2] for each in mission.waypoints]
    assert places == near([STOPS[0], (7.0, 3.2), *STOPS[2:]])
    assert mission.waypoints[4] == Waypoint(*places[4], math.pi / 2, name="far corner", wait=4)
    assert [mission.start, mission.chargers[0].pose] == near([(1.5, 6.0), (18.0, 2.0)])
    rules = [(zone.keep_out, zone.one_way, zone.cost_factor) for zone in mission.zones]
    assert rules == [(True, None, 1), (False, pytest.approx(math.pi, 1e-5), 1), (False, None, 3)]
    assert mission.zones[2].polygon == near([(17, 5), (19, 5), (18, 9)])

    files = EXAMPLE / "warehouse.yaml", tmp_path / "mission.yaml"
    plan, tour = achci("plan", *files, "--robot-radius", 0.22, "--json"), page.state("tour")
    assert [tour[key] for key in ("cost", "length")] == [plan["cost"], plan["length"]]
    minutes, seconds = divmod(round(plan["duration"]), 60)
    expect(page["#length"]).to_have_text(f"{plan['length']:.1f} m")
    expect(page["#duration"]).to_have_text(f"{minutes}:{seconds:02}")
    drawn = np.reshape(tour["path"], (-1, 2))
    assert np.hypot(*np.diff(drawn, axis=0).T).sum() == pytest.approx(plan["length"], abs=0.05)
    page["#sort"].click()
    assert saved(page).waypoints == tuple(mission.waypoints[each] for each in plan["order"])


def test_the_tour_follows_a_drag_and_a_stop_in_a_shelf_turns_red(with_stops):
    page = with_stops()
    before = page["#length"].inner_text()
    page.drag(STOPS[4], IN_A_SHELF, drop=False)
    expect(page["#visited"]).to_have_text("4 of 5")
    expect(page["#length"]).not_to_have_text(before)
    expect(page["#remark"]).to_contain_text("no free cell")
    expect(page["#messages"]).to_contain_text("1 stop cannot be served")
    assert page.shows(IN_A_SHELF, RED, offset=-8)
    page.press("Escape")
    page.mouse.up()
    expect(page["#length"]).to_have_text(before)
    expect(page["#file-state"]).to_have_text("Saved")


def test_every_field_has_an_input(with_stops):
    page = with_stops(zones=[Zone([(17, 5), (19, 5), (18, 9)], cost_factor=2)])

    def inputs(form):
        return set(page[f"#{form} [name]"].evaluate_all("all => all.map(each => each.name)"))

    page.click(STOPS[0])
    assert {each.name for each in fields(Waypoint)} <= inputs("details")
    page.tool("select")
    page.click((18, 6))
    assert {each.name for each in fields(Zone)} - inputs("details") == {"polygon"}
    lists = set(page[".pairs"].evaluate_all("all => all.map(each => each.id)"))
    drawn = {each.name for each in fields(Mission)} - inputs("settings") - lists
    assert drawn == {"waypoints", "chargers", "zones", "areas"}


def test_rules_stay_with_their_stops(with_stops, saved):
    page = with_stops(precedences=[("b", "d")], shipments=[(None, "d"), ("b", "c")])
    page.show("Rules")
    for rules, pair in [("precedences", ["4 e", "2 c"]), ("shipments", ["2 c", "3 d"])]:
        for select, label in zip(page[f"#{rules} select"].all(), pair, strict=True):
            select.select_option(label=label)
        page[f"#add-{rules}"].click()
    page.fill("shipments li:last-child", load=2)
    page.fill("settings", capacity=5, end="anywhere", objective="time", keep_order=True)
    page.click(STOPS[1])
    page.press("Delete")
    page.click(STOPS[4])
    page.fill("details", number=1, halt=False)
    assert saved(page) == Mission(
        [Waypoint(*STOPS[i], name="abcde"[i], halt=i != 4) for i in (0, 4, 2, 3)],
        precedences=[("e", "c")],
        shipments=[Shipment(None, "d"), Shipment("c", "d", 2)],
        capacity=5,
        end="anywhere",
        objective="time",
        keep_order=True,
    )
    page.fill("details", wait=3)
    assert saved(page).waypoints[1].halt


def test_a_value_out_of_range_is_not_taken(with_stops):
    page = with_stops()
    page.click(STOPS[1])
    page.fill("details", wait=-1, x="")
    expect(page["#details :invalid"]).to_have_count(2)
    expect(page["#file-state"]).to_have_text("Saved")


def test_headings_corners_keys_and_undo(with_stops, saved):
    page = with_stops(zones=[Zone([(17, 5), (19, 5), (19, 9), (17, 9)], one_way=0.0)])
    first, arm = page.state("mission"), 40 / page.state("view")["scale"]
    page.click(STOPS[1])
    page.drag((6.0, 3.3 + arm), (4.0, 3.3))
    page.press("ArrowRight")
    page.press("Shift+ArrowRight")
    page.tab.keyboard.down("Shift")
    page.drag((1.5, 11.0), (1.5, 9.0))
    page.tab.keyboard.up("Shift")
    page.press("v")
    page.click((17.5, 6))
    page.drag((18 + arm, 7), (18, 10))
    page.drag((19, 9), (19.3, 10))
    page.drag((18, 5), (18, 4))
    page.click((17, 9))
    page.press("Delete")
    page.drag((18.7, 5.6), (18.2, 5.6))
    mission = saved(page)
    assert mission.waypoints[1].pose == near((6.55, 3.3, math.pi))
    assert mission.waypoints[5].pose == near((1.5, 11.0, -math.pi / 2))
    assert mission.zones[0].polygon == near([(16.5, 5), (17.5, 4), (18.5, 5), (18.8, 10)])
    assert mission.zones[0].one_way == near(math.pi / 2)

    for _ in range(8):
        assert page.state("mission") != first
        page.press("Control+z")
    assert page.state("mission") == first
    expect(page["#undo"]).to_be_disabled()
    for _ in range(8):
        page.press("Control+Shift+z")
    expect(page["#file-state"]).to_have_text("Saved")


def test_another_robot_can_be_tried(with_stops):
    page = with_stops()
    assert page.shows((12, 1.45), MARGIN)
    assert page.shows((12, 1.0), FREE)
    page.show("Robot")
    page.fill("trial", robot_radius=0.9)
    expect(page["#visited"]).to_have_text("1 of 5")
    assert page.shows((12, 1.0), MARGIN)
    page.fill("trial", footprint="a square")
    expect(page["#messages"]).to_contain_text("Footprint")
    page.button("Back to the given robot")
    expect(page["#visited"]).to_have_text("5")
    expect(page["#file-state"]).to_have_text("Saved")


def test_a_turned_map_of_several_tiles(edit, visit, tmp_path):
    cells = np.zeros((700, 1100), dtype=int)
    cells[560:640, 1030:1090] = 100
    grid = GridMap(cells, 0.05, (-3.0, 2.0, 0.6))
    page = visit(edit(site=[save_map(tmp_path, grid)]).address)
    wall, beside = grid.to_world([(1060, 600), (1010, 600)]).tolist()
    assert page.shows(wall, WALL) and page.shows(beside, FREE)
    before = page.state("view")["scale"]
    page.mouse.move(*page.at(wall))
    page.mouse.wheel(0, -300)
    page.mouse.wheel(0, -300)
    page.settle()
    assert page.state("view")["scale"] > 1.5 * before
    assert page.shows(wall, WALL) and page.shows(beside, FREE)
    shown = page["#coordinates"].inner_text().split()
    assert [float(shown[1]), float(shown[3])] == pytest.approx(wall, abs=0.15)
    metres, pixels = page["#scale"].inner_text().split()[0], page["#scale"].bounding_box()["width"]
    assert pixels == pytest.approx(math.dist(page.at((0, 0)), page.at((float(metres), 0))), abs=1)


def test_the_floor_fills_the_screen_despite_a_wide_unknown_rim(edit, visit, tmp_path):
    cells = np.full((400, 400), -1)
    cells[100:160, 200:260] = 0
    page = visit(edit(site=[save_map(tmp_path, GridMap(cells, 0.1))]).address)
    (left, bottom), (right, top) = page.at((20, 10)), page.at((26, 16))
    assert 0 < left < right < 1000 and 0 < top < 150 and 650 < bottom < 768


def test_fingers(edit, visit, saved):
    page = visit(edit().address, viewport=TABLET, has_touch=True, is_mobile=True)
    screen = page.context.new_cdp_session(page.tab)

    def touch(*moments):
        for kind, points in zip(
            ["touchStart", "touchMove", "touchEnd"], [*moments, []], strict=True
        ):
            fingers = [{"x": x, "y": y, "id": index} for index, (x, y) in enumerate(points)]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        page.settle()

    for place in STOPS[:2]:
        page.tab.touchscreen.tap(*page.at(place))
    touch([page.at(STOPS[1])], [page.at(STOPS[2])])
    (x, y), scale = page.at(STOPS[2]), page.state("view")["scale"]
    touch([(x, y), (x + 100, y)], [(x - 50, y), (x + 150, y)])  # it begins on a stop
    assert page.state("view")["scale"] == pytest.approx(2 * scale)
    touch([(300, 200)], [(340, 260)])
    assert page.at(STOPS[2]) == pytest.approx([x - 10, y + 60], abs=1)
    assert [each.pose for each in saved(page).waypoints] == near([STOPS[0], STOPS[2]])


def test_names_stay_text(edit, visit, tmp_path):
    name = "<img src=x onerror=alert(1)><i>&amp;"
    mission = Mission(
        [STOPS[0], Waypoint(*IN_A_SHELF, name=name), STOPS[2]],
        precedences=[(1, 2)],
        end="last",
        zones=[Zone([(17, 5), (19, 5), (18, 9)], keep_out=True, name=name)],
    )
    save_mission(mission, tmp_path / "<i>.yaml")
    page = visit(edit("<i>.yaml").address)
    expect(page["#file-name"]).to_have_text("<i>.yaml")
    for tab in ("Stops", "Zones", "Rules"):
        page.show(tab)
        expect(page[f"#{tab.lower()}-tab"]).to_contain_text(name)
    expect(page["i, img[src=x]"]).to_have_count(0)


def test_alone_it_opens_the_example_and_asks_no_other_host(edit, visit, tmp_path):
    address, asked = edit(site=()).address, []
    page = visit(address)
    page.tab.on("request", lambda request: asked.append(request.url))
    page.open(address)
    expect(page["#visited"]).to_have_text("9")
    assert asked and all(url.startswith(address.split("?")[0]) for url in asked)
    page.save()
    assert len(load_mission(tmp_path / "example_mission.yaml").zones) == 8
