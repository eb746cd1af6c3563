"""Putting points on passable cells, and saying what became of each."""

from dataclasses import dataclass

import numpy as np

from ..deadline import Deadline, check_deadline
from ..status import Status, WaypointStatus
from ..support.arrays import Floats, Ints, Mask
from .causes import why_blocked
from .router import Router
from .snapping import exit_choices, snap_choices

_START_REGIONS_TRIED = 8


@dataclass
class Placement:
    """For each point: where the robot stops, its site, and a status. Point 0 is the start."""

    positions: Floats
    sites: Ints
    statuses: list[WaypointStatus]
    leaves_first: bool = False  # the robot drives from a blocked start to the position of point 0

    def usable(self) -> list[int]:
        return [index for index, status in enumerate(self.statuses) if status.usable]

    def refuse(self, index: int, code: Status, reason: str) -> None:
        self.statuses[index] = WaypointStatus(code, reason=reason)

    def spread(self, costs: Floats) -> Floats:
        """Costs among the usable points as costs among all, with inf to and from the others."""
        if len(costs) == len(self.statuses):
            return costs
        everything = np.full((len(self.statuses),) * 2, np.inf)
        everything[np.ix_(self.usable(), self.usable())] = costs
        np.fill_diagonal(everything, 0)
        return everything


def place(
    router: Router,
    points: Floats,
    snap_distance: float,
    closed: bool,
    deadline: Deadline,
    robot_first: bool = False,
) -> Placement:
    """A point on a passable cell stays. One on a blocked cell moves, by preference to where a tour
    from point 0 can go. Whether a tour does reach each point is left to the cost matrix to tell.

    With `robot_first`, point 0 is where the robot stands, and it may drive out of a margin.
    """
    floor, grid = router.floor, router.floor.grid
    placed = Placement(points.copy(), grid.cells_at(points), [WaypointStatus()] * len(points))
    (left, bottom), (right, top) = grid.bounds()
    outside = f"is outside the map, which spans ({left:g}, {bottom:g}) to ({right:g}, {top:g})"
    for index in np.flatnonzero(placed.sites < 0).tolist():
        if np.isfinite(points[index]).all():
            placed.refuse(index, Status.OUTSIDE_MAP, outside)
        else:
            placed.refuse(index, Status.INVALID, "has a coordinate that is NaN or infinite")

    def move(index: int, cell: int) -> None:
        placed.sites[index], placed.positions[index] = cell, grid.centres(cell)
        moved = float(np.hypot(*(placed.positions[index] - points[index])))
        reason = f"is on a blocked cell, and was moved {moved:.3g} m"
        placed.statuses[index] = WaypointStatus(Status.SNAPPED, moved, reason)

    blocked = np.flatnonzero((placed.sites >= 0) & ~floor.passable.ravel()[placed.sites]).tolist()
    exits = np.zeros(0, dtype=int)
    if robot_first and 0 in blocked[:1]:
        exits = exit_choices(floor, points[0], snap_distance)
        placed.leaves_first = len(exits) > 0
    for index in blocked:
        check_deadline(deadline, "placing waypoints")
        leaves = index == 0 and placed.leaves_first
        nearest = exits if leaves else snap_choices(floor, points[index], snap_distance)
        if len(nearest):
            move(index, nearest[0])
        else:
            far = f"no free cell within snap_distance ({snap_distance:g} m)"
            where = why_blocked(floor, placed.sites[index])
            placed.refuse(index, Status.BLOCKED, f"is {where}, with {far}")
    snapped = [index for index in blocked if placed.statuses[index].usable]
    if not snapped or not placed.statuses[0].usable:
        return placed

    # The nearest cell may be in a pocket, or across a shelf that the tour cannot get round.
    if snapped[0] == 0:
        choices = exits
        if not placed.leaves_first:
            choices = snap_choices(floor, points[0], snap_distance, most=floor.passable.size)
        others = placed.sites[placed.usable()[1:]]
        move(snapped.pop(0), _best_start(router, choices, others, closed))
    regions = [router.region(placed.sites[0], and_back=True)] if snapped else []
    if snapped and floor.directed and not closed:
        regions.append(router.region(placed.sites[0], and_back=False))
    for index in snapped:
        check_deadline(deadline, "placing waypoints")
        for region in regions:
            if region[placed.sites[index]]:
                break
            if len(other := snap_choices(floor, points[index], snap_distance, region)):
                move(index, other[0])
                break
    return placed


def _best_start(router: Router, choices: Ints, others: Ints, closed: bool) -> int:
    """The first of `choices` among those that reach the most of `others`."""
    best, most = int(choices[0]), 0
    for _ in range(_START_REGIONS_TRIED):
        if most == len(others) or not len(choices):
            break
        region: Mask = router.region(choices[0], and_back=closed)
        if region[others].sum() > most:
            best, most = int(choices[0]), int(region[others].sum())
        choices = choices[~region[choices]]
    return best
