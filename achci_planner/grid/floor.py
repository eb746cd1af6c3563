"""What a map means for one robot under one set of site rules."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core import GridSearch, Obstacles
from ..errors import ErrorCode, PlanningError
from ..limits import Limits, checked_limits
from ..support.arrays import Floats, Mask
from ..support.options import FloorOptions
from .body import Body, body_in_costmap, body_of
from .gridmap import INSCRIBED, LETHAL, OCCUPIED, GridMap
from .obstacles import inflated, masked_cells
from .warnings import grid_warnings, zone_warnings
from .weights import weigh
from .zones import Zone, checked_zones, covered_cells, forbidden_moves


@dataclass(frozen=True)
class Floor:
    """`walls` are the occupied and kept-out cells. `passable` leaves out all that is blocked."""

    grid: GridMap
    options: FloorOptions
    walls: Mask
    passable: Mask
    search: GridSearch
    directed: bool
    zones: tuple[Zone, ...]
    keepout: GridMap | None
    warnings: tuple[str, ...]
    body: Body
    obstacles: Obstacles

    @cached_property
    def slowdown(self) -> GridSearch | None:
        """Weights that say how many times slower than `speed` the robot is. None if nowhere."""
        if all(zone.cost_factor == 1 for zone in self.zones):
            return None
        return GridSearch(*weigh(self.grid, np.ones_like(self.passable), 0, self.zones), None)


def prepare_floor(
    grid: GridMap,
    keepout: GridMap | None,
    zones: Iterable[Zone],
    options: FloorOptions,
    limits: Limits,
) -> Floor:
    check_grid("grid", grid, limits)
    if keepout is not None:
        check_grid("keepout", keepout, limits)
    limits.check_snap(options.snap_distance, grid.resolution)
    zones = checked_zones(zones)
    body = body_of(options)
    radius, is_costmap = body.inscribed / grid.resolution, options.map_kind == "costmap"
    values = grid.occupancy
    warnings = grid_warnings(grid, is_costmap, radius)

    # A costmap has its obstacles inflated already. Keep-outs never have.
    walls = np.zeros(values.shape, dtype=bool) if is_costmap else values >= OCCUPIED
    if keepout is not None:
        masked = masked_cells(keepout, grid)
        walls |= masked
        if not masked.any():
            warnings.append("the keep-out mask has no 100 over the map, so it keeps nothing out")
    forbidden = np.zeros(values.shape, dtype=np.uint8)
    outlines = []
    for index, zone in enumerate(zones):
        window, inside = covered_cells(zone, grid)
        warnings += [f"zone {index} {warning}" for warning in zone_warnings(zone, inside)]
        if zone.keep_out and inside.any():
            walls[window] |= inside
            outlines.append(grid.to_grid(zone.polygon))
        if zone.one_way is not None:
            forbidden[window][inside] |= forbidden_moves(zone.one_way, grid)

    passable = ~inflated(walls, radius)
    if is_costmap:
        passable &= values < INSCRIBED
        walls |= values == LETHAL
    if not options.allow_unknown:
        passable &= values >= 0
    levels, weights = weigh(grid, passable, options.cost_weight if is_costmap else 0, zones)
    directed = any(zone.one_way is not None for zone in zones) and bool(forbidden[passable].any())
    search = GridSearch(levels, weights, forbidden if directed else None)
    obstacles = Obstacles(walls, _keep_out_edges(outlines))
    if is_costmap and body.circumscribed == 0:
        body = body_in_costmap(grid, obstacles)
    return Floor(
        grid,
        options,
        walls,
        passable,
        search,
        directed,
        zones,
        keepout,
        tuple(warnings),
        body,
        obstacles,
    )


def check_grid(name: str, grid: GridMap, limits: Limits) -> None:
    if not isinstance(grid, GridMap):
        message = f"{name} is a {type(grid).__name__}; give a GridMap, as load_map() returns"
        raise PlanningError(ErrorCode.INVALID_MAP, message)
    checked_limits(limits).check_cells(grid.occupancy.size)


def _keep_out_edges(outlines: list[Floats]) -> Floats:
    edges = [np.stack([each, np.roll(each, 1, axis=0)], axis=1) for each in outlines]
    return np.concatenate([np.zeros((0, 2, 2)), *edges])
