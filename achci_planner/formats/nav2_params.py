"""The robot's size and speeds, from Nav2's own parameter file."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from ..support import checks
from ..support.footprint import Footprint, checked_footprint
from ..support.options import FloorOptions
from .documents import Node, read_document
from .source import PathLike, Source

_MOST_NODES = 100_000
_NAV2_RADIUS, _NAV2_PADDING = 0.1, 0.01  # what a costmap takes where the file is silent
_SIZE = ("robot_radius", "footprint")
# Top speeds of DWB, MPPI, Regulated Pure Pursuit and the graceful controller.
_CONTROLLER_KEYS = {
    "speed": ("max_vel_x", "vx_max", "desired_linear_vel", "max_linear_vel", "v_linear_max"),
    "turn_rate": ("max_vel_theta", "wz_max", "max_angular_vel", "v_angular_max"),
}

Fields = dict[str, Node]


def load_nav2_params(path: PathLike) -> dict[str, Any]:
    """Read the robot's size and speeds, for `Planner(grid, **load_nav2_params(path))`.

    The result has `robot_radius` or `footprint`, with Nav2's padding added, and `speed` and
    `turn_rate` where the file sets them.

    Args:
        path: Nav2's parameter file, of any release from Humble on.

    Raises:
        PlanningError: The message names the file, the line and the cause.
    """
    source = Source(path)
    nodes = list(_ros_nodes(read_document(source, _MOST_NODES), ""))

    def parameters_of(wanted: str) -> Fields:
        found = [fields for name, fields in nodes if name == wanted]
        if len(found) > 1:
            raise source.refuse(f"has {len(found)} sections for {wanted}; give one robot's file")
        return found[0] if found else {}

    costmap = parameters_of("global_costmap") or parameters_of("local_costmap")
    if not costmap:
        raise source.refuse("has no global_costmap with ros__parameters; is it Nav2's file?")
    values = _size(source, parameters_of("**") | costmap)
    values |= _speeds(parameters_of("velocity_smoother"), parameters_of("controller_server"))
    with source.blamed():
        FloorOptions(**values)
    return values


def with_nav2_params(
    path: PathLike, from_file: Mapping[str, Any], values: Mapping[str, Any], given: Collection[str]
) -> dict[str, Any]:
    """`values`, with what came from the file in the place of those that were not `given`."""
    overridden = {*given, *_SIZE} if set(given) & set(_SIZE) else set(given)
    for name in sorted(overridden & from_file.keys()):
        Source(path).warn(f"its {name} is not used, since another is set")
    return {**values, **{name: from_file[name] for name in from_file.keys() - overridden}}


def _ros_nodes(node: Node, name: str) -> Iterator[tuple[str, Fields]]:
    """Each node's name, without its namespace, and its parameters."""
    for key, inner in node.value.items() if isinstance(node.value, dict) else ():
        if key != "ros__parameters":
            yield from _ros_nodes(inner, key.rpartition("/")[2])
        elif isinstance(inner.value, dict):
            yield name, inner.value


def _size(source: Source, costmap: Fields) -> dict[str, Any]:
    def metres(name: str, default: float) -> float:
        value = costmap[name].number(name) if name in costmap else default
        with source.blamed(costmap[name].line if name in costmap else None):
            return checks.number(name, value, 0)

    padding = metres("footprint_padding", _NAV2_PADDING)
    if "footprint" in costmap and (footprint := _footprint(costmap["footprint"])):
        return {"footprint": [(_padded(x, padding), _padded(y, padding)) for x, y in footprint]}
    if "robot_radius" not in costmap:
        source.warn(f"gives neither robot_radius nor footprint, so Nav2 takes {_NAV2_RADIUS} m")
    return {"robot_radius": round(metres("robot_radius", _NAV2_RADIUS) + padding, 9)}


def _footprint(node: Node) -> Footprint | None:
    corners: Any = node.value or ""
    if not isinstance(corners, str):
        corners = [each.numbers("a corner of footprint", [2]) for each in node.items("footprint")]
    with node.source.blamed(node.line):
        return checked_footprint(corners)


def _padded(coordinate: float, padding: float) -> float:
    """Away from the axis, as Nav2 does it."""
    if coordinate == 0:
        return 0.0
    return round(coordinate + padding if coordinate > 0 else coordinate - padding, 9)


def _speeds(smoother: Fields, controller: Fields) -> dict[str, float]:
    """The robot is as fast as the slower of its velocity smoother and its controller."""
    limits: dict[str, list[float]] = {"speed": [], "turn_rate": []}
    if "max_velocity" in smoother:
        top = smoother["max_velocity"].numbers("max_velocity", [3, 6])
        limits = {"speed": [top[0]], "turn_rate": [top[-1]]}
    listed = controller.get("controller_plugins")
    names = [each.text("a plugin") for each in listed.items("the plugins")] if listed else []
    plugin = controller.get(names[0] if names else "FollowPath")
    if plugin is not None and isinstance(plugin.value, dict):
        for name, keys in _CONTROLLER_KEYS.items():
            limits[name] += [plugin.value[key].number(key) for key in keys if key in plugin.value]
    return {name: min(found) for name, found in limits.items() if found}
