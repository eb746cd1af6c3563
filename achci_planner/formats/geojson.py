"""The GeoJSON of Nav2's route server. A Point is a node, and a line is one directed edge.

Nav2 has no key for a closed edge, but it passes over any other geometry. So a closed edge's line
lies in a GeometryCollection.
"""

import json
import math
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

from ..errors import ErrorCode, PlanningError
from ..graph.record import GraphEdge, GraphNode, RouteGraph
from ..limits import Limits
from .source import Source

Json = dict[str, Any]

_BYTES_PER_PART = 300  # of max_graph_size; a feature on one line has about 200
_LINES = ("LineString", "MultiLineString")
_SPEEDS = {"speed_limit": "abs_speed_limit", "speed_percent": "speed_limit"}  # ours, and Nav2's
_BEND = 0.1  # metres from the straight line


class _Part(NamedTuple):
    """A feature that has been read."""

    record: GraphNode | GraphEdge
    frame: str = ""
    is_bent: bool = False


def read_json(source: Source, limits: Limits) -> Any:
    """None unless it is plain JSON. Each feature is read as it is parsed, to save memory."""
    if not source.suffix.endswith("json"):
        return None
    most, parts = _BYTES_PER_PART * limits.max_graph_size + 2**20, count(1)

    def shrunk(value: Json) -> Any:
        if "geometry" not in value or (part := _part(value)) is None:
            return value
        limits.check_graph(next(parts))
        return part

    with source.opened() as file:
        data = bytearray()
        while len(data) <= most and (chunk := file.read(2**20)):
            data += chunk
    if len(data) > most:
        cause = "is far larger than the limits allow; raise max_graph_size"
        raise source.refuse(cause, code=ErrorCode.LIMIT_EXCEEDED)
    with source.blamed():
        try:
            text = data.decode(json.detect_encoding(data))
            del data
            return json.loads(text, object_hook=shrunk)
        except (ValueError, RecursionError):
            return None


def from_features(source: Source, document: Json) -> tuple[RouteGraph, int]:
    """The graph, and how many of its edges are drawn with bends."""
    rest = dict(document)
    if not isinstance(features := rest.pop("features"), list):
        raise source.refuse("its features must be a list")
    with source.blamed():
        read = [each if isinstance(each, _Part) else _part(each) or each for each in features]
        parts = [each for each in read if isinstance(each, _Part)]
        if others := [each for each in read if not isinstance(each, _Part)]:
            rest["features"] = others
        if len(frames := sorted({part.frame for part in parts} - {""})) > 1:
            cause = f"its nodes are in the frames {reprlib.repr(frames)}"
            raise _refusal(f"{cause}; give them all in the map's")
        nodes = [part.record for part in parts if isinstance(part.record, GraphNode)]
        edges = [part.record for part in parts if isinstance(part.record, GraphEdge)]
        graph = RouteGraph(nodes, edges, frame_id="".join(frames), properties=rest)
    return graph, sum(part.is_bent for part in parts)


def as_features(graph: RouteGraph, others: Iterable[Json]) -> Iterator[Json]:
    for node in graph.nodes:
        own: Json = {"id": node.id} | ({"frame": graph.frame_id} if graph.frame_id else {})
        metadata: Json = {"name": node.name, "is_charger": node.charger}
        if "name" in (node.properties or ()):
            own["name"] = metadata.pop("name")
        yield _feature("Point", [node.x, node.y], own, metadata, node)
    taken = [*graph.index_of, *(edge.id or 0 for edge in graph.edges)]
    unused = count(max(taken) + 1)
    for edge in graph.edges:
        own = {"id": next(unused) if edge.id is None else edge.id}
        own |= {"startid": edge.start, "endid": edge.end}
        if edge.cost is not None:
            own |= {"cost": edge.cost, "overridable": False}
        # Nav2's scorers throw on a limit that is written as a whole number.
        metadata = {key: float(getattr(edge, name)) for name, key in _SPEEDS.items()}
        ends = (graph.nodes[graph.index_of[each]] for each in (edge.start, edge.end))
        yield _feature("LineString", [[at.x, at.y] for at in ends], own, metadata, edge)
    yield from others


def geometry_of(feature: Any) -> tuple[Json | None, bool]:
    """The point of a node or the line of an edge, or None; and whether it is a closed edge."""
    geometry = feature.get("geometry") if isinstance(feature, dict) else None
    if not isinstance(geometry, dict):
        return None, False
    if geometry.get("type") in ("Point", *_LINES):
        return geometry, False
    match feature.get("properties"), geometry.get("geometries"):
        case {"startid": _, "endid": _}, [{"type": kind} as line] if kind in _LINES:
            return line, True
    return None, False


def _feature(kind: str, place: Any, own: Json, metadata: Json, part: GraphNode | GraphEdge) -> Json:
    properties = own | dict(part.properties or {}) | own
    kept = properties.pop("metadata", None) or {}
    if not isinstance(kept, Mapping):
        raise _refusal(f"the metadata of {_label(own)} must be a mapping")
    if metadata := _loadable(kept, own) | {key: value for key, value in metadata.items() if value}:
        properties["metadata"] = metadata
    geometry: Json = {"type": kind, "coordinates": place}
    if isinstance(part, GraphEdge) and part.closed:
        geometry = {"type": "GeometryCollection", "geometries": [geometry]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _loadable(metadata: Mapping[str, Any], own: Json) -> Json:
    """Nav2 throws on a null, and on a list of anything but plain values."""
    kept = {}
    for key, value in metadata.items():
        if isinstance(value, list | tuple) and not all(
            isinstance(v, str | float | int) for v in value
        ):
            cause = f"the metadata {reprlib.repr(key)} of {_label(own)} is a list that Nav2 refuses"
            raise _refusal(f"{cause}; keep to numbers, text and flags in it")
        if value is not None:
            kept[key] = _loadable(value, own) if isinstance(value, Mapping) else value
    return kept


def _part(feature: Any) -> _Part | None:
    """None for any other geometry, which Nav2 passes over too."""
    geometry, closed = geometry_of(feature)
    if geometry is None:
        return None
    properties, place = feature.get("properties"), geometry.get("coordinates")
    given = properties.items() if isinstance(properties, dict) else ()
    rest = {key: value for key, value in given if value is not None}  # QGIS writes nulls
    is_node = geometry["type"] == "Point"
    for key in ("id",) if is_node else ("startid", "endid"):
        if key not in rest:
            what = f"the {geometry['type']} at {reprlib.repr(place)}"
            raise _refusal(f"{what} has no {key} among its properties")
    if not isinstance(metadata := rest.pop("metadata", {}), dict):
        raise _refusal(f"the metadata of {_label(rest)} must be a mapping")
    return _node(rest, metadata, place) if is_node else _edge(rest, metadata, place, closed)


def _node(rest: Json, metadata: Json, place: Any) -> _Part:
    if not isinstance(place, list) or len(place) < 2:
        raise _refusal(f"{_label(rest)} has the coordinates {reprlib.repr(place)}; give [x, y]")
    number, frame = rest.pop("id"), str(rest.pop("frame", "")).lstrip("/")
    name = rest["name"] if "name" in rest else metadata.pop("name", None)
    charger = metadata.pop("is_charger", None) or False
    more: Json = {"name": "" if name is None else str(name), "charger": charger}
    return _Part(GraphNode(number, *place[:2], **more, properties=_left(rest, metadata)), frame)


def _edge(rest: Json, metadata: Json, line: Any, closed: bool) -> _Part:
    values: Json = {name: metadata.pop(key, None) or 0.0 for name, key in _SPEEDS.items()}
    if not isinstance(overridable := rest.get("overridable", True), bool):
        raise _refusal(f"overridable of {_label(rest)} must be true or false")
    if not overridable:
        values["cost"] = rest.pop("cost", 0.0)
        del rest["overridable"]
    values |= {"start": rest.pop("startid"), "end": rest.pop("endid"), "id": rest.pop("id", None)}
    edge = GraphEdge(**values, closed=closed, properties=_left(rest, metadata))
    return _Part(edge, is_bent=_is_bent(line))


def _left(rest: Json, metadata: Json) -> Json | None:
    return rest | {"metadata": metadata} if metadata else dict(rest) or None


def _is_bent(line: Any) -> bool:
    """Nav2 reads only the ids, so a line that makes no sense is no error."""
    try:
        points = [at for part in line for at in part] if isinstance(line[0][0], list) else line
        if len(points) < 3:
            return False
        first, *between, last = (complex(*at[:2]) for at in points)
        heading = (last - first) / abs(last - first)
        return any(math.fabs(((at - first) / heading).imag) > _BEND for at in between)
    except (TypeError, LookupError, ValueError, ArithmeticError):
        return False


def _label(properties: Json) -> str:
    if "startid" in properties:
        return f"edge {reprlib.repr(properties['startid'])} -> {reprlib.repr(properties['endid'])}"
    return f"node {reprlib.repr(properties['id'])}"


def _refusal(message: str) -> PlanningError:
    return PlanningError(ErrorCode.INVALID_FILE, message)
