"""The keys of a document that are about the whole tour."""

import difflib
import reprlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..documents import Node
from ..waypoint_list import NameIndex, WaypointList
from .details import SETTINGS, checked_setting

LISTED = ("precedences", "groups", "chargers")
_RULES = (*SETTINGS, *LISTED, "frame_id")


def is_rule(key: str, node: Node) -> bool:
    """A place may be called `charge`."""
    key = key.strip().lower()
    return key in LISTED or (key in SETTINGS and not isinstance(node.value, list | dict))


def check_spelling(key: str, node: Node) -> None:
    """Other keys are ignored, but a rule must not be lost to a slip."""
    written = key.strip().lower()[:40]
    if written in SETTINGS:
        node.text(written) if written == "objective" else node.number(written)
    if close := difflib.get_close_matches(written, _RULES, 1, cutoff=0.82):
        raise node.refuse(f"has the unknown key {reprlib.repr(key)}; is {close[0]} meant?")


def with_rules(waypoints: WaypointList, rules: dict[str, Node]) -> WaypointList:
    index = NameIndex(waypoints.names)
    for name in SETTINGS:
        if node := rules.get(name):
            value = node.text(name) if name == "objective" else node.number(name)
            with node.source.blamed(node.line):
                waypoints = replace(waypoints, **{name: checked_setting(name, value)})
    if node := rules.get("precedences"):
        pairs = waypoints.precedences + _precedences(node, index)
        waypoints = replace(waypoints, precedences=pairs)
    if node := rules.get("groups"):
        waypoints = replace(waypoints, groups=_groups(node, index, waypoints.groups))
    return waypoints


def _precedences(listed: Node, index: NameIndex) -> list[tuple[int, int]]:
    rules = []
    for node in listed.items("precedences"):
        if isinstance(node.value, dict):
            keys = node.fields("a precedence", ["before", "after"], [])
            chain = [keys["before"], keys["after"]]
        elif len(chain := node.items("a precedence")) < 2:
            raise node.refuse("a precedence needs two waypoints or more")
        references = [each.text("a waypoint in a precedence") for each in chain]
        with node.source.blamed(node.line):
            rules += list(pairwise(map(index.find, references)))
    return rules


def _groups(listed: Node, index: NameIndex, known: Sequence[list[int]]) -> list[list[int]]:
    groups, taken = list(known), {member for group in known for member in group}
    for node in listed.value.values() if isinstance(listed.value, dict) else listed.items("groups"):
        if not node.items("a group"):
            raise node.refuse("a group needs a waypoint or more")
        groups.append([])
        for each in node.value:
            reference = each.text("a waypoint in a group")
            with each.source.blamed(each.line):
                member = index.find_member(reference)
            if member in taken:
                raise each.refuse(f"{reprlib.repr(reference)} is in a group already")
            taken.add(member)
            groups[-1].append(member)
    return groups
