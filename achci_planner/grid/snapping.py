"""Where a point on a blocked cell may move to."""

import numpy as np

from .._core import GridSearch
from ..support.arrays import Floats, Ints, Mask
from .floor import Floor
from .gridmap import LETHAL, OCCUPIED

_JUST_INSIDE = 0.5  # metres that the robot's centre may be inside a keep-out


def exit_choices(floor: Floor, point: Floats, snap_distance: float) -> Ints:
    """The nearest cells that a robot in a margin or a keep-out can drive straight to, if any."""
    grid, cell = floor.grid, floor.grid.cells_at(point)
    occupied = grid.occupancy >= (LETHAL if floor.options.map_kind == "costmap" else OCCUPIED)
    if occupied.flat[cell]:
        return np.zeros(0, dtype=int)
    reach = snap_distance
    if grid.occupancy.flat[cell] >= 0 or floor.options.allow_unknown:
        reach = max(reach, floor.body.half_width + _JUST_INSIDE + grid.resolution / 2)
    walls = occupied if floor.walls.flat[cell] else floor.walls
    choices = snap_choices(floor, point, reach, most=floor.passable.size, walls=walls)
    ways = np.hypot(*(grid.centres(choices) - point).T)
    # One that is much farther than the nearest would lie beyond a gap that is too narrow.
    farthest = max(snap_distance, ways.min(initial=reach) + 1.5 * grid.resolution)
    return choices[ways <= farthest * (1 + 1e-9)]


def snap_choices(
    floor: Floor,
    point: Floats,
    distance: float,
    within: Mask | None = None,
    most: int = 1,
    walls: Mask | None = None,
) -> Ints:
    """The `most` nearest passable cells whose centres are within `distance` of a point on the map.

    `within` has an entry for every cell, and narrows the choice. Unless the point is itself in a
    wall, a straight line has to reach the cell without touching one. `walls` replace the floor's.
    """
    grid = floor.grid
    at, reach = grid.to_grid(point), distance / grid.resolution * (1 + 1e-9)
    left, bottom = np.maximum(at - reach, 0).astype(int)
    right, top = (at + reach + 1).astype(int)
    window = (slice(bottom, top), slice(left, right))
    allowed = floor.passable if within is None else within.reshape(floor.passable.shape)
    rows, columns = allowed[window].nonzero()
    x, y = at - (left, bottom)
    gaps = np.hypot(columns + 0.5 - x, rows + 0.5 - y)
    near = np.flatnonzero(gaps <= reach)
    near = near[np.argsort(gaps[near], kind="stable")]

    walls = (floor.walls if walls is None else walls)[window]
    if len(near) and not walls[int(y), int(x)]:
        sight = GridSearch(~walls, [1.0, 1.0], None)
        # A point on the very edge of its cell would touch the wall beside it from the outset.
        x, y = np.clip((x, y), np.floor((x, y)) + 0.05, np.floor((x, y)) + 0.95)
        for some in (near[: 16 * most], near):  # the nearest few nearly always do
            lines = np.full((len(some), 2, 2), (x, y))
            lines[:, 1] = np.column_stack([columns[some], rows[some]]) + 0.5
            seen = some[sight.lines_clear(lines)]
            if len(seen) >= most:
                break
        near = seen
    near = near[:most]
    return (rows[near] + bottom) * grid.width + columns[near] + left
