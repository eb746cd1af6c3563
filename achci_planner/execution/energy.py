"""The range and the load: whether the robot can go on, and where it refills if not."""

import math
from collections.abc import Sequence

from ..mission import ROBOT, Waypoint
from ..tour.constraints import FULL
from .drain import Drain
from .itinerary import Itinerary
from .navigator import Navigator
from .settings import BatteryOptions
from .visit import Visit
from .world import World

_SLACK = 1e-6
_TOLERATED = 0.25  # of the reserve, which a visit that has begun may use up
_CHARGERS_TRIED = 3  # the nearest as the crow flies, or more if there is no way to those


class Energy:
    """Without a battery to watch, the range is counted down by the legs' costs."""

    def __init__(
        self, tour: Itinerary, world: World, options: BatteryOptions, navigator: Navigator
    ) -> None:
        self._tour, self._world, self._options, self._navigator = tour, world, options, navigator
        self._drain = Drain(tour.mission.max_trip_cost or 1.0)
        self._ahead = 0.0  # what is left of the leg that is being driven, or was broken off
        self._set_aside = False  # whether `spent` holds that
        self._onward: float | None = None  # the cost from the visit to a charger
        self._swath = 0.0  # the cost of the visit's swath, until that is the leg
        self._just_filled = False
        self.task_seconds: dict[str, float] = {}  # the longest that each has taken

    def ranges(self) -> tuple[float | None, float | None]:
        """`max_trip_cost` and `charge` for the planner."""
        full, left = self._tour.mission.max_trip_cost, self._range_left()
        if self._world.battery() is not None:
            full = self._range_at(self._options.charge_level)
        return full, None if full is None or left >= full else left

    def observe(self, at_charger: bool) -> None:
        if (level := self._world.battery()) is not None:
            self._drain.observe(self._world.now(), level, at_charger)

    def set_out(self, cost: float, is_swath: bool = False) -> None:
        """On a leg. It is counted beforehand, so that a crash loses none of it."""
        self.break_off()
        self._tour.spent += cost
        self._ahead, self._set_aside, self._just_filled = cost, True, False
        if is_swath:
            self._swath = 0.0

    def advance(self, cost_ahead: float) -> None:
        if cost_ahead < self._ahead:
            self._drain.drove(self._ahead - cost_ahead, self._world.now())
            self._ahead = cost_ahead

    def break_off(self) -> None:
        if self._set_aside:
            self._tour.spent, self._set_aside = self._tour.spent - self._ahead, False

    def refilled(self) -> None:
        self._tour.spent, self._just_filled = 0.0, True
        self._drain.fade()

    def is_low(self, visit: Visit, waited: float) -> bool:
        """Whether the battery no longer lasts for the rest of the visit and on to a charger."""
        level = self._world.battery()
        if level is None or self._onward is None:
            return False
        needed = self._ahead + self._swath + self._standing_cost(visit, waited) + self._onward
        return needed > self._range_at(level + _TOLERATED * self._options.battery_reserve)

    def next_visit(
        self, visits: Sequence[Visit], on_route: bool, waited: float = 0
    ) -> Visit | None:
        """The first of `visits`, or a charger on the way to it. None if it is out of range."""
        tour, wanted, left = self._tour, visits[0], self._range_left()
        assert tour.home is not None
        self._onward, self._swath, capacity = None, 0.0, tour.mission.capacity
        if capacity and tour.carried and wanted.stop is not None:
            wanted = Visit(tour.home) if tour.load_after(wanted.stop) > capacity * FULL else wanted
        on_route &= wanted is visits[0]
        is_counted = self._world.battery() is None
        if left == math.inf or (
            is_counted and on_route and self._trip_cost(visits) <= left + _SLACK
        ):
            return wanted
        if on_route and wanted.leg is not None and self._navigator.is_clear(wanted.leg):
            direct = wanted.leg.cost
        elif (direct := self._navigator.cost(ROBOT, wanted.place)) == math.inf:
            direct = self._ahead  # it is shut in, or driving will say why there is no way
        swath, end = (wanted.swath.cost, wanted.swath.end) if wanted.swath else (0.0, wanted.place)
        onward = 0.0 if wanted.is_refill else self._cost_to_charger(end)
        if direct + swath + self._standing_cost(wanted, waited) + onward <= left + _SLACK:
            self._ahead, self._swath, self._onward = direct, swath, onward
            return wanted
        return self._charger_towards(wanted, left, direct)

    def _chargers(self) -> list[Visit]:
        assert self._tour.home is not None
        chargers = enumerate(self._tour.mission.chargers)
        return [Visit(self._tour.home), *(Visit(each, charger=index) for index, each in chargers)]

    def _cost_to_charger(self, place: Waypoint) -> float:
        places = [each.place for each in self._chargers()]
        places.sort(key=lambda each: math.dist(each.pose[:2], place.pose[:2]))
        least = math.inf
        for tried, charger in enumerate(places, 1):
            least = min(least, self._navigator.cost(place, charger))
            if tried >= _CHARGERS_TRIED and least < math.inf:
                break
        return least

    def _charger_towards(self, wanted: Visit, left: float, direct: float) -> Visit | None:
        cost = self._navigator.cost
        rows = [
            (cost(ROBOT, at.place), cost(at.place, wanted.place), at) for at in self._chargers()
        ]
        nearest = min(rows, key=lambda row: row[0])
        in_range = [row for row in rows if row[0] <= left + _SLACK]
        if self._just_filled:  # only a charger nearer to the place can help
            in_range = [row for row in in_range if row[1] < min(direct, nearest[1])]
            if not in_range:
                return None
        if not in_range:
            if nearest[0] > 1:
                self._world.log.warning("no charger is within the range left; going to the nearest")
            return nearest[2]
        self._ahead, _, charger = min(in_range, key=lambda row: row[1])
        self._onward = 0.0
        return charger

    def _trip_cost(self, visits: Sequence[Visit]) -> float:
        """As planned, to the next charger or the tour's end. inf if that way is blocked."""
        cost = 0.0
        for visit in visits:
            if visit.leg is None or not self._navigator.is_clear(visit.leg):
                return math.inf
            cost += visit.leg.cost + (visit.swath.cost if visit.swath else 0.0)
            if visit.is_refill:
                return cost
        return cost if self._tour.lap == self._tour.laps else math.inf

    def _standing_cost(self, visit: Visit, waited: float) -> float:
        """The range that the rest of its wait and its task take."""
        seconds = visit.place.wait + self.task_seconds.get(visit.place.task, 0.0) - waited
        return max(seconds, 0.0) * self._drain.per_second / self._drain.per_cost

    def _range_left(self) -> float:
        most, level = self._tour.mission.max_trip_cost, self._world.battery()
        if level is not None:
            return self._range_at(level)
        return math.inf if most is None else max(most - self._tour.spent, 0)

    def _range_at(self, level: float) -> float:
        return max(level - self._options.battery_reserve, 0) / self._drain.per_cost
