"""Which of a mission's points a tour can visit, and the refusal when that is not all of them."""

import numpy as np

from ..deadline import Deadline
from ..errors import ErrorCode, PlanningError
from ..grid.placement import Placement, place
from ..grid.router import Router
from ..status import Status
from ..support.arrays import Floats, Ints, Mask
from ..tour.reach import linked_chargers, overloads, shortest_trips
from ..tour.rules import dependants
from .mission import Mission

_NAMED_IN_MESSAGE = 5


def place_mission(mission: Mission, router: Router, deadline: Deadline) -> Placement:
    """Put each point on a passable cell. A start that has none is refused."""
    points, snap_distance = mission.poses[:, :2], router.floor.options.snap_distance
    placed = place(router, points, snap_distance, mission.closed, deadline, bool(mission.first))
    require_start(mission, placed)
    return placed


def require_start(mission: Mission, placed: Placement) -> None:
    if not placed.statuses[0].usable:
        raise PlanningError(
            ErrorCode.BAD_START,
            f"{mission.label(0)} {placed.statuses[0].reason}; start somewhere else",
            placed.statuses[mission.waypoints],
        )


def screen(mission: Mission, placed: Placement, costs: Floats, router: Router) -> Mask:
    """Refuse in `placed` what no tour can visit, and return which points are left.

    That and `costs` are among the points that were usable on entry.
    """
    points = np.array(placed.usable())
    closed, last = mission.closed, mission.last

    def refuse(where: Mask, code: Status, reason: str) -> None:
        for point in points[where].tolist():
            if placed.statuses[point].usable:
                placed.refuse(point, code, reason)

    no_way_in, no_way_home = np.isinf(costs[0]), np.isinf(costs[:, 0])
    cut_off = no_way_in | no_way_home if closed else no_way_in
    if _start_is_shut_in(placed, cut_off, router, closed):
        how = "is walled in" if no_way_in[1:].all() else "cannot be returned to"
        placed.refuse(0, Status.UNREACHABLE, f"{how}: no tour joins it to any waypoint")
    require_start(mission, placed)

    refuse(no_way_in, Status.UNREACHABLE, "cannot be reached from the start")
    if closed:
        reason = "can be entered but not left for the start, so it can only end an open tour"
        refuse(no_way_home, Status.UNREACHABLE, reason)
    _refuse_bad_chargers(mission, placed)
    if last is not None and placed.statuses[last].usable:
        no_way_on = np.isinf(costs[:, np.searchsorted(points, last)])
        no_way_on &= points < mission.waypoints.stop
        refuse(no_way_on, Status.UNREACHABLE, "has no way on to the last waypoint")
    _skip_out_of_range(mission, placed, costs, points)
    _skip_overloads(mission, placed)
    _skip_rivals_of_ends(mission, placed)
    _skip_dependants(mission, placed)
    if not closed and no_way_home.any():
        reason = "lies beyond a one-way that the tour cannot take as well as another"
        refuse(_off_best_chain(costs, _worth(mission, placed)[points]), Status.UNREACHABLE, reason)
        _skip_dependants(mission, placed)
    _excuse_members(mission, placed)

    _refuse_bad_waypoints(mission, placed)
    return np.isin(points, placed.usable())


def _start_is_shut_in(placed: Placement, cut_off: Mask, router: Router, closed: bool) -> bool:
    """When the start joins no waypoint, the blame goes to the side with less room."""
    if len(cut_off) < 2 or not cut_off[1:].all():
        return False
    cells = placed.cells[placed.usable()]
    room, others = router.region(cells[0], closed).sum(), cells[1:]
    for _ in range(8):
        region = router.region(others[0], closed)
        if region.sum() > room:
            return True
        if not len(others := others[~region[others]]):
            break
    return False


def _skip_out_of_range(mission: Mission, placed: Placement, costs: Floats, points: Ints) -> None:
    """`costs` are among `points`."""
    max_trip_cost = mission.options.max_trip_cost
    if max_trip_cost is None:
        return
    chargers = [point for point in mission.chargers if placed.statuses[point].usable]
    rows = np.searchsorted(points, chargers).tolist()
    linked = linked_chargers(costs, 0, rows, max_trip_cost)
    for row in set(rows).difference(linked):
        reason = "is too far from the start and the other chargers for max_trip_cost"
        placed.refuse(points[row], Status.OUT_OF_RANGE, reason)
    both_ways, too_far = shortest_trips(costs, [0, *linked], max_trip_cost)
    way = "from the nearest charger and on to one" if linked else "there and back"
    for point, cost in zip(points[too_far].tolist(), both_ways[too_far].tolist(), strict=True):
        if placed.statuses[point].usable:
            placed.refuse(point, Status.OUT_OF_RANGE, f"costs {cost:g} {way}, over max_trip_cost")


def _skip_overloads(mission: Mission, placed: Placement) -> None:
    loads, capacity = mission.constraints.loads, mission.options.capacity
    for point in overloads(loads, 0, capacity):
        if placed.statuses[point].usable:
            reason = f"has a load of {loads[point]:g}, over the capacity of {capacity:g}"
            placed.refuse(point, Status.OVER_CAPACITY, reason)


def _skip_rivals_of_ends(mission: Mission, placed: Placement) -> None:
    """A waypoint where the tour has to start or end is the choice of its group."""
    for first, *others in mission.constraints.groups:
        if first in (0, mission.last):
            reason = f"is in a group with waypoint {first - mission.first}, an end of the tour"
            for point in others:
                placed.refuse(point, Status.NOT_CHOSEN, reason)


def _excuse_members(mission: Mission, placed: Placement) -> None:
    """A member that cannot be visited is no error while another of its group can."""
    for group in mission.constraints.groups:
        if any(placed.statuses[point].usable for point in group):
            for point in group:
                if (status := placed.statuses[point]).refused:
                    reason = f"{status.reason}; another of its group stands in for it"
                    placed.refuse(point, Status.NOT_CHOSEN, reason)


def _worth(mission: Mission, placed: Placement) -> Floats:
    """What it counts for to be able to visit each point. The members of a group share."""
    worth = np.array([status.usable for status in placed.statuses], dtype=float)
    for group in map(list, mission.constraints.groups):
        worth[group] /= max(1, worth[group].sum())
    return worth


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


def _skip_dependants(mission: Mission, placed: Placement) -> None:
    """The rules of a group stand on its first member. It is skipped only if all members are."""
    statuses, members = placed.statuses, {group[0]: group for group in mission.constraints.groups}
    skipped = [
        point
        for point in range(len(statuses))
        if not any(statuses[each].usable for each in members.get(point, [point]))
    ]
    for first, cause in dependants(mission.rules, skipped).items():
        what = "the group of waypoint" if cause in members else "waypoint"
        reason = f"must follow {what} {cause - mission.first}, which is not visited"
        for point in members.get(first, [first]):
            if statuses[point].usable:
                placed.refuse(point, Status.PREDECESSOR_SKIPPED, reason)


def _refuse_bad_chargers(mission: Mission, placed: Placement) -> None:
    bad = [point for point in mission.chargers if not placed.statuses[point].usable]
    if bad and not mission.options.skip_unreachable:
        remedy = "move them, or set skip_unreachable to do without them"
        raise PlanningError(ErrorCode.INVALID_INPUT, _blame(mission, placed, bad, remedy))


def _refuse_bad_waypoints(mission: Mission, placed: Placement) -> None:
    statuses = placed.statuses[mission.waypoints]
    bad = [point for point, status in enumerate(statuses, mission.first) if status.refused]
    if mission.last in bad:
        remedy = "the tour has to end at the last waypoint, so move it or choose another end"
    elif not any(status.usable for status in statuses):
        remedy = "that leaves none to visit, so move them"
    elif bad and not mission.options.skip_unreachable:
        remedy = "move them, or set skip_unreachable to leave them out"
    else:
        return
    if any(status.code == Status.OUT_OF_RANGE for status in statuses):
        remedy += "; a larger max_trip_cost or another charger brings more into range"
    raise PlanningError(ErrorCode.BAD_WAYPOINTS, _blame(mission, placed, bad, remedy), statuses)


def _blame(mission: Mission, placed: Placement, bad: list[int], remedy: str) -> str:
    causes = [f"{mission.label(i)} {placed.statuses[i].reason}" for i in bad[:_NAMED_IN_MESSAGE]]
    if len(bad) > _NAMED_IN_MESSAGE:
        where = "cannot be used" if bad[0] in mission.chargers else "are in the statuses"
        causes.append(f"{len(bad) - _NAMED_IN_MESSAGE} more {where}")
    return "; ".join([*causes, remedy])
