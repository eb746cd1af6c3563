"""Parts of a mission, and the rules that hold within them. A stop is a waypoint's index."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from ..mission import Mission, Shipment
from ..tour.rules import dependants


def leaders(mission: Mission, stops: Iterable[int]) -> dict[int, int]:
    """For each of `stops`, the first of them in its group, or itself."""
    first: dict[str, int] = {}
    groups = ((stop, mission.waypoints[stop].group) for stop in stops)
    return {stop: first.setdefault(group, stop) if group else stop for stop, group in groups}


def followers(mission: Mission, stops: Sequence[int], skipped: Iterable[int]) -> dict[int, int]:
    """Those of `stops` that cannot do without a skipped one, and the one that each needs.

    Each end of a shipment needs the other.
    """
    first, present = leaders(mission, stops), _stand_ins(mission, stops)
    ends = [(a, b) for a, b, _ in mission.parcels if a is not None]
    rules = (*mission.precedences, *ends, *((b, a) for a, b in ends))
    within = [(present[a], present[b]) for a, b in rules if a in present and b in present]
    causes = dependants(within, {first[stop] for stop in skipped})
    return {stop: causes[leader] for stop, leader in first.items() if leader in causes}


def only(
    mission: Mission, stops: Sequence[int], on_board: Iterable[int] | None = None, **changes: Any
) -> Mission:
    """The same mission for some of its stops, with the rules among them.

    `on_board` are the shipments that the robot has by now, in place of those that it began with.
    """
    place = {stop: at for at, stop in enumerate(stops)}
    index = {stop: place[each] for stop, each in _stand_ins(mission, stops).items()}
    parcels = mission.parcels
    if on_board is not None:
        carried = [(None, *parcels[each][1:]) for each in on_board]
        parcels = carried + [each for each in parcels if each[0] is not None]
    changes["shipments"] = [
        (a if a is None else index[a], index[b], load)
        for a, b, load in parcels
        if (a is None or a in index) and b in index
    ]
    changes["waypoints"] = [mission.waypoints[stop] for stop in stops]
    rules = ((index[a], index[b]) for a, b in mission.precedences if a in index and b in index)
    return replace(mission, precedences=tuple(rules), **changes)


def joined(mission: Mission, more: Mission) -> Mission:
    """With the waypoints and rules of `more` after its own. Their groups stay apart."""
    taken, first = {each.group for each in mission.waypoints}, len(mission.waypoints)
    free = (label for label in map(str, count(1)) if label not in taken)
    labels = dict(zip(dict.fromkeys(each.group for each in more.waypoints), free, strict=False))
    added = (replace(w, group=labels[w.group]) if w.group else w for w in more.waypoints)
    rules = ((a + first, b + first) for a, b in more.precedences)
    parcels = (Shipment(a if a is None else a + first, b + first, c) for a, b, c in more.parcels)
    return replace(
        mission,
        waypoints=(*mission.waypoints, *added),
        precedences=(*mission.precedences, *rules),
        shipments=(*mission.shipments, *parcels),
    )


def _stand_ins(mission: Mission, stops: Sequence[int]) -> dict[int, int]:
    """A rule binds a whole group. For each stop, the first of its group that is among `stops`."""
    groups = leaders(mission, range(len(mission.waypoints)))
    present = {groups[stop]: leader for stop, leader in leaders(mission, stops).items()}
    return {stop: present[group] for stop, group in groups.items() if group in present}
