"""The planner as a process, and a node that gives it maps."""

import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import rclpy
from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node

from achci_planner import GridMap
from achci_planner.ros.conversions import grid_to_message
from achci_planner.ros.runtime import qos
from achci_planner.sim.isolation import keep_dds_local


@contextmanager
def running(radius: float) -> Iterator[tuple[subprocess.Popen, Node, Callable[[GridMap], None]]]:
    """Gives the planner's process, a node, and a function that publishes a map."""
    keep_dds_local()
    arguments = ["-p", f"robot_radius:={radius}", "-p", "input_timeout:=30", "--log-level", "error"]
    planner = subprocess.Popen(["planner_node", "--ros-args", *arguments])
    try:
        rclpy.init()
        node = rclpy.create_node("benchmark")
        maps = node.create_publisher(OccupancyGrid, "map", qos.LATCHED)
        yield planner, node, lambda grid: maps.publish(grid_to_message(grid, "map"))
    finally:
        planner.kill()
        planner.wait()
        rclpy.try_shutdown()
