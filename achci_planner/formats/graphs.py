"""Route graph files: which reader a file gets, and what in it is not obeyed."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..graph.record import RouteGraph, checked_graph
from ..limits import DEFAULT_LIMITS, Limits, checked_limits
from ..support import checks
from .documents import read_document
from .geojson import as_features, from_features, read_json
from .output import replacing
from .rmf import read_rmf
from .source import PathLike, Source

_VALUES_PER_PART = 4  # of max_graph_size: a document's tree takes far more memory than the graph
_NOT_OBEYED = {  # by their keys in the metadata
    "door_name": "doors",
    "lift": "lifts",
    "demo_mock_lift_name": "lifts",
    "dock_name": "docking lanes",
    "orientation_constraint": "orientation constraints",
    "mutex": "mutex groups",
    "bidirectional": "bidirectional flags",
    "is_bidirectional": "bidirectional flags",
    "penalty": "penalties",
}


def load_graph(path: PathLike, level: str = "", *, limits: Limits = DEFAULT_LIMITS) -> RouteGraph:
    """Read a route graph. One warning in the log names what a tour does not obey, such as doors.

    Args:
        path: Nav2's GeoJSON, or an Open-RMF navigation graph.
        level: Which level of an Open-RMF graph, if it has several.
        limits: The largest problem to take on.

    Raises:
        PlanningError: The message names the file and the cause.
    """
    source, limits, level = Source(path), checked_limits(limits), checks.text("level", level)
    document, bent = read_json(source, limits), 0
    if not (isinstance(document, dict) and "features" in document):
        top = read_document(source, _VALUES_PER_PART * limits.max_graph_size + 1000)
        keys = top.value.keys() if isinstance(top.value, dict) else set()
        if "features" not in keys and "levels" not in keys:
            kinds = "Nav2's GeoJSON has features, and an Open-RMF navigation graph has levels"
            raise source.refuse(f"is no route graph: {kinds}")
        document = top.plain() if "features" in keys else None
    if document is None:
        graph = read_rmf(top, level)
    elif level:
        raise source.refuse("is GeoJSON, which has no levels; leave out the level")
    else:
        graph, bent = from_features(source, document)
    with source.blamed():
        limits.check_graph(len(graph.nodes) + len(graph.edges))
    if not graph.edges:
        raise source.refuse("has no edges; a route graph needs at least one")
    if ignored := _not_obeyed(graph) + Counter({"bends in an edge's line": bent}):
        listed = ", ".join(f"{what} ({count:,})" for what, count in ignored.items())
        source.warn(f"a tour does not obey its {listed}")
    return graph


def save_graph(graph: RouteGraph, path: PathLike) -> None:
    """Write GeoJSON that Nav2's route server loads, with all metadata and operations.

    Args:
        graph: It needs at least one edge that is not closed.
        path: A name that ends in .geojson or .json.

    Raises:
        PlanningError: Nav2 would refuse the graph, or the file cannot be written.
    """
    target, graph = Source(path), checked_graph(graph)
    if target.suffix not in (".geojson", ".json"):
        raise target.refuse("a graph is written as GeoJSON; end the name in .geojson")
    if all(edge.closed for edge in graph.edges):
        raise target.refuse("Nav2 loads no graph without edges in use; add one")
    top: dict[str, Any] = {"type": "FeatureCollection"} | dict(graph.properties or {})
    others = top.pop("features", [])
    with replacing(path) as file, target.blamed():
        file.write(_json(top)[:-1] + b', "features": [')
        for number, feature in enumerate(as_features(graph, others)):
            file.write((b",\n" if number else b"\n") + _json(feature))
        file.write(b"\n]}\n")


def _json(value: Any) -> bytes:
    try:
        return json.dumps(value, ensure_ascii=False, allow_nan=False).encode()
    except (TypeError, ValueError, RecursionError) as error:
        message = f"the graph's properties cannot be written as JSON ({error})"
        raise PlanningError(ErrorCode.INVALID_INPUT, message) from None


def _not_obeyed(graph: RouteGraph) -> Counter[str]:
    counts: Counter[str] = Counter()
    given = [node.properties for node in graph.nodes] + [edge.properties for edge in graph.edges]
    for properties in filter(None, given):
        counts["operations"] += bool(properties.get("operations"))
        if isinstance(metadata := properties.get("metadata"), Mapping):
            counts.update(what for key, what in _NOT_OBEYED.items() if metadata.get(key))
    return counts
