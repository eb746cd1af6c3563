"""Open-RMF's navigation graph. Each lane is one direction, between vertices of its own level."""

import reprlib
from typing import Any

from ..graph.record import GraphEdge, GraphNode, RouteGraph
from .documents import Node

_GENERATE = "give the navigation graph that is made from it"


def read_rmf(top: Node, chosen: str) -> RouteGraph:
    """A node's id is its vertex's index."""
    levels = top.value["levels"]
    if not isinstance(levels.value, dict) or not levels.value:
        raise levels.refuse("levels must be a mapping with at least one level")
    if chosen not in levels.value and (chosen or len(levels.value) > 1):
        names = reprlib.repr(list(levels.value))
        raise levels.refuse(f"has the levels {names}; choose one as the graph's level")
    if (system := top.value.get("coordinate_system")) and system.value == "wgs84":
        raise system.refuse("says wgs84, so it is in degrees; give it in the map's metres")
    level = levels.value[chosen or next(iter(levels.value))].fields("the level", ["vertices"], None)
    nodes = [_node(*each) for each in enumerate(level["vertices"].items("vertices"))]
    lanes = level["lanes"].items("lanes") if "lanes" in level else []
    edges = [_edge(lane, len(nodes)) for lane in lanes]
    return RouteGraph(nodes, edges)


def _node(index: int, vertex: Node) -> GraphNode:
    parts, what = vertex.items("a vertex"), f"vertex {index}"
    if len(parts) > 3:  # x, y, z, name
        raise vertex.refuse(f"is a building of the traffic editor; {_GENERATE}")
    x, y, options = _split(vertex, what, "[x, y, {options}]")
    name, charger = options.pop("name", None), options.pop("is_charger", None)
    values: dict[str, Any] = {
        "x": x.number(f"x of {what}"),
        "y": y.number(f"y of {what}"),
        "name": name.text("a name") if name else "",
        "charger": charger.flag("is_charger") if charger else False,
    }
    with vertex.source.blamed(vertex.line):
        return GraphNode(index, **values, properties=_as_metadata(options))


def _edge(lane: Node, count: int) -> GraphEdge:
    first, second, options = _split(lane, "a lane", "[start, end, {options}]")
    start, end = (each.number("a lane's vertex") for each in (first, second))
    for index in (start, end):
        if not (index.is_integer() and 0 <= index < count):
            raise lane.refuse(f"a lane needs vertex {index:g}, but the level has 0 to {count - 1}")
    limit = options.pop("speed_limit").number("speed_limit") if "speed_limit" in options else 0.0
    with lane.source.blamed(lane.line):
        rest = _as_metadata(options)
        return GraphEdge(int(start), int(end), speed_limit=max(limit, 0.0), properties=rest)


def _split(entry: Node, what: str, form: str) -> tuple[Node, Node, dict[str, Node]]:
    parts = entry.items(what)
    if len(parts) not in (2, 3) or any(not isinstance(each.value, dict) for each in parts[2:]):
        raise entry.refuse(f"{what} must be {form}")
    options = parts[2].value.items() if parts[2:] else ()
    return parts[0], parts[1], {key: each for key, each in options if each.value is not None}


def _as_metadata(options: dict[str, Node]) -> dict[str, Any] | None:
    return {"metadata": {key: each.plain() for key, each in options.items()}} if options else None
