"""Getting to one place, round what is in the way."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..mission import ROBOT, Mission, Waypoint
from ..results import Leg, Plan
from ..support.arrays import Floats
from ..support.text import plain
from .endings import TourCode, TourError
from .itinerary import Itinerary
from .obstacles import Polygon, first_block, obstacles_near
from .paths import dense, without_end
from .settings import DrivingOptions
from .world import Blocked, LegFailed, OutOfTime, Visit, World

_MOST_DETOURS = 8  # for one try at a stop; after that the controller is left to itself
_MOST_OBSTACLES = 5  # in one plan
_LOOKING_DISTANCE = 1.5  # metres


class NoWay(LegFailed):
    """The planner finds no way to the place."""

    def __init__(self, reason: str, look_from: Leg | None = None) -> None:
        super().__init__(reason)
        self.look_from = look_from  # the way to where the obstacle can be seen


class _ShutIn(NoWay):
    """The robot has no way to anywhere."""


class Navigator:
    """The costmap is its only memory of obstacles, so one that has gone is no longer avoided."""

    def __init__(
        self,
        tour: Itinerary,
        world: World,
        options: DrivingOptions,
        replan: bool,
        save: Callable[[], None],
    ) -> None:
        self._save = save
        self._tour, self._world, self._options, self._replan = tour, world, options, replan
        self._unfinished: Leg | None = None
        self._in_trouble = False  # the last leg failed, perhaps for something beside the path
        self.driven = 0.0  # the cost of all legs so far

    def reach(self, visit: Visit, on_route: bool, short_by: float = 0.0) -> None:
        """`on_route` says that the visit's own leg starts at the robot. Raises LegFailed."""
        if not self._world.follows_paths:
            if not short_by:  # the docking server finds its own way too
                self._drive(self._any_leg(visit, on_route), watch=False)
            return
        leg, may_look, may_fail = visit.leg if on_route else None, True, self._replan
        for detours in range(_MOST_DETOURS + 1):
            watch, arrives = self._replan and detours < _MOST_DETOURS, True
            try:
                if leg is None or (watch and not self.is_clear(leg)):
                    leg = self._patient_leg(visit.place)
            except NoWay as no_way:
                if not (may_look and watch and no_way.look_from):
                    raise
                leg, may_look, arrives = no_way.look_from, False, False
            try:
                self._drive(replace(leg, path=without_end(dense(leg.path), short_by)), watch)
                if arrives:
                    return
            except Blocked:
                self._world.log.info("the way is blocked; planning round the obstacle")
            except LegFailed as failure:
                if isinstance(failure, OutOfTime) or not (may_fail and watch):
                    raise
                if self._world.costmap(fresh=True) is None:
                    raise
                self._world.log.info(
                    f"{plain(str(failure))}; planning round what the costmap shows"
                )
                may_fail = False
            leg = None
            self.settle()

    def cost(self, start: Waypoint | str, target: Waypoint) -> float:
        """Round the obstacles that are known, if there is such a way. inf if there is none."""
        assert self._tour.home is not None
        try:
            if self._replan and self._world.costmap() is not None:
                with suppress(NoWay):
                    return self._clear_leg(start, target).cost
            return self._plan(start, target, with_path=False).cost
        except PlanningError as error:
            if error.code not in (ErrorCode.BAD_START, ErrorCode.BAD_WAYPOINTS):
                raise
            return math.inf

    def is_clear(self, leg: Leg) -> bool:
        return not self._is_blocked(dense(leg.path))

    def settle(self) -> None:
        """Gives back the range that was set aside for the rest of a leg that was broken off."""
        leg, mission = self._unfinished, self._tour.mission
        if leg is not None and mission.max_trip_cost is not None:
            end = Waypoint(*leg.path[-1].tolist())
            try:
                rest = self._plan(ROBOT, end, with_path=False).cost
            except PlanningError:
                rest = 0.0
            self._spend(-min(rest, leg.cost))
        self._unfinished = None

    def _drive(self, leg: Leg, watch: bool) -> None:
        options, limit = self._options, math.inf
        if options.time_factor:
            limit = options.time_factor * leg.duration + options.time_margin
        self._spend(leg.cost)  # beforehand, so that a crash loses none of it
        self._save()
        self._unfinished, self._in_trouble = leg, False
        try:
            self._world.drive(leg, limit, lambda ahead: watch and self._is_blocked(ahead))
        except LegFailed:
            self._in_trouble = True
            raise
        self._unfinished = None

    def _spend(self, cost: float) -> None:
        self._tour.spent += cost
        self.driven += cost

    def _is_blocked(self, path: Floats) -> bool:
        costmap = self._world.costmap()
        return costmap is not None and first_block(costmap, path) is not None

    def _any_leg(self, visit: Visit, on_route: bool) -> Leg:
        """Only its end and its time are used, so it need not start at the robot."""
        if on_route and visit.leg:
            return visit.leg
        try:
            return self._leg(ROBOT, visit.place, [])
        except (PlanningError, NoWay):
            if visit.leg is None:
                raise
            return replace(visit.leg, duration=math.inf)

    def _patient_leg(self, target: Waypoint) -> Leg:
        """Being shut in is no fault of this stop, and the next would fare no better."""
        world, patience = self._world, self._options.blocked_timeout
        began, told = world.now(), False
        while True:
            try:
                return self._clear_leg(ROBOT, target)
            except _ShutIn as shut_in:
                if world.now() - began >= patience:
                    cause = f"the robot has had no way out for {patience:g} s ({shut_in})"
                    raise TourError(TourCode.DRIVING_FAILED, f"{cause}; free it") from None
                if not told:
                    world.log.warning(f"the robot is shut in, and waits up to {patience:g} s")
                told = True
                world.wait(2.0)

    def _clear_leg(self, start: Waypoint | str, target: Waypoint) -> Leg:
        plain_leg = leg = self._leg(start, target, [])
        costmap = self._world.costmap() if self._replan else None
        if costmap is None:
            return leg
        obstacles: list[Polygon] = []
        for attempt in range(_MOST_OBSTACLES):
            path = dense(leg.path)
            block = first_block(costmap, path)
            if block is None and self._in_trouble and not attempt:
                block = 0
            if block is None:
                break
            new = [each for each in obstacles_near(costmap, path[block]) if each not in obstacles]
            if not new:
                break
            obstacles += new
            try:
                leg = self._leg(start, target, obstacles)
            except _ShutIn:
                if first_block(costmap, dense(plain_leg.path)) is None:
                    return plain_leg
                raise
            except NoWay:
                if (block := first_block(costmap, dense(plain_leg.path))) is None:
                    return plain_leg
                reason = "an obstacle blocks every way to it"
                raise NoWay(reason, self._way_to_look(plain_leg, block, obstacles)) from None
        return leg

    def _way_to_look(self, leg: Leg, block: int, obstacles: list[Polygon]) -> Leg | None:
        """A mark stays on the costmap until a sensor sees that place again."""
        whole, home = dense(leg.path), self._tour.home
        path = without_end(whole[: block + 1], _LOOKING_DISTANCE)
        assert home is not None
        try:  # never into a one-way aisle that has no way out
            self._leg(Waypoint(*path[-1].tolist()), home, obstacles)
        except NoWay:
            return None
        share = len(path) / len(whole)
        return replace(leg, path=path, cost=leg.cost * share) if len(path) > 1 else None

    def _plan(self, start: Any, target: Waypoint, **how: Any) -> Plan:
        mission, place = (
            self._tour.mission,
            Waypoint(target.x, target.y, target.yaw, name=target.name),
        )
        rules: Any = {"zones": mission.zones, "objective": mission.objective}
        return self._world.plan(Mission([place], start=start, end="last", **rules), **how)

    def _leg(self, start: Waypoint | str, target: Waypoint, obstacles: list[Polygon]) -> Leg:
        try:
            return self._plan(start, target, obstacles=obstacles).legs[-1]
        except PlanningError as error:
            if error.code == ErrorCode.BAD_START:
                raise _ShutIn(error.message) from None
            if error.code == ErrorCode.BAD_WAYPOINTS:
                raise NoWay(f"it {error.statuses[0].reason}") from None
            raise
