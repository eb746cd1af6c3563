"""The lanes' file. Only GeoJSON is ever written, and only over GeoJSON."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..formats.geojson import geometry_of
from ..formats.graphs import load_graph, save_graph
from ..formats.source import PathLike, Source
from ..graph.record import RouteGraph
from ..limits import Limits
from .edited_file import EditedFile
from .graph_wire import graph_to_page
from .wire import Json

_BESIDE = ".lanes.geojson"


class GraphFile(EditedFile[RouteGraph]):
    """With an empty `path` nothing is read, and lanes are saved `beside` the mission's file."""

    noun, most_bytes = "route graph", 2**27

    def __init__(self, path: PathLike, level: str, limits: Limits, beside: PathLike) -> None:
        self.level, self._is_given = level, bool(path)
        super().__init__(path or Path(beside).parent / _named(beside), limits, RouteGraph())

    def _opened(self) -> bytes:
        return super()._opened() if self._is_given else b""

    def _load(self) -> RouteGraph:
        return load_graph(self._source.path, self.level, limits=self.limits)

    def _write(self, value: RouteGraph, target: Source) -> None:
        save_graph(value, target.path)
        self.level, self._is_given = "", True

    def _to_page(self, value: RouteGraph) -> Json:
        return graph_to_page(value)

    def _target(self) -> tuple[Source, str]:
        target = self._source
        while target.suffix not in (".geojson", ".json") or not _is_geojson(self._content(target)):
            target = Source(target.path.with_name(_named(target.path)))
        use = f"To plan on these lanes, give {target.path.name} as the graph."
        if not self._is_given:
            return target, f"Lanes have a file of their own. {use}"
        if target is not self._source:
            return target, f"{self._source.path.name} is not GeoJSON, and stays as it is. {use}"
        return target, ""

    def _losses(self, content: bytes) -> list[str]:
        features = json.loads(content)["features"]
        return sorted({loss for feature in features for loss in _losses_of(feature)})


def _named(after: PathLike) -> str:
    return Path(after).stem + _BESIDE


def _is_geojson(content: bytes) -> bool:
    try:
        document = json.loads(content) if content else {"features": []}
    except (ValueError, RecursionError):
        return False
    return isinstance(document, dict) and "features" in document


def _losses_of(feature: Any) -> Iterator[str]:
    """Other features than nodes and edges are kept whole."""
    geometry, _ = geometry_of(feature)
    if geometry is None:
        return
    keys = (feature.keys() - {"type", "properties", "geometry"}) | (
        geometry.keys() - {"type", "coordinates"}
    )
    if keys:
        yield "the keys that its features have beside their properties, such as id or bbox"
    if _has_null(feature["properties"]):
        yield "its properties that are null"
    points = list(_points(geometry.get("coordinates")))
    if len(points) > 2:
        yield "the bends in its edges' lines, which neither Nav2 nor a tour follows"
    if any(any(each[2:]) for each in points):
        yield "the heights of its points"


def _has_null(value: Any) -> bool:
    return value is None or (isinstance(value, dict) and any(map(_has_null, value.values())))


def _points(nested: Any) -> Iterator[list[Any]]:
    if isinstance(nested, list) and nested and isinstance(nested[0], list):
        for each in nested:
            yield from _points(each)
    elif isinstance(nested, list):
        yield nested
