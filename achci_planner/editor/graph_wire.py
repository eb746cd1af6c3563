"""A RouteGraph as the page holds it, and back.

Defaults are left out, as a graph can be large. Properties travel as text: a browser would turn
1.0 into 1, and Nav2 tells the two apart.
"""

import json
from collections.abc import Callable
from dataclasses import fields
from functools import cache, cached_property
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..graph.record import GraphEdge, GraphNode, RouteGraph
from ..limits import Limits
from .wire import Json

_KINDS = {"nodes": GraphNode, "edges": GraphEdge}


def graph_to_page(graph: RouteGraph) -> Json:
    shown: Json = {"frame_id": graph.frame_id, "properties": json.dumps(graph.properties)}
    for part, kind in _KINDS.items():
        defaults = [(each.name, each.default) for each in fields(kind)]
        shown[part] = [
            {
                name: json.dumps(value) if name == "properties" else value
                for name, default in defaults
                if (value := getattr(record, name)) != default
            }
            for record in getattr(graph, part)
        ]
    return shown


class _Entry:
    """A node or an edge as it was sent. It is checked once, by whichever thread needs it first."""

    def __init__(self, kind: type, sent: Json) -> None:
        self._kind, self._sent = kind, sent

    @cached_property
    def record(self) -> Any:
        if "properties" not in self._sent:
            return self._kind(**self._sent)
        return self._kind(**self._sent | {"properties": json.loads(self._sent["properties"])})


class PageGraph:
    """The graph that one page shows. The page sends only what has changed.

    Attributes:
        latest: Gives the graph as it was when this attribute was read, in any thread.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits, self._is_whole = limits, True
        self._parts: dict[str, list[_Entry]] = {part: [] for part in _KINDS}
        self._next: dict[str, list[_Entry]] = {part: [] for part in _KINDS}
        self.latest: Callable[[], RouteGraph] = RouteGraph

    def take(self, change: Json) -> None:
        """Its `nodes` and `edges` list new entries, and runs [first, end] of the last graph's.

        A large change comes in several, of which the last has the graph's other fields as `rest`.
        Once one is refused, so is `latest`, for as long as the page stays open.
        """
        if not self._is_whole:
            return
        try:
            self._add(change)
        except PlanningError as error:
            self._is_whole, self.latest = False, _refusing(error)
            return
        if (rest := change.get("rest")) is not None:
            parts = self._parts = self._next
            self._next = {part: [] for part in _KINDS}
            self.latest = cache(lambda: _graph_of(parts, rest))

    def _add(self, change: Json) -> None:
        try:
            for part, kind in _KINDS.items():
                for piece in change.get(part, ()):
                    if isinstance(piece, dict):
                        self._next[part].append(_Entry(kind, piece))
                    else:
                        first, end = piece
                        self._next[part] += self._parts[part][first:end]
                    self._limits.check_graph(len(self._next[part]))
        except (TypeError, ValueError) as error:
            raise _no_graph(error) from None


def _graph_of(parts: dict[str, list[_Entry]], rest: Json) -> RouteGraph:
    try:
        nodes, edges = ([each.record for each in parts[part]] for part in _KINDS)
        properties = json.loads(rest["properties"])
        return RouteGraph(nodes, edges, frame_id=rest["frame_id"], properties=properties)
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise _no_graph(error) from None


def _refusing(error: PlanningError) -> Callable[[], RouteGraph]:
    def refuse() -> RouteGraph:
        raise error

    return refuse


def _no_graph(error: Exception) -> PlanningError:
    return PlanningError(ErrorCode.INVALID_INPUT, f"this is no graph ({error!r})")
