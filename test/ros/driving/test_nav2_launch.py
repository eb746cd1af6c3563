"""tour_server.launch.py under launch_testing, driving Nav2's own servers in real time."""

import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pytest
import yaml

sys.path.append(str(Path(__file__).parents[2]))  # for the command `launch_test FILE`
import conftest  # noqa: F401 (finds the helpers, and keeps DDS on this machine)
from launch_support import harness, including

# isort: split
from ament_index_python.packages import get_packages_with_prefixes
from launch_ros.actions import Node
from scenes import EXAMPLE

from achci_planner import TourServerClient, load_map

SERVERS = {
    "map_server": "nav2_map_server",
    "controller_server": "nav2_controller",
    "lifecycle_manager": "nav2_lifecycle_manager",
}
PURSUIT = "nav2_regulated_pure_pursuit_controller"
MISSING = sorted({*SERVERS.values(), PURSUIT} - get_packages_with_prefixes().keys())

FOLDER = tempfile.TemporaryDirectory()
RADIUS = 0.22
START, BEHIND, NEXT_AISLE = (8.0, 5.8), (6.8, 5.8), (6.0, 8.3)


def nav2_parameters(namespace):
    """One set for all the servers, with the names that Humble to Lyrical share."""
    return {
        "yaml_filename": str(EXAMPLE / "warehouse.yaml"),
        "autostart": True,
        "bond_timeout": 0.0,
        "node_names": ["map_server", "controller_server"],
        "enable_stamped_cmd_vel": False,
        "costmap_update_timeout": 5.0,
        "controller_plugins": ["FollowPath"],
        "FollowPath": {"plugin": f"{PURSUIT}::RegulatedPurePursuitController"},
        "global_frame": "map",
        "transform_tolerance": 2.0,
        "robot_radius": RADIUS,
        "plugins": ["static_layer"],
        "static_layer": {"plugin": "nav2_costmap_2d::StaticLayer", "map_topic": f"{namespace}/map"},
        "filters": ["keepout_filter", "inflation_layer"],
        "keepout_filter": {
            "plugin": "nav2_costmap_2d::KeepoutFilter",
            "filter_info_topic": f"{namespace}/keepout_zones_info",
        },
        "inflation_layer": {"plugin": "nav2_costmap_2d::InflationLayer"},
    }


def nav2(namespace):
    path = Path(FOLDER.name) / "nav2.yaml"
    path.write_text(yaml.safe_dump({"/**": {"ros__parameters": nav2_parameters(namespace)}}))
    return [
        Node(
            package=package,
            executable=executable,
            namespace=namespace,
            parameters=[str(path)],
            remappings=[("/tf", f"{namespace}/tf")],
            output="screen",
        )
        for executable, package in SERVERS.items()
    ]


# A mark, since under launch_testing's plugin a skip during import skips every other file too.
@pytest.mark.skipif(bool(MISSING), reason=f"Nav2 is not installed: no {', '.join(MISSING)}")
@pytest.mark.launch_test
def generate_test_description():
    progress = Path(FOLDER.name) / "tour.json"
    return including(
        "tour_server.launch.py", nav2, zones=EXAMPLE / "zones.yaml", progress_file=progress
    )


def least_gap(trace):
    """From the body to the edge of an occupied cell."""
    grid = load_map(EXAMPLE / "warehouse.yaml")
    centres = (np.argwhere(grid.occupancy == 100)[:, ::-1] + 0.5) * grid.resolution
    outside = (np.abs(centres - point) - grid.resolution / 2 for point in trace[::3])
    return min(np.hypot(*each.clip(0).T).min() for each in outside) - RADIUS


class TestRunning(unittest.TestCase):
    def test_a_stop_behind_the_robot_in_a_one_way_aisle(self, namespace, proc_output):
        from kinematic_base import KinematicBase

        with harness(namespace) as ros, TourServerClient(ros.node, timeout=120) as tours:
            base = KinematicBase(ros.node, *START, 0.0)
            tours.start(poses=[BEHIND, NEXT_AISLE], end_mode=1)
            result = tours.wait(300)
            assert result is not None and result.error_code == result.NONE, result
        proc_output.assertWaitFor("Received filter mask", timeout=1)
        trace = np.array(base.trace)
        for stop in (BEHIND, NEXT_AISLE):
            assert np.hypot(*(trace - stop).T).min() < 0.3
        x, y = trace[1:].T
        eastbound = (x > 3.05) & (x < 16.55) & (y > 5.05) & (y < 6.55)
        assert (-np.diff(trace[:, 0])).clip(0)[eastbound].sum() < 0.1
        assert least_gap(trace) > 0.03
