"""One step of a lap: a stop, a swath or a charger, and the way to it."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

from ..mission import Waypoint
from ..results import Leg
from .swaths import Swath

HOME = -1  # in the place of an index into the chargers


@dataclass(frozen=True, eq=False)
class Visit:
    """To a `stop` or a `swath`, or else to a `charger`. `leg` starts where it comes `after`."""

    place: Waypoint
    stop: int | None = None
    charger: int = HOME
    leg: Leg | None = None
    after: tuple[int | None, int] = (None, HOME)
    halt: bool = True
    swath: Swath | None = None

    @classmethod
    def to_swath(cls, swath: Swath, name: str, leg: Leg | None = None) -> "Visit":
        """Its place is the swath's start, facing along it."""
        start = swath.poses[0]
        if leg is not None:
            leg = replace(leg, path=leg.path.copy())
            leg.path[-1, 2] = start[2]
        return cls(Waypoint(*start.tolist(), name=name), leg=leg, swath=swath)

    @property
    def is_refill(self) -> bool:
        return self.stop is None and self.swath is None

    @property
    def is_home(self) -> bool:
        return self.is_refill and self.charger == HOME

    @property
    def duration(self) -> float:
        """Of its driving, as planned."""
        return sum(each.duration for each in (self.leg, self.swath) if each is not None)

    @property
    def target(self) -> Hashable:
        return self.stop, self.charger, self.swath

    @property
    def key(self) -> Hashable:
        """The same for the same leg in another lap."""
        return self.after, self.target
