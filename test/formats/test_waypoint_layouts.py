"""The same stops in the layouts that people use. SciPy gives the quaternions."""

import json
import math
import os
from string import Template

import numpy as np
import pytest
import yaml
from scenes import refused
from scipy.spatial.transform import Rotation

from achci_planner import Limits, load_waypoints


def stops(seed, count=6):
    """Rows of named values. The yaws point all ways."""
    rng = np.random.default_rng(seed)
    rows = []
    for index, yaw in enumerate(rng.permutation(np.linspace(-2.8, 2.8, count) + rng.random() / 4)):
        x, y = rng.uniform(-30, 30, 2).round(3).tolist()
        _, _, qz, qw = Rotation.from_euler("z", yaw).as_quat().round(6).tolist()
        angles = {"yaw": round(float(yaw), 6), "deg": round(math.degrees(yaw), 4)}
        rows.append({"i": 3 * index + 2, "n": f"stop_{index}", "x": x, "y": y, "qz": qz, "qw": qw})
        rows[-1] |= angles
    return rows


def same(poses, rows, axes=("x", "y", "yaw")):
    return poses == [pytest.approx([row[axis] for axis in axes], abs=1e-4) for row in rows]


POSE = "position: {x: $x, y: $y, z: 0}, orientation: {x: 0, y: 0, z: $qz, w: $qw}"
ECHO = """header:
  stamp:
    sec: 17$i
    nanosec: 0
  frame_id: map
pose:
  pose:
    position:
      x: $x
      y: $y
      z: 0.0
    orientation:
      x: 0.0
      y: 0.0
      z: $qz
      w: $qw
  covariance:
"""
ECHO += "  - 0.0\n" * 36 + "---"
PARAMETERS = "patrol:\n  ros__parameters:\n"
# The file's name, what comes before the rows, a row, and a part of the one warning, if any.
LAYOUTS = [
    ("a.csv", "x_m;y_m;psi_rad\n", "$x;$y;$yaw", ""),
    ("a.csv", "PosY,posX,Heading (°)\n", "$y,$x,$deg", ""),
    ("a.csv", "x,y,z,qx,qy,qz,qw\n", "$x,$y,0,0,0,$qz,$qw", ""),
    ("a.csv", "x,y,z,x,y,z,w\n", "$x,$y,0,0,0,$qz,$qw", ""),
    ("a.csv", "qw,qz,y,x\n", "$qw,$qz,$y,$x", ""),
    ("a.csv", "x,y,z,w\n", "$x,$y,$qz,$qw", ""),
    ("a.csv", "px,py,q0,q1,q2,q3\n", "$x,$y,$qw,0,0,$qz", ""),
    ("a.csv", "id,pose_x,pose_y,rot_x,rot_y,rot_z,rot_w,task\n", "$i,$x,$y,0,0,$qz,$qw,,", ""),
    (
        "a.csv",
        "field.header.seq,field.pose.position.x,field.pose.position.y,"
        "field.pose.orientation.z,field.pose.orientation.w\n",
        "$i,$x,$y,$qz,$qw",
        "",
    ),
    ("a.csv", "x,y,vel_x,vel_y,angle\n", "$x,$y,1,2,$yaw", "'vel_x', 'vel_y' are not used"),
    ("a.csv", "robot_x,robot_y,robot_theta\n", "$x,$y,$yaw", "read from 'robot_x'"),
    ("a.csv", "x,y,yaw\n", "$x,$y,$deg", "read as degrees"),
    ("a.csv", "x,y,h\n", "$x,$y,$yaw", "'h' was read as the yaw"),
    ("a.csv", "", "$x,$y,$yaw", ""),
    ("a.csv", "", "$x,$y,$qz,$qw", ""),
    ("a.csv", "", "$x,$y,0,$qz,$qw", ""),
    ("a.csv", "", "$x,$y,0,0,0,$qz,$qw", ""),
    ("a.csv", "", "$x,$y,0.2,$qw,0,0,$qz", ""),
    ("a.csv", "", "$n,$x,$y,0,0,0,$qz,$qw", ""),
    ("a.csv", "", "$i,$x,$y,0,0,0,$qz,$qw", ""),
    ("a.csv", "", "17$i,0,map,$x,$y,0,0,0,$qz,$qw", "read as _,_,frame_id,x,y,z,qx"),
    ("a.csv", "", "$x,$y,0,0,0,$qz,$qw,0.5", "qw,_;"),
    ("a.csv", "", "$x,$y,0.0,$yaw", "read as x,y,z,yaw; if that is wrong, add one or set columns"),
    ("a.csv", "", "$x,$y,0,0,0,$yaw", "read as x,y,z,roll,pitch,yaw"),
    ("a.txt", "", "$i $x $y $yaw", "read as id,x,y,yaw"),
    ("a.txt", "", "1700000000.$i $x $y 0 0 0 $qz $qw", ""),
    ("a.txt", "6\n", "($x, $y, $yaw),", ""),
    ("a.txt", "", "$x, $y, 0, 0, 0, $qz, $qw) ", ""),
    ("a.txt", "", "$n[$x,$y,$yaw]", ""),
    ("a.txt", "# the round\n", "$n = ($x, $y, $yaw)", ""),
    ("a.txt", "", "$n: $x $y, 0.01 [0, 0, $qz, $qw]", ""),
    ("a.txt", "", "$x $y $yaw  # stop $i, at last", ""),
    ("a.csv", "", "$x, $y, $yaw #$i", ""),
    ("a.txt", "", "$x $y $yaw #$i", ""),
    ("a.yaml", "", "- {x: $x, y: $y, Y: $yaw}", "'Y' beside 'y' was read as the yaw"),
    ("a.yaml", "", "- {x: $x, y: $y, Y: 3, yaw: $yaw}", "'Y' are not used"),
    ("a.txt", "# x and y are in metres\n", "$x $y $yaw", ""),
    ("a.txt", "# Format: y x yaw\n", "$y $x $yaw", "read as y,x,yaw"),
    ("echo.txt", "", ECHO, ""),
    ("echo", "", f"pose: {{{POSE}}}\n---", ""),
    ("a.yaml", "", "$n: [$x, $y, $yaw]", ""),
    ("a.yaml", "", '$n: "$x, $y, $yaw"', ""),
    ("a.yaml", "", "- $n: {X: $x, Y: $y, Theta: $yaw}", ""),
    ("a.yaml", "", "- [[$x, $y, 0], [0, 0, $qz, $qw]]", ""),
    ("a.yaml", "", "- [$n, $x, $y, $yaw]", ""),
    ("a.yaml", "# each is [x, y, z, yaw]\n", "- [$x, $y, 0, $yaw]", ""),
    ("a.yaml", "anything:\n", "  $n: {x: $x, y: $y, qz: $qz, qw: $qw}", ""),
    ("a.yaml", "header: {frame_id: map, stamp: 0}\nposes:\n", f"- {{{POSE}}}", ""),
    ("a.yaml", "poses:\n", f"- {{header: {{frame_id: map}}, pose: {{{POSE}}}}}", ""),
    ("a.yaml", "waypoints:\n", "- {name: $n, pose: {x: $x, y: $y, yaw: $deg deg}}", ""),
    ("a.yaml", "waypoints:\n", "  $n: {pose: [$x, $y, 0], orientation: [0, 0, $qz, $qw]}", ""),
    ("a.yaml", "waypoints:\n", "  $n: {pose: [$x, $y, 0], orientation: [$qw, 0, 0, $qz]}", ""),
    ("a.yaml", "goals:\n", "- {position: [$x, $y, 0], rpy_deg: [0, 0, $deg]}", ""),
    ("a.yaml", "goals:\n", "- {position: [$x, $y, 0.4], orientation: $yaw}", ""),
    ("a.yaml", "", "- {pos: [$x, $y], quaternion: {r1: 0, r2: 0, r3: $qz, r4: $qw}}", ""),
    ("a.yaml", "docks:\n", "  $n: {frame: map, pose: [$x, $y, $yaw]}", ""),
    ("a.yaml", "", "- {x: $x, y: $y, yaw: $yaw, target: [0, 1]}", "'target' are not used"),
    ("a.yaml", "", "- {name: $n, spot: [$x, $y, $yaw]}", "read from 'spot'"),
    ("a.yaml", "loop: on\nrate: 2\nwaypoints:\n", "- [$x, $y, $yaw]", "'loop', 'rate' are not"),
    ("a.yaml", "home: {x: 0, y: 0}\nround:\n", "- [$x, $y, $yaw]", "'home' are not used"),
    ("a.yaml", "footprint: [[1, 1], [1, 0], [0, 0]]\nb:\n", "- [$x, $y, $yaw]", "'footprint'"),
    ("a.yaml", PARAMETERS, "    $n: [$x, $y, $yaw]", ""),
    ("a.yaml", PARAMETERS, "    $n.x: $x\n    $n.y: $y\n    $n.yaw: $yaw", ""),
    ("a.yaml", PARAMETERS + "    stops:\n", "    - $x\n    - $y\n    - $qz\n    - $qw", ""),
]


def filled(before, row, rows):
    return before + "".join(Template(row).substitute(each) + "\n" for each in rows)


@pytest.mark.parametrize(("name", "before", "row", "warning"), LAYOUTS, ids=range(len(LAYOUTS)))
def test_the_same_stops(write, caplog, name, before, row, warning):
    for seed in range(5):
        caplog.clear()
        rows = stops(seed)
        waypoints = load_waypoints(write(name, filled(before, row, rows)))
        assert same(waypoints.poses, rows)
        assert [warning in each for each in caplog.messages] == ([True] if warning else [])
        assert "$n" not in row or waypoints.names == [each["n"] for each in rows]
        assert waypoints.frame_id == ("map" if "map" in before + row else "")


@pytest.mark.parametrize(
    ("name", "before", "row", "columns"),
    [
        ("a.txt", "", "$y $i $x $deg", "y,_,x,yaw_deg"),
        ("a.txt", "", "$x $y $qw $qz", "x y qw qz"),
        ("a.csv", "east,north,turn\n", "$x,$y,$yaw", "x,y,yaw"),
        ("a.csv", "north,turn,east\n", "$y,$deg,$x", "x=East, y=north, yaw_deg=turn"),
        ("a.csv", "id,x,y,yaw\n", "$i,$x,$y,$deg", "x,y,yaw_deg"),
        ("a.yaml", "", "- {e: $x, n: $y, t: $yaw}", "x=e,y=n,yaw=t"),
        ("a.yaml", "", "- {x: $x, y: $y, theta: $deg}", "x,y,yaw_deg"),
        ("a.yaml", "", "- [$yaw, $y, $x]", "yaw,y,x"),
        ("a.yaml", "stops:\n", "- $x\n- $y\n- $yaw", "x,y,yaw"),
        ("a.yaml", "frame_id: world\nwaypoints:\n", "- [$x, $y, $yaw]", "_=frame_id"),
    ],
    ids=range(10),
)
def test_columns_settle_it(write, caplog, name, before, row, columns):
    rows = stops(0)
    waypoints = load_waypoints(write(name, filled(before, row, rows)), columns=columns)
    assert same(waypoints.poses, rows)
    assert (caplog.messages, waypoints.frame_id) == ([], "")


@pytest.mark.parametrize(
    ("columns", "code", "cause"),
    [
        ("x,yaw", "INVALID_INPUT", "must name x and y"),
        ("x,y,x", "INVALID_INPUT", "twice"),
        ("speed=a", "INVALID_INPUT", "as in x=east"),
        (["x", "y"], "INVALID_INPUT", "type str"),
        ("x,y,z,yaw", "INVALID_FILE", "has 3 values a waypoint, but columns names 4"),
        ("yaw=turn", "INVALID_FILE", "no key or heading 'turn'"),
        ("list=a", "INVALID_FILE", "is a table"),
    ],
)
def test_bad_columns(write, columns, code, cause):
    with refused(code, cause):
        load_waypoints(write("a.csv", "1,2,3\n4,5,6"), columns=columns)


def test_a_third_number_is_a_yaw_unless_something_tells(write, caplog):
    path = write("a.txt", "1.5 2.5 0.3\n7.5 3.5 0.9\n4.5 5.5 1.2")
    assert load_waypoints(path).poses[1] == (7.5, 3.5, 0.9)
    assert load_waypoints(path, columns="x,y,z").poses[1] == (7.5, 3.5)
    assert load_waypoints(write("b.csv", "x,y,yaw_rad\n1,2,90")).poses == [(1, 2, 90)]
    assert not any("read as" in each for each in caplog.messages)
    for rows, pose, how in [
        ("5.5 2 20\n1 3 20\n4 4 20", (5.5, 2), "x,y,z;"),
        ("5.5 2 0.002\n1 3 -0.001", (5.5, 2, 0.002), "x,y,yaw;"),
        ("5.5 2 6.9\n1 3 0", (5.5, 2, 6.9), "radians"),
        ("1 2.5 9.5\n2 3.5 8.5\n3 1.5 7.5", (2.5, 9.5), "id,x,y;"),
    ]:
        assert load_waypoints(write("c.txt", rows)).poses[0] == pose
        assert f"read as {how}" in caplog.messages[-1]


@pytest.mark.parametrize(
    ("ends", "reading"),
    [
        (["0.02,1", "0.11,1", "0.07,1", "0.2,1"], "x,y,qz,qw"),
        (["0.0021,1", "-0.0004,1", "0.013,1", "0.007,1"], "x,y,z,_"),
        (["0.6,0.8", "0,1", "-0.28,0.96", "0.8,0.6"], None),
        (["0.92", "-0.38", "0", "-0.71"], "x,y,yaw"),
        (["0.92", "-0.38", "0", "-2.4"], None),
        (["0.785", "-0.785", "0", "0"], None),
    ],
)
def test_numbers_that_prove_no_heading_get_a_warning(write, caplog, ends, reading):
    places = [(4.5, 1.5), (2.5, 6.5), (8.5, 3.5), (1.5, 2.5)]
    text = "".join(f"{x},{y},{end}\n" for (x, y), end in zip(places, ends, strict=True))
    assert [pose[:2] for pose in load_waypoints(write("stops.csv", text)).poses] == places
    assert f"read as {reading};" in caplog.text if reading else not caplog.text


def test_latitudes_without_a_heading_get_a_warning(write, caplog):
    load_waypoints(write("a.csv", "48.2,11.5\n48.9,11.1"))
    assert not caplog.messages
    poses = load_waypoints(write("b.csv", "48.2001,11.5003\n48.2009,11.5001")).poses
    assert poses[0] == (48.2001, 11.5003)
    assert "look like latitudes" in caplog.text


def test_the_yaw_of_a_recorded_drive_follows_it(write):
    angles = np.linspace(0, 2.5, 30)
    rows = np.column_stack([np.sin(angles), -np.cos(angles), 2 + angles**2, angles, angles * 0])
    text = "\n".join(",".join(map(str, row)) for row in rows)
    assert np.allclose(load_waypoints(write("a.csv", text)).poses, rows[:, [0, 1, 3]])
    text = "\n".join(",".join(map(str, row)) for row in rows[:, [0, 1, 4, 2, 4]])
    assert np.allclose(load_waypoints(write("b.csv", text)).poses, rows[:, :2])


def test_a_quaternion_that_is_upright_in_both_orders(write, caplog):
    text = "waypoints: {a: {%s: [1, 2, 0], orientation: [0, 0, 0, 1]}}"
    assert load_waypoints(write("a.yaml", text % "position")).poses == [(1, 2, 0)]
    assert not caplog.messages
    panel = write("b.yaml", text % "pose")
    assert load_waypoints(panel).poses == [(1, 2, math.pi)]
    assert "read as x,y,z,qw,qx,qy,qz" in caplog.text
    assert load_waypoints(panel, columns="x,y,z,qx,qy,qz,qw").poses == [(1, 2, 0)]


def test_lists_of_a_parameter_file(write):
    rows = stops(1)
    lists = {f"waypoints_{axis}": [row[axis] for row in rows] for axis in ("x", "y", "yaw")}
    assert same(load_waypoints(write("a.yaml", yaml.dump(lists))).poses, rows)
    lists["waypoints_y"].pop()
    with refused("INVALID_FILE", "waypoints_y has 5 values, and x has 6"):
        load_waypoints(write("a.yaml", yaml.dump(lists)))
    run = [row[axis] for row in rows for axis in ("x", "y", "yaw")]
    assert same(load_waypoints(write("b.yaml", f"stops: {run[:9]}")).poses, rows[:3])
    with refused("INVALID_FILE", "12 numbers .* set columns"):
        load_waypoints(write("b.yaml", f"stops: {run[:12]}"))


def test_several_lists_are_named_and_one_can_be_chosen(write):
    path = write("a.yaml", "routes:\n  day: [[1, 2], [3, 4]]\n  night: {a: [5, 6], b: [7, 8]}")
    with refused("INVALID_FILE", "'routes.day', 'routes.night'; choose one with columns list="):
        load_waypoints(path)
    assert load_waypoints(path, columns="list=night").names == ["a", "b"]
    assert load_waypoints(path, columns="list=routes.day,y,x").poses == [(2, 1), (4, 3)]
    with refused("INVALID_FILE", "has no list 'noon'"):
        load_waypoints(path, columns="list=noon")


def test_places_may_have_any_name(write):
    names = [*"abcdxyzw", "pose", "charge", "chargers", "speed", "path", "frame_id"]
    path = write("a.json", json.dumps({"waypoints": {n: [i, 0] for i, n in enumerate(names)}}))
    assert load_waypoints(path).names == names
    assert load_waypoints(write("b.yaml", "charge: [1, 2]\ncharger: [3, 4]")).charge is None


def test_a_long_pose_may_be_called_origin(write):
    text = "waypoints:\n  origin: [1, 2, 0, 0, 0, 0.5]\n"
    assert load_waypoints(write("a.yaml", text)).poses == [(1, 2, 0.5)]
    text = "waypoints:\n  color: [1, 0, 0, 1]\n  a: [1, 2]\n"
    assert load_waypoints(write("b.yaml", text)).names == ["a"]


def test_a_second_table_is_left_with_a_warning(write, caplog):
    text = 'id,x,y\n0,1.5,2\n1,3.5,4\n\nleg,stops,remark\n0,"0 to 1",slow\n'
    assert load_waypoints(write("a.csv", text)).poses == [(1.5, 2), (3.5, 4)]
    assert "line 5: a second table" in caplog.text


def test_text_where_other_rows_have_x_gets_a_warning(write, caplog):
    assert load_waypoints(write("a.csv", "dock,1,2\n3.5,4")).names == ["dock", ""]
    assert not caplog.messages
    load_waypoints(write("b.csv", "1.5,2,0\nn/a,4,1\n5.5,6,2"))
    assert "line 2: 'n/a' was taken for a name" in caplog.text


def test_a_name_with_a_hash_is_no_remark(write):
    assert load_waypoints(write("a.txt", "1,5 2,5 #3")).names == ["#3"]
    assert load_waypoints(write("b.csv", "1,2,bay 2 # left")).names == ["bay 2 # left"]
    assert load_waypoints(write("c.csv", "12 # left,1,2")).names == ["12 # left"]


def test_graphs_give_their_nodes(write, caplog):
    def feature(kind, coordinates, **properties):
        return {"properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}

    features = [feature("Point", [1, 2], id=7, frame="odom"), feature("MultiLineString", [[1, 2]])]
    features.append(feature("Point", [3, 4, 0], id=8, frame="odom", metadata={"name": "b"}))
    graph = json.dumps({"type": "FeatureCollection", "features": features})
    found = load_waypoints(write("a.geojson", graph))
    assert (found.poses, found.names, found.frame_id) == ([(1, 2), (3, 4)], ["id7", "b"], "odom")
    level = {"lanes": [[0, 1, {}]], "vertices": [[1, 2, {"name": "a"}], [3, 4, {"name": ""}]]}
    found = load_waypoints(write("a.yaml", yaml.dump({"levels": {"L1": level}})))
    assert (found.poses, found.names) == ([(1, 2), (3, 4)], ["a", ""])
    assert ["edges are not used" in each for each in caplog.messages] == [True, True]
    floors = write("b.yaml", yaml.dump({"levels": {"L1": level, "L2": {"vertices": [[5, 6]]}}}))
    with refused("INVALID_FILE", "levels 'L1', 'L2'"):
        load_waypoints(floors)
    assert load_waypoints(floors, columns="list=L2").poses == [(5, 6)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.yaml", "- {x: 1, y: 2, frame_id: odom}"),
        ("a.yaml", "n:\n  ros__parameters:\n    global_frame: odom\n    a: [1, 2]"),
        ("a.yaml", "waypoint_frameid: odom\na: [1, 2]"),
        ("a.yaml", "header: {frame_id: odom}\npose: {position: {x: 1, y: 2}}"),
        ("a.csv", "x,y,Frame\n1,2,odom"),
        ("a.csv", "1,2,0,odom\n3,4,0,odom"),
    ],
)
def test_a_frame_is_kept(write, name, text):
    assert load_waypoints(write(name, text)).frame_id == "odom"


def test_an_echo_through_a_pipe_and_at_the_limit(write):
    text = filled("", ECHO, stops(2, 40))
    reader, writer = os.pipe()
    with open(writer, "w") as pipe:
        pipe.write(text)
    with open(reader):
        assert same(load_waypoints(f"/dev/fd/{reader}", Limits(40)).poses, stops(2, 40))
    with refused("LIMIT_EXCEEDED"):
        load_waypoints(write("a.txt", text), Limits(39))
    with refused("LIMIT_EXCEEDED"):
        load_waypoints(write("a.yaml", f"stops: {list(range(81))}"), Limits(26))


def test_many_keys_and_copies_of_a_long_text_are_past_the_limits(write):
    with refused("LIMIT_EXCEEDED", "1,400 different keys"):
        load_waypoints(write("a.json", json.dumps(dict.fromkeys(range(1401), 1))), Limits(100))
    with refused("LIMIT_EXCEEDED", "aliases included"):
        load_waypoints(write("a.yaml", f"a: &a {'1' * 10_000}\nb: [{'*a,' * 100}]"), Limits(100))


@pytest.mark.parametrize("total", ["Total,4,6", "TOTAL:,,", "Sum,4,6", "Average,2,3"])
def test_a_total_is_no_waypoint(write, caplog, total):
    assert load_waypoints(write("a.csv", f"name,x,y\na,1,2\nb,3,4\n{total}")).names == ["a", "b"]
    assert "line 4" in caplog.text
    assert len(load_waypoints(write("b.csv", "name,x,y\na,1,2\nb,3,4\nSum,4,9")).poses) == 3


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.yaml", "a: [1, 2]\nb: {x: 1}\nc: [3, 4]", "line 2: waypoint 1 has no 'y'"),
        ("a.yaml", "a: [1, 2]\nb: [3, oops]\nc: [3, 4]", "line 2: y of waypoint 1 is 'oops'"),
        ("a.yaml", "- [1, 2, 0]\n- [3, 4, pi]", "line 2: yaw of waypoint 1 is 'pi'"),
        ("a.yaml", "home: [0, 0]\nwaypoints:\n- {east: 1}", "line 3: waypoint 0 has no 'x'"),
        ("a.yaml", "max_trip_costs: 5\nwaypoints: [[1, 2]]", "line 1: .*is max_trip_cost meant"),
        (
            "a.yaml",
            "- {x: 1, y: 2, frame: map}\n- {x: 1, y: 2, frame: odom}",
            "line 2: .*one frame",
        ),
        ("a.yaml", "- {x: 1, y: 2}\n- {x: 1, y: 2, frame: odom}", "line 2: .*one frame"),
        ("a.yaml", "poses:\n- {x: 1, y: 2}\n- '...'", "line 3: .*--full-length"),
        ("a.yaml", "- {latitude: 50, longitude: 8}", "latitudes"),
        ("a.yaml", "rate: 5", "holds no poses"),
        ("a.yaml", "levels: {a: {drawing: {}, vertices: [[1, 2]]}}", "pixels"),
        ("a.csv", "lat,lon\n50,8", "latitudes"),
        ("a.csv", "x,y,qz,qw\n1,2,0,1\n1,2,1", "line 3: qz has no w"),
        ("a.csv", "1,2,0,0,0,0,1\n1,2,0,0,0,?,1\n3,2,0,0,0,.6,.8", "line 2: qz is '\\?'"),
        ("a.csv", "x,y\n(1.5),2", "line 2: x is '\\(1.5\\)'"),
        ("a.csv", "x,y\n1,2\n\nsouth,wing\n3,4", "line 4: x is 'south'"),
        ("a.csv", "x,y\n1,2\n\nname,y,x\na,3,4", "line 4"),
        ("a.txt", "a[1,,3]\nb[4,5,6]", "neither a waypoint nor"),
        ("a.yaml", "waypoints:\n\t- [1, 2]", "line 2: .*not tabs"),
        ("a.yaml", "frame_id:\xa0map\nwaypoints: [[1, 2]]", "no-break spaces"),
        ("a.json", '/* a\nb */ {"waypoints":\n[[1, 2]}', "line 3: is not valid JSON"),
        ("a.txt", '<?xml version="1.0"?>', "is XML, so its name must end in .xml"),
        ("a.xml", "<a>\n<b></a>", "line 2: is not valid XML"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        ("a.yaml", "places: [a, 1, 2, 0, 1, b, 3, 4, 0, 1]", "set columns, .* name,x,y,qz,qw"),
        ("a.yaml", "coordinate_system: wgs84\nlevels: {a: {vertices: [[8, 47]]}}", "says wgs84"),
    ],
)
def test_a_refusal_names_the_cause(write, name, text, cause):
    with refused("INVALID_FILE", cause):
        load_waypoints(write(name, text))


@pytest.mark.parametrize(
    ("given", "degrees", "warning"),
    [
        ([1.57, 90, 0, -3.14], [90, 90, 0, -180], "one of 1.57 as radians"),
        ([2.5, 90, 0, -3.14], [2.5, 90, 0, -3.14], "all were read as degrees"),
        ([1.57, 91.3], [1.57, 91.3], "all were read as degrees"),
    ],
)
def test_one_yaw_in_degrees_does_not_shrink_right_angles(write, caplog, given, degrees, warning):
    text = "x,y,yaw\n" + "".join(f"{at},0,{yaw}\n" for at, yaw in enumerate(given))
    poses = load_waypoints(write("a.csv", text)).poses
    assert [math.degrees(pose[2]) for pose in poses] == pytest.approx(degrees, abs=0.1)
    assert warning in caplog.text


ELEMENTS = "<Stop><Name>%s</Name><Pos_x>%s</Pos_x><Pos_y>%s</Pos_y>%s</Stop>"
TURN = "<Ori_z>%s</Ori_z><Ori_w>%s</Ori_w>"
COMMENTED = """// the round, "as driven
{"waypoints": [ /* first: */ {"name": "a//b", "x": 1, "y": 2, "yaw": 1.5708}, // then
  {"name": "/*c*/", /* "x": 9,
  */ "x": 3, "y": 4, "yaw": 0}]}"""


@pytest.mark.parametrize(
    ("name", "text", "columns", "warning"),
    [
        ("a.json", COMMENTED, None, ""),
        ("a.jsonc", COMMENTED, None, ""),
        ("a.csv", "x,y,yaw,name\nm,m,-,-\n1,2,1.5708,a//b\n3,4,0,/*c*/", None, ""),
        ("a.csv", "name,x,y,yaw\n,[cm],[mm],[deg]\na//b,100,2000,90\n/*c*/,300,4000,0", None, ""),
        ("a.yaml", "p: [a//b, 1, 2, 0.70711, 0.70711, /*c*/, 3, 4, 0, 1]", "name,x,y,qz,qw", ""),
        (
            "a.yaml",
            "a//b: {x: 1, y: 2, direction: WEST}\n/*c*/: {x: 3, y: 4, direction: north}",
            None,
            "west as 90 degrees",
        ),
        (
            "a.xml",
            f"<Stops>{ELEMENTS % ('a//b', 1, 2, TURN % (0.70711, 0.70711))}\n"
            f"{ELEMENTS % ('/*c*/', 3, 4, TURN % (0, 1))}</Stops>",
            None,
            "",
        ),
        (
            "a.xml",
            '<?xml version="1.0" encoding="UTF-8"?><site><waypoints><!-- two -->'
            '<at name="a//b" x="1" y="2" yaw="1.5708"/>'
            '<at name="/*c*/" x="3" y="4" yaw="0">note</at>'
            "</waypoints></site>",
            None,
            "'text' are not used",
        ),
    ],
)
def test_two_named_stops(write, caplog, name, text, columns, warning):
    found = load_waypoints(write(name, text), columns=columns)
    assert found.poses == [pytest.approx((1, 2, math.pi / 2), abs=1e-4), (3, 4, 0)]
    assert found.names == ["a//b", "/*c*/"]
    assert [warning in each for each in caplog.messages] == [True] * bool(warning)


@pytest.mark.parametrize("text", ["<a>" * 40 + "</a>" * 40, "<a>" + "<b/>" * 2000 + "</a>"])
def test_xml_keeps_to_the_limits(write, text):
    with refused("LIMIT_EXCEEDED", "limits"):
        load_waypoints(write("a.xml", text), Limits(max_waypoints=5))


@pytest.mark.parametrize(
    ("comment", "warns"), [("in degree", True), ("229 degrees", False), ("rad, not deg", False)]
)
def test_a_comment_that_speaks_of_degrees(write, caplog, comment, warns):
    path = write("a.yaml", f"- {{x: 1, y: 2, th: 4}}  # {comment}")
    assert load_waypoints(path).poses == [(1, 2, 4)]
    assert load_waypoints(path, columns="yaw_deg=th").poses == [(1, 2, math.radians(4))]
    assert ["speaks of degrees" in each for each in caplog.messages] == [True] * warns


def test_a_yaw_that_columns_names_is_not_dropped(write):
    with refused("INVALID_FILE", "direction is 'left'"):
        load_waypoints(write("a.csv", "x,y,direction\n1,2,left"), columns="yaw=direction")


def test_all_lists_at_once(write, caplog):
    text = "hall: {a: {x: 1, y: 2}, b: {x: 3, y: 4}}\nyard: {a: {x: 5, y: 6}, b: {x: 7, y: 8}%s}"
    with refused("INVALID_FILE", r"or all with list=\*"):
        load_waypoints(write("a.yaml", text % ""))
    found = load_waypoints(write("a.yaml", text % ", speed: 2"), columns="list=*")
    assert found.names == ["hall.a", "hall.b", "yard.a", "yard.b"]
    assert found.poses == [(1, 2), (3, 4), (5, 6), (7, 8)]
    assert [each.rpartition(": ")[2] for each in caplog.messages] == [
        "the keys 'speed' are not used"
    ]


@pytest.mark.parametrize(
    "text",
    [
        '{"frame_id": " map ", "waypoints": [[1, 2]], "header": {"frame_id": "map"}}',
        '[{"x": 1, "y": 2, "frame_id": "map "}, {"x": 3, "y": 4, "frame_id": " map"}]',
    ],
)
def test_blanks_round_a_frame(write, text):
    assert load_waypoints(write("a.json", text)).frame_id == "map"
