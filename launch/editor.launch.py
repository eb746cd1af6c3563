"""Serve the page beside a robot. tour_server.launch.py has to be running, or to come up later."""

from launch.actions import DeclareLaunchArgument, GroupAction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import SetRemap

from achci_planner.ros.node_options import EDITOR
from achci_planner.ros.runtime.launching import declare, node_with
from launch import LaunchDescription


def generate_launch_description() -> LaunchDescription:
    node = node_with("editor", EDITOR, LaunchConfiguration("namespace"))
    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="The robot's"),
            DeclareLaunchArgument("map_topic", default_value="map", description="The map to show"),
            *declare(EDITOR),
            GroupAction([SetRemap("map", LaunchConfiguration("map_topic")), node]),
        ]
    )
