"""`achci show`, the plot of a plan that fails, `--columns` and `--output`."""

import json
import os
import re
import shutil

import numpy as np
import pytest
from PIL import Image
from scenes import EXAMPLE, drawn, open_floor, save_map

from achci_planner import GridMap, Planner, load_waypoints
from achci_planner.cli import drawing
from achci_planner.cli.main import main

RED, HEADING, ONE_WAY = (255, 0, 0), (0x0B, 0x3D, 0x91), (0x14, 0x61, 0x1A)


@pytest.fixture
def floor(tmp_path):
    return save_map(tmp_path, open_floor())


def shows(path, colour):
    return (np.asarray(Image.open(path).convert("RGB")) == colour).all(axis=2).any()


def test_show_says_what_was_understood(achci, write, tmp_path):
    site = save_map(tmp_path, drawn("..#.? ..#.? ..#.? ..#..", 2.0, (-1, 0, 0)))
    stops = write("a.csv", "name,x,y,yaw_deg,wait\na,0,1,90,5\nb,4,1\nc,6,1\nd,40,1\ne,nan,1")
    shown = achci("show", site, stops, "--json")
    assert [shown["map"][key] for key in ("free", "occupied", "unknown")] == [
        pytest.approx(cells / 20) for cells in (13, 4, 3)
    ]
    codes = ["OK", "BLOCKED", "UNREACHABLE", "OUTSIDE_MAP", "INVALID"]
    assert [each["code"] for each in shown["statuses"]] == codes
    lines = [" ".join(line.split()) for line in achci("show", site, stops).splitlines()]
    assert lines[:2] == [
        "map: 5 x 4 cells of 2 m, 10 x 8 m",
        "origin: (-1, 0, 0); x from -1 to 9, y from 0 to 8",
    ]
    assert "0 0.000 1.000 1.571 OK a (wait 5.0)" in lines
    assert "65.0% free, 20.0% occupied, 15.0% unknown" in achci("show", site)
    from_the_right = achci("show", site, stops, "--start", "6,3", "--json")["statuses"]
    assert [from_the_right[at]["code"] for at in (0, 2)] == ["UNREACHABLE", "OK"]


def test_show_draws_headings_and_zones(achci, write, tmp_path):
    site, picture = EXAMPLE / "warehouse.yaml", tmp_path / "a.png"
    achci("show", site, "--plot", picture)
    assert not any(shows(picture, colour) for colour in (RED, HEADING, ONE_WAY))
    stops = write("a.csv", "x,y,yaw\n1.4,1.1,1\n-3,2\n1e300,inf")
    achci("show", site, stops, "--zones", EXAMPLE / "zones.yaml", "--plot", picture)
    assert all(shows(picture, colour) for colour in (RED, HEADING, ONE_WAY))


def test_a_failed_plan_draws_the_refused_stops_and_writes_no_order(achci, floor, write, tmp_path):
    outputs = ["--plot", tmp_path / "a.png", "--output", tmp_path / "order.csv"]
    assert "outside" in achci("plan", floor, write("a.csv", "0,0\n1,1\n50,0"), *outputs, status=1)
    assert shows(tmp_path / "a.png", RED)
    assert not (tmp_path / "order.csv").exists()


@pytest.mark.parametrize("output", [["b.csv"], ["b.yaml"], ["b.json"], ["b.yaml", "--rviz"]])
def test_output_holds_the_stops_in_order(achci, floor, write, tmp_path, output):
    stops = write("a.txt", "a 0 1 5 90\nb 0 3 6 0\nfar 0 50 7 0\nc 0 2 8 0")
    flags = ["--columns", "name,y,x,wait,yaw_deg", "--skip-unreachable", "--precedences", "c:b"]
    path = tmp_path / output[0]
    plan = achci("plan", floor, stops, *flags, "--json", "--output", path, *output[1:])
    written = load_waypoints(path)
    assert written.poses == [pytest.approx(stop["pose"]) for stop in plan["stops"]]
    assert [pose[0] for pose in written.poses] == [1, 2, 3, 1]
    if "--rviz" not in output:
        assert (written.names, written.waits) == (["a", "c", "b", "return"], [5, 8, 6, 0])
        assert written.precedences == [(1, 2)]
    assert achci("plan", floor, path, "--json")["cost"] == plan["cost"]


@pytest.mark.parametrize("name", ["b.csv", "b.yaml"])
def test_output_keeps_the_rules(achci, floor, write, tmp_path, name):
    text = "x,y,name,load,group,task,charger\n0,0,a\n9,0,b,2,g,look\n-10,0,c,1,g\n6,0,,,,,yes"
    flags = ["--max-trip-cost", 8, "--capacity", 4, "--output", tmp_path / name]
    achci("plan", floor, write("a.csv", text), *flags)
    written = load_waypoints(tmp_path / name)
    assert written.names == ["a", "charger 0", "b", "charger 0", "return"]
    assert (written.loads[2], written.tasks[2], written.groups) == (2, "look", [[2]])
    assert (written.chargers, written.capacity, written.max_trip_cost) == ([(6, 0)], 4, 8)


def test_output_never_replaces_an_input(achci, tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "site")
    site, stops, zones = (folder / f"{name}.yaml" for name in ("warehouse", "waypoints", "zones"))
    (folder / "link.yaml").symlink_to(stops)
    os.link(stops, folder / "twin.yaml")
    for output in (site, stops, zones, folder / "link.yaml", folder / "twin.yaml"):
        arguments = ["plan", site, stops, "--zones", zones, "--output", output]
        assert "is an input" in achci(*arguments, status=2)
    assert all(path.read_bytes() == (folder / path.name).read_bytes() for path in EXAMPLE.iterdir())
    assert "must end in" in achci("plan", site, stops, "--output", folder / "a.xlsx", status=2)
    assert "give both" in achci("plan", site, stops, "--rviz", status=2)


@pytest.mark.parametrize(
    "text",
    [
        "x,y,yaw\n0,2,0\n7,0,1\n4,5,0",
        "x,y,z\n1,2,0\n7,3,0\n4,5,0",
        "1.5 2.5 0.3\n7.5 3.5 0.9\n4.5 5.5 1.2",
        "a,1.5,2.5,0\nb,7.5,3.5,1\nc,4.5,5.5,2",
    ],
)
def test_solve_takes_no_waypoints_for_a_matrix(achci, write, text):
    assert "achci plan" in achci("solve", write("a.csv", text), status=2)
    labelled = write("b.csv", ",x,y,z\nx,0,1,2\ny,1,0,3\nz,2,3,0")
    assert achci("solve", labelled, "--json")["cost"] == 6


def test_rules_are_shown_by_name_and_mistakes_get_their_remedy(achci):
    files = [EXAMPLE / "warehouse.yaml", EXAMPLE / "waypoints.yaml"]
    assert "precedence: paint before packing" in achci("show", *files)
    assert "another charger" in achci("plan", *files, "--max-trip-cost", 10, status=1)
    assert "goes in keepout" in achci("plan", *files, "--zones", files[0], status=2)


TRAP = "zones: [{name: gate, polygon: [[3, -11], [5, -11], [5, 11], [3, 11]], one_way: 0}]"


@pytest.mark.parametrize(
    ("rules", "flags", "codes"),
    [
        (TRAP, [], ["OK", "OK", "UNREACHABLE"]),
        (TRAP, ["--end", "anywhere"], ["OK", "OK", "OK"]),
        (TRAP, ["--skip-unreachable"], ["OK", "OK", "UNREACHABLE"]),
        ("", ["--max-trip-cost", 10], ["OK", "OK", "OUT_OF_RANGE"]),
        (
            "chargers: [[50, 0]]",
            ["--max-trip-cost", 10],
            ["OK", "OK", "OUT_OF_RANGE", "OUTSIDE_MAP"],
        ),
        ("chargers: [[6, 0]]", ["--max-trip-cost", 10], ["OK", "OK", "OK", "OK"]),
        ("chargers: [[6, 0]]", [], ["OK", "OK", "OK"]),
        ("", ["--loads", "0,3,1", "--capacity", 2], ["OK", "OVER_CAPACITY", "OK"]),
        ("start: robot", [], ["OK", "OK", "OK"]),
        ("start: [50, 0]", [], ["OK", "OK", "OK"]),
    ],
)
def test_show_refuses_what_plan_refuses(achci, capsys, floor, write, rules, flags, codes):
    words = [floor, write("a.yaml", f"{rules}\nwaypoints: [[0, 0], [1, 0], [8, 0]]"), *flags]
    shown = achci("show", *words, "--json")
    assert [each["code"] for each in shown["statuses"] + shown["charger_statuses"]] == codes
    status = main(["plan", *map(str, words), "--json"])
    assert shown.get("error_msg") == json.loads(capsys.readouterr().out).get("error_msg")
    assert ("plan would refuse" in achci("show", *words)) == (status != 0)


def test_show_needs_no_map(achci, write, tmp_path):
    stops = write("a.yaml", f"frame_id: odom\n{TRAP}\nwaypoints: {{a: [1, 2, 3], b: [4, 5]}}")
    lines = achci("show", stops, "--plot", tmp_path / "a.png").splitlines()
    assert lines[1].split() == ["0", "1.000", "2.000", "3.000", "-", "a"]
    assert shows(tmp_path / "a.png", HEADING)
    shown = achci("show", stops, "--json")
    assert (shown["map"], shown["poses"]) == (None, [[1, 2, 3], [4, 5]])


def test_show_and_plan_draw_the_same_numbers(achci, floor, write, tmp_path):
    stops = write("a.csv", "x,y,yaw,name\n0,0,,a\n9,0,1,b\n3,0,,c\n50,0,,d")
    for command in ("show", "plan"):
        for picture in (tmp_path / "a.svg", tmp_path / "a.png"):
            achci(command, floor, stops, "--skip-unreachable", "--end=anywhere", "--plot", picture)
        labels = re.findall(r"<!-- (\d [a-d]) -->", (tmp_path / "a.svg").read_text())
        assert (labels, shows(picture, HEADING)) == (["0 a", "1 b", "2 c", "3 d"], True)


@pytest.mark.parametrize(
    ("allow_unknown", "limits"), [(False, [39, 61, 9, 21]), (True, [0, 100, 0, 50])]
)
def test_a_picture_leaves_out_an_unknown_margin_that_cannot_be_driven(allow_unknown, limits):
    cells = np.full((50, 100), -1)
    cells[10:20, 40:60] = 0
    axes = drawing.site_axes(Planner(GridMap(cells, 1.0), allow_unknown=allow_unknown))
    assert [*axes.get_xlim(), *axes.get_ylim()] == limits


def test_arrowheads_point_the_way_of_travel():
    axes = drawing.new_axes(1)
    axes.set(xlim=(0, 9), ylim=(0, 9))
    drawing.draw_way(axes, np.array([(5.0, 1), (5, 1), (3, 1), (3, 3)]), "blue")
    (arrows,) = axes.collections
    assert np.column_stack([arrows.X, arrows.Y, arrows.U, arrows.V]).tolist() == [
        [4.5, 1, -1, 0],
        [3.5, 1, -1, 0],
        [3, 1.5, 0, 1],
        [3, 2.5, 0, 1],
    ]
