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


def basics(values):
    return {
        key: values[key]
        for key in values.keys() & {"robot_radius", "footprint", "speed", "turn_rate"}
    }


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
    assert basics(load_nav2_params(write("nav2.yaml", text))) == expected


def server(plugin, more=""):
    return f"controller_server:\n  ros__parameters: {{{more}FollowPath: {{{plugin}}}}}\n"


RPP = "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
DWB, MPPI = "dwb_core::DWBLocalPlanner", "nav2_mppi_controller::MPPIController"
SHIM = "plugin: nav2_rotation_shim_controller::RotationShimController"
SLOW_DWB = "max_vel_x: 0.3, max_vel_theta: 0.9"
TURN = "rotate_to_heading_angular_vel: 0.55"
CAR = f"plugin: {MPPI}, AckermannConstraints: {{min_turning_r: 1.3}}, motion_model"
HYBRID = "planner_server: {ros__parameters: {GridBased: {minimum_turning_radius: 0.8}}}\n"


@pytest.mark.parametrize(
    ("text", "speeds"),
    [
        (server("max_vel_x: 0.7, max_vel_theta: 0.9, max_vel_x: 0.45"), (0.45, 0.9)),
        (server(SLOW_DWB) + server("max_vel_x: 0.45"), (0.45, 0.9)),
        (server(SLOW_DWB) + "/" + server("max_vel_x: 0.45"), (0.45, 0.9)),
        (server("max_vel_x: 0.3", "FollowPath.max_vel_theta: 0.7, "), (0.3, 0.7)),
        (server(f"plugin: {DWB}, {SLOW_DWB}, max_speed_xy: 0.25"), (0.25, 0.9)),
        (server(f"plugin: {DWB}, {SLOW_DWB}, max_speed_xy: -1"), (0.3, 0.9)),
        (server(f"plugin: {RPP}, {SLOW_DWB}"), (0.5, 1.8)),
        (server(f"plugin: {RPP}, max_linear_vel: 0.7, max_angular_vel: 1"), (0.7, 1.8)),
        (server(f"plugin: {RPP}, desired_linear_vel: 0.4, {TURN}"), (0.4, 0.55)),
        (server(f"plugin: {MPPI}") + SMOOTHER, (0.5, 1.9)),
        (server("plugin: nav2_graceful_controller::GracefulController, v_linear_max: 2"), (2, 1)),
        (server(f"{SHIM}, primary_controller: {DWB}, {SLOW_DWB}, {TURN}"), (0.3, 0.55)),
        (server(f"{SHIM}, primary_controller: {{plugin: {MPPI}, vx_max: 0.9}}"), (0.9, 1.8)),
        ("velocity_smoother: {ros__parameters: {feedback: OPEN_LOOP}}", (0.5, 2.5)),
        (server(f"{CAR}: DiffDrive") + HYBRID, (0.5, 1.9)),
    ],
)
def test_each_controller_is_read_as_nav2_reads_it(write, caplog, text, speeds):
    values = load_nav2_params(write("nav2.yaml", ROUND + text))
    assert ((values["speed"], values["turn_rate"]), caplog.messages) == (speeds, [])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("", "gives no speed and no turn_rate"),
        (server("max_vel_x: 0.3"), "gives no turn_rate"),
        (server("max_vel_x: $(var top)") + SMOOTHER, "line 5: max_vel_x cannot be read"),
        (server(f"{CAR}: Ackermann"), "turning radius of 1.3 m"),
        (
            server(
                f"plugin: {MPPI}, motion_model: Car, Car: {{plugin: mppi::AckermannMotionModel}}"
            ),
            "turning radius of 0.2 m",
        ),
        (server(f"plugin: {RPP}, use_rotate_to_heading: False") + HYBRID, "radius of 0.8 m"),
        (
            server(f"plugin: {RPP}, use_rotate_to_heading: False"),
            "on the spot, but this one does not",
        ),
        (server(f"{SLOW_DWB}, min_turning_radius: 2"), "radius of 2 m"),
    ],
)
def test_what_the_planner_cannot_know_or_obey_is_warned_of(write, caplog, text, warning):
    load_nav2_params(write("nav2.yaml", ROUND + text))
    assert warning in caplog.text


def test_accelerations_approaches_and_tolerances(write):
    checker = "goal_checker_plugins: [near], near: {xy_goal_tolerance: 0.1}, "
    smoother = "velocity_smoother: {ros__parameters: {max_accel: [0.7, 0, 9]}}"

    def read(plugin):
        return load_nav2_params(write("nav2.yaml", ROUND + server(plugin, checker) + smoother))

    both = {"acceleration": 0.7, "xy_goal_tolerance": 0.1, "yaw_goal_tolerance": 0.25}
    pursuit = read(f"plugin: {RPP}, approach_velocity_scaling_dist: 1, max_angular_accel: 2")
    assert pursuit.items() >= (both | {"approach_time": 2, "turn_acceleration": 2}).items()
    dwb = read(f"plugin: {DWB}, {SLOW_DWB}, sim_time: 1.1, acc_lim_x: 3")
    assert dwb.items() >= (both | {"approach_time": 1.1, "turn_approach_time": 1.1}).items()
    mppi = read(f"plugin: {MPPI}, time_steps: 20, model_dt: 0.1")
    assert mppi.items() >= (both | {"approach_time": 1.6, "turn_approach_time": 1.2}).items()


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
    speeds = ["--speed=0.8", "--turn-rate=2", "--acceleration=2.5", "--turn-acceleration=3.2"]
    assert planned(*flag) == planned("--robot-radius", "0.31", *speeds)
    assert planned(*flag) != planned("--robot-radius", "0.31")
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
