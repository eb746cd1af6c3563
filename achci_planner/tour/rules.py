"""Precedences: which are refused, and what depends on what."""

import reprlib
from collections.abc import Collection, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..support import checks

Rule = tuple[int, int]  # (before, after)
_CODE = ErrorCode.INVALID_PRECEDENCE


def checked_pairs(precedences: Iterable[Sequence[int]], count: int) -> list[Rule]:
    """Each on its own: two indices among `count` waypoints."""
    if not np.iterable(precedences):
        raise PlanningError(_CODE, "precedences must be a list of (before, after) pairs")
    return [_checked(rule, f"precedence {i}", count) for i, rule in enumerate(precedences)]


def checked_rules(
    precedences: Iterable[Sequence[int]],
    count: int,
    start: int | None,
    last: int | None,
    groups: Sequence[Sequence[int]] = (),
    shipments: Sequence[tuple[Any, Any, float]] = (),
) -> list[Rule]:
    """The rules among `count` waypoints, with those that `shipments` make.

    A rule on a member of a group binds the group, and comes back as a rule on its first member.
    """
    first_of = {member: group[0] for group in groups for member in group}
    pairs = {f"precedence {i}": rule for i, rule in enumerate(checked_pairs(precedences, count))}
    pairs |= {f"shipment {i}": (a, b) for i, (a, b, _) in enumerate(shipments) if a is not None}
    rules = {label: (first_of.get(a, a), first_of.get(b, b)) for label, (a, b) in pairs.items()}

    def refuse(label: str, cause: str) -> PlanningError:
        before, after = pairs[label]
        return PlanningError(_CODE, f"{label} puts waypoint {before} before {after}, but {cause}")

    for label, (before, after) in rules.items():
        if before == after and len(set(pairs[label])) == 2:
            raise refuse(
                label, "they are in one group, of which only one is visited; drop the rule"
            )
    if rules:
        _refuse_cycles(list(rules.values()), first_of.keys())
    for label, (before, after) in rules.items():
        if after == start or before == last:
            fixed = f"starts at {after}" if after == start else f"ends at {before}"
            raise refuse(label, f"the tour {fixed}; drop the rule, or choose another start or end")
    for index, (pickup, drop_off, _) in enumerate(shipments):
        if pickup is None and first_of.get(drop_off, drop_off) == start:
            cause = f"shipment {index} is on board for {drop_off}, but the tour starts at {start}"
            raise PlanningError(_CODE, f"{cause}; drop the shipment, or give a start")
    return sorted(set(rules.values()))


def places_among(groups: Iterable[Sequence[int]], nodes: Sequence[int]) -> dict[int, int]:
    """The place of each node in that list. A member that is there stands in for its whole group."""
    place = {node: index for index, node in enumerate(nodes)}
    for group in groups:
        if present := [member for member in group if member in place]:
            place |= dict.fromkeys(group, place[present[0]])
    return place


def rules_among(
    rules: Iterable[Rule], groups: Iterable[Sequence[int]], nodes: Sequence[int]
) -> list[Rule]:
    """The rules between `nodes`, by their places in that list."""
    place = places_among(groups, nodes)
    return [(place[a], place[b]) for a, b in rules if a in place and b in place]


def dependants(rules: Iterable[Rule], skipped: Iterable[int]) -> dict[int, int]:
    """Each waypoint that must follow a skipped one, however indirectly, and the one it follows."""
    later: dict[int, list[int]] = {}
    for before, after in rules:
        later.setdefault(before, []).append(after)
    queue = list(skipped)
    seen = set(queue)
    causes = {}
    for before in queue:
        for after in later.get(before, ()):
            if after not in seen:
                seen.add(after)
                queue.append(after)
                causes[after] = before
    return causes


def _checked(rule: Sequence[int], label: str, count: int) -> Rule:
    try:
        before, after = rule
    except (TypeError, ValueError):
        message = f"{label} is {reprlib.repr(rule)}; it must be a pair (before, after)"
        raise PlanningError(_CODE, message) from None
    return (
        checks.integer(f"{label}: the index before", before, 0, count - 1, code=_CODE),
        checks.integer(f"{label}: the index after", after, 0, count - 1, code=_CODE),
    )


def _refuse_cycles(rules: list[Rule], grouped: Collection[int]) -> None:
    graph: TopologicalSorter[int] = TopologicalSorter()  # NetworkX is slow to load
    for before, after in rules:
        graph.add(after, before)
    try:
        graph.prepare()
    except CycleError as error:
        nodes = error.args[1][:-1]
        first = nodes.index(min(nodes))
        nodes = nodes[first:] + nodes[: first + 1]
        cycle = " -> ".join(f"the group of {n}" if n in grouped else str(n) for n in nodes)
        message = f"the precedences form a cycle: {cycle}; drop one of these rules"
        raise PlanningError(_CODE, message) from None
