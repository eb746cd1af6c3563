"""Waypoint and zone files as people save them."""

import json
import math

import numpy as np
import pytest
from scenes import refused

from achci_planner import Zone, load_waypoints, load_zones

POSES = [(1.5, -2.0, 0.25), (3.0, 4.75), (-0.5, 1000.0, -3.0)]
NAMES = ["café", "no", "007"]
CLEAN = "x,y,yaw,name\n1.5,-2,0.25,café\n3,4.75,,no\n-0.5,1e3,-3,007\n"
TABLES = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "grouped": CLEAN.replace(",", ";").replace(".", ",").replace("1e3", "1.000,0"),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and commas": CLEAN.replace(",", "\t").replace(".", ","),
    "sep": "sep=|\n" + CLEAN.replace(",", "|"),
    "spaces": "1.5  -2 0.25 café\n 3 4.75 no\n-0.5 1e3 -3 007",
    "title": "Night round, hall 2\n\n" + CLEAN,
    "title and no header": "Night round\n" + CLEAN.partition("\n")[2],
    "no header": CLEAN.partition("\n")[2],
    "savetxt": "# " + CLEAN + '# a 5" pipe\n#7,8,0,old\n',
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "padded": CLEAN.replace(",", " , "),
    "quoted": '"x","y","yaw","name"\n"1,5","-2","0,25","café"\n3,"4,75","",no\n"-0,5",1e3,-3,007',
    "reordered": "Id,NAME,Theta [rad],Y (m),X (m),note\n1,café,.25,-2,1.5,a\n2,no,,4.75,3\n"
    '3,007,-3,1000,\u22120.5,"two\nlines"',
}
DOCUMENT = [
    {"name": "café", "x": 1.5, "y": -2, "yaw": 0.25},
    {"name": "no", "x": 3, "y": 4.75},
    {"name": "007", "x": -0.5, "y": 1e3, "yaw": -3},
]
FILES = [(f"{name}.csv", text) for name, text in TABLES.items()] + [
    ("list.json", json.dumps(DOCUMENT)),
    ("tabs.json", json.dumps({"version": 1, "waypoints": DOCUMENT}, indent="\t")),
    (
        "named.YML",
        "waypoints:\n  café: [1.5, -2, 0.25]\n  no: {X: 3, Y: 4.75}\n  007: [-.5, 1e3, -3]\n",
    ),
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("name", "text"), FILES, ids=[name for name, _ in FILES])
def test_the_same_waypoints(write, name, text, encoding):
    text = text.replace("\u2212", "-") if encoding == "cp1252" else text
    waypoints = load_waypoints(write(name, text, encoding))
    assert (waypoints.poses, waypoints.names) == (POSES, NAMES)


def test_what_is_guessed_or_unused_is_warned_of(write, caplog):
    load_waypoints(write("a.csv", "x,y,name,speed\n1,2,é,90\n", "cp1252"))
    assert "Windows-1252" in caplog.text
    assert "speed" in caplog.text


def test_units_and_names_first(write, caplog):
    (pose,) = load_waypoints(write("a.csv", "x (cm),y_mm,yaw_deg\n150,500,90")).poses
    assert pose == pytest.approx((1.5, 0.5, math.pi / 2))
    assert load_waypoints(write("b.csv", "name,x,y\n#1,2,3\n# off,4,5\n#bin,6,7")).names == ["#1"]
    assert "line 4: '#bin' was taken for a comment" in caplog.text
    assert load_waypoints(write("c.csv", "dock,1,2\nbin,3,4,1")).poses == [(1, 2), (3, 4, 1)]


def test_a_row_that_starts_with_a_hash_is_never_lost_silently(write, caplog):
    text = "name,note,x,y\n#12,b,6,3\n# a remark, no more\n# 2,c,1,1\nz,d,5,1"
    assert load_waypoints(write("a.csv", text)).names == ["#12", "z"]
    assert load_waypoints(write("b.csv", "dock,1,2\n#3,4,5")).names == ["dock"]
    comments = [each for each in caplog.messages if "comment" in each]
    assert [each.partition(".csv, ")[2][:13] for each in comments] == [
        "line 4: '# 2'",
        "line 2: '#3' ",
    ]
    with refused("INVALID_FILE", "line 2: y is empty"):
        load_waypoints(write("c.csv", "name,x,y\n#3,4"))


def test_a_hash_in_a_header_of_blanks(write, tmp_path):
    np.savetxt(tmp_path / "a.txt", [(1, 2, 3), (4, 5, 6)], header="x y yaw")
    assert load_waypoints(tmp_path / "a.txt").poses == [(1, 2, 3), (4, 5, 6)]
    assert load_waypoints(write("b.txt", "# x y\n1 2 3\n2 5 6")).poses == [(2, 3), (5, 6)]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1,1.4,1.1\n2,6.1,3.3\n3,7.6,5.8", "has no header"),
        ("1,4,1,1\n6,1,3,3", "has no header"),
        ("x,y,yaw\n1,2,90", "90 is over a full turn"),
        ("1,2,6.2832\n2,2,0,a\n5,1,0", ""),
    ],
)
def test_a_likely_misreading_is_warned_of(write, caplog, text, warning):
    load_waypoints(write("a.csv", text))
    assert [warning in each for each in caplog.messages] == [True] * bool(warning)


def test_the_file_of_the_rviz_panel(write):
    entry = "  waypoint{}:\n    pose:\n      - {}\n      - 2\n      - 0.3\n    orientation: {}\n"
    turns = ["[1, 0, 0, 0]", "[0.7071, 0, 0, 0.7071]", "[0, 0, 0, 0]"] * 4
    text = "waypoints:\n" + "".join(entry.format(i, i, turn) for i, turn in enumerate(turns))
    poses = load_waypoints(write("saved.yaml", text)).poses
    assert poses == [pytest.approx((i, 2, math.pi / 2 * (i % 3 == 1))) for i in range(12)]


def test_rules_by_name_and_index(write):
    text = """
        frame_id: odom
        max_trip_cost: 5e1
        waypoints: {a: [0, 0], b: [1, 0], c: [2, 0], d: [3, 0]}
        precedences: [[d, b, 2], {before: 0, after: c}]
    """
    waypoints = load_waypoints(write("a.yaml", text))
    assert waypoints.precedences == [(3, 1), (1, 2), (0, 2)]
    assert (waypoints.max_trip_cost, waypoints.frame_id) == (50, "odom")
    table = write("a.csv", "x,y,name,after\n0,0,a\n1,0,b,c|0.0\n2,0,c")
    assert load_waypoints(table).precedences == [(2, 1), (0, 1)]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "x,y\n1,2\n\n3,abc", "line 4: y is 'abc'"),
        ("a.csv", "1,abc\n3,4", "line 1: y is 'abc'"),
        ("a.csv", "#DIV/0!,2\n3,4", "line 1: x is '#DIV/0!'"),
        ("a.csv", "x,y\n1,2\n#N/A,#N/A", "line 3: x is '#N/A'"),
        ("a.csv", "1,2\n3", "line 2: y is empty"),
        ("a.csv", "x,y\n1,5,2,5", "line 2: has 4 cells under 2"),
        ("a.csv", "1,2,3,4,5", "line 1: .*no header"),
        ("a.csv", "north,east\n1,2", "line 1: .*columns x and y"),
        ("a.csv", "x,y,X\n1,2,3", "line 1: both"),
        ("a.csv", 'x,y\n"1,234",5', "line 2: .*decimals or thousands"),
        ("a.csv", "x;y\n1,5;2\n1.234;3", "line 3: .*another decimal mark"),
        ("a.csv", 'x,y,name\n1,2,"a\n3,4,b\n', "line 2: .*quote"),
        ("a.csv", "x,y\n\0", "binary"),
        ("a.yaml", "waypoints:\n- [1, 2]\n- {x: 1}", "line 3: waypoint 1 has no 'y'"),
        ("a.yaml", "waypoints: [[1, 2]]\nprecedence: []", "line 2: .*unknown key"),
        ("a.yaml", "waypoints:\n  a: [1, 2]\n  a: [3, 4]", "line 3: .*twice"),
        ("a.yaml", "image: a.png\nresolution: 1", "swapped"),
        ("a.yaml", "version: 2\nwaypoints: [[1, 2]]", "version 1 only"),
        ("a.yaml", "- [1, 2]\n---\n- [3, 4]", "several documents"),
        ("a.yaml", "- !!python/object/apply:os.getcwd []", "2 or 3 numbers"),
        ("a.json", '[\n[1, 2],\n{"x": 1]', "line 3: is not valid JSON"),
    ],
)
def test_a_bad_file_names_the_line_and_cause(write, name, text, cause):
    with refused("INVALID_FILE", f"{name}.*{cause}"):
        load_waypoints(write(name, text))


def test_no_file_no_waypoints_and_no_such_name(write, tmp_path):
    with refused("INVALID_FILE", "cannot be read"):
        load_waypoints(tmp_path)
    with refused("NO_WAYPOINTS"):
        load_waypoints(write("a.csv", "x,y\n"))
    for rule, cause in [("c", "neither"), ("0", "distinct names")]:
        with refused("INVALID_PRECEDENCE", f"line 3: .*{cause}"):
            load_waypoints(write("a.csv", f"x,y,name,after\n0,0,a\n1,1,0,{rule}"))


ZONES = """
zones:
  - &first
    name: no
    polygon: [[0, 0], [1, 0], {x: 1, y: 1}]
    keep_out: True
  - {<<: *first, keep_out: false, one_way_degrees: 180, Cost_Factor: 2e0}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_zones(write, encoding):
    polygon = ((0, 0), (1, 0), (1, 1))
    expected = [Zone(polygon, True, name="no"), Zone(polygon, False, math.pi, 2, "no")]
    assert load_zones(write("zones.yaml", ZONES, encoding)) == expected


@pytest.mark.parametrize(
    ("old", "new", "code", "cause"),
    [
        ("2e0", "0.5", "INVALID_ZONE", "line 7: zone 1: cost_factor"),
        ("[0, 0], ", "", "INVALID_ZONE", "zone 0 has 2 points"),
        ("[1, 0]", "[.nan, 0]", "INVALID_ZONE", "zone 0: x of point 1"),
        ("keep_out: True", "keepout: True", "INVALID_FILE", "line 6: .*unknown key"),
        ("keep_out: True", "", "INVALID_FILE", "zone 0 has no rule"),
        ("one_way_degrees", "one_way", "INVALID_FILE", "one_way_degrees"),
    ],
)
def test_a_bad_zone_file(write, old, new, code, cause):
    with refused(code, cause):
        load_zones(write("zones.yaml", ZONES.replace(old, new)))
