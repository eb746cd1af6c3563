"""The range and the load: whether the robot can go on, and where it refills if not."""

import math
from collections.abc import Sequence

from ..mission import ROBOT
from .endings import TourCode, TourError
from .itinerary import Itinerary
from .navigator import Navigator
from .settings import BatteryOptions
from .world import Visit, World

_LEAST_SAMPLE = 0.05  # of the range; over less, a gauge's steps would pass for a fast drain
_SLACK = 1e-6


class Energy:
    """Without a battery to watch, the range is counted down by the planned costs."""

    def __init__(
        self, tour: Itinerary, world: World, options: BatteryOptions, navigator: Navigator
    ) -> None:
        self._navigator = navigator
        self._tour, self._world, self._options = tour, world, options
        self._drained = self._driven = 0.0  # both as fractions of a full battery
        self._drain = 1.0
        self._level_before: float | None = None
        self._just_filled = False

    def full_range(self) -> float | None:
        """The cost that the robot can drive on leaving a charger."""
        most = self._tour.mission.max_trip_cost
        if most is None or self._world.battery() is None:
            return most
        return self._range_at(self._options.charge_level)

    def range_left(self) -> float | None:
        most, level = self._tour.mission.max_trip_cost, self._world.battery()
        if most is None:
            return None
        return max(most - self._tour.spent, 0) if level is None else self._range_at(level)

    def ranges(self) -> tuple[float | None, float | None]:
        """`max_trip_cost` and `charge` for the planner."""
        full, left = self.full_range(), self.range_left()
        if full is None or left is None or left >= full:
            return full, None
        return full, left

    def depart(self) -> None:
        self._just_filled, self._level_before = False, self._world.battery()

    def arrive(self, cost: float) -> None:
        """Learns by how much the battery drains faster than the range says."""
        most, level = self._tour.mission.max_trip_cost, self._world.battery()
        if most is not None and level is not None and self._level_before is not None:
            self._drained += self._level_before - level
            self._driven += cost / most
            if max(self._driven, self._drained / 2) >= _LEAST_SAMPLE and self._driven:
                self._drain = max(self._drained / self._driven, 1.0)

    def refill(self) -> None:
        """At a charger. Waits for the level, if a battery is watched."""
        world, options = self._world, self._options
        best, since = -1.0, world.now()
        while (level := world.battery()) is not None and level < options.charge_level - _SLACK:
            if level > best:
                best, since = level, world.now()
            elif world.now() - since > options.charge_timeout:
                cause = f"the battery has not risen from {best:.0%} in {options.charge_timeout:g} s"
                raise TourError(TourCode.BATTERY_FAILED, f"{cause}; check the charger")
            world.wait(0.2)
        self._tour.spent, self._drained, self._driven, self._just_filled = 0.0, 0.0, 0.0, True

    def next_visit(self, visits: Sequence[Visit], on_route: bool) -> Visit | None:
        """The first of `visits`, or a charger on the way to it. None if it is out of range."""
        tour, wanted = self._tour, visits[0]
        assert tour.home is not None
        capacity = tour.mission.capacity
        if capacity is not None and tour.carried + wanted.place.load > capacity + _SLACK:
            wanted = Visit(tour.home) if tour.carried else wanted
        left = self.range_left()
        if left is None or (on_route and wanted is visits[0] and self._trip_cost(visits) <= left):
            return wanted
        chargers = [
            Visit(place, charger=index) for index, place in enumerate(tour.mission.chargers)
        ]
        chargers.insert(0, Visit(tour.home))
        direct = self._navigator.cost(ROBOT, wanted.place)
        if direct == math.inf:  # driving will say why there is no way
            return wanted
        spare = left + _SLACK - direct
        onward = (self._navigator.cost(wanted.place, each.place) for each in chargers)
        if spare >= 0 and (wanted.stop is None or any(cost <= spare for cost in onward)):
            return wanted
        return self._charger_towards(wanted, chargers, left, direct)

    def can_go_to(self, visit: Visit) -> bool:
        """Without a refill on the way."""
        return self.next_visit([visit], on_route=False) is visit

    def _charger_towards(
        self, wanted: Visit, chargers: list[Visit], left: float, direct: float
    ) -> Visit | None:
        costs = [
            (
                self._navigator.cost(ROBOT, each.place),
                self._navigator.cost(each.place, wanted.place),
                each,
            )
            for each in chargers
        ]
        in_range = [row for row in costs if row[0] <= left + _SLACK]
        if self._just_filled:  # only a charger nearer to the place can help
            here = min(costs, key=lambda row: row[0])
            in_range = [row for row in in_range if row[1] < min(direct, here[1])]
            if not in_range:
                return None
        if in_range:
            return min(in_range, key=lambda row: row[1])[2]
        self._world.log.warning("no charger is within the range left; going to the nearest")
        return min(costs, key=lambda row: row[0])[2]

    def _trip_cost(self, visits: Sequence[Visit]) -> float:
        """As planned, to the next charger. inf if the plan has none, or is blocked."""
        cost = 0.0
        for visit in visits:
            if visit.leg is None or not self._navigator.is_clear(visit.leg):
                break
            cost += visit.leg.cost
            if visit.stop is None:
                return cost
        return math.inf

    def _range_at(self, level: float) -> float:
        assert self._tour.mission.max_trip_cost is not None
        usable = max(level - self._options.battery_reserve, 0)
        return usable * self._tour.mission.max_trip_cost / self._drain
