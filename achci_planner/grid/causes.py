"""In words: whether an obstacle, a keep-out or a one-way zone blocks a cell or bars a way."""

import math
import reprlib

import numpy as np

from ..support.arrays import Ints, Mask
from .floor import Floor, free_in_costmap
from .gridmap import INSCRIBED, LETHAL, OCCUPIED
from .obstacles import inflated
from .zones import Zone, covered_cells

_MASK = "the keep-out mask"
_REACHED = -1  # among the labels of regions, where 0 is blocked


def why_blocked(floor: Floor, cell: int) -> str:
    """Where a cell lies that is not passable."""
    value, is_costmap = floor.grid.occupancy.flat[cell], floor.options.map_kind == "costmap"
    if value >= (LETHAL if is_costmap else OCCUPIED):
        return "in an obstacle"
    row, column = divmod(int(cell), floor.grid.width)
    for index, zone in enumerate(floor.zones):
        if zone.keep_out and floor.walls[row, column]:
            (rows, columns), inside = covered_cells(zone, floor.grid)
            up, right = row - rows.start, column - columns.start
            if min(up, right) >= 0 and inside[up : up + 1, right : right + 1].any():
                return f"in {_label(index, zone)}"
    if floor.walls[row, column]:
        return f"in {_MASK}"
    if value < 0 and not floor.options.allow_unknown:
        return "on an unknown cell (see allow_unknown)"
    reach = math.ceil(floor.body.half_width / floor.grid.resolution)
    near = np.s_[max(row - reach, 0) : row + reach + 1, max(column - reach, 0) : column + reach + 1]
    highest = floor.grid.occupancy[near].max()
    by_obstacle = value >= INSCRIBED or highest == LETHAL if is_costmap else highest >= OCCUPIED
    return f"too near {'an obstacle' if by_obstacle else 'a keep-out'} for the robot"


def barriers(floor: Floor, reached: Mask, cell: int, others: Ints) -> list[str]:
    """`reached` is the flood from `cell`, which finds none of `others`."""
    has_keep_outs = floor.keepout is not None or any(zone.keep_out for zone in floor.zones)
    if not (has_keep_outs or floor.directed):
        return ["obstacles"] * len(others)
    from scipy import ndimage  # slow to load, and seldom needed

    two_way = ndimage.label(floor.passable)[0]
    bare = ndimage.label(_passable_without_keep_outs(floor))[0] if has_keep_outs else two_way
    regions = np.where(reached.reshape(two_way.shape), _REACHED, two_way)
    beside = [_regions_beside(floor, zone, regions) for zone in floor.zones]
    causes: dict[int, str] = {}
    for other in others.tolist():
        if (region := regions.flat[other]) in causes:
            continue
        causes[region] = "obstacles"
        if bare.flat[other] == bare.flat[cell]:
            one_way = two_way.flat[other] == two_way.flat[cell]
            walls = [
                (_REACHED not in beside[index], index)  # first one that lies between the two
                for index, zone in enumerate(floor.zones)
                if (zone.one_way is not None if one_way else zone.keep_out)
                and region in beside[index]
            ]
            index = min(walls)[1] if walls else None
            causes[region] = _MASK if index is None else _label(index, floor.zones[index])
    return [causes[regions.flat[other]] for other in others.tolist()]


def _label(index: int, zone: Zone) -> str:
    name = reprlib.repr(zone.name) if zone.name else index
    return f"the {'keep-out' if zone.keep_out else 'one-way'} zone {name}"


def _passable_without_keep_outs(floor: Floor) -> Mask:
    values, radius = floor.grid.occupancy, floor.body.half_width / floor.grid.resolution
    is_costmap = floor.options.map_kind == "costmap"
    passable = (
        free_in_costmap(floor.grid, floor.body)
        if is_costmap
        else ~inflated(values >= OCCUPIED, radius)
    )
    return floor.passable | (passable if floor.options.allow_unknown else passable & (values >= 0))


def _regions_beside(floor: Floor, zone: Zone, regions: Ints) -> set[int]:
    from scipy import ndimage

    reach = 2 + (math.ceil(floor.body.half_width / floor.grid.resolution) if zone.keep_out else 0)
    (rows, columns), inside = covered_cells(zone, floor.grid)
    up, right = ndimage.maximum_filter(np.pad(inside, reach), 2 * reach + 1).nonzero()
    height, width = regions.shape
    up, right = up + rows.start - reach, right + columns.start - reach
    return set(np.unique(regions[up.clip(0, height - 1), right.clip(0, width - 1)]).tolist())
