"""Waypoint files: which reader a file gets, and the one for YAML and JSON."""

from itertools import pairwise

from ..errors import ErrorCode
from ..limits import DEFAULT_LIMITS, Limits, checked_limits
from ..support import checks
from ..support.rotations import suggests_degrees, yaw_of
from .documents import Node, read_document
from .mapf import read_scenario
from .source import PathLike, Source
from .waypoint_list import NameIndex, WaypointList
from .waypoint_table import read_waypoint_table

_NODES_PER_WAYPOINT = 24  # RViz saves 13; the rest is room for rules


def load_waypoints(path: PathLike, limits: Limits = DEFAULT_LIMITS) -> WaypointList:
    """Read waypoints. The result has their `poses`, `names` and rules, for `Planner.plan`.

    Args:
        path: A YAML, JSON or MAPF .scen file. With any other ending, it is read as CSV.
        limits: The largest job to take on.

    Raises:
        PlanningError: The message names the file, the line and the cause.
    """
    source, limits = Source(path), checked_limits(limits)
    if source.suffix == ".scen":
        waypoints = read_scenario(source, limits)
    elif source.suffix in (".yaml", ".yml", ".json"):
        waypoints = _read_document(source, limits)
    else:
        waypoints = read_waypoint_table(source, limits)
    if not waypoints.poses:
        raise source.refuse("holds no waypoints; give at least one", code=ErrorCode.NO_WAYPOINTS)
    if odd := [yaw for pose in waypoints.poses for yaw in pose[2:] if suggests_degrees(yaw)]:
        source.warn(f"a yaw of {odd[0]:g} is over a full turn; it is read as radians, not degrees")
    return waypoints


def _read_document(source: Source, limits: Limits) -> WaypointList:
    top = read_document(source, _NODES_PER_WAYPOINT * limits.max_waypoints + 1000)
    if isinstance(top.value, dict) and {"image", "resolution"} <= top.value.keys():
        raise source.refuse("is a map, where waypoints belong; are the two files swapped?")
    fields = top.listing("waypoints", ["frame_id", "precedences", "max_trip_cost"])
    listed = fields["waypoints"]
    if isinstance(listed.value, dict):  # by name, as Nav2's RViz panel saves them
        entries = list(listed.value.items())
    else:
        entries = [("", node) for node in listed.items("waypoints")]
    with source.blamed():
        limits.check_waypoints(len(entries))

    poses, names, unused = [], [], set()
    for index, (name, node) in enumerate(entries):
        if isinstance(node.value, dict):
            keys = node.fields(f"waypoint {index}", [], None)
            name = keys.pop("name").text("name") if "name" in keys else name
            poses.append(_take_pose(node, keys, f"waypoint {index}"))
            unused |= keys.keys()
        else:
            poses.append(tuple(node.numbers(f"waypoint {index}", (2, 3))))
        names.append(name)
    if unused:
        source.warn(f"the waypoints' keys {', '.join(sorted(unused)[:8])} are not used")

    max_trip_cost = None
    if node := fields.get("max_trip_cost"):
        value = node.number("max_trip_cost")
        with source.blamed(node.line):
            max_trip_cost = checks.number("max_trip_cost", value, 0) or None
    rules = _precedences(fields["precedences"], names) if "precedences" in fields else []
    frame_id = fields["frame_id"].text("frame_id") if "frame_id" in fields else ""
    return WaypointList(poses, names, rules, max_trip_cost, frame_id)


def _take_pose(node: Node, keys: dict[str, Node], label: str) -> tuple[float, ...]:
    """Removes the keys that it uses."""
    if "pose" not in keys:
        node.fields(label, ["x", "y"], None)
        axes = [axis for axis in ("x", "y", "yaw") if axis in keys]
        return tuple(keys.pop(axis).number(f"{axis} of {label}") for axis in axes)
    # RViz's third number is a height, so without its orientation a `pose` could be misread.
    node.fields(label, ["pose", "orientation"], None)
    x, y, _ = keys.pop("pose").numbers(f"the pose of {label}", [3])
    w, *axis = keys.pop("orientation").numbers(f"the orientation of {label}", [4])
    return x, y, yaw_of((*axis, w))


def _precedences(listed: Node, names: list[str]) -> list[tuple[int, int]]:
    index, rules = NameIndex(names), []
    for node in listed.items("precedences"):
        if isinstance(node.value, dict):
            keys = node.fields("a precedence", ["before", "after"], [])
            chain = [keys["before"], keys["after"]]
        elif len(chain := node.items("a precedence")) < 2:
            raise node.refuse("a precedence needs two waypoints or more")
        references = [each.text("a waypoint in a precedence") for each in chain]
        with node.source.blamed(node.line):
            rules += list(pairwise(map(index.find, references)))
    return rules
