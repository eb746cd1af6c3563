"""How long legs really take, as learnt from those that the robot has driven."""

from collections.abc import Hashable

from .visit import Visit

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
        """From one that was driven as planned, without a pause or an obstacle."""
        if visit.duration:
            if visit.swath is None:  # no swath comes twice
                self._legs[visit.key] = visit.duration, seconds
            self._planned += visit.duration
            self._driven += seconds

    def seconds(self, visit: Visit) -> float:
        """For its driving. A leg that has been driven before takes as long as it did then."""
        planned, driven = self._legs.get(visit.key, (0.0, 0.0)) if visit.leg else (0.0, 0.0)
        return max(driven + (visit.duration - planned) * self.ratio, 0.0)
