"""The keys of a document that are about the whole tour."""

import difflib
import re
import reprlib
from itertools import pairwise

from ...errors import ErrorCode
from ...mission import ROBOT, Shipment
from ...support import checks
from ...support.options import ENDS
from ..areas import are_areas, read_areas
from ..contents import Contents, NameIndex, with_groups
from ..documents import Node
from ..zones import read_zones
from .columns import Columns
from .details import SETTINGS, checked_setting
from .shapes import Shapes

LISTED = ("precedences", "groups", "chargers", "shipments")
_FLAGS = ("skip_unreachable", "keep_order")
_RULES = (*SETTINGS, *LISTED, "frame_id", *_FLAGS)
_ZONE_RULE = re.compile(r"(?i)keep.?out|one.?way|cost.?factor")


def is_rule(key: str, node: Node) -> bool:
    """A place may be called `charge`."""
    key = key.strip().lower()
    return (
        key in LISTED
        or are_areas(key, node)
        or (key in (*SETTINGS, *_FLAGS) and not isinstance(node.value, list | dict))
    )


def is_rule_of_mission(key: str, node: Node) -> bool:
    """Other programs use these keys too, so they count only with a value in our form."""
    key, text = key.strip().lower(), node.value.lower()[:40] if isinstance(node.value, str) else ""
    if key == "zones" and isinstance(node.value, list):
        keys = (key for zone in node.value if isinstance(zone.value, dict) for key in zone.value)
        return not node.value or any(map(_ZONE_RULE.match, keys))
    if key == "end":
        return bool(difflib.get_close_matches(text, ENDS, cutoff=0.82))
    return key == "start" and (text == ROBOT or Shapes(Columns()).is_named_pose(key, node))


def check_spelling(key: str, node: Node) -> None:
    """Other keys are ignored, but a rule must not be lost to a slip."""
    written = key.strip().lower()[:40]
    if written in SETTINGS:
        node.text(written) if written == "objective" else node.number(written)
    if close := difflib.get_close_matches(written, _RULES, 1, cutoff=0.82):
        raise node.refuse(f"has the unknown key {reprlib.repr(key)}; is {close[0]} meant?")


def add_rules(contents: Contents, nodes: dict[str, Node]) -> None:
    """All but the poses."""
    rules, index = contents.rules, NameIndex([each.name for each in contents.waypoints])
    for name, node in nodes.items():
        if name in SETTINGS:
            value = node.text(name) if name == "objective" else node.number(name)
            with node.source.blamed(node.line):
                rules[name] = checked_setting(name, value)
        elif name == "end":
            rules[name] = node.value.lower()
            if rules[name] not in ENDS:
                raise node.refuse(f"end is {node.value!r}; it must be one of {', '.join(ENDS)}")
        elif name in _FLAGS:
            rules[name] = node.flag(name)
        elif name == "zones":
            rules[name] = read_zones(node)
        elif name == "areas":
            rules[name] = read_areas(node)
        elif name == "precedences":
            for rule in node.items(name):
                rules[name] += pairwise(_chain(rule, index))
        elif name == "shipments":
            rules[name] = [_shipment(each, index) for each in node.items(name)]
        elif name == "groups":
            _add_groups(contents, node)


def _chain(rule: Node, index: NameIndex) -> list[int]:
    if isinstance(rule.value, dict):
        keys = rule.fields("a precedence", ["before", "after"], [])
        chain = [keys["before"], keys["after"]]
    elif len(chain := rule.items("a precedence")) < 2:
        raise rule.refuse("a precedence needs two waypoints or more")
    return [_waypoint(each, index, "precedence") for each in chain]


def _shipment(node: Node, index: NameIndex) -> Shipment:
    if isinstance(node.value, dict):
        keys = node.fields("a shipment", ["drop_off"], ["pickup", "load", "on_board"])
    elif len(values := node.items("a shipment")) in (2, 3):
        keys = dict(zip(("pickup", "drop_off", "load"), values, strict=False))
    else:
        raise node.refuse("a shipment is [pickup, drop_off] or [pickup, drop_off, load]")
    if ("pickup" in keys) == ("on_board" in keys and keys["on_board"].flag("on_board")):
        raise node.refuse("a shipment needs either a pickup, or on_board: true")
    pickup = _waypoint(keys["pickup"], index, "shipment") if "pickup" in keys else None
    drop_off = _waypoint(keys["drop_off"], index, "shipment")
    load = keys["load"].number("load") if "load" in keys else 1.0
    with node.source.blamed(node.line):
        return Shipment(
            pickup, drop_off, checks.number("load", load, 0, code=ErrorCode.INVALID_FILE)
        )


def _waypoint(node: Node, index: NameIndex, rule: str) -> int:
    what = f"a waypoint in a {rule}"
    is_index = isinstance(node.value, dict)  # where a name could be taken for it
    text = (node.fields(what, ["index"], [])["index"] if is_index else node).text(what)
    with node.source.blamed(node.line):
        return index.find(text, rule, by_name=not is_index)


def _add_groups(contents: Contents, listed: Node) -> None:
    is_named, groups = isinstance(listed.value, dict), []
    for label, node in listed.value.items() if is_named else enumerate(listed.items("groups"), 1):
        if not node.items("a group"):
            raise node.refuse("a group needs a waypoint or more")
        groups.append((label, [each.text("a waypoint in a group") for each in node.value]))
    with listed.source.blamed(listed.line):
        contents.waypoints = with_groups(contents.waypoints, groups)
