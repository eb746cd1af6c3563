"""The robot's body, and the margin that its path keeps."""

from dataclasses import dataclass

import numpy as np

from .._core import Margin, Obstacles
from ..support.arrays import Floats
from ..support.options import FloorOptions
from .gridmap import INSCRIBED, GridMap

# Gaps between the body and an obstacle, in metres.
TIGHT = 0.05  # less than this gets a warning
_SNUG = 0.15  # controllers stray by about half of this
_AMPLE = 0.45  # what Nav2's own planner leaves with its sample inflation
_AMPLE_FACTOR = 2.25  # a small clearance asks for less: this many times itself
_ROOMY = 0.9  # a passage with this share of the ample gap is worth no detour
_DETOUR = 6.0  # metres of extra way that it is worth to avoid a tight passage
_TOLERANCE = 0.002  # what a passage may lose for a straighter line through it
_SLACK = 0.1  # metres of cost that are not worth a bend on the slopes of a costmap
_NO_TOUCH = 1e-4  # cells

TAUT = Margin(0, 0, 0, 0, 0, 0, detour=0, tolerance=1, slack=0)


@dataclass(frozen=True, eq=False)
class Body:
    """In metres. A round robot has no `corners`, and its two radii are the same."""

    inscribed: float
    circumscribed: float
    corners: Floats | None = None

    @property
    def half_width(self) -> float:
        """Across its way. The inscribed radius is less if the axle is near one end."""
        return self.inscribed if self.corners is None else float(np.ptp(self.corners[:, 1])) / 2

    def margin(
        self, clearance: float, resolution: float, detours: bool, is_costmap: bool
    ) -> Margin:
        """For the kernels, in cells. Without `detours`, no way is added for more room either."""
        ample = ample_gap(clearance) if detours else clearance

        def distance(gap: float) -> float:
            cells = (self.circumscribed + gap) / resolution
            return min(cells + _NO_TOUCH, 1e9) if cells else 0.0

        return Margin(
            ample=distance(ample),
            roomy=distance(max(_ROOMY * ample, min(_SNUG, clearance))),
            wanted=distance(clearance),
            snug=distance(min(_SNUG, clearance)),
            tight=distance(min(TIGHT, clearance)),
            contact=distance(0),
            detour=_DETOUR / resolution if detours else 0.0,
            tolerance=max(_TOLERANCE / resolution, 1e-6),
            slack=_SLACK / resolution if is_costmap else 0.0,
        )


def ample_gap(clearance: float) -> float:
    """What the path keeps where room is cheap."""
    return max(clearance, min(_AMPLE, _AMPLE_FACTOR * clearance))


def body_of(options: FloorOptions) -> Body:
    if options.footprint is None:
        return Body(options.robot_radius, options.robot_radius)
    corners = np.array(options.footprint)
    spans = np.roll(corners, -1, axis=0) - corners
    shares = -(corners * spans).sum(axis=1) / np.maximum((spans**2).sum(axis=1), 1e-30)
    nearest = corners + spans * shares.clip(0, 1)[:, None]
    inscribed = float(np.hypot(*nearest.T).min()) if _holds_origin(corners) else 0.0
    return Body(inscribed, float(np.hypot(*corners.T).max()), corners)


def body_in_costmap(grid: GridMap, obstacles: Obstacles) -> Body:
    """The round robot that Nav2 inflated a costmap for, from the width of its band of 99."""
    band = np.flatnonzero(grid.occupancy == INSCRIBED)
    sample = band[:: max(1, len(band) // 1000)]
    centres = np.column_stack(np.divmod(sample, grid.width)[::-1]) + 0.5
    widths = obstacles.distances(np.stack([centres, centres], axis=1), np.inf)
    if not len(widths) or np.isinf(widths).any():
        return Body(0.0, 0.0)
    # Nav2 measures to the centres of cells. A few stray 99s must not widen the robot.
    radius = (float(np.quantile(widths, 0.95)) + 0.5) * grid.resolution
    return Body(radius, radius)


def _holds_origin(corners: Floats) -> bool:
    """By the angle that the outline sweeps round it."""
    points = corners[:, 0] + 1j * corners[:, 1]
    return abs(np.angle(np.roll(points, -1) * points.conj()).sum()) > np.pi
