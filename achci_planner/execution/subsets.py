"""Parts of a mission, and the rules that hold within them. A stop is a waypoint's index."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from ..mission import Mission
from ..tour.rules import Rule, dependants


def leaders(mission: Mission, stops: Iterable[int]) -> dict[int, int]:
    """For each of `stops`, the first of them in its group, or itself."""
    first: dict[str, int] = {}
    groups = ((stop, mission.waypoints[stop].group) for stop in stops)
    return {stop: first.setdefault(group, stop) if group else stop for stop, group in groups}


def rules_within(mission: Mission, stops: Sequence[int]) -> list[Rule]:
    """The precedences between `stops`. A group's pass to its first member among them."""
    groups = leaders(mission, range(len(mission.waypoints)))
    present = {groups[stop]: leader for stop, leader in leaders(mission, stops).items()}
    rules = ((groups[before], groups[after]) for before, after in mission.precedences)
    return [(present[a], present[b]) for a, b in rules if a in present and b in present]


def followers(mission: Mission, stops: Sequence[int], skipped: Iterable[int]) -> dict[int, int]:
    """Those of `stops` that must follow a skipped one, and the one that each follows."""
    first = leaders(mission, stops)
    causes = dependants(rules_within(mission, stops), {first[stop] for stop in skipped})
    return {stop: causes[leader] for stop, leader in first.items() if leader in causes}


def only(mission: Mission, stops: Sequence[int], **changes: Any) -> Mission:
    """The same mission for some of its stops."""
    waypoints = [mission.waypoints[stop] for stop in stops]
    index = {stop: at for at, stop in enumerate(stops)}
    rules = [(index[a], index[b]) for a, b in rules_within(mission, stops)]
    return replace(mission, waypoints=tuple(waypoints), precedences=tuple(rules), **changes)


def joined(mission: Mission, more: Mission) -> Mission:
    """With the waypoints and precedences of `more` after its own. Their groups stay apart."""
    taken, first = {each.group for each in mission.waypoints}, len(mission.waypoints)
    free = (label for label in map(str, count(1)) if label not in taken)
    labels = dict(zip(dict.fromkeys(each.group for each in more.waypoints), free, strict=False))
    added = (replace(w, group=labels[w.group]) if w.group else w for w in more.waypoints)
    rules = ((a + first, b + first) for a, b in more.precedences)
    return replace(
        mission, waypoints=(*mission.waypoints, *added), precedences=(*mission.precedences, *rules)
    )
