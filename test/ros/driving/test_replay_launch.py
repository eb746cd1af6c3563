"""replay.launch.py under launch_testing."""

import sys
import unittest
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[2]))  # for the command `launch_test FILE`
import conftest  # noqa: F401 (finds the helpers, and keeps DDS on this machine)
from launch_support import exit_status, harness, including
from ros_checks import check_odometry, hear_odometry

from achci_planner.sim.warehouse import Warehouse, random_waypoints


@pytest.mark.launch_test
def generate_test_description():
    return including("replay.launch.py", speedup=1000, odom_subscribers=1, shutdown=False)


class TestRunning(unittest.TestCase):
    def test_the_drive(self, namespace, proc_output, proc_info):
        grid = Warehouse().grid()
        with harness(namespace) as ros:
            heard = hear_odometry(ros)
            proc_output.assertWaitFor("reached 100 of 100 waypoints with 0 collisions", timeout=120)
            check_odometry(heard, grid, random_waypoints(grid, 100))
            proc_info.assertWaitForShutdown("simulator", timeout=30)
            assert exit_status(proc_info, "simulator") == 0
            for _ in range(20):  # the rest of the launch lives on
                assert ros.client.plan(random_waypoints(grid, 20), timeout=10).length
