"""The nodes of Nav2's route graphs and of Open-RMF's navigation graphs."""

from ..documents import Node
from .entries import listing
from .poses import NO_GPS
from .reshaping import Items

_KEPT = ("name", "id", "frame", "frame_id")


def graph_nodes(top: Node, chosen: str) -> Items | None:
    """None if the document is no graph."""
    if isinstance(_at(top, "features"), list) and _at(top, "type") == "FeatureCollection":
        return _route_graph(top)
    if levels := _levels(top):
        return _rmf_graph(top, levels, chosen)
    return None


def _at(node: Node, *keys: str) -> object:
    for key in keys:
        if not isinstance(node.value, dict) or key not in node.value:
            return None
        node = node.value[key]
    return node.value


def _point(node: Node, axes: list[Node], properties: list[object]) -> tuple[str, Node]:
    if len(axes) < 2:
        raise node.refuse("a node of the graph needs an x and a y")
    fields = dict(zip("xy", axes, strict=False))
    for each in properties:
        if isinstance(each, dict):
            fields |= {key: each[key] for key in _KEPT if key in each}
    return "", Node(node.source, node.line, fields)


def _route_graph(top: Node) -> Items:
    items = []
    for feature in top.value["features"].value:
        if _at(feature, "geometry", "type") == "Point":
            geometry = feature.value["geometry"].fields("a Point", ["coordinates"], None)
            properties = [_at(feature, "properties", "metadata"), _at(feature, "properties")]
            items.append(_point(feature, geometry["coordinates"].items("coordinates"), properties))
    return items


def _levels(top: Node) -> dict[str, Node]:
    levels = _at(top, "levels")
    if not isinstance(levels, dict):
        return {}
    return {name: each for name, each in levels.items() if isinstance(_at(each, "vertices"), list)}


def _rmf_graph(top: Node, levels: dict[str, Node], chosen: str) -> Items:
    if chosen not in levels and (chosen or len(levels) > 1):
        raise top.refuse(f"has the levels {listing(levels)}; choose one with columns list=NAME")
    level = levels[chosen or next(iter(levels))]
    if _at(top, "coordinate_system") == "wgs84":
        raise top.refuse(f"says wgs84, so it {NO_GPS}")
    if "drawing" in level.value and _at(top, "coordinate_system") != "cartesian_meters":
        cause = "is a building of the traffic editor, in the pixels of a drawing"
        raise level.refuse(f"{cause}; give the navigation graph that is made from it")
    items = []
    for vertex in level.value["vertices"].value:
        parts = vertex.items("a vertex")
        properties: list[object] = [each.value for each in parts[2:]]
        if len(parts) > 3 and isinstance(parts[3].value, str):  # x, y, z, name
            properties.append({"name": parts[3]})
        items.append(_point(vertex, parts, properties))
    return items
