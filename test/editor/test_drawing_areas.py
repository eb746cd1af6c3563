"""Areas on the page, in Chromium."""

import numpy as np
import pytest
from scenes import EXAMPLE, box, save_map

from achci_planner import Area, GridMap, Mission, load_mission, save_mission

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

OUT_OF_REACH = (251, 207, 223)


@pytest.fixture
def two_rooms(edit, visit, tmp_path):
    """The robot is in the left one, 8 m by 6 m. The right one has no door."""
    cells = np.zeros((60, 120))
    cells[[0, -1]] = cells[:, [0, 80, -1]] = 100
    floor = save_map(tmp_path, GridMap(cells, 0.1))

    def two_rooms(*areas):
        save_mission(Mission(start=(1, 1), areas=areas), tmp_path / "mission.yaml")
        return visit(edit(site=[floor]).address)

    return two_rooms


def test_a_drawn_area_gives_the_same_sweep_in_achci_plan(edit, visit, achci, tmp_path):
    page = visit(edit().address)
    page.tool("area")
    page.drag((1, 1), (9, 6))
    page.fill("details", name="<i>hall", width=0.6)
    page.drag((5, 3), (6, 3))
    page.drag((10, 6), (11, 7))
    page.save()
    (area,) = load_mission(path := tmp_path / "mission.yaml").areas
    assert (area.name, area.width) == ("<i>hall", 0.6)
    assert area.polygon == pytest.approx(np.array([(2, 1), (10, 1), (11, 7), (2, 6)]), abs=0.05)
    expect(page["#area-list"]).to_contain_text("<i>hall")
    plan = achci("plan", EXAMPLE / "warehouse.yaml", path, "--robot-radius", 0.22, "--json")
    tour = page.state("tour")
    assert (tour["length"], tour["covered"]) == pytest.approx((plan["length"], plan["covered"]))
    assert float(page["#covered"].inner_text()[:-1]) == pytest.approx(
        100 * plan["covered"], abs=0.1
    )

    def metres(lines):
        return sum(np.hypot(*np.diff(np.reshape(e, (-1, 2)), axis=0).T).sum() for e in lines)

    assert metres(tour["swaths"][0]) > 3 * metres(tour["drives"]) > 0
    assert metres(tour["swaths"][0] + tour["drives"]) == pytest.approx(plan["length"], rel=0.01)
    page.button("Delete corner")
    page.button("Delete")
    expect(page["#swept"]).to_be_hidden()
    page.press("Control+z")
    expect(page["#swept"]).to_be_visible()


def test_the_whole_floor_and_what_is_left_of_it(two_rooms):
    page = two_rooms()
    page.show("Areas")
    page.button("Sweep the whole floor")
    page.fill("details", width=0.8)
    assert page.state("tour")["covered"] > 0.98
    assert page.shows((10, 3), OUT_OF_REACH)
    runs = np.reshape(page.state("tour")["beyond"], (-1, 3))
    assert runs[runs[:, 1] > 80, 2].sum() == 38 * 58 and runs[runs[:, 1] < 80, 2].sum() < 300


def test_a_file_with_areas_comes_back_whole(two_rooms, tmp_path):
    own = Area(width=0.4, name="# strips", swaths=[[(1, 4), (5, 4)], [(1, 5), (3, 5), (5, 4.5)]])
    page = two_rooms(Area(box(1, 1, 4, 3).polygon, width=0.5), own, Area(width=1.25))
    before = load_mission(path := tmp_path / "mission.yaml")
    page.show("Areas")
    for row in range(3):
        page["#area-list button"].nth(row).click()
    page.fill("details", name="all")
    page.save()
    assert load_mission(path).areas == (*before.areas[:2], Area(width=1.25, name="all"))


def test_refusals_name_the_area(two_rooms):
    page = two_rooms(
        Area(box(1, 1, 4, 3).polygon, width=0.5),
        Area(box(9, 1, 11, 5).polygon, width=0.5, name="b"),
    )
    page.show("Areas")
    expect(page["#area-list small"]).to_have_text(["0.5 m tool", "cannot be swept"])
    expect(page["#messages"]).to_contain_text("The mission will be refused")
    expect(page["#messages"]).to_contain_text("Area 1 (b) cannot be reached")
    page["#area-list button"].first.click()
    page.fill("details", width=0)
    expect(page["#details [name=width]:invalid"]).to_be_visible()
    page.fill("details", width=0.01)
    expect(page["#remark"]).to_contain_text("The width of area 0 is 0.01 m")
    expect(page["#covered"]).to_have_text("–")  # noqa: RUF001


def test_viewpoints_become_stops(two_rooms, tmp_path):
    page = two_rooms()
    page.show("Areas")
    for sight, words in [(0.1, "sight is 0.1 m"), (2, "of what can be seen")]:
        page["#viewpoints"].click()
        page["dialog [name=sight]"].fill(str(sight))
        page.button("Add")
        expect(page[".notice"]).to_contain_text(words)
    page.save()
    stops = np.array([each.pose for each in load_mission(tmp_path / "mission.yaml").waypoints])
    floor = np.mgrid[0.15:8:0.1, 0.15:5.9:0.1].reshape(2, -1).T
    gaps = np.linalg.norm(floor[:, None] - stops, axis=2).min(axis=1)
    assert len(stops) < 10 and np.mean(gaps < 2.05) > 0.98
    page.press("Control+z")
    expect(page["#visited"]).to_have_text("0")


def test_long_work_shows_and_can_be_cancelled(edit, visit, tmp_path):
    cells = np.zeros((600, 600))
    cells[15::30, 15::30] = 100
    page = visit(edit("--effort", 1000, site=[save_map(tmp_path, GridMap(cells, 0.1))]).address)
    page.show("Areas")
    page.button("Sweep the whole floor")
    for _ in range(2):
        expect(page["#doing"]).to_contain_text("Ordering the swaths")
        page["#abandon"].click()
        expect(page["#messages"]).to_have_text("Planning was cancelled")
        expect(page["#progress"]).to_be_hidden()
        page.button("Plan again")
    page.button("Delete")
    page.settle()
    expect(page["#messages"]).to_be_hidden()
