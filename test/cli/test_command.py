"""The `achci` command."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from scenes import EXAMPLE, ROOT, open_floor, refused, save_map

import achci_planner
from achci_planner.formats.output import replacing
from achci_planner.sim import robot


@pytest.fixture
def floor(tmp_path):
    return save_map(tmp_path, open_floor())


def test_json_has_the_fields_of_the_result(achci, floor, write):
    waypoints = write("a.csv", "x,y,name\n2,0,a\n3,0,b\n1,0,c\n50,0,d")
    flags = ["--start", "-1,0", "--skip-unreachable", "--end", "anywhere", "--json"]
    plan = achci("plan", floor, waypoints, *flags)
    assert (plan["order"], plan["cost"], plan["length"]) == ([2, 0, 1], 4, 4)
    assert plan["stops"][0] == {
        "area": None,
        "waypoint": 2,
        "pose": [1, 0, 0],
        "path_index": 2,
        "charger": -1,
        "arrival": 4,
        "halt": True,
    }
    assert (plan["statuses"][3]["code"], plan["path"][0]) == ("OUTSIDE_MAP", [-1, 0, 0])


def test_rules_from_flags_and_files_add_up(achci, floor, write):
    text = "waypoints: {a: [0, 0], b: [1, 0], c: [2, 0], d: [-4, 0]}\nprecedences: [[c, b]]\nmax_trip_cost: 8"  # noqa: E501
    plan = achci("plan", floor, write("a.yaml", text), "--precedences", "b:3", "--json")
    assert [stop["waypoint"] for stop in plan["stops"]] == [0, 2, 1, -1, 3, -1]


@pytest.mark.parametrize("start", [["-1,0"], ["-1", "0"], ["-1,", "0,", "1e-1"]])
def test_flags_with_several_values_may_come_before_the_files(achci, floor, write, start):
    files = [floor, write("a.csv", "1,0\n2,0\n3,0")]
    rules = ["--precedences", "2:1", "1:0"]
    for flags in (["--start", *start, *rules], [*rules, "--start", *start]):
        plan = achci("plan", "--json", *flags, *files)
        assert (plan["order"], plan["path"][0][:2]) == ([2, 1, 0], [-1, 0])


def test_a_second_file_does_not_displace_the_first(achci, floor, write):
    zone = "- {polygon: [[-11, -11], [11, -11], [11, 11], [-11, 11]], cost_factor: %d}"
    zones = [word for k in (2, 3) for word in ("--zones", write(f"{k}.yaml", zone % k))]
    files = [floor, write("a.csv", "0,0\n1,0")]
    assert achci("plan", *files, *zones, "--json")["cost"] == 2 * 2 * 3
    assert "one mask" in achci("plan", *files, *["--keepout", floor] * 2, status=2)


def test_a_plot_does_not_replace_the_maps_image(achci, tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "site")
    files, image = [folder / "warehouse.yaml", folder / "waypoints.yaml"], folder / "warehouse.png"
    assert "image of a map" in achci("plan", *files, "--plot", image, status=2)
    assert image.read_bytes() == (EXAMPLE / "warehouse.png").read_bytes()
    assert "must end in .gif" in achci("replay", *files, "--gif", folder / "a.mp4", status=2)


def test_stdout_that_is_full_or_has_no_reader(write):
    def run(path, stdout):
        command = ["achci", "solve", path, "--json"]
        result = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True)
        return result.returncode, result.stderr.splitlines()

    with open("/dev/full", "w") as full:
        status, (line,) = run(write("a.csv", "0,1\n1,0"), full)
    assert (status, "cannot be written" in line) == (2, True)
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        status, (line,) = run("gone.csv", pipe)
    assert (status, "gone.csv" in line) == (141, True)


def test_exit_statuses(achci, floor, write):
    outside = write("a.csv", "0,0\n50,0")
    failure = achci("plan", floor, outside, "--json", status=1)
    assert (failure["error_code"], len(failure["statuses"])) == ("BAD_WAYPOINTS", 2)
    assert "forbidden" in achci("solve", write("m.csv", "0,inf\n1,0"), status=1)
    assert "negative" in achci("solve", write("m.csv", "0,-1\n1,0"), status=2)
    assert "--robot-radius is -1" in achci("plan", floor, outside, "--robot-radius", "-1", status=2)
    assert "cannot be read" in achci("plan", floor, "gone.csv", status=2)
    assert "must end in" in achci("plan", floor, outside, "--plot", "a.txt", status=2)
    odom = write("a.yaml", "frame_id: odom\nwaypoints: [[0, 0]]")
    assert "'odom'" in achci("plan", floor, odom, status=2)
    assert "3 x 2" in achci("plan", floor, write("a.scen", "0 a 3 2 0 0 1 1 1"), status=2)


def test_solve(achci, write, tmp_path):
    costs = write("m.csv", "0,1,9\n9,0,1\n1,9,0")
    tour = achci("solve", costs, "--start", 1, "--json", "--plot", tmp_path / "a.png")
    assert (tour["order"], tour["cost"]) == ([1, 2, 0], 3)
    assert Image.open(tmp_path / "a.png").width > 300


def test_names_stay_text(achci, floor, write, tmp_path):
    names = [r"$\frac$", "<b>&", "\x1b[2Jgone\nline", "倉庫"]
    waypoints = [{"x": index, "y": 0, "name": name} for index, name in enumerate(names)]
    text = achci(
        "plan", floor, write("a.json", json.dumps(waypoints)), "--plot", tmp_path / "a.svg"
    )
    assert r"\x1b[2Jgone\nline" in text
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


def test_the_example_is_drawn_with_its_zones(achci, tmp_path):
    files = [EXAMPLE / "warehouse.yaml", EXAMPLE / "waypoints.yaml"]
    free = achci("plan", *files, "--json")
    ruled = achci(
        "plan", *files, "--zones", EXAMPLE / "zones.yaml", "--json", "--plot", tmp_path / "a.png"
    )
    assert ruled["cost"] > free["cost"]
    pixels = np.asarray(Image.open(tmp_path / "a.png").convert("RGB"))
    assert (pixels == (0x14, 0x61, 0x1A)).all(axis=2).any(), "no arrow"


def test_replay(achci, floor, write, tmp_path, monkeypatch):
    waypoints = write("a.csv", "0,0\n4,0\n1,0\n3,0")
    report = achci("replay", floor, waypoints, "--json", "--speed", 2, "--gif", tmp_path / "a.gif")
    assert (report["reached"], report["distance"], report["given_order_distance"]) == (4, 8, 12)
    assert report["time"] == pytest.approx(4 + np.pi / 1.5)
    assert Image.open(tmp_path / "a.gif").n_frames > 20
    drive = robot.Robot.drive
    monkeypatch.setattr(robot.Robot, "drive", lambda self, path, *_: drive(self, path[:2]))
    assert "missed waypoint 1" in achci("replay", floor, waypoints, status=1)


def test_the_real_warehouse_replays(achci, data):
    name = data / "mapf" / "warehouse-10-20-10-2-1"
    report = achci("replay", f"{name}.map", f"{name}-even-1.scen", "--json")
    assert (report["reached"], report["collisions"]) == (900, [])
    assert 2764 < report["cost"] < 2764.75 * 1.005


def test_output_is_whole_or_absent(write, tmp_path):
    path = write("a.png", "old")
    with pytest.raises(ZeroDivisionError), replacing(path) as file:
        file.write(b"half")
        raise ZeroDivisionError
    assert ([*tmp_path.iterdir()], path.read_text()) == ([path], "old")
    with refused("INVALID_FILE", "cannot be written"), replacing(tmp_path / "gone" / "a.png"):
        pass


def test_ctrl_c_ends_a_long_search_quietly(tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).random((900, 900)))
    code = "from achci_planner.cli import main, solve; import signal, sys; signal.signal(2, signal.default_int_handler); print(flush=True); sys.exit(main.main())"  # noqa: E501
    command = [sys.executable, "-c", code, "solve", tmp_path / "a.npy", "--effort", "1000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            assert (process.communicate(timeout=20)[1], process.returncode) == (b"", 130)
        finally:
            process.kill()


def test_one_version():
    version = ElementTree.parse(ROOT / "package.xml").findtext("version")
    assert achci_planner.__version__ == version
    assert subprocess.check_output(["achci", "--version"], text=True) == f"achci {version}\n"


def test_the_objective_comes_from_the_flag_or_else_the_file(achci, floor, write):
    path = write("a.yaml", "objective: time\nwaypoints: [[0, 0], {x: 3, y: 0, wait: 5}]")
    by_time, by_distance = (
        achci("plan", floor, path, "--end", "last", "--json", *flags)
        for flags in ([], ["--objective", "distance"])
    )
    assert (by_time["cost"], by_distance["cost"], by_distance["duration"]) == (6, 3, 11)


def test_a_long_plan_shows_progress_on_a_terminal_alone(floor, write):
    points = np.random.default_rng(0).integers(-10, 10, (300, 2))
    files = [floor, write("a.csv", "x,y\n" + "\n".join(f"{x},{y}" for x, y in points))]
    command = ["achci", "plan", *files, "--robot-radius=0", "--effort=1000", "--time-limit=2"]
    reader, terminal = os.openpty()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal):
        piped = subprocess.run(command, capture_output=True, text=True).stderr
    shown = os.read(reader, 65536).decode()
    for each in (reader, terminal):
        os.close(each)
    assert "ordering (step 3 of 4), 1 s" in shown
    assert shown.rpartition("\x1b[K")[2].replace("\r", "") == piped
