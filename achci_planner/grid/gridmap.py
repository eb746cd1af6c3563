"""An occupancy grid and its place in the world."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import MAX_CELLS
from ..errors import ErrorCode, PlanningError
from ..support import checks
from ..support.arrays import Floats, Ints

# The least value of an obstacle in a map, and a costmap's values near and on an obstacle.
OCCUPIED, INSCRIBED, LETHAL = 65, 99, 100


class GridMap:
    """An occupancy grid, as in nav_msgs/OccupancyGrid.

    *Grid coordinates* are (column, row) in cells from the origin, and a *cell* is the index
    `row * width + column`.

    Args:
        occupancy: `occupancy[row, column]` holds 0 to 100, or -1 for unknown.
        resolution: The side of a cell, in metres.
        origin: (x, y, yaw) of the outer corner of cell (0, 0). Columns run along its x axis, and
            rows along its y axis.
    """

    def __init__(
        self, occupancy: ArrayLike, resolution: float, origin: Sequence[float] = (0.0, 0.0, 0.0)
    ) -> None:
        self.occupancy = _checked_occupancy(occupancy)
        self.resolution = checks.number(
            "the map's resolution", resolution, 1e-6, 1e6, code=ErrorCode.INVALID_MAP
        )
        self.origin = _checked_origin(origin)

    @property
    def height(self) -> int:
        """The number of rows."""
        return self.occupancy.shape[0]

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.occupancy.shape[1]

    def to_grid(self, points: ArrayLike) -> Floats:
        """World (x, y) along the last axis, as grid coordinates."""
        with np.errstate(invalid="ignore", over="ignore"):
            offsets = np.asarray(points, dtype=float) - self.origin[:2]
            return _rotated(offsets, -self.origin[2]) / self.resolution

    def to_world(self, coordinates: ArrayLike) -> Floats:
        """Grid coordinates along the last axis, as world (x, y)."""
        offsets = np.asarray(coordinates, dtype=float) * self.resolution
        return _rotated(offsets, self.origin[2]) + self.origin[:2]

    def cells_at(self, points: ArrayLike) -> Ints:
        """The cell that contains each world point, or -1 off the map."""
        coordinates = self.to_grid(points)
        inside = ((coordinates >= 0) & (coordinates < (self.width, self.height))).all(axis=-1)
        whole = np.where(np.expand_dims(inside, -1), coordinates, 0).astype(np.int64)
        return np.where(inside, whole[..., 1] * self.width + whole[..., 0], -1)

    def centres(self, cells: ArrayLike) -> Floats:
        """The world (x, y) of each cell's centre."""
        rows, columns = np.divmod(np.asarray(cells), self.width)
        return self.to_world(np.stack([columns, rows], axis=-1) + 0.5)

    def bounds(self) -> tuple[Floats, Floats]:
        """The least and the greatest world (x, y) on the map."""
        corners = self.to_world([(x, y) for x in (0, self.width) for y in (0, self.height)])
        return corners.min(axis=0), corners.max(axis=0)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, GridMap)
            and (self.resolution, self.origin) == (other.resolution, other.origin)
            and np.array_equal(self.occupancy, other.occupancy)
        )

    def __repr__(self) -> str:
        return f"GridMap({self.width} x {self.height} cells of {self.resolution:g} m)"


def _rotated(points: Floats, angle: float) -> Floats:
    if angle == 0:
        return points
    cos, sin = math.cos(angle), math.sin(angle)
    x, y = points[..., 0], points[..., 1]
    return np.stack([cos * x - sin * y, sin * x + cos * y], axis=-1)


def _checked_occupancy(occupancy: ArrayLike) -> NDArray[np.int8]:
    def refuse(cause: str) -> PlanningError:
        return PlanningError(ErrorCode.INVALID_MAP, f"the map's occupancy {cause}")

    try:
        values: NDArray[Any] = np.asarray(occupancy)
    except ValueError:
        raise refuse("has rows of different lengths") from None
    if values.ndim != 2 or values.size == 0:
        raise refuse(
            f"has shape {values.shape}; it must be (rows, columns), with at least one cell"
        )
    if (values.shape[0] + 2) * (values.shape[1] + 2) > MAX_CELLS:
        message = f"{values.size:,} map cells are more than the search can index; crop the map"
        raise PlanningError(ErrorCode.LIMIT_EXCEEDED, message)
    if values.dtype.kind not in "iuf":
        raise refuse(f"has type {values.dtype}; it must hold 0 to 100, or -1 for unknown")
    for extreme in (values.min(), values.max()):
        if not -1 <= extreme <= 100:
            raise refuse(f"holds {extreme}; it must hold 0 to 100, or -1 for unknown")
    result = np.ascontiguousarray(values, dtype=np.int8)
    if values.dtype.kind == "f" and not np.array_equal(result, values):
        raise refuse("holds fractions; give whole percentages, 0 to 100, or -1 for unknown")
    return result


def _checked_origin(origin: Sequence[float]) -> tuple[float, float, float]:
    try:
        values = list(origin)
    except TypeError:
        values = []
    if len(values) not in (2, 3):
        message = f"the map's origin is {reprlib.repr(origin)}; it must be (x, y, yaw)"
        raise PlanningError(ErrorCode.INVALID_MAP, message)
    x, y, yaw = (
        checks.number(f"the map's origin {name}", value, -1e9, 1e9, code=ErrorCode.INVALID_MAP)
        for name, value in zip(("x", "y", "yaw"), [*values, 0.0], strict=False)
    )
    return x, y, yaw
