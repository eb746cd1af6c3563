"""A running tour as a state machine. `states.py` has its transitions."""

from collections.abc import Callable
from dataclasses import dataclass

from ..errors import ErrorCode, PlanningError
from ..mission import Mission
from .agenda import Agenda
from .context import Context
from .docking import Docking
from .endings import TourCode, TourError
from .goals import Goals, Taken, not_offered
from .itinerary import Itinerary
from .recovery import Recovery
from .serving import Serving
from .settings import Policy
from .states import ACTIVITIES, FROM_ANY_STATE, IN_FLIGHT, TRANSITIONS, Activity, Event, State
from .sweeping import Sweeping
from .travel import Travel
from .world import Server

_STOP_SECONDS = 30.0  # for Nav2 to confirm that our goals have ended
_DOCK_SERVER_SECONDS = 20.0  # by which it may come up after Nav2's other servers
_DISCOVERY_SECONDS = 2.0
_AWAY_FROM_CHARGERS = {
    *IN_FLIGHT,
    State.SWEEPING,
    State.DWELLING,
    State.WORKING,
    State.YIELDING,
    State.WAITING,
    State.CLEARING,
    State.BACKING_UP,
}


class Interrupted(Exception):
    """Ends a wait for the planner, so that the next step can see to a pause or a cancel."""


@dataclass
class Requests:
    """What the user wants. Any thread may set these."""

    pause: bool = False
    cancel: str = ""  # the result's message


class TourRun:
    """Runs an itinerary from wherever it has got to. One thread calls `step` until it has ENDED.

    Each change of state passes through STOPPING while a goal of ours can still move the robot.
    """

    def __init__(
        self,
        tour: Itinerary,
        goals: Goals,
        policy: Policy,
        save: Callable[[Itinerary], None],
        requests: Requests,
    ) -> None:
        self.tour, self._goals, self._world, self._requests = tour, goals, goals.world, requests
        self._run = run = Context(tour, goals, policy, save)
        self.agenda = agenda = Agenda(run)
        self._recovery = recovery = Recovery(run, agenda)
        self._docking = docking = Docking(run, agenda, recovery)
        self._serving = serving = Serving(run, agenda)
        self._sweeping = Sweeping(run, agenda, recovery)
        travel = Travel(run, agenda, recovery, docking, self._sweeping)
        self._steps: dict[State, Callable[[], Event | None]] = {
            State.PREPARING: self._prepare,
            State.PLANNING: self._plan,
            State.UNDOCKING: docking.undock,
            State.LEAVING_DOCK: docking.leave_dock,
            State.ROUTING: travel.route,
            State.DRIVING: travel.drive,
            State.ARRIVING: travel.arrive,
            State.SWEEPING: self._sweeping.sweep,
            State.DWELLING: serving.dwell,
            State.WORKING: serving.work,
            State.DOCKING: docking.dock,
            State.CHARGING: docking.charge,
            State.YIELDING: travel.give_way,
            State.WAITING: recovery.wait,
            State.BACKING_UP: recovery.back_up,
            State.BACKING_OUT: recovery.back_out,
            State.CLEARING: recovery.clear,
            State.PAUSED: self._stay_paused,
            State.STOPPING: self._stop,
        }
        self.code, self.message = TourCode.NONE, ""
        self.stop_seconds = min(_STOP_SECONDS, goals.timeout)
        self._taken = self._awaited = ""  # both in words
        self._awaits_docks = self._world.uses(Server.DOCK)
        self.state = self._next = State.PREPARING  # they differ while it is STOPPING
        self._began = self._since = self._world.steady()
        goals.overrule_others()
        self._enter(State.PREPARING)

    @property
    def activity(self) -> Activity:
        """A task that has begun runs to its end before a pause, and it may move the robot."""
        if self._requests.pause and self.state == State.WORKING:
            return Activity.STOPPING
        if self.state == State.CHARGING and not self._docking.is_charging:
            return Activity.AT_STOP
        if self._recovery.trouble and self._next not in (State.PAUSED, State.ENDED):
            return Activity.WAITING
        return ACTIVITIES[self.state]

    @property
    def reason(self) -> str:
        """Why the robot waits or has paused, if no one has asked for that."""
        return self._taken or self._awaited or self._recovery.trouble

    @property
    def is_tool_on(self) -> bool:
        return self._sweeping.is_tool_on

    @property
    def has_driven(self) -> bool:
        return self._run.has_driven

    @property
    def saves(self) -> int:
        """Rises with each change to the itinerary."""
        return self._run.saves

    def step(self) -> bool:
        """Returns whether the state has changed, so that the next step need not wait."""
        try:
            self._goals.poll()
            event = self._interruption() or self._steps[self.state]()
            if event is not None:
                self._enter(FROM_ANY_STATE.get(event) or TRANSITIONS[self.state][event])
            return event is not None
        except Interrupted:
            pass
        except Taken as taken:
            self._hand_over(str(taken))
        except PlanningError as error:
            self.end(TourCode.PLANNING_FAILED, f"{error.message} ({error.code.name})")
        except TourError as error:
            self.end(error.code, str(error))
        return True

    def attend(self) -> None:
        """To be called all the while that the world waits within a step."""
        self._goals.poll()
        if self._is_cancel_due() or self._is_pause_due():
            raise Interrupted

    def add(self, more: Mission, every_lap: bool) -> None:
        """At any time. The robot finishes its present visit first."""
        if self._next == State.ENDED:
            raise TourError(TourCode.INVALID_GOAL, "the tour is ending")
        if _has_tasks(more) and not self._world.is_offered(Server.TASK):
            cause = f"stops have tasks, but no server offers {Server.TASK.value}"
            raise TourError(TourCode.NO_TASK_SERVER, f"{cause}; start one")
        known = len(self.tour.records)
        self.tour.add(more, every_lap)
        self._run.save()
        for stop in range(known, len(self.tour.records)):
            self._run.log.info(f"added {self.tour.label(stop)} to the tour")

    def end(self, code: TourCode, message: str) -> None:
        if self._next != State.ENDED:
            self.code, self.message = code, message
            self._enter(State.ENDED)

    def _interruption(self) -> Event | None:
        """The events that do not come from the state's own work."""
        run, agenda = self._run, self.agenda
        if self._is_cancel_due():
            raise TourError(TourCode.CANCELLED, self._requests.cancel)
        if self._next in (State.PAUSED, State.ENDED):
            return None
        if self._is_pause_due():
            return Event.PAUSE
        if self._goals.is_taken:
            raise Taken("another client has sent Nav2 a goal")
        if self._next == State.PREPARING:
            return None
        run.locate()
        self._recovery.observe()
        is_away = self.state in _AWAY_FROM_CHARGERS
        run.energy.observe(at_charger=not is_away)
        if is_away and agenda.visit and run.energy.is_low(agenda.visit, agenda.waited()):
            agenda.turn_back()
            return Event.LOW_BATTERY
        return None

    def _is_cancel_due(self) -> bool:
        return bool(self._requests.cancel) and self._next != State.ENDED

    def _is_pause_due(self) -> bool:
        is_working = self.state == State.WORKING and self._serving.has_task()
        return (
            self._requests.pause
            and self._next not in (State.PAUSED, State.ENDED)
            and not is_working
        )

    def _hand_over(self, cause: str) -> None:
        self._run.log.warning(f"{cause}, so the tour pauses")
        self._taken, self._requests.pause = cause, True
        self._enter(State.PAUSED)

    def _enter(self, state: State) -> None:
        flies_on, self._next = {self.state, state} == IN_FLIGHT, state
        if state not in IN_FLIGHT:
            self._run.energy.break_off()
        if not flies_on and self._goals.awaited():
            self._goals.cancel_all()
            state = State.STOPPING
        else:
            self._serving.collect(tour_ends=state == State.ENDED)
        if state != State.STOPPING or self.state != State.STOPPING:
            self._since = self._world.steady()
        self.state, self._awaited = state, ""
        self._run.enter_state()
        if state == State.ENDED:
            self._own_up()
        self._sweeping.leave()

    def _stop(self) -> Event | None:
        if not self._goals.awaited():
            self._enter(self._next)
        elif self._world.steady() > self._since + self.stop_seconds:
            if self._next != State.ENDED:
                self.code = TourCode.DRIVING_FAILED
            self.state = self._next = State.ENDED
            self._own_up()
        return None

    def _own_up(self) -> None:
        """The result says so if a goal may still run."""
        if servers := sorted({goal.server.value for goal in self._goals.unconfirmed(self._began)}):
            doubt = (
                f"{' and '.join(servers)} has not confirmed its end, so the robot may still move"
            )
            self._run.log.warning(doubt)
            self.message = f"{self.message}; {doubt}" if self.message else doubt

    def _prepare(self) -> Event | None:
        """Before a plan, so that its start is not out of date."""
        world, tour, waited = self._world, self.tour, self._world.steady() - self._since
        if tour.mission.areas and not world.follows_paths:
            cause = "under follow_waypoints Nav2 picks its own way, so no area can be swept"
            raise TourError(TourCode.INVALID_GOAL, f"{cause}; use mode follow_path")
        driver = Server.FOLLOW_PATH if world.follows_paths else Server.FOLLOW_WAYPOINTS
        for server in (driver, *[Server.TASK] * _has_tasks(tour.mission)):
            if not world.is_offered(server):
                if waited <= self._goals.timeout:
                    return self._await(server, waited, self._goals.timeout)
                error = not_offered(server, self._goals.timeout)
                if server == Server.TASK:
                    raise TourError(TourCode.NO_TASK_SERVER, f"stops have tasks, but {error}")
                raise error
        try:
            level = world.battery()
        except TourError:
            if waited > self._run.policy.battery.battery_timeout:
                raise
            return None
        if level is not None and tour.mission.max_trip_cost is None:
            cause = "a battery is watched, but its range is not known"
            remedy = "set max_trip_cost, in the goal or the places file"
            raise TourError(TourCode.INVALID_GOAL, f"{cause}; {remedy}")
        if self._awaits_docks and not self._docking.has_docks():
            if waited <= (limit := min(_DOCK_SERVER_SECONDS, self._goals.timeout)):
                return self._await(Server.DOCK, waited, limit)
            self._awaits_docks = False
            world.log.warning("no docking server is up; if there is none, set dock to false")
        map_id = world.map_id()
        if tour.map_id and map_id and map_id != tour.map_id:
            cause = f"the tour was for the map of {tour.map_id}, and this one is of {map_id}"
            raise TourError(TourCode.WRONG_MAP, f"{cause}; load that map, or start a new tour")
        tour.map_id = map_id or tour.map_id
        world.await_pose()
        return Event.DONE

    def _await(self, server: Server, waited: float, limit: float) -> Event | None:
        awaited = f"waiting for {server.value}"
        if waited > _DISCOVERY_SECONDS and self._awaited != awaited:
            self._awaited = awaited
            self._run.log.info(f"{awaited}, for up to {limit:g} s")
        return None

    def _plan(self) -> Event | None:
        agenda, docking = self.agenda, self._docking
        if not self._serving.is_at_stop():
            agenda.reached = None
        try:
            if event := agenda.choose():
                return event
        except PlanningError as error:
            if error.code != ErrorCode.BAD_START or self.tour.home is None:
                raise
            return self._recovery.shut_in(error.message)
        assert agenda.visit is not None
        if agenda.reached:
            return Event.AT_STOP
        if docking.is_in_place(agenda.visit):
            return Event.AT_CHARGER
        if docking.may_be_docked and docking.has_docks():
            return Event.IN_DOCK
        docking.may_be_docked = False
        return (
            self._sweeping.lead_in(None) if self._sweeping.is_at_start(agenda.visit) else Event.DONE
        )

    def _stay_paused(self) -> Event | None:
        if self._goals.awaited():  # one that was given up for lost has turned up
            return Event.PAUSE
        if self._requests.pause:
            return None
        self._goals.overrule_others()
        self._taken = self._recovery.trouble = ""
        self._docking.may_be_docked, self.agenda.is_as_planned = True, False
        return Event.DONE


def _has_tasks(mission: Mission) -> bool:
    return any(each.task for each in mission.waypoints)
