"""The loop that runs a tour: plan, drive, wait, do the task, refill, and save each step."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import dropwhile

from ..errors import PlanningError
from ..mission import ROBOT, Mission
from ..support.text import plain
from .endings import Outcome, TourCode, TourError
from .energy import Energy
from .itinerary import Itinerary
from .navigator import Navigator, NoWay
from .schedule import Scheduler
from .settings import BatteryOptions, DrivingOptions
from .world import Activity, LegFailed, Paused, Visit, World

_MOST_FAILURES = 3  # stops in a row; by then the fault lies with the robot, not with the stops
_STAGING_DISTANCE = 0.7  # metres before a dock, where Nav2's docking server takes over


@dataclass(frozen=True)
class Policy:
    """Without `replan`, the first failure ends the tour."""

    driving: DrivingOptions = field(default_factory=DrivingOptions)
    battery: BatteryOptions = field(default_factory=BatteryOptions)
    replan: bool = True


class TourRun:
    """Runs an itinerary from wherever it has got to. All calls come from one thread."""

    def __init__(
        self, tour: Itinerary, world: World, policy: Policy, save: Callable[[Itinerary], None]
    ) -> None:
        self.tour, self._world, self._policy, self._store = tour, world, policy, save
        self.activity = Activity.PLANNING
        self.visit: Visit | None = None
        self._retries = policy.driving.retries if policy.replan else 0
        self._scheduler = Scheduler(tour, world, self._retries)
        self._navigator = Navigator(tour, world, policy.driving, policy.replan, self._save)
        self._energy = Energy(tour, world, policy.battery, self._navigator)
        self._visits: list[Visit] = []
        self._planned = 0  # how many visits the last plan had
        self._known_stops = 0  # and how many stops the tour had then
        self._on_route = False  # the first visit's leg starts where the robot is
        self._as_planned = False  # the plan's count of the range and the load holds
        self._in_dock = True  # for all that is known
        self._failed_stops: set[int] = set()  # since the last arrival
        self._failed_refills = 0
        self._began = self._lap_seconds = 0.0

    def run(self) -> None:
        """Returns after the last lap. Raises TourError."""
        while not self.tour.finished:
            try:
                self._step()
            except Paused:
                self.activity, self._on_route, self._as_planned = Activity.PAUSED, False, False
                self._world.wait_for_resume()
            except PlanningError as error:
                cause = f"{error.message} ({error.code.name})"
                raise TourError(TourCode.PLANNING_FAILED, cause) from None

    def add(self, more: Mission, every_lap: bool) -> None:
        """At any time. The robot finishes its present visit first."""
        known = len(self.tour.records)
        self.tour.add(more, every_lap)
        self._save()
        for stop in range(known, len(self.tour.records)):
            self._world.log.info(f"added {self.tour.label(stop)} to the tour")

    def seconds_left(self) -> float:
        """As planned, without tasks and charging. Of a tour without end, for this lap."""
        seconds = [_seconds(visit) for visit in self._visits]
        if seconds and self.activity in (Activity.DRIVING, Activity.AT_STOP):
            seconds[0] = max(seconds[0] - (self._world.now() - self._began), 0)
        return sum(seconds) + max(self.tour.laps - self.tour.lap, 0) * self._lap_seconds

    def _step(self) -> None:
        tour = self.tour
        if self._world.is_paused():
            raise Paused
        self._navigator.settle()
        if tour.lap_is_over():
            self._end_lap()
        elif not self._visits or self._known_stops != len(tour.records):
            self._plan()
        else:
            self._go_on()
        self._save()

    def _end_lap(self) -> None:
        tour = self.tour
        visited = (Outcome.DONE, Outcome.TASK_FAILED)
        in_vain = not any(each.every_lap and each.outcome in visited for each in tour.records)
        tour.next_lap()
        self._visits = []
        if in_vain and not tour.finished:
            self._save()
            raise TourError(TourCode.DRIVING_FAILED, "a whole lap reached no stop")
        if not tour.finished:
            self._world.log.info(f"lap {tour.lap} begins")

    def _plan(self) -> None:
        tour = self.tour
        self.activity, self.visit, self._visits = Activity.PLANNING, None, []
        if any(tour.records[stop].failures for stop in tour.due_stops()[:1]):
            self.activity = Activity.WAITING
            self._world.wait(self._policy.driving.retry_wait)
            self.activity = Activity.PLANNING
        known, whole_lap = len(tour.records), not tour.order
        plan = self._scheduler.first if tour.home is None else self._scheduler.rest
        schedule = plan(*self._energy.ranges())
        visits, back_home = schedule.visits, tour.at_home and self._on_route
        from_here = schedule.start == ROBOT or (
            back_home and tour.home is not None and schedule.start == tour.home.pose
        )
        if not from_here:  # the plan's first refills are on a way from home
            onward = list(dropwhile(lambda visit: visit.stop is None, visits))
            if 0 < len(onward) < len(visits) and self._energy.can_go_to(onward[0]):
                visits = onward
        self._visits, self._planned, self._known_stops = visits, len(visits), known
        self._on_route = from_here
        self._as_planned = from_here or schedule.start is None
        if whole_lap:
            self._lap_seconds = max(self._lap_seconds, sum(map(_seconds, self._visits)))

    def _go_on(self) -> None:
        planned = self._visits[0]
        visit: Visit | None = planned
        if not self._as_planned or self._world.battery() is not None:
            visit = self._energy.next_visit(self._visits, self._on_route)
        if visit is None:
            self._out_of_range(planned)
            return
        try:
            self._reach(visit, self._on_route and visit is planned)
        except LegFailed as failure:
            self._failed(visit, failure)
            return
        if visit.stop is None:
            self._refill(visit)
        else:
            self._serve(visit.stop)
        if visit is planned:
            self._visits.pop(0)
        else:
            self._visits = []

    def _reach(self, visit: Visit, on_route: bool) -> None:
        tour, world, navigator = self.tour, self._world, self._navigator
        self.activity, self.visit, self._began = Activity.DRIVING, visit, world.now()
        if visit is self._visits[0]:
            number = self._planned - len(self._visits) + 1
            world.log.info(f"stop {number} of {self._planned}: {self._label(visit)}")
        else:
            world.log.info(f"going to {self._label(visit)} sooner than planned")
        self._on_route = tour.at_home = False
        if self._in_dock and world.can_dock():
            world.undock()
            on_route = False
        between_laps = visit.is_home and not tour.open_stops() and tour.lap != tour.laps
        self._in_dock, docks = False, visit.stop is None and not between_laps and world.can_dock()
        driven = navigator.driven
        self._energy.depart()
        navigator.reach(visit, on_route, _STAGING_DISTANCE if docks else 0.0)
        cost = navigator.driven - driven
        self._energy.arrive(cost)
        if visit.stop == 0 and tour.mission.start is None:
            tour.set_out()  # the way to the start counts against no range
        elif visit.leg is None or cost > visit.leg.cost + 1e-6:
            self._as_planned = False
        if docks:
            self._in_dock = True
            world.dock(visit)
        self._on_route, self._failed_refills = True, 0
        self._failed_stops.clear()

    def _serve(self, stop: int) -> None:
        tour, world, place = self.tour, self._world, self.tour.mission.waypoints[stop]
        self.activity = Activity.AT_STOP
        if place.wait:
            world.wait(place.wait)
        failure = ""
        if place.task:
            world.wait_for_resume()
            failure = world.do_task(place, self._policy.driving.task_timeout)
        tour.visited(stop, failure)
        if failure:
            self._save()
            self._known_stops = 0  # it may have held others back, so plan again
            world.log.warning(f"{tour.label(stop)}: {plain(failure)}")
            self._require_replan()

    def _refill(self, visit: Visit) -> None:
        tour = self.tour
        if visit.is_home:
            tour.at_home, tour.carried = True, 0.0
        # Between laps, a real battery is charged only when the next lap needs it.
        if not tour.lap_is_over() or self._world.battery() is None:
            self.activity = Activity.CHARGING
            self._energy.refill()

    def _failed(self, visit: Visit, failure: LegFailed) -> None:
        label, reason = self._label(visit), str(failure)
        self._world.log.warning(f"{label} failed: {plain(reason)}")
        self._visits, self._as_planned = [], False
        if visit.stop is None:
            self._failed_refills += 1
            if self._failed_refills > self._retries:
                raise TourError(TourCode.DRIVING_FAILED, f"{label} was not reached: {reason}")
            self.activity = Activity.WAITING
            self._world.wait(self._policy.driving.retry_wait)
            return
        self.tour.failed(visit.stop, reason, self._retries)
        self._save()
        self._require_replan()
        if not isinstance(failure, NoWay):
            self._failed_stops.add(visit.stop)
        if len(self._failed_stops) == _MOST_FAILURES:
            cause = f"{_MOST_FAILURES} stops in a row failed; see Nav2's log"
            raise TourError(TourCode.DRIVING_FAILED, cause)

    def _out_of_range(self, visit: Visit) -> None:
        reason = "it is out of range, even after charging"
        if visit.stop is None:
            raise TourError(TourCode.BATTERY_FAILED, f"{self._label(visit)}: {reason}")
        self._world.log.warning(f"{self._label(visit)}: {reason}")
        self.tour.miss(visit.stop, Outcome.REFUSED, reason)
        self._visits = []

    def _require_replan(self) -> None:
        if not self._policy.replan:
            raise TourError(TourCode.DRIVING_FAILED, "a stop failed, and replan is off")

    def _label(self, visit: Visit) -> str:
        if visit.stop is not None:
            return self.tour.label(visit.stop)
        return "the start" if visit.is_home else f"charger {visit.charger}"

    def _save(self) -> None:
        if self.tour.home is not None:  # a mission that the planner refuses replaces nothing
            self._store(self.tour)


def _seconds(visit: Visit) -> float:
    return (visit.leg.duration if visit.leg else 0.0) + visit.place.wait
