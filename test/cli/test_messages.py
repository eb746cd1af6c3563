"""What the command says when it refuses or warns."""

import subprocess

import pytest
from scenes import drawn, save_map


@pytest.fixture
def site(tmp_path):
    return save_map(tmp_path, drawn("..#.... ..#.... .......", 1.0, (0, 0, 0)))


def test_each_refused_waypoint_gets_a_line_and_its_name_stays(achci, site, write):
    rows = ["0.5,0.5,", "2.5,2.5,snap_distance", "6.5,0.5,a) max_trip_cost; b", *["50,0,"] * 5]
    stops = write("a.csv", "\n".join(["x,y,name", *rows]))
    lines = achci("plan", site, stops, "--max-trip-cost", 3, status=1).splitlines()
    first, second, *others, last = (line.removeprefix("achci: error: ") for line in lines)
    assert first.startswith("waypoint 1 (snap_distance) is in an obstacle")
    assert "within --snap-distance" in first
    assert second.startswith("waypoint 2 (a) max_trip_cost; b) costs 12")
    assert second.endswith("over --max-trip-cost")
    assert [line.split()[1] for line in others] == list("34567")
    assert last.startswith("7 of 8 waypoints cannot be visited; move them, or set --skip-unreach")
    assert max(map(len, lines)) < 130


@pytest.mark.parametrize(
    ("text", "flags", "said"),
    [
        ("max_trip_cost: -3\nwaypoints: [[1, 1]]", [], "/max_cells.yaml, line 1: max_trip_cost is"),
        ("[[1, 1], [1, 2]]", ["--max-waypoints", 1], "or raise --max-waypoints"),
        ("[[1, 1]]", ["--capacity", -1], "error: --capacity is -1"),
        ("[[1, 1]]", ["--precedences", "0:turn_rate"], "'turn_rate' in a precedence"),
        ("[[1, 1]]", ["--chargers", "0,0"], "give --max-trip-cost"),
        ("{a: [[1, 1], [1, 2]], b: [[1, 1], [1, 2]]}", [], "with --columns list=NAME"),
        ("[{x: 2.5, y: 2.5, name: turn_rate}]", [], "(turn_rate)) at (2.5, 2.5)"),
    ],
)
def test_arguments_are_called_as_flags_and_users_text_is_not(achci, site, write, text, flags, said):
    status = 1 if "name" in text else 2
    assert said in achci("plan", site, write("max_cells.yaml", text), *flags, status=status)


def test_a_name_stays_in_a_warning(site, write):
    stops = write("a.csv", "x,y,name\n0.5,0.5,\n2.5,2.5,it's a) snap_distance")
    command = ["achci", "plan", site, stops, "--skip-unreachable"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "(it's a) snap_distance) is in an obstacle, with no free cell within --snap-dis" in said


def test_a_broken_map_is_not_taken_for_waypoints(achci, write):
    path = write("a.yaml", "image: a.png\nresolution: 1\norigin: [0, 0, 0]")
    assert "the map has no 'negate'" in achci("show", path, status=2)


def test_a_robot_without_a_size_gets_a_warning(site, write):
    def warnings(*flags):
        command = ["achci", "plan", site, write("a.csv", "0.5,0.5\n1.5,0.5"), *flags]
        return subprocess.run(command, capture_output=True, text=True, check=True).stderr

    assert "taken for a point; give --robot-radius" in warnings()
    assert warnings("--robot-radius", "0") == ""


def test_no_tour_on_a_map_speaks_of_no_arcs(achci, site, write):
    gate = "zones: [{polygon: [[3, 0], [5, 0], [5, 3], [3, 3]], one_way: 0}]"
    stops = write("a.yaml", f"{gate}\nwaypoints: {{far: [6.5, 0.5], near: [1.5, 0.5]}}")
    flags = ["--start", "0.5,0.5", "--end", "anywhere", "--precedences", "far:near"]
    said = achci("plan", site, stops, *flags, status=1)
    assert ("one-way" in said, "arc" in said) == (True, False)
