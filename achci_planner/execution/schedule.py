"""Planning what is left of a lap."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..cover.area import Area
from ..errors import ErrorCode, PlanningError
from ..mission import ROBOT, Mission, Waypoint, as_waypoint
from ..results import Leg, Plan
from ..status import Status, WaypointStatus
from ..support.text import plain
from .endings import Outcome
from .itinerary import Itinerary
from .paths import SPACING
from .subsets import only
from .swaths import Swath
from .visit import HOME, Visit
from .world import World

_WORTH_A_NEW_ORDER = 0.1  # of the cost
_LONGEST_JOINED = 10.0  # metres; a swath is begun only if the battery lasts for all of it
_CONSEQUENCES = (Status.PREDECESSOR_SKIPPED, Status.DROP_OFF_SKIPPED)  # of another stop's refusal
_MAY_PASS = (Status.BLOCKED, Status.UNREACHABLE)  # when the planner reads the costmap


class Scheduler:
    def __init__(self, tour: Itinerary, world: World, retries: int) -> None:
        self._tour, self._world, self._retries = tour, world, retries
        self._warned: set[str] = set()

    def first(self, full_range: float | None, range_left: float | None) -> list[Visit]:
        """The mission as it was asked for. Its start becomes the tour's home."""
        tour = self._tour
        stops = sorted(tour.open_stops(), key=lambda stop: stop == tour.last)
        mission = only(tour.mission, stops, tour.on_board)
        if self._world.battery() is not None:
            mission = replace(mission, max_trip_cost=full_range, charge=range_left)
        route = self._world.plan(mission, shown=True)
        start = self._world.pose() if mission.start == ROBOT else mission.start
        # A robot that starts within an obstacle's margin comes back to the nearest free cell.
        refills = (each for each in route.stops if each.waypoint < 0 and each.area is None)
        returns = [each.pose for each in refills if each.charger == HOME]
        tour.home = Waypoint(*(returns[0] if returns else route.path[0].tolist()))
        tour.home_dock = as_waypoint(start, "the start") if start else None
        tour.at_home = mission.start == ROBOT
        if (
            any(zone.one_way is not None for zone in self._world.zones)
            and not self._world.follows_paths
        ):
            self._world.log.warning(
                "this site has one-way zones, and under follow_waypoints Nav2 picks its own way "
                "and may drive against them; use mode follow_path"
            )
        self._drop_refused(stops, route.statuses, retries=None)
        return self._adopt(stops, route)

    def rest(self, full_range: float | None, range_left: float | None) -> list[Visit]:
        """The stops that are due, and the swaths. Empty if the planner refused some: ask again."""
        tour = self._tour
        assert tour.home is not None
        if not (stops := tour.due_stops()) and not self._areas():
            return [self._visit_to(each) for each in tour.sweep.left] or [Visit(tour.home)]
        ends_lap = len(stops) == len(tour.open_stops())
        members = set(stops)
        running = [stop for stop in tour.order if stop in members and not tour.mission.keep_order]
        mission = self._part(stops, ends_lap, full_range, range_left)
        try:
            route = self._world.plan(mission, with_path=not running, shown=not running)
        except PlanningError as error:
            if error.code != ErrorCode.BAD_WAYPOINTS:
                raise
            if self._drop_refused(stops, error.statuses, self._retries):
                return []
            raise
        if self._drop_refused(stops, route.statuses, self._retries):
            return []
        if running:
            kept = self._in_running_order(stops, mission, running, route.cost)
            stops, route = kept or (stops, self._world.plan(mission, shown=True))
        return self._adopt(stops, route)

    def _part(
        self, stops: list[int], ends_lap: bool, full_range: float | None, range_left: float | None
    ) -> Mission:
        """What to ask the planner. Home may follow `stops` as one more waypoint."""
        tour = self._tour
        assert tour.home is not None
        end = "last" if tour.last in stops else "anywhere"
        areas = tuple(self._areas().values())
        mission = only(
            tour.mission, stops, tour.on_board, end=end, areas=areas, skip_unreachable=True
        )
        if mission.capacity is not None and (stuck := tour.undelivered(stops)):
            mission = replace(mission, capacity=max(mission.capacity - stuck, 1e-9))
        # The planner refills and unloads where it starts, so trips are planned from home.
        if tour.mission.start is None and stops[:1] == [0] and not tour.records[0].failures:
            start: Any = None
        else:
            has_trips = mission.max_trip_cost is not None or mission.capacity is not None
            start = tour.home if has_trips else ROBOT
        charge = range_left if tour.at_home else None
        mission = replace(mission, start=start, max_trip_cost=full_range, charge=charge)
        if not (ends_lap and tour.mission.end == "start"):
            return mission
        if start == ROBOT:
            return replace(mission, waypoints=(*mission.waypoints, tour.home), end="last")
        return replace(mission, end="start")

    def _areas(self) -> dict[int, Area]:
        """By their index, those with swaths to plan. One that is under way needs no planning."""
        sweep, areas = self._tour.sweep, self._tour.mission.areas
        if sweep.to_lay:
            return dict(enumerate(areas))
        lines: dict[int, list[Any]] = {}
        for swath in sweep.left[sweep.is_under_way :]:
            lines.setdefault(swath.area, []).append(swath.points)
        return {at: replace(areas[at], swaths=tuple(each)) for at, each in lines.items()}

    def _visit_to(self, swath: Swath, leg: Leg | None = None) -> Visit:
        return Visit.to_swath(swath, self._tour.mission.areas[swath.area].name, leg)

    def _in_running_order(
        self, stops: list[int], mission: Mission, running: list[int], best_cost: float
    ) -> tuple[list[int], Plan] | None:
        """With the other stops inserted. None if that is impossible, or a new order saves much."""
        index = {stop: at for at, stop in enumerate(stops)}
        chain = [index[stop] for stop in running]
        chosen, settled = set(chain), {mission.waypoints[at].group for at in chain} - {""}
        kept = [
            at for at, p in enumerate(mission.waypoints) if at in chosen or p.group not in settled
        ]
        mission = only(replace(mission, precedences=(*mission.precedences, *pairwise(chain))), kept)
        places = (replace(p, group="") if p.group in settled else p for p in mission.waypoints)
        try:
            route = self._world.plan(replace(mission, waypoints=tuple(places)), shown=True)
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
            if not status.refused or status.code in _CONSEQUENCES:
                continue
            found = True
            if tour.records[stop].outcome != Outcome.OPEN:
                continue
            self._world.log.warning(f"{tour.label(stop)} {plain(status.reason)}")
            reason = f"the planner refused it as {status.code.name}"
            may_fit = status.code == Status.OVER_CAPACITY and tour.undelivered(stops)
            if retries is not None and (status.code in _MAY_PASS or may_fit):
                tour.failed(stop, reason, retries)
            else:
                tour.miss(stop, Outcome.REFUSED, reason)
        return found

    def _adopt(self, stops: list[int], route: Plan) -> list[Visit]:
        tour = self._tour
        visits: list[Visit] = []
        assert tour.home is not None
        legs = [Leg(0, 0, 0, route.path[:1]), *route.legs][-len(route.stops) :]
        areas, approach = list(self._areas()), None
        for each, leg in zip(route.stops, legs, strict=True):
            if each.area is not None:  # an end of a swath
                if leg.sweeping:
                    self._append_swath(visits, Swath.along(leg, areas[each.area]), approach)
                approach = None if leg.sweeping else leg
                continue
            stop = stops[each.waypoint] if 0 <= each.waypoint < len(stops) else None
            place = tour.home if each.charger == HOME else tour.mission.chargers[each.charger]
            place = place if stop is None else tour.mission.waypoints[stop]
            after = (visits[-1].stop, visits[-1].charger) if visits else (None, HOME)
            visits.append(Visit(place, stop, each.charger, leg, after, each.halt))
        visits = self._with_sweep(visits)
        done = [stop for stop in tour.order if tour.records[stop].outcome.is_visit]
        tour.order = done + [visit.stop for visit in visits if visit.stop is not None]
        for warning in route.warnings:
            self._warn_once(warning)
        self._world.log.info(f"planned {len(visits)} stops over {route.length:.1f} m")
        return visits

    def _append_swath(self, visits: list[Visit], swath: Swath, approach: Leg | None) -> None:
        """Under a range the planner cuts swaths into short pieces, which are joined again."""
        last = visits[-1].swath if visits else None
        if last and last.length < _LONGEST_JOINED and last.runs_into(swath):
            swath, approach = last.joined(swath), visits.pop().leg
        visits.append(self._visit_to(swath, approach))

    def _with_sweep(self, visits: list[Visit]) -> list[Visit]:
        """Their swaths become those that are left, after the one that is under way."""
        sweep, planned = self._tour.sweep, [each.swath for each in visits if each.swath]
        begun, asked = sweep.left[: sweep.is_under_way], sweep.left[sweep.is_under_way :]
        if sum(each.length for each in planned) < sum(each.length for each in asked) - SPACING:
            kept = np.vstack([np.empty((0, 3)), *(each.poses for each in planned)])
            for swath in asked:
                for part in swath.away_from(kept, SPACING, "the planner finds no way along it"):
                    self._world.log.warning(self._tour.skip(part))
        sweep.left, sweep.to_lay = begun + planned, False
        return [*map(self._visit_to, begun), *visits]

    def _warn_once(self, warning: str) -> None:
        if len(self._warned) > 1000:  # a patrol may never end
            self._warned.clear()
        if warning not in self._warned:
            self._warned.add(warning)
            self._world.log.warning(plain(warning))
