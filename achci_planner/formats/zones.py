"""Zone files."""

import math

from ..grid.zones import Zone, checked_zone
from ..support.rotations import suggests_degrees
from .documents import FORMAT_VERSION, Node, read_document
from .source import PathLike, Source

_MOST_NODES = 120_000
_RULES = ("keep_out", "one_way", "one_way_degrees", "one_way_radians", "cost_factor")


def load_zones(path: PathLike) -> list[Zone]:
    """Read keep-out, one-way and slow zones, for `Planner`.

    Args:
        path: A YAML or JSON file.

    Raises:
        PlanningError: The message names the file, the line and the cause.
    """
    document = read_document(Source(path), _MOST_NODES)
    if isinstance(document.value, dict) and "image" in document.value:
        raise document.refuse(
            "is a map or a mask, not a zone file; a keep-out mask goes in keepout"
        )
    if isinstance(document.value, list):
        return read_zones(document)
    fields = document.fields("the file", ["zones"], ["version"])
    if "version" in fields and fields["version"].number("version") != FORMAT_VERSION:
        raise fields["version"].refuse(f"this release reads version {FORMAT_VERSION} only")
    return read_zones(fields["zones"])


def read_zones(listed: Node) -> list[Zone]:
    return [_zone(node, f"zone {index}") for index, node in enumerate(listed.items("zones"))]


def _zone(node: Node, label: str) -> Zone:
    fields = node.fields(label, ["polygon"], ["name", *_RULES])
    if not fields.keys() & _RULES:
        raise node.refuse(f"{label} has no rule; give it one of {', '.join(_RULES)}")
    if len(ways := [key for key in fields if key.startswith("one_way")]) > 1:
        raise node.refuse(f"{label} has both {ways[0]} and {ways[1]}; keep one")
    numbers = {key: fields[key].number(f"{key} of {label}") for key in _RULES[1:] if key in fields}
    heading = numbers.get("one_way")
    if heading is not None and suggests_degrees(heading):
        cause = f"one_way of {label} is {heading:g} radians, over a full turn"
        raise fields["one_way"].refuse(f"{cause}; for degrees use one_way_degrees")
    if "one_way_degrees" in numbers:
        heading = math.radians(numbers["one_way_degrees"])
    zone = Zone(
        [read_corner(each, label) for each in fields["polygon"].items(f"the polygon of {label}")],
        keep_out="keep_out" in fields and fields["keep_out"].flag(f"keep_out of {label}"),
        one_way=numbers.get("one_way_radians", heading),
        cost_factor=numbers.get("cost_factor", 1.0),
        name=fields["name"].text(f"the name of {label}") if "name" in fields else "",
    )
    with node.source.blamed(node.line):
        return checked_zone(zone, label)


def read_corner(node: Node, label: str) -> list[float]:
    name = f"a point of {label}"
    if not isinstance(node.value, dict):
        return node.numbers(name, [2])
    fields = node.fields(name, ["x", "y"], ["z"])
    return [fields[axis].number(f"{axis} of {name}") for axis in "xy"]
