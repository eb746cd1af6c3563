"""`achci cover`, and areas in the other commands."""

import pytest
from furnished import hall
from scenes import save_map

from achci_planner import Area, load_mission

ROBOT = ["--robot-radius", 0.25, "--clearance", 0.05]


@pytest.fixture
def site(tmp_path):
    return save_map(tmp_path, hall((3, 2, 4, 3)))


def test_a_sweep_is_saved_as_a_mission(achci, site, tmp_path):
    saved, plot = tmp_path / "sweep.yaml", tmp_path / "sweep.svg"
    flags = ["--polygon", "-1,0", "5,0", "5,5", "--start", "1,1", "--max-trip-cost", 25]
    plan = achci("cover", site, "--width", 0.5, *flags, *ROBOT, "--output", saved, "--json")
    assert plan["covered"] > 0.99
    assert sum(leg["sweeping"] for leg in plan["legs"]) * 2 == sum(
        stop["area"] == 0 for stop in plan["stops"]
    )
    assert load_mission(saved).areas == (Area([(-1, 0), (5, 0), (5, 5)], width=0.5),)
    assert achci("plan", site, saved, *ROBOT, "--json") == plan
    assert "covered: " in achci("plan", site, saved, *ROBOT, "--plot", plot)
    assert "beyond the tool's reach" in plot.read_text()
    assert "area 0: a polygon of 3 corners" in achci("show", site, saved, *ROBOT)


def test_a_sweep_is_replayed(achci, site, write):
    assert achci("replay", site, write("a.yaml", "areas: [{width: 1}]"), *ROBOT, "--json")["passed"]


def test_the_picture_shows_what_is_left_out(achci, site, tmp_path):
    plot, flags = tmp_path / "sweep.svg", ["--max-trip-cost", 10, "--skip-unreachable"]
    achci("cover", site, "--width", 0.5, *flags, *ROBOT, "--plot", plot)
    assert "not swept" in plot.read_text()


@pytest.mark.parametrize("name", ["patrol.yaml", "patrol.csv"])
def test_a_patrol(achci, site, tmp_path, name):
    saved, plot = tmp_path / name, tmp_path / "patrol.svg"
    flags = ["--sight", 2, "--share", 0.95, *ROBOT]
    plan = achci("cover", site, *flags, "--output", saved, "--plot", plot, "--json")
    assert 0.95 <= plan["seen"] < 0.99
    poses = [stop["pose"][:2] for stop in plan["stops"] if stop["waypoint"] >= 0]
    assert [list(each.pose) for each in load_mission(saved).waypoints] == poses
    assert "not seen" in plot.read_text()
    assert f"from {len(poses)} viewpoints" in achci("cover", site, *flags)


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        ("--width 0", 2, "--width is 0"),
        ("--sight nan", 2, "--sight is nan"),
        ("--width 0.001", 2, "a cell of the map"),
        ("--width 1 --share 0.5", 2, "give --sight"),
        ("--width 1 --output a.csv", 2, "cannot hold an area"),
        ("--width 1 --polygon 1,1 2,2 3", 2, "must be X,Y"),
        ("--width 1 --polygon 3,2 4,2 4,3", 1, "no room for the robot"),
    ],
)
def test_refusals(achci, site, flags, status, cause):
    assert cause in achci("cover", site, *flags.split(), *ROBOT, status=status)
