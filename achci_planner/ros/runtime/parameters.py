"""Options as ROS parameters."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.node import Node

from ...errors import PlanningError
from ...support.options import Option
from ...support.text import plain

Values = dict[str, Any]


def given_to(node: Node) -> Values:
    """The parameters that the node was started with. rclpy has no public way to see them."""
    return node._parameter_overrides


def declare(node: Node, options: Iterable[Option], read_only: bool = True) -> Values:
    """Returns the values that the node was started with. Raises PlanningError for a bad one."""
    given, values = given_to(node), {}
    for option in options:
        value = given[option.name].value if option.name in given else option.default
        values[option.name] = option.checked(value)
        descriptor = _describe(option, read_only)
        node.declare_parameter(option.name, values[option.name], descriptor, ignore_override=True)
    for name in given:
        if not node.has_parameter(name) and not name.startswith("qos_overrides."):
            node.get_logger().warning(f"there is no parameter '{plain(name)}'; it has no effect")
    return values


def watch(node: Node, options: Sequence[Option], apply: Callable[[Values], None]) -> None:
    """Calls `apply` with the checked values of each change. It refuses by raising PlanningError."""
    by_name = {option.name: option for option in options}

    def on_set(parameters: list[Any]) -> SetParametersResult:
        ours = [each for each in parameters if each.name in by_name]
        try:
            apply({each.name: by_name[each.name].checked(each.value) for each in ours})
        except PlanningError as error:
            return SetParametersResult(successful=False, reason=plain(error.message))
        return SetParametersResult(successful=True)

    node.add_on_set_parameters_callback(on_set)


def _describe(option: Option, read_only: bool) -> ParameterDescriptor:
    descriptor = ParameterDescriptor(description=option.description, read_only=read_only)
    if option.choices:
        descriptor.additional_constraints = f"One of: {', '.join(option.choices)}"
    elif type(option.default) is int:
        low, high = int(option.low), int(option.high)
        descriptor.integer_range = [IntegerRange(from_value=low, to_value=high)]
    elif type(option.default) is float:
        bounds = FloatingPointRange(from_value=float(option.low), to_value=float(option.high))
        descriptor.floating_point_range = [bounds]
        descriptor.dynamic_typing = True  # so that 1 does as well as 1.0
    return descriptor
