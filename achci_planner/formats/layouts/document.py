"""Waypoints as YAML or JSON."""

from dataclasses import dataclass, field, replace

from ...errors import ErrorCode
from ...limits import Limits
from ..documents import FORMAT_VERSION, Node, read_documents
from ..source import Source
from ..waypoint_list import WaypointList
from .columns import Columns
from .details import assemble, common_frame
from .entries import Cell, Reading, listing
from .finding import Found, find_list
from .graphs import graph_nodes
from .items import add_items
from .reshaping import Items, cut_run, run_width
from .roles import SKIPPED
from .rules import check_spelling, is_rule, with_rules
from .shapes import Shapes, texts_of

_NODES_PER_WAYPOINT = 48  # a PoseStamped has 33; the rest is room for rules
_KEYS_PER_WAYPOINT = 4  # that differ, as gate_x, gate_y and gate_yaw do
_NODES_PER_MESSAGE = 80  # a PoseWithCovarianceStamped has 73


@dataclass
class _Surroundings:
    """What the mappings on the way to a list hold besides."""

    rules: dict[str, Node] = field(default_factory=dict)
    frames: list[Cell] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # keys that need no warning
    unused: list[str] = field(default_factory=list)


def read_waypoint_document(source: Source, limits: Limits, columns: Columns) -> WaypointList:
    most = limits.max_waypoints
    documents = read_documents(
        source, _NODES_PER_WAYPOINT * most + 1000, _NODES_PER_MESSAGE * most + 1000
    )
    _check_keys(documents, _KEYS_PER_WAYPOINT * most + 1000)
    shapes = Shapes(columns)
    top = _top(documents, shapes)
    keys = top.value.keys() if isinstance(top.value, dict) else set()
    if {"image", "resolution"} <= keys and "waypoints" not in keys:
        raise source.refuse("is a map, where waypoints belong; are the two files swapped?")
    reading = _reading(source, columns)
    if (items := graph_nodes(top, columns.chosen)) is not None:
        around = _Surroundings()
    else:
        found = find_list(top, shapes, columns.chosen)
        items, around = _items(found, reading, limits), _surroundings(found, columns)
    waypoints = _read(reading, items, "waypoint", around.frames, limits)
    reading.check_renamed(around.skipped)
    if node := around.rules.get("chargers"):
        waypoints = _with_chargers(waypoints, node, reading, limits)
    waypoints = with_rules(waypoints, around.rules)
    unused = {"keys": around.unused, "waypoints' keys": list(reading.unused)}
    if parts := [f"the {what} {listing(keys)}" for what, keys in unused.items() if keys]:
        source.warn(f"{' and '.join(parts)} are not used")
    return waypoints


def _reading(source: Source, columns: Columns) -> Reading:
    return Reading(
        source, columns, lambda text, name, line: Node(source, line, text or None).number(name)
    )


def _check_keys(documents: list[Node], most: int) -> None:
    """It takes far longer to understand a key than to parse it."""
    keys: set[str] = set()
    waiting = list(documents)
    while waiting:
        node = waiting.pop()
        if isinstance(node.value, list):
            waiting += node.value
        elif isinstance(node.value, dict):
            waiting += node.value.values()
            keys.update(node.value)
            if len(keys) > most:
                cause = f"holds over {most:,} different keys, which is past the limits"
                raise node.source.refuse(cause, node.line, ErrorCode.LIMIT_EXCEEDED)


def _top(documents: list[Node], shapes: Shapes) -> Node:
    """`ros2 topic echo` prints a document for each message."""
    first, last = documents[0], documents[-1]
    if len(documents) == 1:
        return first
    if all(isinstance(each.value, dict) for each in documents):
        if shapes.is_pose(first):
            return Node(first.source, first.line, documents)
        if all("poses" in each.value for each in documents):
            first.source.warn(f"holds {len(documents)} messages; the last is used", last.line)
            return last
    raise first.source.refuse("holds several documents that are not poses; keep one")


def _items(found: Found, reading: Reading, limits: Limits) -> Items:
    node = found.node
    if found.items or not (texts := texts_of(node)):
        return found.items
    width, sure = run_width(node, reading.columns)
    with node.source.blamed(node.line):
        limits.check_waypoints(len(texts) // width)
    if not sure:
        reading.doubt(f"its {len(texts)} numbers were read as {width} a pose")
    rows = [[Node(node.source, node.line, text) for text in row] for row in cut_run(texts, width)]
    return [("", Node(node.source, node.line, row)) for row in rows]


def _surroundings(found: Found, columns: Columns) -> _Surroundings:
    around = _Surroundings()
    for used, mapping in [*(([key], node) for key, node in found.path), (found.keys, found.node)]:
        for key, node in mapping.value.items() if isinstance(mapping.value, dict) else ():
            if key not in used and node.value is not None:
                _sort_key(around, key, node, columns)
    return around


def _sort_key(around: _Surroundings, key: str, node: Node, columns: Columns) -> None:
    role, lower = columns.role_of(key), key.strip().lower()
    if role and role.name == SKIPPED:
        around.skipped.append(key)
    elif is_rule(key, node):
        if around.rules.setdefault(lower, node) is not node:
            raise node.refuse(f"has {lower} twice")
    elif role and role.name == "frame":
        around.skipped.append(key)
        around.frames += [Cell(key, node.value, node.line)] if node.text(key) else []
    elif lower == "version" and isinstance(node.value, str):
        number = node.value.removesuffix(".0")
        if number.isdecimal() and number not in ("0", str(FORMAT_VERSION)):
            raise node.refuse(f"this release reads version {FORMAT_VERSION} only")
    elif lower in ("header", "metadata", "meta") and isinstance(node.value, dict):
        for inner, each in node.value.items():
            if each.value is not None:
                _sort_key(around, f"{key}.{inner}", each, columns)
    else:
        if len(around.unused) < 1000:
            check_spelling(key, node)
        around.unused.append(key)


def _read(
    reading: Reading, items: Items, noun: str, frames: list[Cell], limits: Limits
) -> WaypointList:
    with reading.source.blamed():
        limits.check_waypoints(len(items))
    add_items(reading, items, noun)
    return assemble(reading, frames)


def _with_chargers(
    waypoints: WaypointList, node: Node, first: Reading, limits: Limits
) -> WaypointList:
    """`columns` is about the waypoints, and holds for chargers whose lists are as long."""
    if node.value in ([], {}):
        return waypoints
    source, shapes = node.source, Shapes(Columns(renamed=first.columns.renamed))
    if shapes.is_named_pose("chargers", node):
        node = Node(source, node.line, [node])
    elif isinstance(node.value, str):
        node.items("chargers")
    found = find_list(node, shapes)
    widths = {len(texts_of(each) or []) for _, each in found.items}
    fits = widths == {len(first.columns.names)} or not found.items
    reading = _reading(source, replace(first.columns, chosen="") if fits else shapes.columns)
    around = _surroundings(found, shapes.columns)
    chargers = _read(reading, _items(found, reading, limits), "charger", around.frames, limits)
    first.unused |= {f"chargers.{key}": None for key in (*reading.unused, *around.unused)}
    frames = [Cell("frame_id", waypoints.frame_id or "map", found.node.line)]
    if chargers.frame_id:
        common_frame(source, [*frames, Cell("the chargers' frame", chargers.frame_id, node.line)])
    poses = waypoints.chargers + chargers.poses + chargers.chargers
    return replace(waypoints, chargers=list(dict.fromkeys(poses)))
