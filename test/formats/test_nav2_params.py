"""The robot from Nav2's parameter file, and masks for Nav2."""

import json
import textwrap

import numpy as np
import pytest
from scenes import EXAMPLE, refused

from achci_planner import Planner, load_map, load_nav2_params, load_zones
from achci_planner.cli.main import main

FILES = [str(EXAMPLE / "warehouse.yaml"), str(EXAMPLE / "waypoints.yaml")]
SMOOTHER = "velocity_smoother: {ros__parameters: {max_velocity: [0.8, 0, 2.0]}}\n"
CONTROLLER = """controller_server:
  ros__parameters: {controller_plugins: [Main], Main: {vx_max: 0.6, wz_max: 2.5}}
"""


def costmap(parameters):
    return "global_costmap:\n  global_costmap:\n    ros__parameters: {" + parameters + "}\n"


ROUND = costmap("robot_radius: 0.3")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ROUND, {"robot_radius": 0.31}),
        (costmap("robot_radius: 0.3, footprint_padding: 0.05"), {"robot_radius": 0.35}),
        (costmap('robot_radius: 0.3, footprint: "[]"'), {"robot_radius": 0.31}),
        (costmap("width: 3"), {"robot_radius": 0.11}),
        ("robot1:\n" + textwrap.indent(ROUND, "  "), {"robot_radius": 0.31}),
        (
            "/**/global_costmap/global_costmap: {ros__parameters: {robot_radius: 1}}",
            {"robot_radius": 1.01},
        ),
        (ROUND.replace("global", "local"), {"robot_radius": 0.31}),
        (ROUND + costmap("robot_radius: 9").replace("global", "local"), {"robot_radius": 0.31}),
        (
            costmap('robot_radius: 9, footprint: "[ [0.4, 0], [-0.2, 0.3], [-0.2,-0.3] ]"'),
            {"footprint": [(0.41, 0), (-0.21, 0.31), (-0.21, -0.31)]},
        ),
        (ROUND + SMOOTHER, {"robot_radius": 0.31, "speed": 0.8, "turn_rate": 2}),
        (ROUND + SMOOTHER + CONTROLLER, {"robot_radius": 0.31, "speed": 0.6, "turn_rate": 2}),
    ],
)
def test_layouts(write, text, expected):
    assert load_nav2_params(write("nav2.yaml", text)) == expected


@pytest.mark.parametrize(
    ("text", "code", "cause"),
    [
        ("waypoints: []", "INVALID_FILE", "no global_costmap"),
        (costmap("robot_radius: wide"), "INVALID_FILE", "line 3.*robot_radius"),
        (costmap("robot_radius: -1"), "INVALID_INPUT", "line 3.*robot_radius"),
        (costmap('footprint: "[[0, 1], [1, 0]]"'), "INVALID_INPUT", "line 3.*footprint"),
        (ROUND + SMOOTHER.replace("0.8", "0"), "INVALID_INPUT", "nav2.yaml: speed is 0"),
        (
            "".join(f"{n}:\n" + textwrap.indent(ROUND, " ") for n in "ab"),
            "INVALID_FILE",
            "2 sections",
        ),
    ],
)
def test_refusals(write, text, code, cause):
    with refused(code, cause):
        load_nav2_params(write("nav2.yaml", text))


def test_the_flag_gives_way_to_other_flags_aloud(write, capsys, caplog):
    def planned(*flags):
        assert main(["plan", *FILES, "--json", *flags]) == 0
        plan = json.loads(capsys.readouterr().out)
        return plan["cost"], plan["duration"]

    flag = ["--nav2-params", str(write("nav2.yaml", ROUND + SMOOTHER))]
    speeds = ["--speed", "0.8", "--turn-rate", "2"]
    assert planned(*flag) == planned("--robot-radius", "0.31", *speeds) != planned()
    assert not caplog.messages
    assert planned(*flag, "--robot-radius", "0.1") == planned("--robot-radius", "0.1", *speeds)
    assert "its robot_radius is not used" in caplog.text


def test_a_written_mask_keeps_out_what_the_zones_do(tmp_path, capsys):
    zones, mask = EXAMPLE / "zones.yaml", tmp_path / "a: b.yaml"
    assert main(["mask", FILES[0], "--zones", str(zones), "--output", str(mask)]) == 0
    grid, written = load_map(FILES[0]), load_map(mask)
    assert np.unique(written.occupancy).tolist() == [-1, 100]
    by_zones = Planner(grid, 0.22, zones=load_zones(zones)).floor.passable
    assert np.array_equal(Planner(grid, 0.22, keepout=written).floor.passable, by_zones)
    assert not np.array_equal(Planner(grid, 0.22).floor.passable, by_zones)

    for arguments, cause in [
        ([mask, "--zones", zones, "--output", mask], "is an input"),
        ([mask, "--zones", zones, "--output", mask.with_suffix(".yml")], "image of a map"),
        ([mask, "--zones", zones, "--output", tmp_path / "a.png"], "must end in .yaml"),
        ([mask, "--output", tmp_path / "c.yaml"], "no zone has keep_out"),
    ]:
        assert main(["mask", *map(str, arguments)]) == 2
        assert cause in capsys.readouterr().err
