"""The C++ kernels. Points are grid coordinates, and every call releases the GIL."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from .support.arrays import Floats, Ints, Mask

__version__: str
MAX_CELLS: int

class Deadline:
    """A time limit that starts when it is made, and that another thread may cancel."""

    def __init__(self, seconds: float) -> None: ...
    @property
    def seconds(self) -> float: ...
    def cancel(self) -> None: ...
    def cancelled(self) -> bool: ...
    def passed(self) -> bool: ...

def fill_polygon(corners: Floats, left: int, bottom: int, right: int, top: int) -> Mask:
    """Which whole-numbered points of a box are inside. See src/grid/polygons.hpp."""

def sweep(
    dirty: Mask, walls: Mask, segments: Floats, reach: float, unshaded: float, deadline: Deadline
) -> Ints:
    """Clears the cells near each segment, and counts them. See src/cover/tool.hpp."""

def views(
    opaque: Mask, origins: Ints, range: float, stride: int, deadline: Deadline
) -> tuple[Ints, Ints]:
    """The runs of targets that are seen from some cells, and the row where each cell's begin, with
    their number last. Incomplete if the deadline has passed. See src/cover/sight.hpp."""

class Margin:
    """How far a path should keep from obstacles, in cells. See src/grid/margin.hpp."""

    def __init__(
        self,
        ample: float,
        roomy: float,
        wanted: float,
        snug: float,
        tight: float,
        contact: float,
        detour: float,
        tolerance: float,
        slack: float,
    ) -> None: ...

class Obstacles:
    """The squares of the cells in `walls`, and `edges`. Segments have the shape (n, 2, 2)."""

    def __init__(self, walls: Mask, edges: Floats) -> None: ...
    def distances(self, segments: Floats, limit: float) -> Floats:
        """From each segment to the nearest obstacle, or `limit` if that is less."""

class GridSearch:
    """`levels` index `weights`, and 0 is blocked. `forbidden` has a bit per move for each cell."""

    def __init__(
        self, levels: ArrayLike, weights: Sequence[float], forbidden: ArrayLike | None
    ) -> None: ...
    @property
    def has_corner_graph(self) -> bool: ...
    @property
    def corner_count(self) -> int: ...
    @property
    def passable_count(self) -> int: ...
    def cost_matrix(
        self, points: Floats, on_corners: bool, threads: int, deadline: Deadline
    ) -> Floats:
        """In cells. Incomplete if the deadline has passed."""

    def trace(
        self,
        legs: Floats,
        on_corners: bool,
        obstacles: Obstacles,
        margin: Margin | None,
        threads: int,
        deadline: Deadline,
    ) -> tuple[Floats, list[int]]:
        """The bends of all legs, and the row where each leg's begin, with their number last. With
        no margin, they are the grid's way. Incomplete after a cancellation."""

    def leg_costs(self, legs: Floats, threads: int, deadline: Deadline) -> Floats:
        """In cells. Incomplete after a cancellation."""

    def estimates(self, points: Floats, threads: int, deadline: Deadline) -> Floats:
        """As `cost_matrix`, from the graph of src/grid/region_graph.hpp."""

    def cost_rows(
        self, points: Floats, sources: Sequence[int], limit: float, threads: int, deadline: Deadline
    ) -> Floats:
        """For each source, its row of `cost_matrix` and its column, with inf over `limit`."""

    def line_costs(self, segments: Floats) -> Floats:
        """The weighted length of each, in cells."""

    def flood(self, x: float, y: float, backwards: bool) -> Mask:
        """The cells that a point reaches, or that reach it."""

    def lines_clear(self, segments: Floats) -> Mask:
        """Which keep to passable cells, and obey every one-way cell that they touch."""

class Routes:
    """The searches on one problem. See src/tour/problem.hpp."""

    def __init__(
        self,
        costs: Floats,
        open: bool,
        symmetric: bool,
        precedences: Sequence[tuple[int, int]],
        clusters: Sequence[Sequence[int]],
        stations: Sequence[int],
        loads: Sequence[float],
        finish: Sequence[float],
        range: float,
        shipments: Sequence[tuple[int, int, float]],
    ) -> None: ...
    def cut(self, route: Sequence[int], deadline: Deadline) -> list[int]:
        """The cheapest route in this order. Empty if there is none, or after the deadline."""

    def optimum(self, work: float, deadline: Deadline) -> list[int]:
        """For up to 12 clusters. Empty if there is none, or the work or the time runs out."""

    def lin_kernighan(
        self, route: Sequence[int], twins: bool, work: float, seed: int, deadline: Deadline
    ) -> tuple[list[int], bool]:
        """The improved route, and whether the deadline cut it short. See src/tour/search.hpp."""

    def ruin_recreate(
        self, route: Sequence[int], heat: float, work: float, seed: int, deadline: Deadline
    ) -> tuple[list[int], bool]:
        """Likewise."""
