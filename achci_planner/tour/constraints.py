"""What a mission asks for besides its precedences and options."""

import reprlib
from collections.abc import Sequence, Sized
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..support import checks
from ..support.arrays import Floats
from ..support.options import TourOptions
from .rules import Rule, places_among

FULL = 1 + 1.5e-7  # of the capacity: loads may have been rounded to float32


class Parcel(NamedTuple):
    """A shipment. Without a pick-up it is on board already, and without a drop-off it stays."""

    pickup: int | None
    drop_off: int | None
    load: float


@dataclass(frozen=True)
class Constraints:
    """In the nodes of a cost matrix. A shipment binds the groups of its ends."""

    groups: Sequence[Sequence[int]] = ()
    loads: Sequence[float] = ()  # none, or one for each node
    chargers: Sequence[int] = ()  # they are the last nodes
    charge: float | None = None
    _: KW_ONLY
    shipments: Sequence[Parcel] = ()
    keep_order: bool = False  # that of the nodes' numbers, which the rules must agree with

    @property
    def shipping_rules(self) -> list[Rule]:
        return [(a, b) for a, b, _ in self.shipments if a is not None and b is not None]

    def is_loaded(self, options: TourOptions) -> bool:
        return options.capacity is not None and (any(self.loads) or bool(self.shipments))

    def needs_routing(self, options: TourOptions) -> bool:
        """Whether there is more to choose than an order: members of groups, or where trips end."""
        return bool(self.groups or options.max_trip_cost or self.is_loaded(options))

    def among(self, nodes: Sequence[int]) -> "Constraints":
        """For `nodes` alone, by their places in that list. A group of one is a plain stop."""
        place = {node: index for index, node in enumerate(nodes)}
        ends: dict[Any, int] = places_among(self.groups, nodes)
        groups = ([place[node] for node in group if node in place] for group in self.groups)
        return replace(
            self,
            groups=[group for group in groups if len(group) > 1],
            loads=[self.loads[node] for node in nodes] if self.loads else (),
            chargers=[place[node] for node in self.chargers if node in place],
            shipments=[
                Parcel(ends.get(pickup), ends.get(drop_off), load)
                for pickup, drop_off, load in self.shipments
                if pickup is None or (pickup in ends and drop_off in ends)
            ],
        )

    def shares(
        self, count: int, capacity: float | None
    ) -> tuple[Floats, list[tuple[int, int, float]]]:
        """The loads of `count` nodes and the shipments, as shares of the room that can be used.
        Node 0 is the start, and picks up what is on board already."""
        loads = np.zeros(count)
        if capacity is None:
            return loads, []
        staying = sum(each.load for each in self.shipments if each.drop_off is None)
        room = max(capacity - staying, capacity * 1e-9)
        loads[1 : len(self.loads) or 1] = np.divide(self.loads[1:], room)
        return loads, [(a or 0, b, load / room) for a, b, load in self.shipments if b is not None]

    def warnings(self, options: TourOptions) -> list[str]:
        if options.capacity is None and any(self.loads):
            return ["the loads are not used, since there is no capacity"]
        if options.capacity is not None and not self.is_loaded(options):
            return ["capacity is not used, since there are no loads"]
        return []


NONE = Constraints()


def checked_groups(groups: Any, count: int, start: int | None, last: int | None) -> list[list[int]]:
    """Groups of two or more among `count` waypoints. A fixed `start` or `last` has to be visited,
    and comes first in its group."""
    if not np.iterable(groups):
        raise _refusal(f"groups is {reprlib.repr(groups)}; it must be a list of lists of indices")
    checked = []
    group_of: dict[int, int] = {}
    for index, group in enumerate(groups):
        if not np.iterable(group):
            raise _refusal(f"group {index} is {reprlib.repr(group)}; it must be a list of indices")
        members = []
        for each in group:
            member = checks.integer(f"group {index}: a member", each, 0, count - 1)
            if member in group_of:
                other = group_of[member]
                where = (
                    f"twice in group {index}"
                    if other == index
                    else f"in groups {other} and {index}"
                )
                raise _refusal(f"waypoint {member} is {where}; groups may not overlap")
            group_of[member] = index
            members.append(member)
        if not members:
            raise _refusal(f"group {index} is empty; give it a waypoint, or drop it")
        if start != last and start in members and last in members:
            cause = f"group {index} holds both the start, {start}, and the last waypoint, {last}"
            raise _refusal(f"{cause}, but only one of a group is visited; take one out of it")
        if len(members) > 1:
            checked.append(sorted(members, key=lambda member: member not in (start, last)))
    return checked


def checked_loads(loads: Any, count: int) -> list[float]:
    """One for each of `count` waypoints, or none."""
    if loads is None:
        return []
    if not np.iterable(loads) or not isinstance(loads, Sized) or isinstance(loads, dict | set):
        raise _refusal(f"loads is {reprlib.repr(loads)}; it must be a list of numbers")
    if len(loads) not in (0, count):
        raise _refusal(f"there are {len(loads)} loads for {count} waypoints; give one for each")
    return [checks.number(f"the load of waypoint {i}", load, 0) for i, load in enumerate(loads)]


def _refusal(message: str) -> PlanningError:
    return PlanningError(ErrorCode.INVALID_INPUT, message)
