"""Between a tour and the messages of RunTour and AddStops."""

import math
from dataclasses import replace
from typing import Any

from ...action import RunTour
from ...execution.endings import TourCode, TourError
from ...execution.itinerary import Itinerary
from ...execution.names import named
from ...execution.subsets import joined
from ...limits import Limits
from ...mission import ROBOT, Mission
from ...msg import StopResult
from ..missions import read_mission, stamped, waypoints_from_messages
from .planner_link import PlannerLink


def tour_of(goal: RunTour.Goal, places: Mission, planner: PlannerLink, limits: Limits) -> Itinerary:
    """What the goal leaves at zero is as the places file has it. Raises PlanningError too."""
    if goal.all_places and goal.names:
        raise _invalid("give names or all_places, not both")
    if goal.forever and goal.laps:
        raise _invalid("give laps or forever, not both")
    mission = places if goal.all_places else _named(places, goal.names, limits)
    fields = read_mission(goal, planner.to_map(), limits)
    mission = joined(planner.in_map(mission), Mission(fields.pop("waypoints", ())))
    if not mission.waypoints:
        raise _invalid("the goal has no stops; give names, all_places, poses or resume")
    limits.check_waypoints(len(mission.waypoints))
    for name in ("precedences", "shipments", "zones"):
        fields[name] = (*fields.get(name, ()), *getattr(mission, name))
    fields.setdefault("start", mission.start or ROBOT)
    mission = _finite(replace(mission, **fields))
    return Itinerary.begin(
        mission, 0 if goal.forever else max(goal.laps, 1), goal.time_limit or None
    )


def check_resume(goal: RunTour.Goal) -> None:
    blank = RunTour.Goal(resume=True)
    names = blank.get_fields_and_field_types()
    if given := [name for name in names if getattr(goal, name) != getattr(blank, name)]:
        raise _invalid(f"resume goes on with the saved tour as it is; leave out {', '.join(given)}")


def added_stops(request: Any, places: Mission, planner: PlannerLink, limits: Limits) -> Mission:
    limits.check_waypoints(len(request.poses))
    by_name = planner.in_map(_named(places, request.names, limits))
    posed = waypoints_from_messages(request.poses, request.details, planner.to_map())
    if not (more := joined(by_name, Mission(posed))).waypoints:
        raise _invalid("there is nothing to add; give names or poses")
    return _finite(more)


def result_of(
    tour: Itinerary | None, code: TourCode, message: str, frame: str = ""
) -> RunTour.Result:
    result = RunTour.Result(error_code=int(code), error_msg=message)
    if tour is not None:
        result.laps_done = tour.lap if tour.finished else tour.lap - 1
        result.stops = stop_results(tour, frame)
    return result


def stop_results(tour: Itinerary, frame: str) -> list[StopResult]:
    places = tour.mission.waypoints
    poses = stamped([each.pose for each in places], frame)
    return [
        StopResult(
            name=place.name,
            pose=pose,
            outcome=int(record.outcome),
            reason=record.reason,
            laps_done=record.laps_done,
            laps_missed=record.laps_missed,
        )
        for place, pose, record in zip(places, poses, tour.records, strict=True)
    ]


def _named(places: Mission, names: Any, limits: Limits) -> Mission:
    limits.check_waypoints(len(names))
    return named(places, names)


def _finite(mission: Mission) -> Mission:
    """A planner would skip what is not, but the progress file could not hold it."""
    for noun, places in (("waypoint", mission.waypoints), ("charger", mission.chargers)):
        for index, each in enumerate(places):
            if not all(map(math.isfinite, each.pose)):
                raise _invalid(f"{noun} {index} is at {each.pose}; give finite numbers")
    return mission


def _invalid(message: str) -> TourError:
    return TourError(TourCode.INVALID_GOAL, message)
