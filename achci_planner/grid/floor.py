"""What a map means for one robot under one set of site rules."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._core import GridSearch, Margin, Obstacles
from ..errors import ErrorCode, PlanningError
from ..limits import Limits, checked_limits
from ..support.arrays import Floats, Ints, Mask
from ..support.options import FloorOptions
from .body import Body, body_in_costmap, body_of
from .gridmap import INSCRIBED, LETHAL, OCCUPIED, GridMap
from .obstacles import inflated, masked_cells
from .warnings import grid_warnings, zone_warnings
from .weights import SlowArea, slow_zones, speed_limits, weigh
from .zones import Zone, check_zone_cells, checked_zones, covered_cells, forbidden_moves


@dataclass(frozen=True)
class Floor:
    """`walls` are the occupied and kept-out cells. `passable` leaves out all that is blocked."""

    grid: GridMap
    options: FloorOptions
    keepout: GridMap | None
    speed_mask: GridMap | None
    zones: tuple[Zone, ...]
    body: Body
    walls: Mask
    passable: Mask
    obstacles: Obstacles
    search: GridSearch
    directed: bool
    warnings: tuple[str, ...]
    curve_reach: float = math.inf  # metres of each leg that a curve through a stop may replace
    lane_slowdown: Callable[[Floats, Floats], Floats] | None = None  # from each start to its end

    @cached_property
    def slowdown(self) -> GridSearch | None:
        """Weights that say how many times slower than `speed` the robot is. None if nowhere."""
        if self.speed_mask is None and all(zone.cost_factor == 1 for zone in self.zones):
            return None
        return GridSearch(*weigh(self.grid, np.ones_like(self.passable), 0, self._slow()), None)

    def by_time(self) -> "Floor":
        """With the speed mask in the weights, so that the cheapest way is the quickest."""
        if self.speed_mask is None:
            return self
        return self._weighed(self.passable, self._slow())

    def narrowed(self, passable: Mask) -> "Floor":
        """With only these of its passable cells."""
        return self._weighed(passable, slow_zones(self.zones, self.grid))

    def margin(self, share: float = 1.0, detours: bool = True) -> Margin:
        """For this share of the clearance."""
        clearance, is_costmap = self.options.clearance * share, self.options.map_kind == "costmap"
        return self.body.margin(clearance, self.grid.resolution, detours, is_costmap)

    def bounds_in_use(self) -> Floats:
        """The least and the greatest (x, y) worth showing: maps often have a wide unknown rim."""
        used = self.passable | (self.grid.occupancy >= 0)
        if not used.any():
            return np.array(self.grid.bounds())
        columns, rows = (np.flatnonzero(used.any(axis=axis))[[0, -1]] + (0, 1) for axis in (0, 1))
        corners = self.grid.to_world([(x, y) for x in columns for y in rows])
        rim = np.ptp(corners, axis=0).max() / 20
        bounds = np.array([corners.min(axis=0) - rim, corners.max(axis=0) + rim])
        return bounds.clip(*self.grid.bounds())

    def _weighed(self, passable: Mask, slow: Iterable[SlowArea]) -> "Floor":
        levels, weights = weigh(self.grid, passable, _cost_weight(self.options), slow)
        forbidden = _forbidden(self.zones, self.grid) if self.directed else None
        return replace(self, passable=passable, search=GridSearch(levels, weights, forbidden))

    def _slow(self) -> Iterator[SlowArea]:
        yield from slow_zones(self.zones, self.grid)
        if self.speed_mask is not None:
            yield from speed_limits(self.speed_mask, self.grid, self.options)


def prepare_floor(
    grid: GridMap,
    keepout: GridMap | None,
    speed_mask: GridMap | None,
    zones: Iterable[Zone],
    options: FloorOptions,
    limits: Limits,
) -> Floor:
    check_grid("grid", grid, limits)
    for name, mask in (("keepout", keepout), ("speed_mask", speed_mask)):
        if mask is not None:
            check_grid(name, mask, limits)
    limits.check_snap(options.snap_distance, grid.resolution)
    zones = checked_zones(zones, limits)
    check_zone_cells(zones, grid, limits)
    body = body_of(options)
    radius, is_costmap = body.half_width / grid.resolution, options.map_kind == "costmap"
    values = grid.occupancy
    warnings = grid_warnings(grid, is_costmap, radius if body.corners is None else 0)

    # A costmap has its obstacles inflated already. Keep-outs never have.
    walls = np.zeros(values.shape, dtype=bool) if is_costmap else values >= OCCUPIED
    if keepout is not None:
        masked = masked_cells(keepout, grid)
        walls |= masked
        if not masked.any():
            warnings.append("the keep-out mask has no 100 over the map, so it keeps nothing out")
    edges = [np.zeros((0, 2, 2))]  # of keep-outs
    for index, zone in enumerate(zones):
        window, inside = covered_cells(zone, grid)
        warnings += [f"zone {index} {warning}" for warning in zone_warnings(zone, inside)]
        if zone.keep_out and inside.any():
            walls[window] |= inside
            corners = grid.to_grid(zone.polygon)
            edges.append(np.stack([corners, np.roll(corners, 1, axis=0)], axis=1))

    passable = ~inflated(walls, radius)
    if is_costmap:
        passable &= free_in_costmap(grid, body)
        walls |= values == LETHAL
    if not options.allow_unknown:
        passable &= values >= 0
    if speed_mask is not None and not any(speed_limits(speed_mask, grid, options)):
        warnings.append("the speed mask has no limit below speed over the map, so it has no effect")
        speed_mask = None
    levels, weights = weigh(grid, passable, _cost_weight(options), slow_zones(zones, grid))
    forbidden = _forbidden(zones, grid)
    directed = forbidden is not None and bool(forbidden[passable].any())
    obstacles = Obstacles(walls, np.concatenate(edges))
    if is_costmap and body.circumscribed == 0:
        body = body_in_costmap(grid, obstacles)
    return Floor(
        grid=grid,
        options=options,
        keepout=keepout,
        speed_mask=speed_mask,
        zones=zones,
        body=body,
        walls=walls,
        passable=passable,
        obstacles=obstacles,
        search=GridSearch(levels, weights, forbidden if directed else None),
        directed=directed,
        warnings=tuple(warnings),
    )


def free_in_costmap(grid: GridMap, body: Body) -> Mask:
    """Nav2 blocks only the inscribed radius, and a footprint may be wider than that."""
    free = grid.occupancy < INSCRIBED
    if body.corners is not None:
        free &= ~inflated(grid.occupancy == LETHAL, body.half_width / grid.resolution)
    return free


def check_grid(name: str, grid: GridMap, limits: Limits) -> None:
    if not isinstance(grid, GridMap):
        message = f"{name} is a {type(grid).__name__}; give a GridMap, as load_map() returns"
        raise PlanningError(ErrorCode.INVALID_MAP, message)
    checked_limits(limits).check_cells(grid.occupancy.size)


def _cost_weight(options: FloorOptions) -> float:
    return options.cost_weight if options.map_kind == "costmap" else 0


def _forbidden(zones: Iterable[Zone], grid: GridMap) -> Ints | None:
    """For each cell, a bit for each move that a one-way zone forbids."""
    one_ways = [(zone, zone.one_way) for zone in zones if zone.one_way is not None]
    if not one_ways:
        return None
    forbidden = np.zeros(grid.occupancy.shape, dtype=np.uint8)
    for zone, heading in one_ways:
        window, inside = covered_cells(zone, grid)
        forbidden[window] |= inside.view(np.uint8) * np.uint8(forbidden_moves(heading, grid))
    return forbidden
