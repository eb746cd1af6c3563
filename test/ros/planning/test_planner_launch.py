"""planner.launch.py under launch_testing."""

import sys
import unittest
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[2]))  # for the command `launch_test FILE`
import conftest  # noqa: F401 (finds the helpers, and keeps DDS on this machine)
from launch_support import exit_status, harness, including
from rcl_interfaces.srv import GetParameters
from ros_checks import check_example_tour
from scenes import EXAMPLE


@pytest.mark.launch_test
def generate_test_description():
    files = {"map": EXAMPLE / "warehouse.yaml", "zones": EXAMPLE / "zones.yaml"}
    return including("planner.launch.py", clearance=0.25, **files)


class TestRunning(unittest.TestCase):
    def test_a_right_tour(self, namespace):
        with harness(namespace) as ros:
            check_example_tour(ros.client)

    def test_an_argument_overrides_the_file(self, namespace):
        with harness(namespace) as ros:
            client = ros.node.create_client(GetParameters, "achci_planner/get_parameters")
            reply = ros.ask(client, GetParameters.Request(names=["clearance", "robot_radius"]))
        assert [each.double_value for each in reply.values] == [0.25, 0.22]


@pytest.importorskip("launch_testing").post_shutdown_test()
class TestAfterwards(unittest.TestCase):
    def test_the_node_ended_cleanly(self, proc_info):
        assert exit_status(proc_info, "planner_node") == 0
