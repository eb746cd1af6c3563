"""Chargers, loads and groups on the command line."""

import json

import pytest
from scenes import open_floor, save_map

from achci_planner import load_mission
from achci_planner.cli.main import main

CVRP = """NAME : small
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 3
NODE_COORD_SECTION
1 1 0
2 0 0
3 2 0
4 3 0
DEMAND_SECTION
1 2
2 0
3 2
4 1
DEPOT_SECTION
2
-1
EOF
"""


@pytest.fixture
def mission(tmp_path, write):
    stops = write("a.csv", "x,y,name\n-8,0,a\n2,0,b\n0,9,c\n3,0,d")
    flags = "--start 0,0 --max-trip-cost 10 --chargers -5,0 0,5 --groups c,b --capacity 2 --loads"
    return [*flags.split(), "1,2", "2", "1", str(save_map(tmp_path, open_floor())), str(stops)]


def test_plan(mission, tmp_path, capsys):
    plot = tmp_path / "plan.svg"
    assert main(["plan", *mission, "--plot", str(plot)]) == 0
    out, err = capsys.readouterr()
    assert "3 of 4 waypoints, cost 26 " in out
    assert (out.count("(charger 0)"), err) == (2, "")
    assert ["charger" in plot.read_text(), "not chosen" in plot.read_text()] == [True, True]
    assert "refused" not in plot.read_text()


def test_shipments_and_a_kept_order(achci, tmp_path, write, caplog):
    stops = write("a.csv", "x,y,name\n5,0,a\n7,0,b\n6,0,c\n8,0,d")
    flags = [
        "--start",
        "0,0",
        "--shipments",
        "a:b",
        "c:3:2",
        save_map(tmp_path, open_floor()),
        stops,
    ]
    assert achci("plan", *flags, "--capacity", 3, "--json")["cost"] == 16
    assert achci("plan", *flags, "--keep-order", "--json")["order"] == [0, 1, 2, 3]
    assert "shipment: 2 from c to d" in achci("show", *flags)
    achci("plan", *flags, "--output", tmp_path / "b.csv")
    assert "lacks the shipments" in caplog.text
    achci("plan", *flags, "--output", tmp_path / "b.yaml")
    written = load_mission(tmp_path / "b.yaml")
    assert [written.names[a] + written.names[b] for a, b, _ in written.parcels] == ["ab", "cd"]


def test_replay_counts_a_group_once(mission, capsys):
    assert main(["replay", *mission, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["waypoints"], report["reached"]) == (3, 3)
    assert report["given_order_distance"] >= report["distance"] - 1e-9


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--chargers=1", "X,Y"),
        ("--groups=a,z", "'z' in a group"),
        ("--loads=x", "numbers"),
        ("--shipments=a", "PICKUP:DROP_OFF"),
        ("--shipments=a:d:x", "a load"),
    ],
)
def test_bad_flags(mission, capsys, flag, cause):
    assert main(["plan", *mission, flag]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(("flags", "cost"), [([], 8), (["--capacity", "5"], 6)])
def test_solve_reads_cvrplib(write, capsys, flags, cost):
    assert main(["solve", str(write("a.vrp", CVRP)), "--json", *flags]) == 0
    tour = json.loads(capsys.readouterr().out)
    assert (tour["route"][0], tour["cost"]) == (1, cost)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("CAPACITY : 3", "", "no CAPACITY"),
        ("CAPACITY : 3", "CAPACITY : 3\nDISTANCE : 9", "--max-trip-cost"),
        ("4 1\n", "4 -1\n", "holds -1"),
        ("4 1\n", "", "DEMAND_SECTION holds 6 numbers"),
        ("2\n-1", "2\n3\n-1", "one node"),
        ("2\n-1", "5\n-1", "one node"),
    ],
)
def test_a_bad_cvrplib_file(write, capsys, old, new, cause):
    assert main(["solve", str(write("a.vrp", CVRP.replace(old, new)))]) == 2
    assert cause in capsys.readouterr().err


def test_a_flag_overrides_the_file_only_if_it_is_given(achci, mission, write):
    text = "start: [-1, 0]\nend: anywhere\nskip_unreachable: true\nwaypoints: [[3, 0], [50, 0]]"
    files = [mission[-2], write("a.yaml", text), "--json"]
    flags = [[], ["--end", "start"], ["--end=start", "--start", "1,0"]]
    assert [achci("plan", *files, *each)["cost"] for each in flags] == [4, 8, 4]


def test_the_zones_of_a_mission_hold_in_a_replay(achci, mission, write):
    zone = "{polygon: [[-11, -11], [11, -11], [11, 11], [-11, 11]], cost_factor: 2}"
    stops = write("a.yaml", f"zones: [{zone}]\nend: last\nwaypoints: [[0, 0], [3, 0]]")
    report = achci("replay", mission[-2], stops, "--json")
    assert (report["cost"], report["time"]) == (6, pytest.approx(6))


def test_a_waypoint_file_holds_the_same_rules(mission, write, capsys):
    text = """
waypoints:
- {x: -8, y: 0, name: a, load: 1}
- {x: 2, y: 0, name: b, load: 2, group: shelf}
- {x: 0, y: 9, name: c, load: 2, group: shelf}
- {x: 3, y: 0, name: d, load: 1}
chargers: [[-5, 0], [0, 5]]
max_trip_cost: 10
capacity: 2
charge: 1
"""
    assert main(["plan", *mission, "--charge", "1"]) == 0
    by_flags = capsys.readouterr().out
    assert main(["plan", mission[-2], str(write("a.yaml", text)), "--start", "0,0"]) == 0
    assert capsys.readouterr().out == by_flags
