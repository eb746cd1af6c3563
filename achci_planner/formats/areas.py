"""The areas of a mission file."""

from typing import Any

from ..cover.area import Area
from .documents import Node
from .zones import read_corner


def are_areas(key: str, node: Node) -> bool:
    """Other programs list places under this key, so it counts only with entries in our form."""
    if key.strip().lower() != "areas" or not isinstance(node.value, list):
        return False
    entries = [each.value for each in node.value if isinstance(each.value, dict)]
    keys = {key.strip().lower() for entry in entries for key in entry}
    return not node.value or bool(keys & {"width", "swaths"} and not keys & {"x", "height"})


def read_areas(listed: Node) -> list[Area]:
    return [_area(node, f"area {index}") for index, node in enumerate(listed.items("areas"))]


def area_entry(area: Area) -> dict[str, Any]:
    entry = {
        "name": area.name,
        "width": area.width,
        "polygon": [list(corner) for corner in area.polygon or ()],
        "swaths": [[list(point) for point in each] for each in area.swaths],
    }
    return {key: value for key, value in entry.items() if value}


def _area(node: Node, label: str) -> Area:
    def line(points: Node, what: str) -> list[list[float]]:
        return [read_corner(each, label) for each in points.items(f"{what} of {label}")]

    fields = node.fields(label, ["width"], ["polygon", "name", "swaths"])
    polygon = line(fields["polygon"], "the polygon") if "polygon" in fields else None
    swaths = fields["swaths"].items(f"the swaths of {label}") if "swaths" in fields else []
    lines, width = [line(e, "a swath") for e in swaths], fields["width"].number(f"width of {label}")
    name = fields["name"].text(f"the name of {label}") if "name" in fields else ""
    with node.source.blamed(node.line):
        return Area(polygon, width=width, name=name, swaths=lines)
