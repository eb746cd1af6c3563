"""What a mission's rules leave no place for, among the points that the robot can get to."""

import numpy as np

from ..deadline import Deadline
from ..errors import ErrorCode, PlanningError
from ..grid.placement import Placement
from ..status import Status
from ..support.arrays import Floats, Ints, Mask
from ..tour.constraints import FULL
from ..tour.loading import loading_order
from ..tour.rules import dependants
from .query import Query


class Skipper:
    """Refuses points in `placed`. `costs` are among `points`.

    A *cluster* is a waypoint or a group, and goes by its first point. It is skipped only if all of
    its members are.
    """

    def __init__(
        self, query: Query, placed: Placement, costs: Floats, points: Ints, one_way: str
    ) -> None:
        self._query, self._placed, self._costs, self._points = query, placed, costs, points
        self._one_way = one_way
        self._groups = {group[0]: group for group in query.constraints.groups}

    def overloads(self) -> None:
        """The waypoints whose own loads and shipments are too much."""
        query, capacity = self._query, self._query.options.capacity
        if capacity is None or not query.constraints.is_loaded(query.options):
            return
        picked_up, dropped, room = self._loads(), np.zeros(len(query.poses)), capacity
        for pickup, drop_off, load in query.constraints.shipments:
            heads = [] if drop_off is None else self._members(drop_off)
            dropped[heads] += load
            if pickup is not None:
                picked_up[self._members(pickup)] += load
            elif not heads:
                room -= load  # it stays on board
        most, limit = (
            np.maximum(picked_up, dropped),
            "capacity" if room == capacity else "free room",
        )
        for point in (np.flatnonzero(most[1:] > max(room, 0) * FULL) + 1).tolist():
            reason = f"has a load of {most[point]:g}, over the {limit} of {room:g}"
            self._refuse([point], Status.OVER_CAPACITY, reason)

    def dependants(self) -> None:
        """What must follow a skipped waypoint, and the pick-ups for one."""
        rules = self._query.rules
        pickups = {(b, a) for a, b in self._query.constraints.shipping_rules}
        if not rules:
            return
        skipped = [point for point in range(len(self._query.poses)) if not self._members(point)]
        for cluster, cause in dependants([*rules, *sorted(pickups)], skipped).items():
            code, link = Status.PREDECESSOR_SKIPPED, "must follow"
            if (cause, cluster) in pickups:
                code, link = Status.DROP_OFF_SKIPPED, "is the pick-up for"
            reason = f"{link} {self._name(cause)}, which is not visited"
            self._refuse(self._members(cluster), code, reason)

    def beyond_one_ways(self) -> None:
        """For an open tour, which may pass one-way zones with no way back."""
        self._behind_predecessors()
        if not self._query.constraints.keep_order:
            worth = np.zeros(len(self._query.poses))  # the members of a group share theirs
            for members in map(self._members, [0, *self._clusters()]):
                worth[members] = 1 / max(len(members), 1)
            reason = f"lies beyond {self._one_way} that the tour cannot take as well as another"
            left_out = self._points[_off_best_chain(self._costs, worth[self._points])]
            self._refuse(left_out.tolist(), Status.UNREACHABLE, reason)
            self._behind_predecessors()
        self._never_unloaded()

    def without_room(self, deadline: Deadline) -> None:
        """One at a time, until there is an order in which everything fits."""
        query, statuses = self._query, self._placed.statuses
        if not query.constraints.is_loaded(query.options):
            return
        while statuses[0].usable and (query.last is None or statuses[query.last].usable):
            usable = self._placed.usable()
            self.overloads()
            self.dependants()
            if usable != self._placed.usable():
                continue
            rows, constraints = self._rows(usable), query.constraints.among(usable)
            if not constraints.shipments and np.isfinite(self._costs[rows, 0]).all():
                return
            clusters = self._clusters()
            stops = np.searchsorted(
                usable, [min(self._members(each)) for each in clusters]
            ).tolist()
            last = None if query.last not in clusters else stops.pop()
            rules, ways = query.rules_among(usable), np.isfinite(self._costs)[np.ix_(rows, rows)]
            capacity = query.options.capacity
            _, stuck = loading_order(stops, last, rules, constraints, capacity, ways, deadline)
            if stuck is None:
                return
            members = next(each for each in map(self._members, clusters) if usable[stuck] in each)
            reason = f"finds no room beside what is on board, in the capacity of {capacity:g}"
            self._refuse(members, Status.OVER_CAPACITY, reason)

    def require_listed_order(self) -> None:
        """Under keep_order, a rule cannot move a waypoint."""
        turn = {cluster: number for number, cluster in enumerate(self._clusters())}
        for before, after in self._query.rules:
            if before in turn and after in turn and turn[before] > turn[after]:
                cause = f"{self._name(before)} must come before {self._name(after)}"
                message = f"{cause}, but is listed after it; move it, or do without keep_order"
                raise PlanningError(ErrorCode.INVALID_PRECEDENCE, message)

    def _behind_predecessors(self) -> None:
        """What cannot be reached from a waypoint that has to come first."""

        def follows(before: int, after: int) -> None:
            if (tails := self._members(before)) and (heads := self._members(after)):
                no_way = np.isinf(self._costs[np.ix_(self._rows(tails), self._rows(heads))])
                reason = f"cannot be reached from {self._name(before)}, which comes first"
                barred = np.compress(no_way.all(axis=0), heads).tolist()
                self._refuse(barred, Status.UNREACHABLE, f"{reason}, because of {self._one_way}")

        if self._query.constraints.keep_order:
            before = 0
            for after in self._clusters():
                follows(before, after)
                before = after if self._members(after) else before
        elif self._query.rules:
            import networkx as nx  # slow to load

            rules = nx.DiGraph(self._query.rules)
            for before, after in rules.edges(nx.topological_sort(rules)):
                follows(before, after)
        self.dependants()

    def _never_unloaded(self) -> None:
        """With no way back, all loads have to fit at once. The lightest and nearest are kept."""
        if (room := self._query.options.capacity) is None:
            return
        loads, beyond, room = self._loads(), [], room * FULL
        for cluster in self._clusters():
            members = self._members(cluster)
            if np.isinf(self._costs[self._rows(members), 0]).all():
                way = self._costs[0, self._rows(members)].min()
                beyond.append((cluster != self._query.last, loads[members].min(), way, members))
        reason = (
            f"lies beyond {self._one_way} with no way back to unload, and its load finds no room"
        )
        for _, load, _, members in sorted(beyond):
            if load > room:
                self._refuse(members, Status.OVER_CAPACITY, reason)
            else:
                room -= load
        self.dependants()

    def _clusters(self) -> list[int]:
        """Those still to visit after the start, in the order of their first usable members."""
        later = {member for group in self._groups.values() for member in group[1:]}
        firsts = (point for point in range(1, self._query.waypoints.stop) if point not in later)
        return sorted(filter(self._members, firsts), key=lambda first: min(self._members(first)))

    def _members(self, cluster: int) -> list[int]:
        """The usable ones."""
        statuses = self._placed.statuses
        return [point for point in self._groups.get(cluster, [cluster]) if statuses[point].usable]

    def _loads(self) -> Floats:
        return np.array(self._query.constraints.loads or np.zeros(len(self._query.poses)))

    def _rows(self, points: list[int]) -> Ints:
        return np.searchsorted(self._points, points)

    def _name(self, cluster: int) -> str:
        what = "the group of waypoint" if cluster in self._groups else "waypoint"
        return f"{what} {cluster - self._query.first}"

    def _refuse(self, points: list[int], code: Status, reason: str) -> None:
        for point in points:
            if self._placed.statuses[point].usable:
                self._placed.refuse(point, code, reason)


def _off_best_chain(costs: Floats, worth: Floats) -> Mask:
    """One-way zones can part the points into regions with no way back. An open tour takes one chain
    of such regions, the one with the most worth. Returns the usable points that it leaves out."""
    usable = worth > 0
    leads_to = np.isfinite(costs) & usable
    region = (leads_to & leads_to.T).argmax(axis=1)  # each point's region goes by its first point
    regions = np.unique(region[usable])
    worths = np.bincount(region, worth)
    most = np.zeros(len(costs))  # the worth of the best chain from each region
    onward = {}
    # A region leads to fewer points than any that leads to it, so this goes from the ends back.
    for each in regions[np.argsort(leads_to[regions].sum(axis=1), kind="stable")]:
        choices = np.where(leads_to[each], most, 0)
        if choices.any():
            onward[each] = choices.argmax()
        most[each] = worths[each] + choices.max()
    chain = [0]
    while chain[-1] in onward:
        chain.append(int(onward[chain[-1]]))
    return usable & ~np.isin(region, chain)
