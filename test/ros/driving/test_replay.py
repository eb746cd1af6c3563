"""The simulator and the planner as processes."""

import json
import subprocess

import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from ros_checks import check_odometry, hear_odometry
from scenes import ROOT, save_map

from achci_planner import load_map, load_waypoints
from achci_planner.sim.warehouse import Warehouse, random_waypoints


def replay(ros, grid, waypoints, **parameters):
    heard, report = hear_odometry(ros), ros.folder / "a.json"
    ros.start("planner_node", input_timeout=30)
    simulator = ros.start(
        "simulator", report=report, speedup=2000, odom_subscribers=1, **parameters
    )
    assert simulator.wait(240) == 0
    result = json.loads(report.read_text())
    assert (result["reached"], result["collisions"]) == (len(waypoints), [])
    check_odometry(heard, grid, waypoints)


def test_a_generated_warehouse(ros):
    grid = Warehouse().grid()
    replay(ros, grid, random_waypoints(grid, 100))


@pytest.mark.parametrize("name", ["warehouse-10-20-10-2-1", "warehouse-10-20-10-2-2"])
def test_a_real_warehouse(ros, data, name):
    map_file, scenario = data / "mapf" / f"{name}.map", data / "mapf" / f"{name}-even-1.scen"
    replay(ros, load_map(map_file), load_waypoints(scenario).poses, map=map_file, scenario=scenario)


def test_columns_say_what_the_scenario_means(ros, write):
    grid = Warehouse().grid()
    waypoints = random_waypoints(grid, 4)
    scenario = write("a.txt", "".join(f"{y} {x}\n" for x, y in waypoints))
    replay(ros, grid, waypoints, scenario=scenario, columns="y,x")


def test_a_planner_with_another_map_fails_the_replay(ros, tmp_path):
    ros.start("planner_node", map_file=save_map(tmp_path, Warehouse(shelf_depth=0, aisle=3).grid()))
    simulator = ros.start("simulator", speedup=1e5)
    assert simulator.wait(120) == 1
    assert "collision at" in simulator.output


def test_the_demo(tmp_path):
    command = ["python3", ROOT / "scripts" / "demo.py"]
    output = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=120)
    assert "900 waypoints planned through /plan_tour" in output
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")
