"""Which costs a mission needs, and its order by them."""

from dataclasses import dataclass, replace

import numpy as np

from ..deadline import Deadline
from ..errors import ErrorCode, PlanningError
from ..grid.leg_times import LegTimes
from ..grid.motion import seconds_through
from ..grid.near_costs import NearCosts
from ..grid.placement import Placement
from ..grid.router import Router
from ..support.arrays import Floats, Ints, Mask
from ..tour.exact import MAX_STOPS
from ..tour.rounds import BY_TIME, ONE_WAY, TWO_WAY, find_tour_in_rounds, find_trips_in_rounds
from ..tour.solver import Tour, find_tour
from .mission import Mission

_FEW_POINTS = MAX_STOPS + 2  # with a start and a fixed end
_FEW_MEMBERS = 26  # points of a mission with few stops, whose groups and chargers count too
_QUICK_CELLS = 2_000_000  # points times cells, below which the full matrix is as quick


@dataclass
class FullCosts:
    matrix: Floats

    def keep(self, kept: Mask) -> None:
        if not kept.all():
            self.matrix = self.matrix[np.ix_(kept, kept)]


Costs = FullCosts | NearCosts | LegTimes


def pair_costs(mission: Mission, placed: Placement, router: Router, deadline: Deadline) -> Costs:
    """Among the usable points: enough to tell which of them a tour can visit."""
    options = mission.options
    if options.objective == "time" and options.max_trip_cost is not None:
        return _leg_times(mission, placed, router, deadline)
    plain = not mission.rules and not mission.constraints.needs_routing(options)
    return _grid_costs(mission, placed.cells[placed.usable()], router, plain, deadline)


def order(
    mission: Mission, placed: Placement, costs: Costs, router: Router, deadline: Deadline
) -> tuple[Tour, list[Floats] | None]:
    """The tour of the usable points, and its legs if they had to be traced to find it."""
    if isinstance(costs, LegTimes):
        tour = _by_time(mission, placed, costs, deadline)
        return tour, costs.legs_of(tour.route)
    shortest = _by_distance(mission, placed, costs, router, deadline)
    if mission.options.objective == "distance":
        return shortest, None

    # Turns at stops without a yaw are not in the matrix, so the shortest tour may yet be quicker.
    stops = mission.poses_along(shortest.route, placed)
    legs = router.legs_through(stops, mission.options.straighten, deadline)
    seconds = seconds_through(router.floor, stops, legs)
    try:
        reusable = costs.matrix if router.by_time is router else None
        times = _leg_times(mission, placed, router, deadline, reusable)
        quickest = _by_time(mission, placed, times, deadline)
    except PlanningError as error:
        if error.code != ErrorCode.TIMEOUT:
            raise
        return replace(shortest, cost=seconds, achci_cost=seconds, timed_out=True), legs
    if seconds < quickest.cost:
        return replace(quickest, order=shortest.order, route=shortest.route, cost=seconds), legs
    return quickest, times.legs_of(quickest.route)


def _grid_costs(
    mission: Mission, cells: Ints, router: Router, may_estimate: bool, deadline: Deadline
) -> FullCosts | NearCosts:
    options, kernel = mission.options, router.floor.search
    may_estimate &= options.improve and not options.full_matrix and router.search == "auto"
    is_slow = len(cells) > _FEW_POINTS and len(cells) * kernel.passable_count > _QUICK_CELLS
    if (
        may_estimate
        and is_slow
        and not kernel.has_corner_graph
        and router.has_few_corners(len(cells))
    ):
        costs = NearCosts(router, cells, deadline)
        # An open tour may pass one-ways with no way back, and then each pair's way has to be known.
        if mission.closed or np.isfinite(costs.matrix[np.isfinite(costs.matrix[0]), 0]).all():
            return costs
    return FullCosts(router.costs(cells, deadline))


def _by_distance(
    mission: Mission,
    placed: Placement,
    costs: FullCosts | NearCosts,
    router: Router,
    deadline: Deadline,
) -> Tour:
    points, options = placed.usable(), mission.options
    if isinstance(costs, NearCosts):
        if len(points) > _FEW_POINTS:
            costs.survey()
            rounds = ONE_WAY if router.floor.directed else TWO_WAY
            return find_tour_in_rounds(costs, [], options, deadline, rounds)
        costs.matrix = router.costs(placed.cells[points], deadline)
    rules, constraints = mission.rules_among(points), mission.constraints.among(points)
    return find_tour(costs.matrix, 0, rules, options, deadline, constraints)


def _leg_times(
    mission: Mission,
    placed: Placement,
    router: Router,
    deadline: Deadline,
    grid_costs: Floats | None = None,
) -> LegTimes:
    points, options = placed.usable(), mission.options
    if grid_costs is None:
        costs = _grid_costs(mission, placed.cells[points], router.by_time, True, deadline)
        if isinstance(costs, NearCosts):
            costs.survey()
        grid_costs = costs.matrix
    poses, ranged = (
        mission.poses_along(range(len(points)), placed),
        options.max_trip_cost is not None,
    )
    times = LegTimes(router.by_time, poses, grid_costs, options.straighten, ranged, deadline)
    if ranged:
        times.measure_all([0, *mission.constraints.among(points).chargers])
    return times


def _by_time(mission: Mission, placed: Placement, times: LegTimes, deadline: Deadline) -> Tour:
    points, options = placed.usable(), mission.options
    rules, constraints = mission.rules_among(points), mission.constraints.among(points)
    extras = len(constraints.chargers) + sum(len(group) - 1 for group in constraints.groups)
    if options.full_matrix or len(points) <= min(_FEW_POINTS + extras, _FEW_MEMBERS):
        times.measure_all(range(len(points)))
    if mission.constraints.needs_routing(options) or len(points) < 3:
        return find_trips_in_rounds(times, rules, options, deadline, constraints)
    return find_tour_in_rounds(times, rules, options, deadline, BY_TIME)
