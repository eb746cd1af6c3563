"""A sweep among a mission's stops and rules.

The swaths are ordered on their own. That sequence is cut into *stretches*, and the tour treats each
as a stop that is entered in one place and left in another. So ranges, chargers, loads and
precedences take the same search as without areas.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..cover.area import area_label
from ..cover.swath import bends_of
from ..deadline import Deadline
from ..errors import ErrorCode, PlanningError
from ..grid.path import polyline
from ..grid.placement import Placement
from ..support.arrays import Floats, Ints
from ..tour.constraints import Constraints
from ..tour.reach import shortest_trips, trip_allowances
from ..tour.rounds import UNDER_RULES, Estimates, find_tour_in_rounds
from ..tour.solver import Tour, find_tour
from .leg_times import LegTimes
from .network import Network
from .query import Query
from .stretches import Sweep
from .tracing import Course, finished


class StretchCosts:
    """Between nodes that are entered at a row of `between`, and left at another.

    Getting to a node includes its `own` cost.
    """

    def __init__(
        self, between: Floats, estimates: Estimates | None, rows: Ints, own: Floats
    ) -> None:
        self._between, self.estimates, self.rows, self.own = between, estimates, rows, own
        self._refresh()

    def keep(self, nodes: Sequence[int]) -> None:
        self.rows, self.own = self.rows[nodes], self.own[nodes]
        self._refresh()

    def measure(self, route: Sequence[int]) -> None:
        if self.estimates:
            ends = self.rows[list(route)].ravel()
            self.estimates.measure(ends[np.diff(ends, prepend=-1) != 0].tolist())
        self._refresh()

    def measure_all(self, points: Sequence[int]) -> None:
        if self.estimates:
            self.estimates.measure_all(np.unique(self.rows[list(points)]).tolist())
        self._refresh()

    def inflate(self, factor: float) -> None:
        if self.estimates:
            self.estimates.inflate(factor)
        self._refresh()

    def cost_of(self, route: Sequence[int]) -> float:
        return math.fsum(self.matrix[route[:-1], route[1:]].tolist())

    def _refresh(self) -> None:
        between = self.estimates.matrix if self.estimates else self._between
        self.matrix = between[np.ix_(self.rows[:, 1], self.rows[:, 0])] + self.own
        np.fill_diagonal(self.matrix, 0)


class Interleaver:
    """A *place* is a usable point or, after those, a stop of the sweep. A *node* is a run of
    places: first the start, then each stretch, and then each other usable point."""

    def __init__(
        self, query: Query, placed: Placement, sweep: Sweep, network: Network, deadline: Deadline
    ) -> None:
        self._query, self._placed, self._sweep = query, placed, sweep
        self._network, self._deadline = network, deadline
        self._usable = placed.usable()
        self._poses = np.vstack([query.poses_along(range(len(self._usable)), placed), sweep.stops])
        self._waypoints = [point for point in self._usable[1:] if point not in query.chargers]
        self._use(sweep.stretches(placed.positions[self._waypoints]))
        self._warnings: list[str] = []
        if query.options.max_trip_cost is not None:
            self._keep_to_range(query.options.max_trip_cost)

    def tour(self) -> Tour:
        """Of the nodes."""
        query, costs, constraints = self._query, self._costs, self._constraints()
        rules = query.rules_among(self._points())
        if query.constraints.keep_order:  # it binds the waypoints, and leaves the stretches free
            first = {member: group[0] for group in constraints.groups for member in group}
            listed = np.arange(len(self._waypoints)) + 1 + len(self._stretches)
            rules += pairwise(dict.fromkeys(first.get(node, node) for node in listed.tolist()))
        options = replace(query.options, end="start") if query.last == 0 else query.options
        if costs.estimates is None:
            return find_tour(costs.matrix, 0, rules, options, self._deadline, constraints)
        return find_tour_in_rounds(costs, rules, options, self._deadline, UNDER_RULES, constraints)

    def course(self, route: list[int]) -> tuple[Course, list[int]]:
        """And for each of its stops, the place among the usable points, or -1."""
        route = route * 2 if len(route) == 1 else route
        query, sweep, count = self._query, self._sweep, len(self._usable)
        runs = [np.arange(first, last + 1) for first, last in self._nodes()[route]]
        places, legs, costs = np.concatenate(runs) - count, [], []
        for run, drive in zip(runs[1:], self._drives(route), strict=True):
            own = slice(run[0] - count, run[-1] - count)
            legs += [drive[0], *sweep.legs[own]]
            costs += [drive[1], *(sweep.spent[run[1:] - count] - sweep.spent[run[:-1] - count])]
        is_fixed = (places[:-1] >= 0) & (np.diff(places) == 1)

        # Pieces of a swath that follow each other are one leg again.
        sources = np.array([*sweep.sources, -1])[np.where(places < 0, -1, places // 2)]
        goes_on = is_fixed & (places[:-1] % 2 == 1) & (np.diff(sources) == 0)
        kept = np.flatnonzero(~(np.append(goes_on, False) | np.append(False, goes_on)))
        corners, at_stop = polyline(self._poses[places + count], legs)
        sweeping = (places[kept[:-1]] >= 0) & (places[kept[:-1]] % 2 == 0)
        legs = [
            bends_of(corners[first : last + 1])[1:-1] if is_swath else corners[first + 1 : last]
            for (first, last), is_swath in zip(pairwise(at_stop[kept]), sweeping, strict=True)
        ]
        rows = np.where(places < 0, places + count, -1)[kept]
        course = Course(
            stops=self._poses[places[kept] + count],
            legs=legs,
            halts=(rows < 0) | ~query.passed_along(rows.tolist(), self._placed),
            costs=np.add.reduceat(costs, kept[:-1]),
            nodes=[],
            warnings=self._warnings,
            areas=[None if each < 0 else sweep.swaths[each].area for each in sources[kept]],
            sweeping=sweeping.tolist(),
        )
        trips = []
        if (most := query.options.max_trip_cost) is not None:
            ends = np.searchsorted(kept, np.cumsum([len(run) for run in runs]) - 1).tolist()
            found = trip_allowances(self._costs.matrix, route, most, self._constraints())
            trips = [(ends[first], ends[last], allowance) for first, last, allowance in found]
        rest = (trips, self._network, self._deadline, is_fixed[kept[:-1]])
        return finished(query, self._placed, course, *rest), rows.tolist()

    def _drives(self, route: list[int]) -> list[tuple[Floats, float]]:
        """The bends and the cost of the way from each node to the next."""
        costs, nodes, straighten = self._costs, self._nodes()[route], self._query.options.straighten
        if isinstance(times := costs.estimates, LegTimes):
            ends = zip(costs.rows[route[:-1], 1], costs.rows[route[1:], 0], strict=True)
            legs = [times.legs_of(each)[0] for each in ends]
        else:
            starts, goals = self._poses[nodes[:-1, 1], :2], self._poses[nodes[1:, 0], :2]
            margin = self._network.floor.margin() if straighten else None
            legs = self._network.legs(starts, goals, margin, self._deadline)
        spent = (costs.matrix[route[:-1], route[1:]] - costs.own[route[1:]]).clip(0)
        return list(zip(legs, spent.tolist(), strict=True))

    def _nodes(self) -> Ints:
        """The first and last place of each."""
        points = np.arange(len(self._usable)).repeat(2).reshape(-1, 2)
        return np.insert(points, 1, self._stretches + len(points), axis=0)

    def _points(self) -> list[int]:
        """Of each node. A stretch has a number beyond the mission's points."""
        beyond = len(self._query.poses)
        return [0, *range(beyond, beyond + len(self._stretches)), *self._usable[1:]]

    def _constraints(self) -> Constraints:
        given = self._query.constraints
        loads = given.loads and [*given.loads, *[0.0] * len(self._stretches)]
        return replace(given, loads=loads, keep_order=False).among(self._points())

    def _use(self, stretches: Ints) -> None:
        query, network, options = self._query, self._network, self._query.options
        self._stretches, deadline = stretches, self._deadline
        places, rows = np.unique(self._nodes().ravel(), return_inverse=True)
        poses, own = self._poses[places], np.zeros(len(rows) // 2)
        by_time, ranged = options.objective == "time", options.max_trip_cost is not None
        if ranged:  # otherwise it would only blur which nodes are near each other
            off_centre = 0 if by_time else 2 * network.floor.grid.resolution  # its ends may be
            own[1 : 1 + len(stretches)] = np.diff(self._sweep.spent[stretches])[:, 0] + off_centre
        exact = options.full_matrix or (network.floor.directed and not query.closed)
        costs = network.costs(network.floor.grid.cells_at(poses[:, :2]), deadline, not exact)
        estimates = costs.estimates()
        if by_time:
            estimates = LegTimes(network, poses, costs.matrix, options.straighten, ranged, deadline)
        self._costs = StretchCosts(costs.matrix, estimates, rows.reshape(-1, 2), own)
        if ranged:
            self._costs.measure_all([0, *self._constraints().chargers])

    def _keep_to_range(self, most: float) -> None:
        """Leave out the stretches that no trip can serve, or refuse."""

        def excess() -> Floats:
            trips, _ = shortest_trips(self._costs.matrix, [0, *self._constraints().chargers], most)
            return trips[1 : 1 + len(self._stretches)] - most

        query, sweep, over = self._query, self._sweep, excess()
        borderline = (over > 0) & (over < 2 * self._costs.own[1 : 1 + len(over)])
        if borderline.any():  # some of their pieces may yet fit
            stops = [np.arange(first, last + 1) for first, last in self._stretches[borderline]]
            pieces = np.concatenate(stops).reshape(-1, 2)
            self._use(np.vstack([self._stretches[~borderline], pieces]))
            over = excess()
        lost = (stop // 2 for ends in self._stretches[over > 0] for stop in range(*ends))
        has_more = bool((over <= 0).any() or self._waypoints)
        for index in sorted({sweep.swaths[sweep.sources[piece]].area for piece in lost}):
            area = query.mission.areas[index]
            cause = f"{area_label(index, area)} has floor that is too far for max_trip_cost"
            if not area.swaths and not (has_more and query.options.skip_unreachable):
                remedy = ", or set skip_unreachable to leave that out" * has_more
                raise PlanningError(ErrorCode.NO_TOUR, f"{cause}; add range or a charger{remedy}")
            self._warnings.append(f"{cause}, which is left out")
        nodes = np.arange(len(self._costs.rows))
        self._costs.keep(np.delete(nodes, 1 + np.flatnonzero(over > 0)).tolist())
        self._stretches = self._stretches[over <= 0]
