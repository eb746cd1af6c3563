"""What a simulated robot drives in. It reads maps and zones with none of the planner's code."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..grid.gridmap import GridMap
from ..grid.zones import Zone
from ..support.arrays import Floats, Ints, Mask
from ..support.options import FloorOptions


@dataclass(frozen=True, eq=False)
class Site:
    """`robot` gives the body, the speeds, and whether unknown cells may be entered."""

    grid: GridMap
    robot: FloorOptions = field(default_factory=FloorOptions)
    zones: Sequence[Zone] = ()
    keepout: GridMap | None = None
    speed_mask: GridMap | None = None

    def walls(self) -> Mask:
        """The cells that are occupied, or under the keep-out mask."""
        walls = self.grid.occupancy >= 65
        if self.keepout is not None:
            for row, cells in enumerate(np.arange(walls.size).reshape(walls.shape)):
                walls[row] |= values_at(self.keepout, self.grid.centres(cells)) == 100
        return walls

    def in_zone(self, zone: Zone, points: Floats) -> Mask:
        """Whether each point's cell has its centre in the zone."""
        nudged = np.floor(self.grid.to_grid(points)) + 0.5 + 1e-9  # off any edge
        return inside(np.asarray(zone.polygon, dtype=float), self.grid.to_world(nudged))

    def speeds(self, points: Floats) -> Floats:
        """The robot's speed at each point."""
        speeds = np.full(len(points), self.robot.speed)
        if self.speed_mask is not None:
            values = values_at(self.speed_mask, self.grid.centres(self.grid.cells_at(points)))
            limits = self.robot.speed_mask_base + self.robot.speed_mask_multiplier * values
            if self.robot.speed_mask_type == "percent":
                limits = limits / 100 * speeds
            speeds = np.where((values > 0) & (limits > 1e-9), np.minimum(speeds, limits), speeds)
        for zone in self.zones:
            if zone.cost_factor != 1:
                speeds[self.in_zone(zone, points)] /= zone.cost_factor
        return speeds


def values_at(grid: GridMap, points: Floats) -> Ints:
    """-1 off the grid."""
    cells = grid.cells_at(points)
    return np.where(cells < 0, -1, grid.occupancy.ravel()[cells])


def inside(polygon: Floats, points: Floats) -> Mask:
    """By the even-odd rule."""
    near = ((points >= polygon.min(axis=0)) & (points <= polygon.max(axis=0))).all(axis=1)
    (x, y), odd = points[near].T, np.zeros(np.count_nonzero(near), dtype=bool)
    for (x0, y0), (x1, y1) in zip(polygon, np.roll(polygon, 1, axis=0), strict=True):
        if y0 != y1:
            odd ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) / (y1 - y0) * (x1 - x0))
    result = np.zeros(len(points), dtype=bool)
    result[near] = odd
    return result


def subdivided(rows: Floats, lengths: Floats, longest: float) -> Floats:
    """With rows put in between, so that no step has more than `longest` of its `lengths`."""
    marks = np.concatenate([[0], np.ceil(lengths / longest).clip(1).astype(int).cumsum()])
    return np.column_stack([np.interp(np.arange(marks[-1] + 1), marks, axis) for axis in rows.T])


def step_lengths(rows: Floats) -> Floats:
    return np.hypot(*np.diff(rows[:, :2], axis=0).T)
