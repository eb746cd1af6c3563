"""Start the planner and tour_server. Nav2 has to be running, or to come up later."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration

from achci_planner.ros.node_options import TOUR_SERVER
from achci_planner.ros.runtime.launching import declare, node_with
from launch import LaunchDescription


def generate_launch_description() -> LaunchDescription:
    planner = PythonLaunchDescriptionSource(str(Path(__file__).with_name("planner.launch.py")))
    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="Of both nodes"),
            DeclareLaunchArgument("planner", default_value="true", description="Start it too"),
            *declare(TOUR_SERVER),
            IncludeLaunchDescription(
                planner, condition=IfCondition(LaunchConfiguration("planner"))
            ),
            node_with("tour_server", TOUR_SERVER, LaunchConfiguration("namespace")),
        ]
    )
