"""Options as ROS parameters."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.exceptions import InvalidTopicNameException
from rclpy.expand_topic_name import expand_topic_name
from rclpy.node import Node
from rclpy.validate_topic_name import validate_topic_name

from ...errors import ErrorCode, PlanningError
from ...support.records import Option
from ...support.text import plain

Values = dict[str, Any]
_LARGEST = 1e9  # a parameter's range has to end somewhere


def given_to(node: Node) -> Values:
    """The parameters that the node was started with. rclpy has no public way to see them."""
    return node._parameter_overrides


def declare(node: Node, options: Iterable[Option], read_only: bool = True) -> Values:
    """Returns the values that the node was started with. Raises PlanningError for a bad one."""
    given, values = given_to(node), {}
    for option in options:
        value = given[option.name].value if option.name in given else option.default
        values[option.name] = _checked(option, value)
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
            apply({each.name: _checked(by_name[each.name], each.value) for each in ours})
        except PlanningError as error:
            return SetParametersResult(successful=False, reason=plain(error.message))
        return SetParametersResult(successful=True)

    node.add_on_set_parameters_callback(on_set)


def check_topic_name(what: str, topic: str) -> None:
    try:
        validate_topic_name(topic)
        expand_topic_name(topic, "node", "/")
    except (InvalidTopicNameException, RuntimeError, ValueError):
        message = f"{what} is {topic!r}, which is no valid topic name"
        raise PlanningError(ErrorCode.INVALID_INPUT, message) from None


def _checked(option: Option, value: object) -> Any:
    """Unlike Python, ROS takes no number for a bool, and no bool for a number."""
    kind = type(option.default)
    if isinstance(value, bool) != (kind is bool):
        message = f"{option.name} is {value!r}; it must be of type {kind.__name__}"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    if kind is float:
        option = replace(option, high=min(option.high, _LARGEST))
    return option.checked(value)


def _describe(option: Option, read_only: bool) -> ParameterDescriptor:
    descriptor = ParameterDescriptor(description=option.description, read_only=read_only)
    if option.choices:
        descriptor.additional_constraints = f"One of: {', '.join(option.choices)}"
    elif type(option.default) is int:
        low, high = int(option.low), int(option.high)
        descriptor.integer_range = [IntegerRange(from_value=low, to_value=high)]
    elif type(option.default) is float:
        least, most = float(option.low), float(min(option.high, _LARGEST))
        descriptor.floating_point_range = [FloatingPointRange(from_value=least, to_value=most)]
        descriptor.dynamic_typing = True  # so that 1 does as well as 1.0
    return descriptor
