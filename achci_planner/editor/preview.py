"""The tour of a mission that is being drawn."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..deadline import Deadline, check_cancelled
from ..errors import ErrorCode, PlanningError
from ..mission import ROBOT, Mission
from ..results import Plan
from ..status import WaypointStatus
from ..support.arrays import Floats
from .hearing import warnings_heard
from .site import Site
from .wire import Json, mission_from_page


def preview(site: Site, request: Json, deadline: Deadline) -> Json:
    """Stops that cannot be served are marked and left out, whatever the mission says of them.

    `request` has the `mission`, the `trial` robot, and `here`, the real robot's pose or None.
    """
    check_cancelled(deadline)
    planner = site.planner_for(request.get("trial", {}))
    shown: Json = {"radius": planner.floor.body.half_width, "warnings": [], "statuses": []}
    try:
        mission = mission_from_page(request.get("mission"), planner.limits)
        _check_frame(mission, site.frame)
        start = request.get("here") if mission.start in (None, ROBOT) else mission.start
        mission = replace(mission, start=start, skip_unreachable=True)
        with warnings_heard():
            plan = planner.plan(mission, time_limit=deadline, **site.search)
    except PlanningError as error:
        check_cancelled(deadline)
        shown |= {"code": error.code.name, "statuses": _remarks(error.statuses)}
        return shown | {"refusal": error.message}
    return shown | _tour(plan)


def bends(path: Floats) -> list[float]:
    """x, y, x, y and so on in millimetres' precision, without the points on straight stretches."""
    points = path[:, :2]
    points = points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)]
    steps = np.diff(points, axis=0)
    kept = np.ones(len(points), dtype=bool)
    kept[1:-1] = np.abs(np.diff(np.arctan2(steps[:, 1], steps[:, 0]))) > 1e-6
    return points[kept].round(3).ravel().tolist()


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


def _remarks(statuses: Sequence[WaypointStatus]) -> list[Json]:
    return [
        {"index": index, "refused": each.refused, "usable": each.usable, "reason": each.reason}
        for index, each in enumerate(statuses)
        if each.reason
    ]
