"""Between a tour and the messages of RunTour and AddStops."""

import math
from dataclasses import replace
from typing import Any

from ...action import RunTour
from ...grid.zones import checked_zones
from ...limits import Limits
from ...missions.mission import check_charger_count
from ...missions.running.endings import TourCode, TourError
from ...missions.running.itinerary import Itinerary
from ...missions.running.job import Job, Place
from ...missions.running.names import named
from ...missions.running.robot import Activity
from ...missions.running.run import TourRun
from ...msg import StopResult, WaypointDetails
from ...support import checks
from ...tour.rules import checked_pairs, checked_rules
from ..conversions import END_MODES, zone_from_message
from ..poses import to_transform
from .routes import stamped


def job_of(goal: RunTour.Goal, places: Job, limits: Limits) -> Job:
    """What the goal leaves at zero is as the places file has it. Raises PlanningError too."""
    if goal.all_places and goal.names:
        raise _invalid("give names or all_places, not both")
    if goal.forever and goal.laps:
        raise _invalid("give laps or forever, not both")
    job = places if goal.all_places else _named(places, goal.names, limits)
    job = job.plus(_posed(goal, limits))
    if not job.places:
        raise _invalid("the goal has no stops; give names, all_places, poses or resume")
    limits.check_waypoints(len(job.places))
    check_charger_count(len(goal.chargers))
    rules = checked_pairs([(each.before, each.after) for each in goal.precedences], len(job.places))
    mode = checks.integer("end_mode", goal.end_mode, 0, max(END_MODES.values()))
    objective = checks.integer("objective", goal.objective, 0, goal.OBJECTIVE_TIME)
    numbers: dict[str, Any] = {
        name: checks.number(name, getattr(goal, name), 0) or getattr(job, name)
        for name in ("max_trip_cost", "charge", "capacity", "time_limit")
    }
    chargers = tuple(_place(pose, WaypointDetails(), "a charger") for pose in goal.chargers)
    return replace(
        job,
        precedences=(*job.precedences, *rules),
        end=next(end for end, each in END_MODES.items() if each == mode),
        skip_unreachable=goal.skip_unreachable,
        zones=checked_zones(map(zone_from_message, goal.zones)),
        objective="time" if objective == goal.OBJECTIVE_TIME else job.objective,
        chargers=chargers or job.chargers,
        laps=0 if goal.forever else max(goal.laps, 1),
        **numbers,
    )


def check_resume(goal: RunTour.Goal) -> None:
    blank = RunTour.Goal(resume=True)
    names = blank.get_fields_and_field_types()
    if given := [name for name in names if getattr(goal, name) != getattr(blank, name)]:
        raise _invalid(f"resume goes on with the saved tour as it is; leave out {', '.join(given)}")


def added_job(request: Any, places: Job, tour: Itinerary, limits: Limits) -> Job:
    """Refuses whatever would make the planner refuse the whole tour."""
    more = _named(places, request.names, limits).plus(_posed(request, limits))
    if not more.places:
        raise _invalid("there is nothing to add; give names or poses")
    limits.check_waypoints(len(tour.records) + len(more.places))
    checked_rules(more.precedences, len(more.places), None, None, more.groups())
    frames = {"", *(place.frame_id for place in (*tour.job.places, tour.home) if place)}
    for place in more.places:
        if place.frame_id not in frames:
            known = ", ".join(map(repr, sorted(frames)))
            raise _invalid(f"the tour has no stop in the frame {place.frame_id!r}; use {known}")
    return more


def result_of(tour: Itinerary | None, code: TourCode, message: str) -> RunTour.Result:
    result = RunTour.Result(error_code=int(code), error_msg=message)
    if tour is not None:
        result.laps_done = tour.lap if tour.finished else tour.lap - 1
        result.stops = [
            StopResult(
                name=place.name,
                pose=stamped(place),
                outcome=int(record.outcome),
                reason=record.reason,
                laps_done=record.laps_done,
                laps_missed=record.laps_missed,
            )
            for place, record in zip(tour.job.places, tour.records, strict=True)
        ]
    return result


def feedback_of(run: TourRun, paused: bool) -> RunTour.Feedback:
    tour, visit = run.tour, run.visit
    return RunTour.Feedback(
        state=int(Activity.PAUSED if paused else run.activity),
        lap=tour.lap,
        stop=-1 if visit is None or visit.stop is None else visit.stop,
        stop_name=visit.place.name if visit else "",
        stops_left=len(set(tour.job.leaders(tour.open_stops()).values())),
        seconds_left=float(run.seconds_left()),
    )


def _named(places: Job, names: Any, limits: Limits) -> Job:
    limits.check_waypoints(len(names))
    return named(places, names)


def _posed(message: Any, limits: Limits) -> Job:
    poses = message.poses
    limits.check_waypoints(len(poses))
    details = message.details or [WaypointDetails()] * len(poses)
    if len(details) != len(poses):
        cause = f"there are {len(details)} details for {len(poses)} poses"
        raise _invalid(f"{cause}; give one for each, or none")
    pairs = enumerate(zip(poses, details, strict=True))
    return Job(tuple(_place(pose, more, f"pose {index}") for index, (pose, more) in pairs))


def _place(pose: Any, details: Any, what: str) -> Place:
    planar = to_transform(pose.pose).planar()[: 2 if details.any_yaw else 3]
    if not all(map(math.isfinite, planar)):
        raise _invalid(f"{what} is at {planar}; give finite numbers")
    wait = checks.number(f"the wait of {what}", details.wait, 0)
    load = checks.number(f"the load of {what}", details.load, 0)
    return Place(
        planar, pose.header.frame_id, details.name, wait, load, details.group, details.task
    )


def _invalid(message: str) -> TourError:
    return TourError(TourCode.INVALID_GOAL, message)
