"""Drive a waypoint file with Nav2. The planner and Nav2 have to be running."""

from launch.actions import DeclareLaunchArgument
from launch.substitutions import LaunchConfiguration

from achci_planner.ros.node_options import FOLLOW_TOUR
from achci_planner.ros.runtime.launching import declare, node_with
from launch import LaunchDescription


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "namespace", default_value="", description="The robot's namespace"
            ),
            *declare(FOLLOW_TOUR),
            node_with("follow_tour", FOLLOW_TOUR, namespace=LaunchConfiguration("namespace")),
        ]
    )
