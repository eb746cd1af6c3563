"""The robot's size and speeds, from Nav2's own parameter file."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from ..support import checks
from ..support.footprint import Footprint, checked_footprint
from ..support.options import FloorOptions
from .documents import Node
from .nav2_controllers import motion_of, turning_radius
from .ros_params import read_parameters
from .source import PathLike, Source

_NAV2_RADIUS, _NAV2_PADDING = 0.1, 0.01  # what a costmap takes where the file is silent
_SIZE = ("robot_radius", "footprint")

Fields = dict[str, Node]


def load_nav2_params(path: PathLike) -> dict[str, Any]:
    """Read the robot's size and speeds, for `Planner(grid, **load_nav2_params(path))`.

    The result has `robot_radius` or `footprint`, with Nav2's padding added, and what the
    file tells of `speed`, `turn_rate` and the other arguments that times depend on.

    Args:
        path: Nav2's parameter file, of any release from Humble on.

    Raises:
        PlanningError: The message names the file, the line and the cause.
    """
    source = Source(path)
    node = read_parameters(source)
    controller = node("controller_server")
    if not (size := node("global_costmap").fields or node("local_costmap").fields):
        raise source.refuse("has no global_costmap with ros__parameters; is it Nav2's file?")
    values: dict[str, Any] = _size(source, size) | motion_of(controller, node("velocity_smoother"))
    if missing := [name for name in ("speed", "turn_rate") if name not in values]:
        source.warn(
            f"gives no {' and no '.join(missing)}, so times take the default unless it is set"
        )
    if (radius := turning_radius(controller, node("planner_server"))) is not None:
        need = f"needs a turning radius of {radius:g} m" if radius < math.inf else "does not"
        source.warn(f"the planner takes the robot to turn on the spot, but this one {need}")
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
