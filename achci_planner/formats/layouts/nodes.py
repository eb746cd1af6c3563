"""Places that a mission gives by the names or ids of a route graph's nodes."""

import re
from dataclasses import replace

from ...graph.record import RouteGraph
from ...mission import ROBOT
from ..documents import Node
from ..numbers import as_number
from .shapes import Shapes, texts_of

_WORD = re.compile(r"[^\W\d][\w-]*")


def with_nodes_placed(top: Node, graph: RouteGraph | None, shapes: Shapes) -> Node:
    """The document with an x and a y for each waypoint, charger or start that names a node."""
    if not isinstance(top.value, dict):
        return _list_placed(top, graph, shapes)
    fields = dict(top.value)
    for key, node in top.value.items():
        if key.strip().lower() in ("waypoints", "chargers"):
            fields[key] = _list_placed(node, graph, shapes)
        elif key.strip().lower() == "start" and graph and str(node.value).lower() != ROBOT:
            fields[key] = _placed(node, graph, shapes)
    return replace(top, value=fields)


def _list_placed(node: Node, graph: RouteGraph | None, shapes: Shapes) -> Node:
    if not isinstance(node.value, list) or not node.value or shapes.columns.names:
        return node
    texts = texts_of(node) or []
    if graph is None:
        if texts and all(_WORD.fullmatch(each) and as_number(each) is None for each in texts):
            raise node.refuse("lists names with no poses; give the graph whose nodes they are")
        return node
    if any(as_number(each) is not None and not each.isdecimal() for each in texts):
        return node  # a run of coordinates
    return replace(node, value=[_placed(each, graph, shapes) for each in node.value])


def _placed(item: Node, graph: RouteGraph, shapes: Shapes) -> Node:
    if shapes.is_item(item) or not isinstance(item.value, str | dict):
        return item
    fields = dict(item.value) if isinstance(item.value, dict) else {"node": item}
    keys = {key.strip().lower(): key for key in fields}
    if (key := keys.get("node") or keys.get("name")) is None or keys.keys() & {"x", "y"}:
        return item
    reference = fields.pop(key).text("a node's name or id")
    with item.source.blamed(item.line):
        place = graph.waypoint(reference)
    texts = {"x": repr(place.x), "y": repr(place.y)}
    if key == keys.get("name", key):
        texts["name"] = place.name
    made = {name: Node(item.source, item.line, text) for name, text in texts.items()}
    return replace(item, value=made | fields)
