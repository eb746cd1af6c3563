"""A route graph: the nodes of a site, and the directed edges between them."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..errors import ErrorCode, PlanningError
from ..mission import Mission, Waypoint, indices_by_name
from ..support import checks

if TYPE_CHECKING:
    import networkx as nx

    from .layout import Layout

Properties = Mapping[str, Any] | None

_LAST_ID = 2**32 - 1  # as in Nav2
_FARTHEST = 1e9


@dataclass(frozen=True, slots=True)
class GraphNode:
    """A node of a route graph. A bad value raises PlanningError.

    Attributes:
        id: A whole number that no other node has.
        x: Metres.
        y: Metres.
        name: By which a mission may ask for it.
        charger: Whether the robot can charge there.
        properties: What else its GeoJSON feature has, such as metadata and operations.
    """

    id: int
    x: float
    y: float
    _: KW_ONLY
    name: str = ""
    charger: bool = False
    properties: Properties = None

    def __post_init__(self) -> None:
        _set(self, "id", _checked_id("a node's id", self.id))
        for axis in "xy":
            value = getattr(self, axis)
            if not (type(value) is float and abs(value) <= _FARTHEST):
                what = f"{axis} of node {self.id}"
                _set(self, axis, checks.number(what, value, -_FARTHEST, _FARTHEST))
        checks.text("a node's name", self.name)
        _set(self, "charger", checks.flag("a node's charger", self.charger))
        _check_properties(self.properties)


@dataclass(frozen=True, slots=True)
class GraphEdge:
    """A straight lane in one direction. A two-way lane is two edges.

    Attributes:
        start: A node's id.
        end: A node's id.
        id: Its own. With None, `save_graph` gives it one.
        speed_limit: Metres per second; 0 is none.
        speed_percent: A limit in per cent of the robot's speed, or up to 1 as a share; 0 is none.
        cost: What it costs, whatever its length and limits.
        closed: Whether it is out of use. `save_graph` writes it so that Nav2 passes it over.
        properties: What else its GeoJSON feature has, such as metadata and operations.
    """

    start: int
    end: int
    _: KW_ONLY
    id: int | None = None
    speed_limit: float = 0.0
    speed_percent: float = 0.0
    cost: float | None = None
    closed: bool = False
    properties: Properties = None

    def __post_init__(self) -> None:
        for name in ("start", "end") if self.id is None else ("start", "end", "id"):
            value = getattr(self, name)
            if not (type(value) is int and 0 <= value <= _LAST_ID):
                _set(self, name, _checked_id(f"an edge's {name}", value))
        for name in ("speed_limit", "speed_percent"):
            if (value := getattr(self, name)) != 0:
                _set(self, name, checks.number(f"{name} of {self.label}", value, 1e-3, 1e6))
        if self.cost is not None:
            what = f"the fixed cost of {self.label}"
            _set(self, "cost", checks.number(what, self.cost, 0, 1e12, above=True))
        if self.closed is not False:
            _set(self, "closed", checks.flag(f"closed of {self.label}", self.closed))
        _check_properties(self.properties)

    @property
    def label(self) -> str:
        """How messages speak of it. Ids of edges repeat in Nav2's own graphs."""
        return f"edge {self.start} -> {self.end}"

    def slowdown(self, speed: float) -> float:
        """How many times as long its limits make it for a robot of this speed."""
        share = self.speed_percent / (100 if self.speed_percent > 1 else 1)
        return max(1.0, 1 / (share or 1), speed / (self.speed_limit or speed))


@dataclass(frozen=True, init=False)
class RouteGraph:
    """The lanes that a robot keeps to. Change one with `dataclasses.replace`.

    Attributes:
        nodes: Each a GraphNode.
        edges: Each a GraphEdge.
        frame_id: The frame of the nodes. Empty is the map's.
        properties: What else its GeoJSON file has.
    """

    nodes: tuple[GraphNode, ...]
    edges: tuple[GraphEdge, ...]
    frame_id: str
    properties: Properties = field(compare=False)

    def __init__(
        self,
        nodes: Iterable[GraphNode] = (),
        edges: Iterable[GraphEdge] = (),
        *,
        frame_id: str = "",
        properties: Properties = None,
    ) -> None:
        _set(self, "nodes", _all_of(GraphNode, nodes, "nodes"))
        _set(self, "edges", _all_of(GraphEdge, edges, "edges"))
        _set(self, "frame_id", checks.text("frame_id", frame_id).lstrip("/"))
        _check_properties(properties)
        _set(self, "properties", properties)
        known = self.index_of
        if len(known) < len(self.nodes):
            twice = next(each.id for at, each in enumerate(self.nodes) if known[each.id] != at)
            raise _refusal(f"two nodes have the id {twice}; give each its own")
        for edge in self.edges:
            if edge.start not in known or edge.end not in known:
                missing = edge.end if edge.start in known else edge.start
                raise _refusal(f"{edge.label} needs node {missing}, which the graph lacks")

    @cached_property
    def index_of(self) -> dict[int, int]:
        """Where each id is in `nodes`."""
        return {node.id: index for index, node in enumerate(self.nodes)}

    @cached_property
    def layout(self) -> Layout:
        """The same as arrays, kept for all the planners that use it."""
        from .layout import Layout  # SciPy is slow to load

        return Layout(self.nodes, self.edges, self.index_of)

    @property
    def places(self) -> tuple[Waypoint, ...]:
        """The nodes that have names and are no chargers, or all if none has a name."""
        named = [node for node in self.nodes if node.name and not node.charger]
        return tuple(self.waypoint(node.id) for node in named or self.nodes)

    @property
    def chargers(self) -> tuple[Waypoint, ...]:
        """The nodes that are chargers, for a Mission."""
        return tuple(self.waypoint(node.id) for node in self.nodes if node.charger)

    def node(self, name: str | int) -> GraphNode:
        """The node with this name or, failing that, this id."""
        meant = self._named.get(name, []) if isinstance(name, str) else []
        if len(meant) > 1:
            ids = reprlib.repr([self.nodes[index].id for index in meant])
            raise _refusal(f"{reprlib.repr(name)} names the nodes {ids}; give one's id")
        digits = str(name)
        if not meant and digits.isdecimal() and len(digits) <= 10 and int(digits) in self.index_of:
            meant = [self.index_of[int(digits)]]
        if not meant:
            names = f"; its names are {reprlib.repr(list(self._named))}" if self._named else ""
            raise _refusal(f"the graph has no node with the name or id {reprlib.repr(name)}{names}")
        return self.nodes[meant[0]]

    def waypoint(self, node: str | int, yaw: float | None = None, **details: Any) -> Waypoint:
        """At the node with this name or id. `details` are those of Waypoint, such as `wait`."""
        found = self.node(node)
        details.setdefault("name", found.name or str(found.id))
        return Waypoint(found.x, found.y, yaw, **details)

    def add_chargers(self, mission: Mission) -> Mission:
        """To a mission that has a range, and no chargers of its own."""
        if mission.max_trip_cost is None or mission.chargers:
            return mission
        return replace(mission, chargers=self.chargers)

    def check_fits(self, mission: Mission) -> None:
        """Refuse a mission in another frame. One that names none is taken to be in "map"."""
        if self.frame_id not in ("", frame := mission.frame_id.lstrip("/") or "map"):
            frames = f"{reprlib.repr(self.frame_id)}, but the plan is in {reprlib.repr(frame)}"
            raise _refusal(f"the graph is in the frame {frames}; give both in the map's frame")

    def to_networkx(self) -> nx.DiGraph:
        """Keyed by id, with the fields as attributes. `weight` is an edge's `cost` or `length`.

        Of several edges from one node to another, the one with the least weight is kept. That of a
        closed edge is inf.
        """
        import networkx as nx  # slow to load

        graph = nx.DiGraph(frame_id=self.frame_id, properties=self.properties)
        for node in self.nodes:
            graph.add_node(node.id, pos=(node.x, node.y), **_fields(node, _OF_NODE))
        for edge, length in zip(self.edges, self.layout.lengths.tolist(), strict=True):
            ends, weight = (edge.start, edge.end), math.inf if edge.closed else edge.cost or length
            if not graph.has_edge(*ends) or weight < graph.edges[ends]["weight"]:
                graph.add_edge(*ends, length=length, weight=weight, **_fields(edge, _OF_EDGE))
        return graph

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> RouteGraph:
        """The reverse. A node needs `x` and `y`, or `pos`, and `weight` is not read.

        An undirected edge is a two-way lane. Unless all keys are ids, they become the names.
        """
        has_ids = all(_is_id(key) for key in graph)
        ids, nodes = {key: key if has_ids else index for index, key in enumerate(graph)}, []
        for key, data in graph.nodes(data=True):
            values = {} if has_ids else {"name": str(key)}
            if checks.is_list(data.get("pos")):
                values |= dict(zip("xy", data["pos"], strict=False))
            values |= {name: data[name] for name in _OF_NODE if name in data}
            if not {"x", "y"} <= values.keys():
                raise _refusal(f"node {reprlib.repr(key)} has no place; give it x and y, or pos")
            nodes.append(GraphNode(ids[key], **values))  # type: ignore[arg-type]
        edges = (
            GraphEdge(ids[start], ids[end], **{k: data[k] for k in _OF_EDGE if k in data})
            for start, end, data in graph.to_directed(as_view=True).edges(data=True)
        )
        rest = {name: graph.graph[name] for name in {"frame_id", "properties"} & graph.graph.keys()}
        return cls(nodes, edges, **rest)

    def __repr__(self) -> str:
        return f"RouteGraph({len(self.nodes)} nodes, {len(self.edges)} edges)"

    @cached_property
    def _named(self) -> dict[str, list[int]]:
        return indices_by_name(node.name for node in self.nodes)


def checked_graph(graph: object) -> RouteGraph:
    if not isinstance(graph, RouteGraph):
        sources = "as load_graph() and RouteGraph.from_networkx() return"
        raise _refusal(f"graph is a {type(graph).__name__}; give a RouteGraph, {sources}")
    return graph


_OF_NODE = ("x", "y", "name", "charger", "properties")
_OF_EDGE = ("id", "speed_limit", "speed_percent", "cost", "closed", "properties")
_set = object.__setattr__


def _fields(record: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _is_id(value: Any) -> bool:
    return hasattr(value, "__index__") and 0 <= value <= _LAST_ID


def _checked_id(what: str, value: object) -> int:
    is_whole = isinstance(value, float) and value.is_integer()  # as a spreadsheet writes it
    return checks.integer(what, int(value) if is_whole else value, 0, _LAST_ID)  # type: ignore[call-overload]


def _check_properties(properties: object) -> None:
    if properties is not None and not isinstance(properties, Mapping):
        raise _refusal(f"properties are {reprlib.repr(properties)}; give a mapping")


def _all_of(kind: type, given: Any, what: str) -> tuple[Any, ...]:
    items = tuple(given) if isinstance(given, Iterable) else (given,)
    for index, each in enumerate(items):
        if not isinstance(each, kind):
            raise _refusal(f"{what}[{index}] is {reprlib.repr(each)}; give a {kind.__name__}")
    return items


def _refusal(message: str) -> PlanningError:
    return PlanningError(ErrorCode.INVALID_INPUT, message)
