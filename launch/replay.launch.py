"""Replay a scenario: the planner, and a simulated robot that drives and checks its tour."""

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from achci_planner.ros.node_options import SIMULATOR
from achci_planner.ros.runtime.launching import declare, node_with, on_exit
from launch import LaunchContext, LaunchDescription


def generate_launch_description() -> LaunchDescription:
    namespace = LaunchConfiguration("namespace")
    shared = {"robot_radius": float, "speed": float, "turn_rate": float}
    settings = {
        name: ParameterValue(LaunchConfiguration(name), value_type=kind)
        for name, kind in (shared | {"footprint": str, "zones": str, "graph": str}).items()
    }

    def planner(context: LaunchContext) -> list[Node]:
        node = Node(
            package="achci_planner",
            executable="planner_node",
            namespace=namespace,
            parameters=[settings],
            output="screen",
            on_exit=on_exit("planner_node", context),
        )
        return [node]

    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="Of both nodes"),
            DeclareLaunchArgument("zones", default_value="", description="A zone file"),
            DeclareLaunchArgument("graph", default_value="", description="A route graph file"),
            *declare(SIMULATOR),
            OpaqueFunction(function=planner),
            node_with("simulator", SIMULATOR, namespace=namespace),
        ]
    )
