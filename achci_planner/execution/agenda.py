"""The visits that are planned, the one under way, and what becomes of each."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from itertools import dropwhile

from ..cover.area import area_label
from ..support.arrays import Floats
from ..support.text import charger_label, plain
from .context import Context
from .endings import Outcome, TourCode, TourError
from .schedule import Scheduler
from .states import Event
from .visit import Visit

_MOST_FAILURES = 3  # stops in a row; by then the fault lies with the robot, not with the stops
_FIRST_SKIP = 0.5  # metres of a swath after a failure; it doubles until some of one is swept
_ON_ROUTE = 0.5  # metres from the start of a planned leg, within which it is used as it is


class Agenda:
    """`visit` is the first of `visits`, or a charger that the robot needs before that."""

    def __init__(self, run: Context) -> None:
        self._run, self._tour, self._log = run, run.tour, run.log
        self._retries = run.policy.driving.retries if run.policy.replan else 0
        self._scheduler = Scheduler(run.tour, run.world, self._retries)
        self.visits: list[Visit] = []
        self.visit: Visit | None = None
        self.reached: tuple[float, ...] | None = None  # where the robot arrived at that stop
        self.is_as_planned = False  # it has met neither an obstacle nor a pause
        self._began = self._arrived = run.world.now()
        self._lap: list[Visit] = []
        self._planned = self._known_stops = 0  # the last plan's visits, and the tour's stops then
        self._has_waited = False  # before the stops that failed are tried again
        self._failed_stops: set[Hashable] = set()  # since the last arrival
        self._failed_refills = 0
        self._turned_back: Counter[Hashable] = Counter()  # by target, in this lap
        self._turned_from: Visit | None = None
        self._skip = _FIRST_SKIP

    def choose(self) -> Event | None:
        """Sets `visit` and returns None, or says what has to happen first."""
        tour = self._tour
        if tour.lap_is_over():
            self._end_lap()
            return Event.END if tour.finished else Event.REPLAN
        if tour.sweep.try_again():
            self._leave([])
            return Event.WAIT
        if not self.visits or (self.is_outdated() and self.visit is None):
            if not self._has_waited and any(tour.records[s].failures for s in tour.due_stops()[:1]):
                self._has_waited = True
                return Event.WAIT
            self._plan()
            if not self.visits:
                return Event.REPLAN
        if (swath := self.visits[0].swath) and (metres := self._run.navigator.blocked_start(swath)):
            self._skip_swath(metres, "an obstacle blocks it")
            return Event.REPLAN
        if (visit := self._affordable()) is None:
            self._out_of_range(self.visits[0], "it is out of range, even after charging")
            return Event.REPLAN
        begun = self.visit
        if begun and visit.is_refill and not begun.is_refill and begun is not self._turned_from:
            self.turn_back()  # as when recoveries outlast the battery, which they would each time
            return Event.REPLAN
        if self.visit is None or visit.target != self.visit.target:
            self._announce(visit)
            self.visit = visit
        elif visit is self.visits[0]:  # any other is made anew each time, and would lose its tries
            self.visit = visit
        return None

    def go_on_at_speed(self) -> bool:
        """After a stop was passed: whether the next visit is still the one to make."""
        if self.is_outdated() or not self.visits or self._affordable() is not self.visits[0]:
            return False
        self._announce(self.visits[0])
        self.visit = self.visits[0]
        return True

    def is_outdated(self) -> bool:
        return self._known_stops != len(self._tour.records)

    def is_on_route(self, visit: Visit) -> bool:
        """Whether its planned leg starts where the robot is."""
        if visit.leg is None:
            return False
        run = self._run
        return run.is_blind or run.distance_to(visit.leg.path[0]) <= _ON_ROUTE

    def waited(self) -> float:
        """Seconds at the present stop."""
        return 0.0 if self.reached is None else abs(self._run.world.now() - self._arrived)

    def arrive(self, point: tuple[float, ...]) -> None:
        assert self.visit is not None
        self.reached, self._arrived = point, self._run.world.now()
        if self.is_as_planned:
            self._run.pace.learn(self.visit, abs(self._arrived - self._began))
        if self._is_way_to_start(self.visit):
            self._tour.set_out()
        self._failed_stops.clear()

    def finish(self, task_failure: str = "") -> None:
        """The present visit, with its wait and its task or its refill."""
        tour, visit = self._tour, self.visit
        assert visit is not None
        if visit.stop is None:
            self._failed_refills = 0
        else:
            tour.visited(visit.stop, task_failure)
        # A task that failed may have held others back.
        as_planned = self.visits and visit is self.visits[0] and not task_failure
        self._leave(self.visits[1:] if as_planned else [])
        if task_failure:
            self._log.warning(f"{self.label(visit)}: {plain(task_failure)}")
            self._require_replan()

    def sweep_on(self, metres: float, track: Floats) -> None:
        """The robot has come this far along the present swath, by this `track` with the tool on."""
        run, sweep, visit = self._run, self._tour.sweep, self.visit
        assert visit is not None
        part, tolerance = sweep.take(metres), run.policy.driving.pass_tolerance
        strayed = part.away_from(track, tolerance, "the robot did not keep to it")
        for each in strayed:
            self._log.warning(self._tour.skip(each))
        sweep.swept[part.area] += part.length - sum(each.length for each in strayed)
        if self.is_as_planned:
            run.pace.learn(replace(visit, swath=part), abs(run.world.now() - self._began))
        self._failed_stops.clear()
        self._skip, self._began = _FIRST_SKIP, run.world.now()
        self._renew_swath()

    def fail(self, reason: str, by_nav2: bool) -> Event:
        """The robot does not get to the present visit."""
        visit = self.visit
        assert visit is not None
        if visit.swath is not None:
            self._skip_swath(self._skip, reason)
            self._skip = 2 * self._skip
            sweep = self._tour.sweep
            return self._go_past(visit, by_nav2 and not (sweep.is_under_way or sweep.is_second_try))
        self._log.warning(f"{self.label(visit)} failed: {plain(reason)}")
        if visit.stop is None:
            self._leave([])
            self._failed_refills += 1
            if self._failed_refills > self._retries:
                cause = f"{self.label(visit)} was not reached: {reason}"
                raise TourError(TourCode.DRIVING_FAILED, cause)
            return Event.WAIT
        self._tour.failed(visit.stop, reason, self._retries)
        self._leave([])
        return self._go_past(visit, by_nav2)

    def turn_back(self) -> None:
        """The battery does not last for the present visit."""
        visit = self.visit
        assert visit is not None
        self._log.warning(f"the battery does not last for {self.label(visit)}; turning back")
        self._turned_back[visit.target] += 1
        self._turned_from = visit
        if not visit.is_refill and self._turned_back[visit.target] > self._retries + 1:
            self._out_of_range(visit, "the battery has run low on each try")

    def seconds_left(self) -> float:
        """Without tasks and charging. Of a tour without end, for this lap."""
        run, tour = self._run, self._tour
        legs, waits = [run.pace.seconds(each) for each in self.visits], _waits(self.visits)
        if legs and self.visit is self.visits[0]:
            driven = abs(run.world.now() - self._began)
            legs[0] = 0.0 if self.reached else max(legs[0] - driven, 0.0)
            waits -= min(self.waited(), self.visit.place.wait)
        laps = max(tour.laps - tour.lap, 0)
        a_lap = sum(map(run.pace.seconds, self._lap)) + _waits(self._lap) if laps else 0.0
        return sum(legs) + waits + laps * a_lap

    def label(self, visit: Visit) -> str:
        if visit.stop is not None:
            return self._tour.label(visit.stop)
        if visit.swath is not None:
            area = visit.swath.area
            return f"a swath of {area_label(area, self._tour.mission.areas[area])}"
        return "the start" if visit.is_home else charger_label(visit.charger, visit.place.name)

    def _plan(self) -> None:
        tour, run = self._tour, self._run
        known = len(tour.records)
        is_whole_lap = all(r.outcome == Outcome.OPEN for r in tour.records if r.every_lap)
        is_whole_lap &= tour.sweep.to_lay or not tour.mission.areas
        plan = self._scheduler.first if tour.home is None else self._scheduler.rest
        visits = plan(*run.energy.ranges())
        # Trips are planned from home, and from elsewhere their first refills may be needless.
        if visits and not tour.at_home:
            onward = list(dropwhile(lambda visit: visit.is_refill, visits))
            if 0 < len(onward) < len(visits) and run.energy.next_visit(onward, False) is onward[0]:
                visits = onward
        self.visits, self._planned, self._known_stops = visits, len(visits), known
        self.visit, self._has_waited = None, False
        if is_whole_lap and len(visits) >= len(self._lap):
            self._lap = visits
        run.save()

    def _affordable(self) -> Visit | None:
        planned, run = self.visits[0], self._run
        if self._is_way_to_start(planned):  # which counts against no range
            return planned
        if self.visit is not None and self.visit.is_refill and self.visit is not planned:
            planned = self.visit  # it has turned to a charger, and keeps to that
        visits = self.visits if planned is self.visits[0] else [planned]
        return run.energy.next_visit(visits, self.is_on_route(planned), self.waited())

    def _is_way_to_start(self, visit: Visit) -> bool:
        return visit.stop == 0 and self._tour.mission.start is None

    def _announce(self, visit: Visit) -> None:
        if visit is self.visits[0]:
            number = self._planned - len(self.visits) + 1
            self._log.info(f"stop {number} of {self._planned}: {self.label(visit)}")
        else:
            self._log.info(f"going to {self.label(visit)} sooner than planned")
        self.reached, self.is_as_planned = None, visit is self.visits[0]
        self._began = self._run.world.now()

    def _leave(self, visits: list[Visit]) -> None:
        self.visits, self.visit, self.reached = visits, None, None
        self._run.save()

    def _go_past(self, visit: Visit, by_nav2: bool) -> Event:
        """After it has failed."""
        self._require_replan()
        if by_nav2:
            self._failed_stops.add(visit.target)
        if len(self._failed_stops) == _MOST_FAILURES:
            cause = f"{_MOST_FAILURES} stops in a row failed; see Nav2's log"
            raise TourError(TourCode.DRIVING_FAILED, cause)
        return Event.REPLAN

    def _skip_swath(self, metres: float, reason: str) -> None:
        """The start of the next one."""
        self._log.warning(self._tour.skip(replace(self._tour.sweep.take(metres), reason=reason)))
        self.is_as_planned = False
        self._renew_swath()

    def _renew_swath(self) -> None:
        """The first visit gives way to what the sweep has left in its place."""
        left, (first, *later) = self._tour.sweep.left, self.visits
        count = len(left) - sum(each.swath is not None for each in later)
        self.visits = [*(Visit.to_swath(each, first.place.name) for each in left[:count]), *later]
        if self.visit is first:
            self.visit = self.visits[0] if count else None
        self._run.save()

    def _end_lap(self) -> None:
        tour = self._tour
        in_vain = not any(each.every_lap and each.outcome.is_visit for each in tour.records)
        in_vain &= not any(tour.sweep.swept)
        tour.next_lap()
        self._turned_back.clear()
        self._leave([])
        if in_vain and not tour.finished:
            raise TourError(TourCode.DRIVING_FAILED, "a whole lap reached no stop")
        if not tour.finished:
            self._log.info(f"lap {tour.lap} begins")

    def _out_of_range(self, visit: Visit, reason: str) -> None:
        if visit.swath is not None:
            if self._tour.sweep.halve():
                return self._renew_swath()
            return self._skip_swath(math.inf, reason)
        if visit.stop is None:
            raise TourError(TourCode.BATTERY_FAILED, f"{self.label(visit)}: {reason}")
        self._log.warning(f"{self.label(visit)}: {reason}")
        self._tour.miss(visit.stop, Outcome.REFUSED, reason)
        self._leave([])

    def _require_replan(self) -> None:
        if not self._run.policy.replan:
            raise TourError(TourCode.DRIVING_FAILED, "a stop failed, and replan is off")


def _waits(visits: list[Visit]) -> float:
    return sum(each.place.wait for each in visits)
