"""Which of a mission's points a tour can visit, and the refusal when that is not all of them."""

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..grid.placement import Placement
from ..grid.router import Router
from ..status import Status
from ..support.arrays import Floats, Mask
from ..tour.rules import dependants
from ..tour.solver import round_trips
from .mission import Mission

_NAMED_IN_MESSAGE = 5


def require_start(mission: Mission, placed: Placement) -> None:
    if not placed.statuses[0].usable:
        raise PlanningError(
            ErrorCode.BAD_START,
            f"{mission.label(0)} {placed.statuses[0].reason}; start somewhere else",
            placed.statuses[mission.first :],
        )


def screen(mission: Mission, placed: Placement, costs: Floats, router: Router) -> Floats:
    """Refuse in `placed` what no tour can visit, and return `costs` among the points that are left.

    `costs` are among the points that were usable on entry.
    """
    points = np.array(placed.usable())
    closed, last, max_trip_cost = mission.closed, mission.last, mission.options.max_trip_cost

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
    elif last is not None and placed.statuses[last].usable:
        refuse(np.isinf(costs[:, -1]), Status.UNREACHABLE, "has no way on to the last waypoint")
    if max_trip_cost is not None:
        both_ways, too_far = round_trips(costs, 0, max_trip_cost)
        for row in np.flatnonzero(too_far):
            reason = f"costs {both_ways[row]:g} there and back, over max_trip_cost"
            refuse(points == points[row], Status.OUT_OF_RANGE, reason)
    _skip_dependants(mission, placed)
    if not closed and no_way_home.any():
        reason = "lies beyond a one-way that the tour cannot take as well as another"
        refuse(_off_best_chain(costs, np.isin(points, placed.usable())), Status.UNREACHABLE, reason)
        _skip_dependants(mission, placed)

    _refuse_bad_waypoints(mission, placed)
    kept = np.isin(points, placed.usable())
    return costs if kept.all() else costs[np.ix_(kept, kept)]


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


def _off_best_chain(costs: Floats, usable: Mask) -> Mask:
    """One-way zones can part the points into groups with no way back. An open tour takes one chain
    of such groups, the one with the most points. Returns the usable points that it leaves out."""
    leads_to = np.isfinite(costs) & usable
    group = (leads_to & leads_to.T).argmax(axis=1)  # each point's group goes by its first member
    groups, sizes = np.unique(group[usable], return_counts=True)
    most = np.zeros(len(costs), dtype=int)  # the points on the best chain from each group
    onward = {}
    # A group leads to fewer points than any that leads to it, so this goes from the ends back.
    for index in np.argsort(leads_to[groups].sum(axis=1), kind="stable"):
        choices = np.where(leads_to[groups[index]], most, 0)
        if choices.any():
            onward[groups[index]] = choices.argmax()
        most[groups[index]] = sizes[index] + choices.max()
    chain = [0]
    while chain[-1] in onward:
        chain.append(int(onward[chain[-1]]))
    return usable & ~np.isin(group, chain)


def _skip_dependants(mission: Mission, placed: Placement) -> None:
    skipped = [point for point, status in enumerate(placed.statuses) if not status.usable]
    for point, cause in dependants(mission.rules, skipped).items():
        reason = f"must follow waypoint {cause - mission.first}, which is not visited"
        placed.refuse(point, Status.PREDECESSOR_SKIPPED, reason)


def _refuse_bad_waypoints(mission: Mission, placed: Placement) -> None:
    bad = [point for point, status in enumerate(placed.statuses) if not status.usable]
    if mission.last in bad:
        remedy = "the tour has to end at the last waypoint, so move it or choose another end"
    elif len(bad) == len(placed.statuses) - mission.first:
        remedy = "that leaves none to visit, so move them"
    elif bad and not mission.options.skip_unreachable:
        remedy = "move them, or set skip_unreachable to leave them out"
    else:
        return
    causes = [f"{mission.label(i)} {placed.statuses[i].reason}" for i in bad[:_NAMED_IN_MESSAGE]]
    if len(bad) > _NAMED_IN_MESSAGE:
        causes.append(f"{len(bad) - _NAMED_IN_MESSAGE} more are in the statuses")
    message = "; ".join([*causes, remedy])
    raise PlanningError(ErrorCode.BAD_WAYPOINTS, message, placed.statuses[mission.first :])
