"""What the launch files have in common."""

from collections.abc import Sequence
from typing import Any

from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from ...support.records import Option

_SIM_TIME = Option("use_sim_time", False, "Take the time from /clock.")
SHUTDOWN = Option("shutdown", True, "End the whole launch with the node, and fail if it does.")


def declare(options: Sequence[Option]) -> list[DeclareLaunchArgument]:
    """An argument for each parameter, and `shutdown`."""
    return [
        DeclareLaunchArgument(
            option.name,
            default_value=str(option.default),
            description=option.description,
            choices=list(option.choices) or None,
        )
        for option in (*options, _SIM_TIME, SHUTDOWN)
    ]


def on_exit(executable: str, context: Any) -> Any:
    """For a Node. `shutdown` is read now: when it exits, a group has taken its arguments away."""

    def end_the_launch(event: Any, context: Any) -> Shutdown | None:
        if context.is_shutdown:
            return None
        if event.returncode:
            raise RuntimeError(f"{executable} ended with status {event.returncode}")
        return Shutdown(reason=f"{executable} has finished")

    return (
        end_the_launch if IfCondition(LaunchConfiguration("shutdown")).evaluate(context) else None
    )


def node_with(executable: str, options: Sequence[Option], namespace: Any) -> OpaqueFunction:
    """The node, with the arguments of `declare` as its parameters."""

    def start(context: Any) -> list[Node]:
        values = {
            option.name: ParameterValue(
                LaunchConfiguration(option.name), value_type=type(option.default)
            )
            for option in (*options, _SIM_TIME)
        }
        node = Node(
            package="achci_planner",
            executable=executable,
            namespace=namespace,
            parameters=[values],
            output="screen",
            on_exit=on_exit(executable, context),
        )
        return [node]

    return OpaqueFunction(function=start)
