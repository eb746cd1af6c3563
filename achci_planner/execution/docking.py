"""The states at a charger: docking, charging, and leaving the dock."""

from .agenda import Agenda
from .context import Context
from .endings import TourCode, TourError
from .recovery import Recovery
from .states import Event
from .visit import HOME, Visit
from .world import Answer, Reply, Server

_STAGING_DISTANCE = 0.7  # metres before a dock, where Nav2's docking server takes over
_IN_PLACE = 0.3  # metres from a charger, within which the robot may be in its dock
_FALL = 0.005  # of the battery, which shows that it is not being charged
_SLACK = 1e-6


class Docking:
    def __init__(self, run: Context, agenda: Agenda, recovery: Recovery) -> None:
        self._run, self._agenda, self._options = run, agenda, run.policy.battery
        self._world, self._tour, self._recovery = run.world, run.tour, recovery
        self.may_be_docked = True  # for all that is known
        self._was_offered = False
        self._has_docked = False  # for the present charge
        self._best: tuple[float, float] | None = None  # its highest level so far, and when

    @property
    def is_charging(self) -> bool:
        return self._best is not None

    def has_docks(self) -> bool:
        """A docking server that has once been there is waited for."""
        world = self._world
        self._was_offered |= world.uses(Server.DOCK) and world.is_offered(Server.DOCK)
        return self._was_offered

    def short_by(self, visit: Visit) -> float:
        """Only the docking server drives into a dock."""
        return _STAGING_DISTANCE if visit.is_refill and self.has_docks() else 0.0

    def docks_at(self, visit: Visit) -> bool:
        """Between laps, a battery is charged only when the next lap needs it."""
        tour = self._tour
        between_laps = visit.is_home and not tour.has_work() and tour.lap != tour.laps
        unloads = tour.carried and tour.mission.capacity is not None
        return self.has_docks() and (not between_laps or bool(unloads))

    def is_in_place(self, visit: Visit) -> bool:
        return visit.is_refill and self.may_be_docked and self._charger_here() == visit.charger

    def dock(self) -> Event | None:
        run, visit = self._run, self._agenda.visit
        assert visit is not None and self._agenda.reached is not None
        pose = self._pose_of(visit.charger)
        if len(pose) == 2:
            pose = (*pose, self._agenda.reached[2])
            if run.order is None:
                label = self._agenda.label(visit)
                run.log.warning(f"{label} has no yaw, so the robot docks the way that it arrives")
        self.may_be_docked = True
        if (reply := run.have_done(Server.DOCK, (visit.charger, pose))) is None:
            return None
        if event := self._if_held(reply):
            return event
        if reply.answer == Answer.FAILED:
            remedy = "check dock_ids and dock_type, or set dock to false"
            return self._agenda.fail(f"docking failed ({reply.reason}); {remedy}", by_nav2=True)
        self._has_docked, self._best = True, None
        return Event.DONE

    def charge(self) -> Event | None:
        run, tour, visit, options = self._run, self._tour, self._agenda.visit, self._options
        assert visit is not None
        level = self._world.battery()
        if visit.is_home:
            tour.at_home, tour.carried = True, 0.0
        if level is None or not tour.lap_is_over():
            if level is not None and level < options.charge_level - _SLACK:
                return self._await_rise(level)
            run.energy.refilled()
        self._best, self._has_docked = None, False
        self._agenda.finish()
        return Event.DONE

    def undock(self) -> Event | None:
        here = self._charger_here()
        if (reply := self._run.have_done(Server.UNDOCK, here)) is None:
            return None
        if event := self._if_held(reply):
            return event
        if reply.answer == Answer.FAILED:
            # It has no code if Nav2 thinks that the robot is in no dock. With several kinds of
            # dock, Nav2 does not know which to ask until it has docked once.
            if reply.error not in ("", "DOCK_NOT_VALID"):
                cause = f"undocking failed ({reply.reason}); check dock_type, or set dock to false"
                raise TourError(TourCode.DRIVING_FAILED, cause)
            can_back_up = self._options.dock_exit and self._world.is_offered(Server.BACK_UP)
            if here is not None and can_back_up:
                return Event.NOT_UNDOCKED
        return self._left()

    def leave_dock(self) -> Event | None:
        """An obstacle behind the robot shows that it is in no dock, and is no failure."""
        if (reply := self._run.have_done(Server.BACK_UP, self._options.dock_exit)) is None:
            return None
        return self._if_held(reply) or self._left()

    def _if_held(self, reply: Reply) -> Event | None:
        if reply.answer != Answer.FAILED or reply.error in ("", "COLLISION_AHEAD"):
            return None
        return self._recovery.if_held(reply.reason, self._run.seconds_in_state())

    def _left(self) -> Event:
        self.may_be_docked = self._has_docked = self._agenda.is_as_planned = False
        self._best = None
        return Event.DONE

    def _await_rise(self, level: float) -> Event | None:
        now, timeout = self._world.now(), self._options.charge_timeout
        if self._best is None or level > self._best[0]:
            self._best = level, now
        seconds = min(now - self._best[1], self._run.seconds_in_state())
        is_in_vain = seconds > timeout / 4 or level < self._best[0] - _FALL
        if is_in_vain and self.has_docks() and not self._has_docked:
            self._run.log.warning("the battery does not charge here, so the robot docks anew")
            return Event.IN_DOCK
        if seconds > timeout:
            cause = f"the battery has not risen from {self._best[0]:.0%} in {timeout:g} s"
            raise TourError(TourCode.BATTERY_FAILED, f"{cause}; check the charger")
        return None

    def _pose_of(self, charger: int) -> tuple[float, ...]:
        """As it was given or measured, though the planner's paths may end beside it."""
        tour = self._tour
        place = tour.mission.chargers[charger] if charger != HOME else tour.home_dock or tour.home
        assert place is not None
        return place.pose

    def _charger_here(self) -> int | None:
        chargers = range(HOME, len(self._tour.mission.chargers))
        gap, nearest = min((self._run.distance_to(self._pose_of(at)), at) for at in chargers)
        return nearest if gap <= _IN_PLACE else None
