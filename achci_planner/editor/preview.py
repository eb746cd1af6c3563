"""The tour of a mission that is being drawn."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..deadline import Deadline, check_cancelled
from ..errors import ErrorCode, PlanningError
from ..graph.record import RouteGraph
from ..mission import ROBOT, Mission
from ..planner import Planner
from ..planning.sweeping import not_swept, swept_paths
from ..results import Plan
from ..status import WaypointStatus
from ..support.arrays import Floats, Mask
from .hearing import warnings_heard
from .site import Site
from .wire import Json, mission_from_page


def preview(
    site: Site,
    request: Json,
    lanes: Callable[[], RouteGraph],
    deadline: Deadline,
    progress: Callable[[str], None],
) -> Json:
    """Stops that cannot be served are marked and left out, whatever the mission says of them.

    `request` has the `mission`, the `trial` robot, and `here`, the real robot's pose or None.
    """
    check_cancelled(deadline)
    planner = site.planner_for(request.get("trial", {}))
    shown: Json = {"radius": planner.floor.body.half_width, "warnings": [], "statuses": []}
    try:
        mission = mission_from_page(request.get("mission"), planner.limits)
        _check_frame(mission, site.frame)
        start = _start(mission, request)
        graph = lanes()
        with warnings_heard():
            planner = site.on_lanes(planner.with_zones(mission.zones), graph)
            shown["closed"] = planner.closed_edges
            mission = replace(mission, start=start, skip_unreachable=True, zones=())
            mission = replace(graph.add_chargers(mission), frame_id=site.frame)
            plan = planner.plan(mission, time_limit=deadline, progress=progress, **site.search)
        if mission.areas:
            shown |= _sweep(planner, mission, plan)
    except PlanningError as error:
        check_cancelled(deadline)
        shown |= {"code": error.code.name, "statuses": _remarks(error.statuses)}
        return shown | {"refusal": error.message}
    return shown | _tour(plan)


def viewpoints(site: Site, request: Json, deadline: Deadline) -> Json:
    """`request` is as for `preview`, with the `sight`."""
    planner = site.planner_for(request.get("trial", {}))
    mission = mission_from_page(request.get("mission"), planner.limits)
    with warnings_heard():
        found = planner.with_zones(mission.zones).viewpoints(
            request.get("sight", 0), start=_start(mission, request), time_limit=deadline
        )
    planner.limits.check_waypoints(len(mission.waypoints) + len(found))
    return {"places": [each.pose for each in found], "seen": found.seen}


def bends(path: Floats) -> list[float]:
    """x, y, x, y and so on in millimetres' precision, without the points on straight stretches."""
    points = path[:, :2]
    points = points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)]
    steps = np.diff(points, axis=0)
    kept = np.ones(len(points), dtype=bool)
    kept[1:-1] = np.abs(np.diff(np.arctan2(steps[:, 1], steps[:, 0]))) > 1e-6
    return points[kept].round(3).ravel().tolist()


def _start(mission: Mission, request: Json) -> Any:
    return request.get("here") if mission.start in (None, ROBOT) else mission.start


def _check_frame(mission: Mission, frame: str) -> None:
    if mission.frame_id.lstrip("/") not in ("", frame.lstrip("/")):
        cause = f"the mission is in the frame {mission.frame_id!r}, and the map in {frame!r}"
        raise PlanningError(ErrorCode.INVALID_INPUT, f"{cause}; clear frame_id to draw it here")


def _tour(plan: Plan) -> Json:
    return {
        "path": bends(plan.path),
        "order": plan.order,
        "arrivals": [stop.arrival for stop in plan.stops if stop.waypoint >= 0],
        "cost": plan.cost,
        "length": plan.length,
        "duration": plan.duration,
        "statuses": _remarks(plan.statuses),
        "warnings": plan.warnings,
        "tight": [(each.x, each.y) for each in plan.tight_places],
    }


def _sweep(planner: Planner, mission: Mission, plan: Plan) -> Json:
    swaths = [list(map(bends, swept_paths(plan, area))) for area in range(len(mission.areas))]
    missed, beyond = not_swept(mission.areas, planner.floor, plan)
    return {
        "covered": plan.covered,
        "swaths": swaths,
        "drives": [bends(leg.path) for leg in plan.legs if not leg.sweeping],
        "missed": _runs(missed),
        "beyond": _runs(beyond),
    }


def _runs(cells: Mask) -> list[int]:
    """Along the rows, as row, first column, count, row and so on."""
    rows, columns = np.nonzero(np.diff(cells, prepend=False, append=False))
    return np.column_stack([rows[::2], columns[::2], columns[1::2] - columns[::2]]).ravel().tolist()


def _remarks(statuses: Sequence[WaypointStatus]) -> list[Json]:
    return [
        {"index": index, "refused": each.refused, "usable": each.usable, "reason": each.reason}
        for index, each in enumerate(statuses)
        if each.reason
    ]
