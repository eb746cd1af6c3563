"""Planning what is left of a lap."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...errors import ErrorCode, PlanningError
from ...status import Status, WaypointStatus
from ...support.text import plain
from .endings import Outcome
from .itinerary import Itinerary
from .job import FIRST_WAYPOINT, ROBOT, Job, Place
from .robot import HOME, Robot, Route, Visit

_WORTH_A_NEW_ORDER = 0.1  # of the cost
_MAY_PASS = (Status.BLOCKED, Status.UNREACHABLE)  # when the planner reads the costmap


@dataclass(frozen=True)
class Schedule:
    """`start` is where the first leg begins, as in a Job. It is None if nothing was planned."""

    visits: list[Visit]
    start: Place | str | None = None


class Scheduler:
    def __init__(self, tour: Itinerary, robot: Robot, retries: int) -> None:
        self._tour, self._robot, self._retries = tour, robot, retries
        self._warned: set[str] = set()

    def first(self, full_range: float | None, range_left: float | None) -> Schedule:
        """The job as it was asked for. Its start becomes the tour's home."""
        tour = self._tour
        stops = sorted(tour.open_stops(), key=lambda stop: stop == tour.last)
        job = tour.job.only(stops)
        if self._robot.battery() is not None:
            job = replace(job, max_trip_cost=full_range, charge=range_left)
        route = self._robot.plan(job, shown=True)
        # A robot that starts within an obstacle's margin comes back to the nearest free cell.
        returns = [leg.path[-1] for leg in route.legs if leg.waypoint < 0 and leg.charger == HOME]
        home = returns[0] if returns else route.legs[0].path[0]
        tour.home = Place(tuple(home.tolist()), route.legs[0].frame_id)
        tour.at_home = job.start == ROBOT
        if route.has_one_way_zones and not self._robot.follows_paths:
            self._robot.log.warning(
                "this site has one-way zones, and under follow_waypoints Nav2 picks its own way "
                "and may drive against them; use mode follow_path"
            )
        self._drop_refused(stops, route.statuses, retries=None)
        return Schedule(self._adopt(stops, route), job.start)

    def rest(self, full_range: float | None, range_left: float | None) -> Schedule:
        """The stops that are due. It is empty if the planner refused some: ask again."""
        tour = self._tour
        assert tour.home is not None
        if not (stops := tour.due_stops()):
            return Schedule([Visit(tour.home)])
        ends_lap = len(stops) == len(tour.open_stops())
        members = set(stops)
        running = [stop for stop in tour.order if stop in members]
        job = self._part(stops, ends_lap, full_range, range_left)
        try:
            route = self._robot.plan(job, with_path=not running, shown=not running)
        except PlanningError as error:
            if error.code != ErrorCode.BAD_WAYPOINTS:
                raise
            if self._drop_refused(stops, error.statuses, self._retries):
                return Schedule([])
            raise
        if self._drop_refused(stops, route.statuses, self._retries):
            return Schedule([])
        if running:
            kept = self._in_running_order(stops, job, running, route.cost)
            stops, route = kept or (stops, self._robot.plan(job, shown=True))
        return Schedule(self._adopt(stops, route), job.start)

    def _part(
        self, stops: list[int], ends_lap: bool, full_range: float | None, range_left: float | None
    ) -> Job:
        """What to ask the planner. Home may follow `stops` as one more waypoint."""
        tour = self._tour
        assert tour.home is not None
        end = "last" if tour.last in stops else "anywhere"
        job = tour.job.only(stops, end=end, skip_unreachable=True)
        # The planner refills and unloads where it starts, so trips are planned from home.
        if tour.job.start == FIRST_WAYPOINT and stops[0] == 0 and not tour.records[0].failures:
            start: Place | str = FIRST_WAYPOINT
        else:
            start = tour.home if job.has_trips else ROBOT
        charge = range_left if tour.at_home else None
        job = replace(job, start=start, max_trip_cost=full_range, charge=charge)
        if not (ends_lap and tour.job.end == "start"):
            return job
        if start == ROBOT:
            return replace(job, places=(*job.places, tour.home), end="last")
        return replace(job, end="start")

    def _in_running_order(
        self, stops: list[int], job: Job, running: list[int], best_cost: float
    ) -> tuple[list[int], Route] | None:
        """With the other stops inserted. None if that is impossible, or a new order saves much."""
        index = {stop: at for at, stop in enumerate(stops)}
        chain = [index[stop] for stop in running]
        chosen, settled = set(chain), {job.places[at].group for at in chain} - {0}
        kept = [at for at, p in enumerate(job.places) if at in chosen or p.group not in settled]
        job = replace(job, precedences=(*job.precedences, *pairwise(chain))).only(kept)
        places = (replace(p, group=0) if p.group in settled else p for p in job.places)
        try:
            route = self._robot.plan(replace(job, places=tuple(places)), shown=True)
        except PlanningError as error:
            if error.code in (ErrorCode.TIMEOUT, ErrorCode.CANCELLED):
                raise
            return None
        refused = any(each.refused for each in route.statuses)
        if refused or best_cost < (1 - _WORTH_A_NEW_ORDER) * route.cost:
            return None
        return [stops[at] for at in kept if at < len(stops)], route

    def _drop_refused(
        self, stops: list[int], statuses: Sequence[WaypointStatus], retries: int | None
    ) -> bool:
        """Whether there were any. With `retries`, one that is merely cut off is tried again."""
        tour, found = self._tour, False
        for stop, status in zip(stops, statuses, strict=False):
            if status.code == Status.SNAPPED:
                self._warn_once(f"{tour.label(stop)} {status.reason}")
            if not status.refused or status.code == Status.PREDECESSOR_SKIPPED:
                continue
            found = True
            if tour.records[stop].outcome != Outcome.OPEN:
                continue
            self._robot.log.warning(f"{tour.label(stop)} {plain(status.reason)}")
            reason = f"the planner refused it as {status.code.name}"
            if retries is not None and status.code in _MAY_PASS:
                tour.failed(stop, reason, retries)
            else:
                tour.miss(stop, Outcome.REFUSED, reason)
        return found

    def _adopt(self, stops: list[int], route: Route) -> list[Visit]:
        tour, visits = self._tour, []
        assert tour.home is not None
        for leg in route.legs:
            if 0 <= leg.waypoint < len(stops):
                stop = stops[leg.waypoint]
                visits.append(Visit(tour.job.places[stop], stop, leg=leg))
            elif leg.waypoint < 0 and leg.charger >= 0:
                visits.append(Visit(tour.job.chargers[leg.charger], charger=leg.charger, leg=leg))
            else:
                visits.append(Visit(tour.home, leg=leg))
        tour.order = [visit.stop for visit in visits if visit.stop is not None]
        for warning in route.warnings:
            self._warn_once(warning)
        self._robot.log.info(f"planned {len(visits)} stops over {route.length:.1f} m")
        return visits

    def _warn_once(self, warning: str) -> None:
        if len(self._warned) > 1000:  # a patrol may never end
            self._warned.clear()
        if warning not in self._warned:
            self._warned.add(warning)
            self._robot.log.warning(plain(warning))
