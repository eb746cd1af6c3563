"""The states on the way to a visit: routing, driving and arriving."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..errors import PlanningError
from ..results import Leg
from ..support.arrays import Floats
from .agenda import Agenda
from .context import Context
from .docking import Docking
from .drive import Drive, Report
from .endings import TourCode, TourError
from .navigator import NoWay, ShutIn
from .paths import SHARPEST_PASS, SPACING, dense, shortened, turn_between
from .recovery import Recovery
from .states import Event
from .sweeping import Sweeping
from .visit import Visit

_MOST_DETOURS = 12  # for one visit; after that the controller is left to itself
# The last metres to a swath, or all of a way round an obstacle, are driven as closely as it is.
_LEAD_IN, _LONGEST_LEAD_IN = 1.5, 6.0
_POSE_LAG_SECONDS = 2.0
_LEAST_PATIENCE, _MOST_PATIENCE = 8.0, 12.0  # seconds, with someone who stands in the way
_SECONDS_A_METRE = 2.0  # of a detour
_POSES_IN_SIGHT = round(3.0 / SPACING)
_SAME_PLACE = 1.0  # metres


class Travel:
    def __init__(
        self, run: Context, agenda: Agenda, recovery: Recovery, docking: Docking, sweeping: Sweeping
    ) -> None:
        self._run, self._agenda, self._recovery, self._docking = run, agenda, recovery, docking
        self._sweeping, self._options = sweeping, run.policy.driving
        self._drive: Drive | None = None
        self._only_looks = False  # the drive ends where an obstacle can be seen
        self._began = 0.0  # when Nav2 took on the present leg
        self._checked: object = None  # the costmap that the path was last held against
        self._visit: Visit | None = None
        self._detours, self._tries, self._must_halt = 0, 0, False  # all for that visit
        self._better: Leg | None = None  # than the one that is being driven
        self._blocked: Floats | None = None  # the path ahead, when it was given up
        self._awaited: Floats = np.full((1, 3), np.inf)  # the last that it waited to be free
        self._patience = 0.0
        self._cuts_bends = False

    def route(self) -> Event | None:
        run, agenda, visit = self._run, self._agenda, self._agenda.visit
        assert visit is not None
        if visit is not self._visit:
            self._visit, self._detours, self._must_halt, self._better = visit, 0, False, None
            self._tries = 0
        if any(not goal.accepted for goal in run.goals.awaited()):
            return None  # it could overtake the new one
        self._tries += 1
        if visit.swath and self._tries > 2 * _MOST_DETOURS:
            return agenda.fail("the robot does not get to it", by_nav2=False)
        try:
            legs, self._only_looks = self._legs_from_here(visit), False
        except ShutIn as shut_in:
            return self._recovery.shut_in(str(shut_in))
        except NoWay as no_way:
            if not no_way.may_open:
                return agenda.fail(str(no_way), by_nav2=False)
            if self._yields(math.inf):
                return Event.YIELD
            if no_way.look_from is None or self._detours >= _MOST_DETOURS:
                return self._recovery.no_way(str(no_way))
            legs, self._only_looks = [no_way.look_from], True
            self._detours += 1
        else:
            if self._yields(legs[0].length):
                return Event.YIELD
            if visit.swath and legs[0].length <= _LONGEST_LEAD_IN:
                return self._sweeping.lead_in(run.navigator.with_room(legs[0], visit.place))
        if self._agenda.visits[len(legs) - 1].swath and not (visit.is_refill or self._only_looks):
            legs[-1] = shortened(legs[-1], _LEAD_IN)
        self._drive = Drive(run.goals, legs, self._options.pass_tolerance, self._cuts_bends)
        run.tour.at_home, self._checked = False, run.world.costmap()
        self._set_out()
        return Event.DONE

    def drive(self) -> Event | None:
        run, drive = self._run, self._drive
        assert drive is not None
        if self._agenda.visit is None:  # a stop was passed, and choosing the next was interrupted
            return Event.REPLAN
        now, seconds = run.world.now(), run.seconds_in_state()
        report = drive.poll(run.pose)
        run.has_driven |= drive.is_under_way
        self._cuts_bends |= drive.cuts_bends
        if report == Report.PASSED:
            return self._pass()
        run.energy.advance(0.0 if report == Report.ARRIVED else drive.leg.cost * drive.share_left())
        if report == Report.ARRIVED:
            return Event.REPLAN if self._only_looks or self._agenda.visit.swath else Event.DONE
        if not drive.is_under_way and drive.share_left() == 1:
            self._began = now  # a wait for Nav2 is no fault of the stop
        limit = run.time_limit(drive.leg.duration)
        if report is None and now - self._began <= limit:
            return self._look_ahead(drive)
        self._agenda.is_as_planned = False
        if report == Report.MISSED:
            run.log.warning("the robot did not pass near enough to the stop, and goes back to it")
            self._must_halt = self._cuts_bends = True
            return Event.REPLAN
        if report == Report.OFF_PATH and self._detours < _MOST_DETOURS:
            run.log.warning("the robot is far from its path; planning from where it is")
            self._detours += 1
            return Event.REPLAN
        late = f"it was not reached within its time limit of {limit:.0f} s"
        reason = {Report.FAILED: drive.reason, Report.OFF_PATH: "the robot keeps leaving its path"}
        return self._recovery.failed(reason[report] if report else late, drive.ahead(), seconds)

    def give_way(self) -> Event | None:
        is_over = self._run.seconds_in_state() >= self._patience
        return Event.DONE if is_over or not self._run.navigator.is_blocked(self._awaited) else None

    def arrive(self) -> Event | None:
        run, visit = self._run, self._agenda.visit
        assert visit is not None and self._drive is not None
        end = self._drive.path[-1:]
        if not run.is_at(end[0]):
            if run.seconds_in_state() < (_POSE_LAG_SECONDS if run.pose else run.goals.timeout):
                return None
            if run.pose is None:
                cause = f"the robot's pose has been unknown for {run.goals.timeout:g} s"
                raise TourError(TourCode.DRIVING_FAILED, f"{cause}; check its localisation")
            cause = f"Nav2 has finished, but the robot is {run.distance_to(end[0]):.2f} m away"
            return self._recovery.failed(f"{cause}, more than stop_tolerance", end, 0.0)
        self._recovery.trouble = ""
        self._agenda.arrive(tuple(end[0].tolist()))
        if visit.stop is not None:
            return Event.AT_STOP
        return Event.AT_DOCK if self._docking.docks_at(visit) else Event.AT_CHARGER

    def _yields(self, detour: float) -> bool:
        """Waiting for as long as a detour would add is at worst twice as bad as the best choice."""
        run, visit, (ahead, self._blocked) = self._run, self._agenda.visit, (self._blocked, None)
        if ahead is None and visit and visit.leg and self._agenda.is_on_route(visit):
            ahead = dense(visit.leg.path)
        if ahead is None or run.distance_to(self._awaited[0]) < _SAME_PLACE:
            return False
        seconds = (detour - len(ahead) * SPACING) * _SECONDS_A_METRE
        if seconds < _LEAST_PATIENCE or not run.navigator.is_blocked(ahead[:_POSES_IN_SIGHT]):
            return False
        self._awaited, self._patience = ahead[:_POSES_IN_SIGHT], min(seconds, _MOST_PATIENCE)
        self._agenda.is_as_planned = False
        return True

    def _legs_from_here(self, visit: Visit) -> list[Leg]:
        """To the visit, and on through those after it for as long as the robot need not halt."""
        leg, visits = self._leg_to(visit), self._agenda.visits
        legs = [shortened(leg, self._docking.short_by(visit))]
        if self._must_halt or visit is not visits[0] or self._run.is_blind:
            return legs
        for passed, after in pairwise(visits):
            if passed.halt or after.leg is None:
                break
            onward = shortened(after.leg, self._docking.short_by(after))
            if turn_between(legs[-1].path, onward.path) > SHARPEST_PASS:
                break
            legs.append(onward)
        return legs

    def _leg_to(self, visit: Visit) -> Leg:
        navigator, planned = self._run.navigator, visit.leg
        better, self._better = self._better, None
        if better and self._run.distance_to(better.path[0]) < 0.5:
            return better
        if planned and self._agenda.is_on_route(visit) and navigator.is_clear(planned):
            return planned
        if self._run.world.follows_paths:
            return navigator.leg_to(visit.place)
        try:
            return navigator.leg_to(visit.place)
        except (PlanningError, NoWay):  # Nav2 finds its own way, so only the leg's end is needed
            if planned is None:
                raise
            return replace(planned, duration=math.inf)

    def _set_out(self) -> None:
        assert self._drive is not None
        self._began = self._run.world.now()
        self._run.energy.set_out(self._drive.leg.cost)
        self._run.save()

    def _pass(self) -> Event | None:
        run, agenda = self._run, self._agenda
        assert run.pose is not None
        run.energy.advance(0.0)
        agenda.arrive(run.pose)
        agenda.finish()
        if not agenda.go_on_at_speed():
            return Event.REPLAN
        self._visit, self._detours, self._checked = agenda.visit, 0, None
        self._set_out()
        return None

    def _look_ahead(self, drive: Drive) -> Event | None:
        costmap = self._run.world.costmap()
        if costmap is self._checked or self._detours >= _MOST_DETOURS:
            return None
        self._checked = costmap
        assert self._visit is not None
        if self._visit.swath and self._run.navigator.blocked_start(self._visit.swath):
            return Event.REPLAN
        navigator, ahead = self._run.navigator, drive.ahead()
        of_this_leg = ahead[: round(drive.share_left() * drive.leg.length / SPACING) + 1]
        if navigator.is_blocked(ahead):
            self._run.log.info("the way is blocked; planning round the obstacle")
            self._detours, self._blocked = self._detours + 1, of_this_leg
        else:
            self._better = navigator.better_leg(self._visit.place, of_this_leg)
            if self._better is None:
                return None
        self._agenda.is_as_planned = False
        return Event.BLOCKED
