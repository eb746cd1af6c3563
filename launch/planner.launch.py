"""Start the planner."""

from pathlib import Path

from ament_index_python.packages import get_package_share_path
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from achci_planner.ros.runtime.launching import SHUTDOWN, on_exit
from launch import LaunchContext, LaunchDescription

# Argument: the parameter that it overrides when it is given, its type, and a description.
OVERRIDES = {
    "use_sim_time": ("use_sim_time", bool, "true or false; empty leaves it to params_file"),
    "map": ("map_file", str, "A map file, to plan without a map server"),
    "map_kind": ("map_kind", str, "map, or costmap for Nav2's costmap on map_topic"),
    "keepout": ("keepout", str, "A keep-out mask file"),
    "speed_mask": ("speed_mask", str, "A speed mask file"),
    "zones": ("zones", str, "A zone file"),
    "graph": ("graph", str, "A route graph file, whose lanes the robot keeps to"),
    "graph_level": ("graph_level", str, "Which level of an Open-RMF graph that has several"),
    "nav2_params": ("nav2_params", str, "Nav2's parameter file, for the robot's size and speeds"),
    "robot_radius": ("robot_radius", float, "The robot's radius in metres"),
    "footprint": ("footprint", str, "The robot's outline as in Nav2, in place of robot_radius"),
    "pass_through": ("pass_through", bool, "true passes waypoints at speed where nothing is to do"),
    "clearance": ("clearance", float, "Metres that the path keeps between robot and obstacles"),
}


def planner(context: LaunchContext) -> list[Node]:
    overrides = {
        parameter: ParameterValue(LaunchConfiguration(argument), value_type=kind)
        for argument, (parameter, kind, _) in OVERRIDES.items()
        if context.launch_configurations[argument]
    }
    params_file = context.launch_configurations["params_file"]
    if not Path(params_file).is_file():  # launch_ros would warn, and go on with no robot radius
        raise FileNotFoundError(f"params_file {params_file!r} does not exist")
    node = Node(
        package="achci_planner",
        executable="planner_node",
        name="achci_planner",
        namespace=context.launch_configurations["namespace"] or None,
        parameters=[params_file, overrides],
        # As in Nav2's own launch files, a robot's transforms are inside its namespace.
        remappings=[
            ("map", LaunchConfiguration("map_topic")),
            ("/tf", "tf"),
            ("/tf_static", "tf_static"),
        ],
        output="screen",
        on_exit=on_exit("planner_node", context),
    )
    return [node]


def generate_launch_description() -> LaunchDescription:
    defaults = get_package_share_path("achci_planner") / "config" / "planner.yaml"
    arguments = [
        ("params_file", str(defaults), "The planner's parameters"),
        ("namespace", "", "The robot's namespace"),
        ("map_topic", "map", "The map or costmap to plan on"),
        ("shutdown", "True", SHUTDOWN.description),
        *((argument, "", description) for argument, (*_, description) in OVERRIDES.items()),
    ]
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in arguments
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=planner)])
