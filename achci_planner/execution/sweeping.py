"""The state in which the tool runs: along a swath, and on into those that join it."""

import math
from itertools import pairwise

import numpy as np

from ..grid.path import distances_along
from ..results import Leg
from ..support.arrays import Floats
from .agenda import Agenda
from .close_drive import OVERRUN, CloseDrive
from .context import Context
from .drive import Report
from .paths import SPACING, dense, turn_between
from .recovery import Recovery
from .states import Event
from .swaths import SHORTEST, Swath
from .visit import Visit

_LONGEST_LINK = 2.0  # widths of the tool, between two swaths, over which it stays on
# At a sharper turn a controller would leave out the swath's last decimetres, so the robot halts.
_SHARP, _CUT_POSES = math.radians(60), 7
_SAVE_EVERY = 2.0  # metres, which are swept again after a crash
_SIGHT = 3.0  # metres
_OWN_POSES = round(0.5 / SPACING)  # of a lead-in, which may have to leave an obstacle's side
_KEPT_POINTS = round(1.0 / SPACING)  # of the track, which may have passed what comes next


class Sweeping:
    """A part of a swath is swept only if the robot was measured near it while the tool ran."""

    def __init__(self, run: Context, agenda: Agenda, recovery: Recovery) -> None:
        self._run, self._agenda, self._recovery = run, agenda, recovery
        self._tolerance = run.policy.driving.pass_tolerance
        self.is_tool_on = False
        self._drive: CloseDrive | None = None
        self._lead_in: Leg | None = None
        self._lead_length, self._lead_is_tight = 0.0, False  # though it was the best that there was
        self._starts: list[float] = []  # metres along the drive, of each swath that is left
        self._track: list[tuple[float, float]] = []
        self._checked: tuple[object, float] = None, 0.0  # against which costmap, and how far along
        self._since = 0.0  # when the robot last got on

    def is_at_start(self, visit: Visit) -> bool:
        return bool(visit.swath) and self._run.distance_to(visit.place.pose) <= self._tolerance

    def lead_in(self, leg: Leg | None) -> Event:
        """A robot that halted at the swath would stand beside it, by the goal's tolerance."""
        self._lead_in = leg
        return Event.AT_SWATH

    def sweep(self) -> Event | None:
        run, visit = self._run, self._agenda.visit
        if visit is None or visit.swath is None:
            return Event.REPLAN
        drive = self._drive or self._begin(visit)
        if not self._look_ahead(drive, visit.swath):
            return Event.REPLAN
        report = drive.poll(run.pose)
        self._measure(drive, visit)
        metres = drive.metres_driven - self._starts[0]
        run.energy.advance(visit.swath.cost * max(1 - metres / (visit.swath.length or 1), 0.0))
        if report == Report.ARRIVED:
            self._count(metres)
            return Event.DONE
        if metres >= visit.swath.length and len(self._starts) > 1:
            return self._go_on(metres)
        if report is None and run.world.now() - self._since <= run.time_limit(visit.duration):
            if _SAVE_EVERY <= metres < visit.swath.length - SHORTEST:
                self._count(metres)
            return None
        self.leave()
        if self._agenda.visit is None:
            return Event.DONE
        reasons = {Report.FAILED: drive.reason, Report.OFF_PATH: "the robot has left its path"}
        reason = reasons[report] if report else "it was not swept within its time limit"
        return self._recovery.failed(reason, drive.ahead(), run.seconds_in_state())

    def leave(self) -> None:
        """For whatever reason the state ends."""
        drive, self._drive, self.is_tool_on = self._drive, None, False
        if drive and self._starts and drive.metres_driven - self._starts[0] >= SHORTEST:
            self._count(drive.metres_driven - self._starts[0])
            self._agenda.is_as_planned = False

    def _begin(self, visit: Visit) -> CloseDrive:
        assert visit.swath is not None
        run, lead_in = self._run, self._lead_in or Leg(0.0, 0.0, 0.0, np.empty((0, 3)))
        paths = [lead_in.path, visit.swath.poses]
        for before, after in pairwise(self._agenda.visits):
            if not self._joins(before, after):
                break
            assert after.leg is not None and after.swath is not None
            paths += [after.leg.path, after.swath.poses]
        path = np.vstack(paths)
        along, firsts = distances_along(path), np.cumsum([len(each) for each in paths])[::2]
        self._starts, self._track, self._checked = along[firsts].tolist(), [], (None, 0.0)
        self._drive, self._lead_length = CloseDrive(run.goals, path), self._starts[0]
        lead = dense(path[: firsts[0] + 1])
        self._lead_is_tight = run.navigator.sweepable(lead) < math.inf
        run.tour.at_home, self._since = False, run.world.now()
        run.energy.set_out(lead_in.cost + visit.swath.cost, is_swath=True)
        run.save()
        return self._drive

    def _joins(self, before: Visit, after: Visit) -> bool:
        first, link, second = before.swath, after.leg, after.swath
        if first is None or link is None or second is None or first.area != second.area:
            return False
        if link.length > _LONGEST_LINK * self._run.tour.mission.areas[first.area].width:
            return False
        if math.dist(link.path[0, :2], first.points[-1]) > SPACING:
            return False
        return turn_between(first.poses, np.vstack([link.path, second.poses]), _CUT_POSES) <= _SHARP

    def _look_ahead(self, drive: CloseDrive, swath: Swath) -> bool:
        """False if the lead-in is in vain. After it, the drive ends before an obstacle, or goes
        on after all if that leaves in time."""
        costmap, (checked, where) = self._run.world.costmap(), self._checked
        if costmap is checked and drive.metres_driven < where + _SIGHT / 3:
            return True
        self._checked, navigator = (costmap, drive.metres_driven), self._run.navigator
        ahead = drive.ahead()[: round(_SIGHT / SPACING)]
        along = distances_along(ahead)
        lead = int(along[:-1].searchsorted(self._lead_length - drive.metres_driven))
        if lead:
            is_tight = not self._lead_is_tight and navigator.sweepable(ahead[:lead]) < math.inf
            is_blocked = navigator.is_blocked(ahead[_OWN_POSES:lead])
            if is_tight or is_blocked or navigator.blocked_start(swath):
                return False
        if lead < len(ahead) - 1:
            metres = along[lead] + navigator.sweepable(ahead[lead:])
            if navigator.is_blocked(ahead[lead:][along[lead:] <= metres + OVERRUN]):
                metres = max(metres - OVERRUN, 0.0)  # the costmap has no inflation to stop at
            drive.stop_after(metres)
        return True

    def _measure(self, drive: CloseDrive, visit: Visit) -> None:
        """The tool starts on the path, and stops if the robot is lost or well off it."""
        run, was_on = self._run, self.is_tool_on
        run.has_driven |= drive.is_under_way
        is_near = run.distance_to(drive.ahead()[0]) <= self._tolerance * (2 if was_on else 1)
        is_there = drive.metres_driven >= self._lead_length or self.is_at_start(visit)
        self.is_tool_on = is_near and (was_on or (is_there and drive.is_under_way))
        if run.pose is None or not self.is_tool_on:
            return
        here = run.pose[:2]
        step = math.dist(here, self._track[-1]) if was_on else math.inf
        if step > 1.0:  # where it was in between is not known
            self._track.append(here)
        elif step >= SPACING:
            self._track += np.linspace(self._track[-1], here, int(step / SPACING) + 1)[1:].tolist()

    def _count(self, metres: float) -> None:
        """The robot has come this far along the present swath."""
        if metres < 0:  # it is still on the link
            return
        track: Floats = np.reshape(self._track, (-1, 2))
        self._track, self._since = self._track[-_KEPT_POINTS:], self._run.world.now()
        self._starts[0] += metres
        self._agenda.sweep_on(metres, track)
        if self._agenda.visit is None:
            self._starts = []

    def _go_on(self, metres: float) -> Event | None:
        run, agenda, starts = self._run, self._agenda, self._starts[1:]
        self._count(metres)
        if not agenda.go_on_at_speed():
            return Event.REPLAN
        visit, self._starts = agenda.visit, starts
        assert visit is not None and visit.leg is not None and visit.swath is not None
        run.energy.set_out(visit.leg.cost + visit.swath.cost, is_swath=True)
        run.save()
        return None
