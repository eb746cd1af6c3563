"""How long legs really take, as learnt from those that the robot has driven."""

from collections.abc import Hashable

from .schedule import Visit

_PRIOR_SECONDS = 5.0  # of driving as planned, so that one short leg does not decide


class Pace:
    def __init__(self) -> None:
        self._legs: dict[Hashable, tuple[float, float]] = {}  # planned and driven seconds
        self._planned = self._driven = _PRIOR_SECONDS

    @property
    def ratio(self) -> float:
        """Of driven to planned seconds."""
        return self._driven / self._planned

    def learn(self, visit: Visit, seconds: float) -> None:
        """From a leg that was driven as planned, without a pause or an obstacle."""
        if visit.leg is not None and visit.leg.duration:
            self._legs[visit.key] = visit.leg.duration, seconds
            self._planned += visit.leg.duration
            self._driven += seconds

    def seconds(self, visit: Visit) -> float:
        """For its leg. One that has been driven before takes as long as it did then."""
        if visit.leg is None:
            return 0.0
        planned, driven = self._legs.get(visit.key, (0.0, 0.0))
        return max(driven + (visit.leg.duration - planned) * self.ratio, 0.0)
