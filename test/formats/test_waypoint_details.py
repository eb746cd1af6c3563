"""Waits, loads, tasks, groups and chargers in waypoint files, and files that are written."""

import csv
import math
import random

import pytest
import yaml
from scenes import refused
from scipy.spatial.transform import Rotation

from achci_planner import Mission, Waypoint, load_mission, load_waypoints
from achci_planner.formats.waypoint_list import WaypointList
from achci_planner.formats.waypoint_output import save_stops

MISSION = WaypointList(
    [(0, 0), (1, 0), (2, 0), (3, 0)],
    ["dock", "a", "b", "c"],
    waits=[0, 90, 0.5, 0],
    loads=[0, 2, 0, 1.5],
    tasks=["", "photo", "", ""],
    groups=[[1, 3]],
    chargers=[(5, 6, 1)],
    capacity=3,
    charge=0,
    objective="time",
)
TABLE = """\
name,x,y,yaw,Dwell (min),demand,group,task,charger,tour_capacity,tour_charge,tour_objective
dock,0,0,,,,,,,3,0,Time
a,1,0,,1.5,2,7,photo,no
plug,5,6,1,,,,,yes
b,2,0,,500 ms
c,3,0,,0,1.5,7.0
"""
DOCUMENT = """objective: time
capacity: 3
charge: 0
chargers: %s
groups: [[a, 3]]
stops:
  dock: [0, 0]
  a: {x: 1, y: 0, wait_time: 90, load: 2, task: photo}
  b: {x: 2, y: 0, pause_ms: 500}
  c: {x: 3, y: 0, load_kg: 1.5}
"""


def test_a_table(write, caplog):
    assert load_waypoints(write("a.csv", TABLE)) == MISSION
    assert not caplog.messages


@pytest.mark.parametrize(
    "chargers",
    [
        "[[5, 6, 1]]",
        "[5, 6, 1]",
        "{x: 5, y: 6, theta: 1}",
        "{plug: {pose: {x: 5, y: 6, yaw: 1}}}",
        "{x: [5], y: [6], yaw: [1]}",
    ],
)
def test_a_document(write, caplog, chargers):
    assert load_waypoints(write("a.yaml", DOCUMENT % chargers)) == MISSION
    assert not caplog.messages


def test_chargers_are_never_the_waypoints(write):
    chargers = "chargers: [[1, 1], [2, 2], [3, 3]]\n"
    found = load_waypoints(write("a.yaml", chargers + "a: [7, 8]"))
    assert (found.poses, len(found.chargers)) == ([(7, 8)], 3)
    with refused("INVALID_FILE", "holds no poses"):
        load_waypoints(write("b.yaml", chargers))


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("a.csv", "1.5,2", "-1,2", r"line 3: Dwell \(min\) is '-1'"),
        ("a.csv", "1.5,2", "1,nan", "line 3: demand is 'nan'"),
        ("a.csv", "500 ms", "long", "line 5: Dwell .* is 'long'"),
        ("a.csv", ",no", ",maybe", "line 3: charger is 'maybe'"),
        ("a.csv", ",no", ",yes", "line 3: .* is given for a charger"),
        ("a.csv", ",no", ",no,4", "line 3: tour_capacity .* differs"),
        ("a.yaml", "load: 2", "load: [1, 2]", "line 8: load of waypoint 1 is a list"),
        ("a.yaml", "time\n", "speed\n", "line 1: objective is 'speed'"),
        ("a.yaml", "capacity: 3", "capacity: -3", "line 2: capacity is -3"),
        ("a.yaml", "capacity: 3", "capacty: 3", "line 2: .*is capacity meant"),
        ("a.yaml", "charge: 0", "charge: half", "line 3: charge is 'half'"),
        ("a.yaml", "[[5, 6]]", "[{x: 5}]", "line 4: charger 0 has no 'y'"),
        ("a.yaml", "[[5, 6]]", "[{x: 5, y: 6, frame: odom}]", "line 4: .*one frame"),
        ("a.yaml", "[[a, 3]]", "[[a, d]]", "line 5: 'd' in a group is neither"),
        ("a.yaml", "[[a, 3]]", "[[a, 3], [c, b]]", "line 5: 'c' is in a group already"),
    ],
)
def test_a_bad_value_is_refused_by_name_and_line(write, name, old, new, cause):
    text = TABLE if name == "a.csv" else DOCUMENT % "[[5, 6]]"
    with refused("INVALID_FILE", cause):
        load_waypoints(write(name, text.replace(old, new, 1)))


NAMES = [
    "=1+1",
    "+x",
    "-2",
    "@a",
    "007",
    "1e3",
    "3/4",
    "Mar 5",
    "TRUE",
    "'=x",
    "'tis",
    "#1",
    "Total",
]
NAMES += ['a,"b"', "a;b", "null", "~", "倉庫", "x", "a: b", "a|b", ""]


@pytest.mark.parametrize("layout", ["csv", "yaml", "json"])
def test_what_is_written_loads_back(tmp_path, caplog, layout):
    path = tmp_path / f"a.{layout}"
    for seed in range(40):
        rng = random.Random(seed)
        poses = [[rng.uniform(-3, 3) for _ in range(rng.choice([2, 3]))] for _ in range(4)]
        waypoints = [
            Waypoint(*pose, name=name, task=rng.choice(NAMES), wait=rng.choice([0, 0.5]), group=g)
            for pose, name, g in zip(poses, rng.sample(NAMES, 4), ["7", "", "7", "=g"], strict=True)
        ]
        written = Mission(
            waypoints,
            precedences=[(2, 1), (0, 3), (1, 3)],
            max_trip_cost=rng.choice([None, 1e-7, 50]),
            charge=0,
            chargers=[Waypoint(5, 6, 1, name="plug")],
            frame_id="" if layout == "csv" else "map",
        )
        save_stops(path, written, layout)
        assert load_mission(path) == written, seed
    assert not caplog.messages


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    names = ["=SUM(A1)", "+1", "-x", "@x", "\t=1", " =1", "007", "1-2", "dock 1"]
    save_stops(tmp_path / "a.csv", Mission([Waypoint(-1, 0, name=each) for each in names]), "csv")
    with open(tmp_path / "a.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"][0] for row in rows] == [*"''''\\'''d"]
    assert {float(row["x"]) for row in rows} == {-1}


def test_the_layout_of_the_rviz_panel(tmp_path, caplog):
    poses = [(index, 1.0, yaw) for index, yaw in enumerate([0, 1, -2, math.pi])]
    waypoints = [Waypoint(*pose, wait=1, load=2, task="a") for pose in poses]
    save_stops(tmp_path / "a.yaml", Mission(waypoints, chargers=[(5, 6)]), "rviz")
    assert "lacks the waits, tasks, loads, chargers" in caplog.text
    saved = yaml.safe_load((tmp_path / "a.yaml").read_text())["waypoints"]
    for (key, entry), (x, y, yaw) in zip(saved.items(), poses, strict=True):
        w, *axis = entry["orientation"]
        assert (key, entry["pose"]) == (f"waypoint{x}", [x, y, 0])
        assert Rotation.from_quat([*axis, w]).as_rotvec() == pytest.approx([0, 0, yaw])
    assert load_waypoints(tmp_path / "a.yaml").poses == [pytest.approx(pose) for pose in poses]
