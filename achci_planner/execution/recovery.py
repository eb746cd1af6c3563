"""What the robot tries when it does not get on: clear the costmaps, wait, back up, back out."""

import math

import numpy as np

from ..grid.path import distances_along
from ..grid.zones import contains
from ..results import Leg
from ..support.arrays import Floats
from ..support.text import plain
from .agenda import Agenda
from .context import Context
from .drive import Drive
from .endings import TourCode, TourError
from .navigator import OCCUPIED
from .obstacles import is_occupied
from .states import Event
from .world import Server

_LADDER = (Event.CLEAR, Event.WAIT, Event.BACK_UP, Event.WAIT)  # each ends with clearing
_BACK_UP = 0.3  # metres, as in Nav2's own tree
_HELD_SECONDS = 3.0  # a try that ends sooner has met an obstacle, which Nav2 sees at once
_RECOVERED_SECONDS = 30.0  # within which Nav2's own recoveries move a robot that can move
_IN_SIGHT = 1.5  # metres
_FREE = 1.0  # metres that show a robot to be neither held nor shut in
_MOST_HOLDS = 2  # in one place; if it got free each time, it is the controller that stalls there
_REFILL_SECONDS = 3.0  # for the costmap, which Nav2's sample parameters publish every second


class Recovery:
    """`trouble` says why a robot waits that is held or shut in. No stop is blamed for that."""

    def __init__(self, run: Context, agenda: Agenda) -> None:
        self._run, self._agenda, self._options = run, agenda, run.policy.driving
        self.trouble, self._is_held = "", False
        self._since, self._where = 0.0, (0.0, 0.0)  # of the trouble
        self._rung = self._failures = self._holds = 0  # all for the present visit
        self._visit: object = None
        self._costmaps: list[object] = []  # since they were cleared
        self._way_out: Drive | None = None

    def observe(self) -> None:
        run, moved = self._run, self._run.pose and self._run.distance_to(self._where)
        if self.trouble and moved and moved > (0.1 if self._is_held else _FREE):
            run.log.info("the robot moves again")
            self.trouble = ""
        if self._agenda.visit is not self._visit:
            self._visit, self._rung, self._failures, self._holds = self._agenda.visit, 0, 0, 0

    def failed(self, reason: str, ahead: Floats, seconds: float) -> Event:
        """Nav2 has given up after `seconds`, or has run out of time. `ahead` is the path left."""
        run = self._run
        if not run.policy.replan:
            return self._agenda.fail(reason, by_nav2=True)
        if event := self.if_held(reason, seconds):
            return event
        costmap, visit = run.world.costmap(), self._agenda.visit
        is_near = visit and not visit.swath and run.distance_to(visit.place.pose) < _IN_SIGHT
        if visit and is_near and costmap is not None and is_occupied(costmap, visit.place.pose):
            reason = f"{OCCUPIED} ({reason})"
        self._failures += 1
        if run.world.follows_paths:
            run.navigator.remember_failure(ahead)
            if self._failures <= len(_LADDER):
                run.log.info(f"{plain(reason)}; recovering")
                return self._climb()
            if run.navigator.is_trapped():
                return self.shut_in(f"the controller fails on the only way out: {reason}")
        return self._agenda.fail(reason, by_nav2=True)

    def if_held(self, reason: str, seconds: float) -> Event | None:
        """For a goal that has failed after `seconds`: what to do if it has not moved the robot."""
        if seconds < _HELD_SECONDS or self._run.still_for() < min(seconds, _RECOVERED_SECONDS):
            return None
        if not self.trouble:
            self._holds = self._holds + 1 if self._run.distance_to(self._where) < _FREE else 1
            if self._holds > _MOST_HOLDS:
                return None
            if self._failures and self._holds == 1:
                self._failures -= 1
                self._run.navigator.forget_failure()
        return self._stuck(f"the robot is held, and does not move ({reason})", is_held=True)

    def no_way(self, reason: str) -> Event:
        """An obstacle in sight blocks the stop. It may be a passer-by."""
        self._failures += 1
        is_swath = self._agenda.visit and self._agenda.visit.swath  # which has a second try anyway
        if self._failures > (1 if is_swath else len(_LADDER)):
            return self._agenda.fail(reason, by_nav2=False)
        return Event.CLEAR if self._failures == 1 else Event.WAIT

    def shut_in(self, reason: str) -> Event:
        event = self._stuck(f"the robot is shut in ({reason})", is_held=False)
        if self._rung > len(_LADDER) and self._options.back_out and self._plan_way_out():
            return Event.BACK_OUT
        return event

    def wait(self) -> Event | None:
        if self._run.seconds_in_state() < self._options.retry_wait:
            return None
        return Event.CLEAR if self._run.world.follows_paths else Event.DONE

    def clear(self) -> Event | None:
        """The first costmap after clearing may be blank, so it waits for the second."""
        run, costmap = self._run, self._run.world.costmap()
        if not self._costmaps:
            run.world.clear_costmaps()
            run.enter_state()
        if not self._costmaps or costmap is not self._costmaps[-1]:
            self._costmaps.append(costmap)
        patience = _REFILL_SECONDS if costmap is not None else 0.5
        if len(self._costmaps) < 3 and run.seconds_in_state() < patience:
            return None
        self._costmaps = []
        return Event.DONE

    def back_up(self) -> Event | None:
        return Event.DONE if self._run.have_done(Server.BACK_UP, _BACK_UP) else None

    def back_out(self) -> Event | None:
        assert self._way_out is not None
        return Event.DONE if self._way_out.poll(self._run.pose) else None

    def _stuck(self, trouble: str, is_held: bool) -> Event:
        run, now = self._run, self._run.world.now()
        limit = self._options.held_timeout if is_held else self._options.blocked_timeout
        if not self.trouble or is_held != self._is_held:
            run.log.warning(f"{plain(trouble)}; it waits up to {limit:g} s")
            self._since, self._where = now, run.pose[:2] if run.pose else self._where
        self.trouble, self._is_held = trouble, is_held
        if abs(now - self._since) >= limit:
            cause = f"there has been no way out for {limit:g} s: {trouble}"
            raise TourError(TourCode.DRIVING_FAILED, f"{cause}; free it")
        return self._climb() if run.world.follows_paths else Event.WAIT

    def _climb(self) -> Event:
        event, self._rung = _LADDER[self._rung % len(_LADDER)], self._rung + 1
        is_wedged = self._rung <= len(_LADDER) or (self.trouble and self._is_held)
        if event == Event.BACK_UP and not (is_wedged and self._may_back_up()):
            return Event.WAIT
        return event

    def _may_back_up(self) -> bool:
        run = self._run
        if run.pose is None or not run.world.is_offered(Server.BACK_UP):
            return False
        x, y, yaw = run.pose
        behind = (x - _BACK_UP * math.cos(yaw), y - _BACK_UP * math.sin(yaw))
        barred = (z for z in run.world.zones if z.keep_out or z.one_way is not None)
        return not any(
            contains(zone, point) and (zone.keep_out or not self._options.back_out)
            for zone in barred
            for point in ((x, y), behind)
        )

    def _plan_way_out(self) -> bool:
        """Along its own track, to a metre beyond the one-way zones or the lane that it is in."""
        run, track = self._run, np.array(self._run.track[::-1]).reshape(-1, 2)
        one_ways = [zone for zone in run.world.zones if zone.one_way is not None]
        inside = (any(contains(zone, point) for zone in one_ways) for point in track)
        along = distances_along(track)
        outside = (at for at, is_inside in enumerate(inside) if not is_inside)
        if run.world.on_lanes and (visit := self._agenda.visit):
            metres = np.unique(along // 1, return_index=True)[1][1:].tolist()
            outside = (at for at in metres if run.navigator.leads_on(track[at], visit.place))
        if not (out := next(outside, 0)):
            return False
        track = track[: along.searchsorted(along[out] + 1.0)]
        step, length = track[-1] - track[-2], float(along[len(track) - 1])
        path = np.column_stack([track, np.full(len(track), math.atan2(step[1], step[0]))])
        run.log.warning(
            f"backing out against the one-way rule, {length:.1f} m the way that it came"
        )
        run.tour.spent += length
        self._way_out, self._rung = Drive(run.goals, [Leg(length, length, 0.0, path)], 0.0), 0
        return True
