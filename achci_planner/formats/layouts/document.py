"""Waypoints as YAML or JSON."""

from dataclasses import dataclass, field, replace

from ...errors import ErrorCode
from ...graph.record import RouteGraph
from ...limits import Limits
from ...mission import ROBOT, Waypoint
from ..areas import are_areas
from ..contents import Contents
from ..documents import FORMAT_VERSION, Node, read_documents
from ..source import Source
from ..xml_documents import read_xml
from .columns import Columns
from .details import OF_STOPS, assemble, common_frame
from .entries import Cell, Reading, listing
from .finding import Found, find_lists
from .graphs import graph_nodes
from .items import add_items
from .nodes import with_nodes_placed
from .reshaping import Items, cut_run, run_width
from .roles import SKIPPED
from .rules import add_rules, check_spelling, is_rule, is_rule_of_mission
from .shapes import Shapes, texts_of

_NODES_PER_WAYPOINT = 48  # a PoseStamped has 33; the rest is room for rules
_KEYS_PER_WAYPOINT = 4  # that differ, as gate_x, gate_y and gate_yaw do
_NODES_PER_MESSAGE = 80  # a PoseWithCovarianceStamped has 73


@dataclass
class _Surroundings:
    """What the mappings on the way to a list hold besides."""

    is_mission: bool = False  # the list is called waypoints
    rules: dict[str, Node] = field(default_factory=dict)
    frames: list[Cell] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # keys that need no warning
    unused: list[str] = field(default_factory=list)


def read_waypoint_document(
    source: Source, limits: Limits, columns: Columns, graph: RouteGraph | None
) -> Contents:
    most = limits.max_waypoints
    if source.suffix == ".xml":
        documents = [read_xml(source, _NODES_PER_WAYPOINT * most + 1000)]
    else:
        documents = read_documents(
            source, _NODES_PER_WAYPOINT * most + 1000, _NODES_PER_MESSAGE * most + 1000
        )
    _check_keys(documents, _KEYS_PER_WAYPOINT * most + 1000)
    shapes = Shapes(columns)
    top = with_nodes_placed(_top(documents, shapes), graph, shapes)
    keys = top.value.keys() if isinstance(top.value, dict) else set()
    if {"image", "resolution"} <= keys and "waypoints" not in keys:
        raise source.refuse("is a map, where waypoints belong; are the two files swapped?")
    if any(are_areas(key, top.value[key]) for key in keys):
        top = _with_waypoints(top)
    reading = _reading(source, columns)
    if (items := graph_nodes(top, columns.chosen)) is not None:
        around = _Surroundings()
        if graph is None:
            found_as = "is a graph: its nodes are the waypoints, and its edges are not used"
            source.warn(f"{found_as}; to keep to them, give it as the graph too")
    else:
        lists = find_lists(top, shapes, columns.chosen)
        items, around = [], _surroundings(lists, columns)
        for found in lists:
            prefix = f"{found.name}." if len(lists) > 1 and found.name else ""
            items += [(name and prefix + name, at) for name, at in _items(found, reading, limits)]
    _add(reading, items, "waypoint", limits)
    contents = assemble(reading, around.frames)
    reading.check_renamed(around.skipped)
    rules = contents.rules
    if node := around.rules.get("chargers"):
        rules["chargers"] += _places(node, "chargers", rules["frame_id"], reading, limits)
    if node := around.rules.get("start"):
        rules["start"] = ROBOT
        if not isinstance(node.value, str) or node.value.lower() != ROBOT:
            rules["start"] = _places(node, "start", rules["frame_id"], reading, limits)[0]
    add_rules(contents, around.rules)
    unused = {"keys": around.unused, "waypoints' keys": list(reading.unused)}
    if parts := [f"the {what} {listing(keys)}" for what, keys in unused.items() if keys]:
        source.warn(f"{' and '.join(parts)} are not used")
    return contents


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


def _with_waypoints(top: Node) -> Node:
    """A mission of areas need not say that it has none."""
    given = {key: node for key, node in top.value.items() if node.value is not None}
    for key, node in given.items():
        has_parts = isinstance(node.value, list | dict)
        if has_parts and not (is_rule(key, node) or is_rule_of_mission(key, node)):
            return top
    return replace(top, value=given | {"waypoints": Node(top.source, top.line, [])})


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


def _surroundings(lists: list[Found], columns: Columns) -> _Surroundings:
    around = _Surroundings(is_mission=[found.last_key for found in lists] == ["waypoints"])
    mappings: dict[int, tuple[Node, set[str]]] = {}  # each once, with the keys that lead to poses
    for found in lists:
        for keys, node in [*(([key], node) for key, node in found.path), (found.keys, found.node)]:
            mappings.setdefault(id(node), (node, set()))[1].update(keys)
    for mapping, used in mappings.values():
        for key, node in mapping.value.items() if isinstance(mapping.value, dict) else ():
            if key not in used and node.value is not None:
                _sort_key(around, key, node, columns)
    return around


def _sort_key(around: _Surroundings, key: str, node: Node, columns: Columns) -> None:
    role, lower = columns.role_of(key), key.strip().lower()
    if role and role.name == SKIPPED:
        around.skipped.append(key)
    elif is_rule(key, node) or (around.is_mission and is_rule_of_mission(key, node)):
        if around.rules.setdefault(lower, node) is not node:
            raise node.refuse(f"has {lower} twice")
    elif role and role.name == "frame":
        around.skipped.append(key)
        around.frames += [Cell(key, node.value, node.line)] if node.text(key).strip() else []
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


def _add(reading: Reading, items: Items, noun: str, limits: Limits) -> None:
    with reading.source.blamed():
        limits.check_waypoints(len(items))
    add_items(reading, items, noun)


def _places(node: Node, key: str, frame: str, first: Reading, limits: Limits) -> list[Waypoint]:
    """The chargers or the start. `columns` holds for them too if their lists are as long."""
    if node.value in ([], {}):
        return []
    source, shapes = node.source, Shapes(Columns(renamed=first.columns.renamed))
    if key == "start" or shapes.is_named_pose(key, node):
        node = Node(source, node.line, [node])
    elif isinstance(node.value, str):
        node.items(key)
    (found,) = find_lists(node, shapes)
    widths = {len(texts_of(each) or []) for _, each in found.items}
    fits = widths == {len(first.columns.names)} or not found.items
    reading = _reading(source, replace(first.columns, chosen="") if fits else shapes.columns)
    around = _surroundings([found], shapes.columns)
    _add(reading, _items(found, reading, limits), key.removesuffix("s"), limits)
    for role in OF_STOPS:
        reading.discard(role)
    places = assemble(reading, around.frames)
    first.unused |= {f"{key}.{each}": None for each in (*reading.unused, *around.unused)}
    if own := places.rules["frame_id"]:
        frames = [Cell("frame_id", frame or "map", found.node.line)]
        common_frame(source, [*frames, Cell(f"the frame of the {key}", own, node.line)])
    return [*places.waypoints, *places.rules["chargers"]]
