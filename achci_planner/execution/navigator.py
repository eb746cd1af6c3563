"""The way to one place, round what the costmap shows and where the controller has failed."""

import math
from contextlib import suppress
from typing import Any

from ..cover.swath import runs_of
from ..errors import ErrorCode, PlanningError
from ..grid.gridmap import GridMap
from ..grid.path import distances_along
from ..mission import ROBOT, Mission, Waypoint
from ..results import Leg, Plan
from ..support.arrays import Floats
from .itinerary import Itinerary
from .obstacles import (
    Polygon,
    first_block,
    is_occupied,
    is_too_tight,
    nearest_new,
    obstacles_near,
    square_at,
)
from .paths import SPACING, dense, shortened
from .swaths import SHORTEST, Swath
from .world import World

OCCUPIED = "it is occupied by an obstacle"
_MOST_OBSTACLES = 5  # in one plan
_LOOKING_DISTANCE = 1.5  # metres
_FAILED_AHEAD = 0.5  # metres along the path, where what stopped the controller is taken to be
_ROOM = 0.7  # metres from the path to an obstacle, under which it is worth planning again
_NEAR_POSES = round(2.5 / SPACING)  # of the path ahead, as far as Nav2's obstacle layer sees
_LONGEST_DETOUR = 3.0  # metres, for the sake of room alone
_UNSEEN = 0.2  # metres that an obstacle may reach beyond what the sensors have seen of it
_LEAST_SAVING = 0.2  # metres, when what caused a detour has gone
_SWATH_MARGIN = 0.05  # metres of a swath that are left out before and after an obstacle
_MEMORY_SECONDS = 120.0


class NoWay(Exception):
    """The planner finds no way to the place. One that an obstacle blocks `may_open`."""

    def __init__(self, reason: str, may_open: bool = False, look_from: Leg | None = None) -> None:
        super().__init__(reason)
        self.may_open = may_open
        self.look_from = look_from  # the way to where the obstacle can be seen


class ShutIn(NoWay):
    """The robot has no way to anywhere."""


class Navigator:
    """The costmap is its memory of obstacles, so one that has gone is no longer avoided."""

    def __init__(self, tour: Itinerary, world: World, avoids: bool) -> None:
        self._tour, self._world, self._avoids = tour, world, avoids and world.follows_paths
        self._failures: list[tuple[float, Polygon]] = []
        self._first_costmap: GridMap | None = None  # which stands for the map
        self._cause: Floats | None = None  # of the last detour
        self._least_gap = math.inf  # from the path to anything new, as last accepted

    def remember_failure(self, ahead: Floats) -> None:
        """`ahead` is the dense path from the robot on."""
        spot = ahead[min(round(_FAILED_AHEAD / SPACING), len(ahead) - 1)]
        self._failures.append((self._world.now(), square_at(spot, 0.1)))

    def forget_failure(self) -> None:
        """The last one, which has turned out to be no fault of the place."""
        self._failures = self._failures[:-1]

    def leg_to(self, target: Waypoint, start: Waypoint | str = ROBOT) -> Leg:
        """Where the controller has failed is avoided if there is another way. Raises NoWay."""
        if failures := self._known_troubles():
            with suppress(NoWay):
                return self._clear_leg(start, target, failures)
        return self._clear_leg(start, target, [])

    def is_trapped(self) -> bool:
        """Whether every way home leads through a place where the controller has failed."""
        assert self._tour.home is not None
        if not (self._world.on_lanes or any(z.one_way is not None for z in self._world.zones)):
            return False  # it can leave the way that it came
        try:
            self._plan(ROBOT, self._tour.home, with_path=False, obstacles=self._known_troubles())
        except NoWay:
            return True
        return False

    def leads_on(self, point: Floats, target: Waypoint) -> bool:
        """Whether a way from `point` to `target`, or home, avoids all that is known."""
        for end in filter(None, (target, self._tour.home)):
            with suppress(NoWay):
                self._clear_leg(Waypoint(*point.tolist()), end, self._known_troubles())
                return True
        return False

    def better_leg(self, target: Waypoint, ahead: Floats) -> Leg | None:
        """Than the path `ahead`, by what the costmap shows now."""
        if (costmap := self._costmap()) is None or (first := self._first_costmap) is None:
            return None
        if self._world.on_lanes:  # marks fade with distance, and it would turn back again and again
            self._cause = None
        if self._cause is not None and nearest_new(costmap, first, self._cause[None])[0] > _ROOM:
            self._cause = None
            with suppress(NoWay):
                leg = self.leg_to(target)
                is_shorter = leg.length < len(ahead) * SPACING - _LEAST_SAVING
                if (
                    is_shorter
                    and nearest_new(costmap, first, dense(leg.path)[:_NEAR_POSES])[0] > _ROOM
                ):
                    return leg
        return self._roomier_leg(target, ahead, costmap, first)

    def _roomier_leg(
        self, target: Waypoint, ahead: Floats, costmap: GridMap, first: GridMap
    ) -> Leg | None:
        """If the path ahead passes close by something that is not on the map, a way with more room.

        That may be a person, or a wall that is not where the localisation puts it.
        """
        gap, mark = nearest_new(costmap, first, ahead[:_NEAR_POSES])
        if gap >= min(self._least_gap - 0.1, _ROOM):
            self._least_gap = max(self._least_gap, gap)
            return None
        with suppress(NoWay):
            leg = self._clear_leg(
                ROBOT,
                target,
                [
                    *self._recent_failures(),
                    *obstacles_near(costmap, mark),
                    square_at(mark, _UNSEEN),
                ],
            )
            self._least_gap = nearest_new(costmap, first, dense(leg.path)[:_NEAR_POSES])[0]
            is_cheap = leg.length < len(ahead) * SPACING + _LONGEST_DETOUR
            if self._least_gap > gap + 0.05 and is_cheap:
                self._cause = mark
                return leg
        self._least_gap = gap
        return None

    def cost(self, start: Waypoint | str, target: Waypoint) -> float:
        """Round the obstacles that are known, if there is such a way. inf if there is none."""
        if self._costmap() is not None:
            with suppress(NoWay):
                return self.leg_to(target, start).cost
        try:
            return self._plan(start, target, with_path=False).cost
        except NoWay:
            return math.inf

    def is_clear(self, leg: Leg) -> bool:
        if not self._avoids:
            return True
        path = dense(leg.path)
        corners = (polygon[0] for polygon in self._recent_failures())
        near_failure = any((abs(path[:, :2] - each).max(axis=1) < 0.6).any() for each in corners)
        return not near_failure and not self.is_blocked(path)

    def is_blocked(self, path: Floats) -> bool:
        costmap = self._costmap()
        return costmap is not None and first_block(costmap, path) is not None

    def with_room(self, leg: Leg, target: Waypoint) -> Leg:
        """For a drive that will not give way: round what this leg would graze, if it can."""
        path, costmap, first = dense(leg.path), self._costmap(), self._first_costmap
        if costmap is None or first is None:
            return leg
        if len(tight := path[is_too_tight(costmap, first, path)]):
            near = [*obstacles_near(costmap, tight[0]), *obstacles_near(costmap, tight[-1])]
            with suppress(NoWay):
                return self._clear_leg(ROBOT, target, list(dict.fromkeys(near)))
        return leg

    def sweepable(self, ahead: Floats) -> float:
        """The metres of a dense path that can be swept before an obstacle; inf if there is none."""
        return next((max(begin, 0.0) for begin, _ in self._blocked_parts(ahead)), math.inf)

    def blocked_start(self, swath: Swath) -> float:
        """The metres at its start that obstacles block, or leave too little of to drive."""
        blocked = 0.0
        for begin, end in self._blocked_parts(swath.poses):
            if begin > blocked + SHORTEST:
                break
            blocked = end
        return blocked

    def _blocked_parts(self, path: Floats) -> list[tuple[float, float]]:
        """From and to which distance along a dense path."""
        if (costmap := self._costmap()) is None or self._first_costmap is None:
            return []
        runs = runs_of(is_too_tight(costmap, self._first_costmap, path))
        along, margin = distances_along(path), _SWATH_MARGIN
        return [(along[first] - margin, along[end - 1] + margin) for first, end in runs]

    def _costmap(self) -> GridMap | None:
        costmap, first = self._world.costmap() if self._avoids else None, self._first_costmap
        if costmap is not None and (first is None or _extent(first) != _extent(costmap)):
            self._first_costmap = costmap
        return costmap

    def _known_troubles(self) -> list[Polygon]:
        """Recent failures, and what is near the robot then, since it may lie beside the path."""
        failures, costmap = self._recent_failures(), self._costmap()
        pose = self._world.pose() if failures and costmap is not None else None
        return failures + obstacles_near(costmap, pose) if pose and costmap else failures

    def _recent_failures(self) -> list[Polygon]:
        now = self._world.now()
        self._failures = [each for each in self._failures if abs(now - each[0]) < _MEMORY_SECONDS]
        return [polygon for _, polygon in self._failures]

    def _clear_leg(self, start: Waypoint | str, target: Waypoint, known: list[Polygon]) -> Leg:
        obstacles, costmap = list(known), self._costmap()
        direct = leg = self._plan(start, target, obstacles=obstacles).legs[-1]
        for _ in range(_MOST_OBSTACLES if costmap is not None else 0):
            assert costmap is not None
            path = dense(leg.path)
            if (block := first_block(costmap, path)) is None:
                break
            new = [each for each in obstacles_near(costmap, path[block]) if each not in obstacles]
            if not new:
                break
            obstacles += new
            self._cause = path[block] if start == ROBOT else self._cause
            try:
                leg = self._plan(start, target, obstacles=obstacles).legs[-1]
            except ShutIn:
                raise
            except NoWay:
                reason = "an obstacle blocks every way to it"
                if is_occupied(costmap, direct.path[-1]):
                    reason = OCCUPIED
                block = first_block(costmap, dense(direct.path)) or 0
                raise NoWay(reason, True, self._way_to_look(direct, block, obstacles)) from None
        return leg

    def _way_to_look(self, leg: Leg, block: int, obstacles: list[Polygon]) -> Leg | None:
        """A mark stays on the costmap until a sensor sees that place again."""
        look = shortened(leg, (len(dense(leg.path)) - block) * SPACING + _LOOKING_DISTANCE)
        assert self._tour.home is not None
        if look.length < 0.5:
            return None
        try:  # never into a one-way aisle that has no way out
            there = Waypoint(*look.path[-1].tolist())
            self._plan(there, self._tour.home, with_path=False, obstacles=obstacles)
        except NoWay:
            return None
        return look

    def _plan(self, start: Any, target: Waypoint, **how: Any) -> Plan:
        mission, place = (
            self._tour.mission,
            Waypoint(target.x, target.y, target.yaw, name=target.name),
        )
        rules: Any = {"zones": mission.zones, "objective": mission.objective}
        try:
            return self._world.plan(Mission([place], start=start, end="last", **rules), **how)
        except PlanningError as error:
            if error.code == ErrorCode.BAD_START:
                raise ShutIn(error.message) from None
            if error.code == ErrorCode.BAD_WAYPOINTS:
                raise NoWay(f"it {error.statuses[0].reason}") from None
            raise


def _extent(grid: GridMap) -> object:
    return grid.occupancy.shape, grid.resolution, grid.origin
