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
from ...msg import AreaResult, StopResult
from ...support.text import plain
from ..conversions import swath_to_message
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
    if not (mission.waypoints or mission.areas or goal.areas):
        raise _invalid("the goal has no stops; give names, all_places, poses, areas or resume")
    limits.check_waypoints(len(mission.waypoints))
    for name in ("precedences", "shipments", "zones"):
        fields[name] = (*fields.get(name, ()), *getattr(mission, name))
    fields["areas"] = (*mission.areas, *fields.get("areas", ()))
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
    if by_name.areas:
        raise _invalid(f"{plain(by_name.areas[0].name)} is an area; only stops can be added")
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
        result.stops, result.areas = stop_results(tour, frame), area_results(tour)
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


def area_results(tour: Itinerary) -> list[AreaResult]:
    sweep, areas = tour.sweep, tour.mission.areas
    results = [
        AreaResult(name=plain(area.name), swept=float(swept), laps_missed=laps)
        for area, swept, laps in zip(areas, sweep.swept, sweep.laps_missed, strict=True)
    ]
    for swath in (*sweep.left, *sweep.put_off):
        results[swath.area].left += swath.length
    for swath in sweep.missed:
        results[swath.area].missed.append(swath_to_message(swath.points))
        results[swath.area].reasons.append(plain(swath.reason))
    return results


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
