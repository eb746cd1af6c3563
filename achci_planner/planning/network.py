"""What the pipeline needs of a way to travel: places, costs between them, and legs."""

from typing import Protocol

from .._core import Margin
from ..deadline import Deadline
from ..grid.floor import Floor
from ..grid.placement import Placement
from ..support.arrays import Floats, Ints, Mask
from ..tour.rounds import Estimates


class Costs(Protocol):
    """Among some sites. Which of them the first reaches, and is reached from, is always exact."""

    matrix: Floats

    def keep(self, kept: Mask) -> None:
        """Leave out the other sites."""

    def estimates(self) -> Estimates | None:
        """Makes `matrix` fit to order by. Returns what corrects it, or None if it is exact."""


class Travel(Protocol):
    """Over the open floor, or on lanes."""

    floor: Floor

    def place(
        self, points: Floats, closed: bool, robot_first: bool, deadline: Deadline
    ) -> tuple[Placement, "Network"]:
        """Point 0 starts a tour, which may be `closed`. With `robot_first` the robot is there."""


class Network(Protocol):
    """The ways among placed points. A site is a point's number in it, such as its cell."""

    floor: Floor  # for what does not depend on the way of travel: times, gaps and limits
    one_way: str  # what messages call a way that has no way back

    @property
    def by_time(self) -> "Network":
        """The same sites, with the quickest ways as the cheapest."""

    def costs(self, sites: Ints, deadline: Deadline, may_estimate: bool = False) -> Costs:
        """With inf where there is no way."""

    def legs(
        self, starts: Floats, ends: Floats, margin: Margin | None, deadline: Deadline
    ) -> list[Floats]:
        """The (x, y) where each leg bends. With no margin it is not straightened."""

    def nodes_on(self, stops: Floats, legs: list[Floats]) -> list[tuple[int, ...]]:
        """The ids of a graph's nodes along each of `legs`, as they were traced between `stops`."""

    def region(self, site: int, and_back: bool) -> Mask:
        """For every site, whether `site` reaches it and, with `and_back`, is reached from it."""

    def barriers(self, site: int, others: Ints, backwards: bool) -> list[str]:
        """In words, what bars the way from `site` to each of `others`, or `backwards` from them."""


def legs_through(
    network: Network, stops: Floats, straighten: bool, deadline: Deadline
) -> list[Floats]:
    """From each of `stops` to the next, with the whole clearance if they are straightened."""
    margin = network.floor.margin() if straighten else None
    return network.legs(stops[:-1, :2], stops[1:, :2], margin, deadline)
