"""Which of a mission's points a tour can visit, and the refusal when that is not all of them."""

import numpy as np

from ..deadline import Deadline
from ..errors import ErrorCode, PlanningError
from ..grid.placement import Placement
from ..status import Status
from ..support.arrays import Floats, Ints, Mask
from ..tour.reach import linked_chargers, shortest_trips
from .network import Network, Travel
from .query import Query
from .skipping import Skipper

_NAMED_IN_MESSAGE = 3


def place_mission(query: Query, travel: Travel, deadline: Deadline) -> tuple[Placement, Network]:
    """Put each point on a site. A start that has none is refused."""
    placed, network = travel.place(query.poses[:, :2], query.closed, bool(query.first), deadline)
    require_start(query, placed)
    return placed, network


def require_start(query: Query, placed: Placement) -> None:
    if not placed.statuses[0].usable:
        raise PlanningError(
            ErrorCode.BAD_START,
            f"{query.label(0)} {placed.statuses[0].reason}; start somewhere else",
            placed.statuses[query.waypoints],
        )


def screen(
    query: Query, placed: Placement, costs: Floats, network: Network, deadline: Deadline
) -> Mask:
    """Refuse in `placed` what no tour can visit, and return which points are left.

    That and `costs` are among the points that were usable on entry.
    """
    points = np.array(placed.usable())
    closed, last = query.closed, query.last

    def refuse_barred(where: Mask, point: int, backwards: bool, reason: str) -> None:
        """For want of a way from `point`, or `backwards` to it."""
        if barred := [each for each in points[where].tolist() if placed.statuses[each].usable]:
            causes = network.barriers(placed.sites[point], placed.sites[barred], backwards)
            for each, cause in zip(barred, causes, strict=True):
                placed.refuse(each, Status.UNREACHABLE, f"{reason}, because of {cause}")

    no_way_in, no_way_home = np.isinf(costs[0]), np.isinf(costs[:, 0])
    cut_off = no_way_in | no_way_home if closed else no_way_in
    if _start_is_shut_in(placed, cut_off, network, closed):
        if no_way_in[1:].all():
            refuse_barred(points == 0, points[1], True, "is walled in and reaches no waypoint")
        else:
            reached = points[np.flatnonzero(~no_way_in)[1]]
            refuse_barred(points == 0, reached, False, "cannot be returned to from any waypoint")
    require_start(query, placed)

    refuse_barred(no_way_in, 0, False, "cannot be reached from the start")
    if closed:
        reason = "can only end an open tour: it can be entered but not left for the start"
        refuse_barred(no_way_home, 0, True, reason)
    if last is not None and placed.statuses[last].usable:
        no_way_on = np.isinf(costs[:, np.searchsorted(points, last)])
        no_way_on &= points < query.waypoints.stop
        refuse_barred(no_way_on, last, True, "has no way on to the last waypoint")
    _skip_out_of_range(query, placed, costs, points)
    skip = Skipper(query, placed, costs, points, network.one_way)
    skip.overloads()
    _skip_rivals_of_ends(query, placed)
    skip.dependants()
    if not closed and no_way_home.any() and placed.statuses[0].usable:
        skip.beyond_one_ways()
    if query.constraints.keep_order:
        skip.require_listed_order()
    skip.without_room(deadline)
    _excuse_members(query, placed)

    _refuse_bad_chargers(query, placed)
    _refuse_bad_waypoints(query, placed)
    return np.isin(points, placed.usable())


def _start_is_shut_in(placed: Placement, cut_off: Mask, network: Network, closed: bool) -> bool:
    """When the start joins no waypoint, the blame goes to the side with less room."""
    if len(cut_off) < 2 or not cut_off[1:].all():
        return False
    sites = placed.sites[placed.usable()]
    room, others = network.region(sites[0], closed).sum(), sites[1:]
    for _ in range(8):
        region = network.region(others[0], closed)
        if region.sum() > room:
            return True
        if not len(others := others[~region[others]]):
            break
    return False


def _skip_out_of_range(query: Query, placed: Placement, costs: Floats, points: Ints) -> None:
    """`costs` are among `points`."""
    max_trip_cost = query.options.max_trip_cost
    if max_trip_cost is None:
        return
    chargers = [point for point in query.chargers if placed.statuses[point].usable]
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


def _skip_rivals_of_ends(query: Query, placed: Placement) -> None:
    """A waypoint where the tour has to start or end is the choice of its group."""
    for first, *others in query.constraints.groups:
        if first in (0, query.last):
            reason = f"is in a group with waypoint {first - query.first}, an end of the tour"
            for point in others:
                placed.refuse(point, Status.NOT_CHOSEN, reason)


def _excuse_members(query: Query, placed: Placement) -> None:
    """A member that cannot be visited is no error while another of its group can."""
    for group in query.constraints.groups:
        if any(placed.statuses[point].usable for point in group):
            for point in group:
                if (status := placed.statuses[point]).refused:
                    reason = f"{status.reason}; another of its group stands in for it"
                    placed.refuse(point, Status.NOT_CHOSEN, reason)


def _refuse_bad_chargers(query: Query, placed: Placement) -> None:
    harmless = (Status.OK, Status.SNAPPED, Status.OUT_OF_RANGE)
    bad = [point for point in query.chargers if placed.statuses[point].code not in harmless]
    if bad and not query.options.skip_unreachable:
        remedy = "move them, or set skip_unreachable to do without them"
        raise PlanningError(ErrorCode.INVALID_INPUT, _blame(query, placed, bad, remedy))


def _refuse_bad_waypoints(query: Query, placed: Placement) -> None:
    statuses = placed.statuses[query.waypoints]
    bad = [point for point, status in enumerate(statuses, query.first) if status.refused]
    if query.last in bad:
        bad.insert(0, bad.pop())
        remedy = "the tour has to end at the last waypoint, so move it or choose another end"
    elif 0 in bad:
        remedy = "the tour starts at a pick-up that needs it, so move it or drop the shipment"
    elif not query.mission.areas and not any(status.usable for status in statuses):
        remedy = "that leaves none to visit, so move them"
    elif bad and not query.options.skip_unreachable:
        remedy = "move them, or set skip_unreachable to leave them out"
    else:
        return
    followed = (Status.PREDECESSOR_SKIPPED, Status.DROP_OFF_SKIPPED)
    bad.sort(key=lambda point: placed.statuses[point].code in followed)  # a cause comes first
    if placed.statuses[bad[0]].code == Status.OUT_OF_RANGE:
        remedy += "; or add range or another charger"
    raise PlanningError(ErrorCode.BAD_WAYPOINTS, _blame(query, placed, bad, remedy), statuses)


def _blame(query: Query, placed: Placement, bad: list[int], remedy: str) -> str:
    """One cause in full, since the statuses have them all."""
    first, *others = bad
    cause = f"{query.label(first)} {placed.statuses[first].reason}"
    if not others:
        return f"{cause}; {remedy}"
    kind, base = (
        ("charger", query.chargers[0]) if first in query.chargers else ("waypoint", query.first)
    )
    numbers = ", ".join(f"{kind} {point - base}" for point in others[:_NAMED_IN_MESSAGE])
    if len(others) > _NAMED_IN_MESSAGE:
        numbers += f" and {len(others) - _NAMED_IN_MESSAGE} more"
    return f"{cause}; also refused: {numbers}; {remedy}"
