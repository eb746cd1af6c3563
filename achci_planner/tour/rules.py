"""Precedences: which are refused, and what depends on what."""

import reprlib
from collections.abc import Collection, Iterable, Sequence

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
) -> list[Rule]:
    """The rules among `count` waypoints, less those that a fixed `start` or `last` keeps anyway.

    A rule on a member of a group binds the group, and comes back as a rule on its first member.
    """
    first_of = {member: group[0] for group in groups for member in group}
    rules = []
    for index, (before, after) in enumerate(checked_pairs(precedences, count)):
        rules.append((first_of.get(before, before), first_of.get(after, after)))
        if before != after and rules[-1][0] == rules[-1][1]:
            raise PlanningError(
                _CODE,
                f"precedence {index} puts waypoint {before} before {after}, but they are in one "
                "group, of which only one is visited; drop the rule",
            )
    if rules:
        _refuse_cycles(rules, first_of.keys())
    for index, (before, after) in enumerate(rules):
        if after == start or before == last:
            fixed = f"starts at {after}" if after == start else f"ends at {before}"
            raise PlanningError(
                _CODE,
                f"precedence {index} puts waypoint {before} before {after}, but the tour {fixed}; "
                "drop the rule, or choose another start or end",
            )
    return sorted({rule for rule in rules if rule[0] != start and rule[1] != last})


def rules_among(
    rules: Iterable[Rule], groups: Iterable[Sequence[int]], nodes: Sequence[int]
) -> list[Rule]:
    """The rules between `nodes`, by their places in that list. A group's rules pass to one of its
    members that is there."""
    place = {node: index for index, node in enumerate(nodes)}
    for group in groups:
        if present := [member for member in group if member in place]:
            place |= {member: place[present[0]] for member in group if member not in place}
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
    import networkx as nx  # slow to load, and plans without rules do not need it

    graph = nx.DiGraph(rules)
    if nx.is_directed_acyclic_graph(graph):
        return
    knot = max(nx.strongly_connected_components(graph), key=len)
    edges = list(nx.selfloop_edges(graph))[:1] or nx.find_cycle(graph.subgraph(knot), min(knot))
    nodes = [*(edge[0] for edge in edges), edges[0][0]]
    cycle = " -> ".join(f"the group of {node}" if node in grouped else str(node) for node in nodes)
    raise PlanningError(_CODE, f"the precedences form a cycle: {cycle}; drop one of these rules")
