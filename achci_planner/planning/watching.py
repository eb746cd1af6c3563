"""Viewpoints as waypoints, and the refusal when there can be none."""

import math
from collections.abc import Iterable
from typing import Any

from ..cover.area import checked_line
from ..cover.room import Room, cells_in, central_part, without_squeezes
from ..cover.viewpoints import choose_viewpoints
from ..deadline import Deadline
from ..errors import ErrorCode, PlanningError
from ..grid.body import TIGHT
from ..grid.floor import Floor
from ..grid.network import GridNetwork
from ..grid.obstacles import inflated
from ..limits import Limits
from ..mission import Mission, Waypoint
from ..support import checks
from ..support.arrays import Mask
from ..support.options import PlanOptions
from ..support.stopwatch import Stopwatch
from .query import make_query
from .screening import place_mission

_BESIDE_ROOM = 1.0  # metres from a place with the whole clearance, within which less will not do
_HEXAGON = 1.5 * math.sqrt(3)  # the most floor that a stop can have to itself, in sights squared


class Viewpoints(list[Waypoint]):
    """A list of waypoints. `seen` is the share that they see of what can be seen, and `unseen` is
    true for each cell of the rest."""

    def __init__(self, waypoints: Iterable[Waypoint], seen: float, unseen: Mask) -> None:
        super().__init__(waypoints)
        self.seen, self.unseen = seen, unseen


def find_viewpoints(
    floor: Floor,
    sight: float,
    polygon: Any,
    share: float,
    start: Any,
    limits: Limits,
    deadline: Deadline,
    clock: Stopwatch,
) -> Viewpoints:
    """As `Planner.viewpoints`."""
    grid = floor.grid
    sight = checks.number("sight", sight, 0, 1e9, above=True)
    share = checks.number("share", share, 0, 1, above=True)
    if sight < 2 * grid.resolution:
        least = f"two cells of the map, {2 * grid.resolution:g} m, or more"
        raise PlanningError(ErrorCode.LIMIT_EXCEEDED, f"sight is {sight:g} m; it must be {least}")
    if polygon is not None:
        polygon = checked_line("the polygon", polygon, 3)
        limits.check_zone_corners(len(polygon))
    wanted = cells_in(polygon, floor)
    places = _places(floor, wanted, start, deadline)
    fewest = share * int(places.sum()) * (grid.resolution / sight) ** 2 / _HEXAGON
    remedy = f"raise sight from {sight:g} m"
    limits.check("max_waypoints", fewest, "viewpoints at the least", remedy)
    clock.lap("placing")
    cells, seen, unseen = choose_viewpoints(
        floor, places, wanted, sight / grid.resolution, share, deadline, clock.lap
    )
    limits.check("max_waypoints", len(cells), "viewpoints", remedy)
    points = grid.centres(cells).round(9).tolist()
    return Viewpoints((Waypoint(x, y) for x, y in points), seen, unseen)


def _places(floor: Floor, wanted: Mask, start: Any, deadline: Deadline) -> Mask:
    """The wanted cells that the robot can stop on, and come back from."""
    cell = None
    if start is not None:
        query = make_query(Mission([(0, 0)], start=start), vars(PlanOptions()))
        cell = int(place_mission(query, GridNetwork(floor), deadline)[0].sites[0])
    floor = without_squeezes(floor, [] if cell is None else [cell])
    clearance = floor.options.clearance
    if cell is None and (cell := central_part(floor, wanted)) is None:
        what = "the map" if wanted.all() else "the polygon"
        raise PlanningError(ErrorCode.NO_TOUR, f"{what} has no room for the robot; check both")
    reached = GridNetwork(floor).region(cell, and_back=True).reshape(wanted.shape) & wanted
    if not reached.any():
        message = "the polygon cannot be reached from the start; move one of them"
        raise PlanningError(ErrorCode.NO_TOUR, message)
    places = Room.keeping(floor, reached, clearance).cells
    if clearance > TIGHT:
        far = ~inflated(places, _BESIDE_ROOM / floor.grid.resolution)
        places |= Room.keeping(floor, reached & far, TIGHT).cells
    return places if places.any() else reached
