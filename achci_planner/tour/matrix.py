"""What counts as a cost matrix, and passes over one that take little memory."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ErrorCode, PlanningError
from ..limits import Limits, checked_limits
from ..support.arrays import Floats

_LARGEST_COST = 1e290  # leaves room for sums


def checked_matrix(costs: ArrayLike, limits: Limits) -> Floats:
    """Square, with no NaN and nothing negative. An array is not copied, and keeps its type."""

    def refuse(cause: str) -> PlanningError:
        return PlanningError(ErrorCode.INVALID_INPUT, f"the cost matrix {cause}")

    try:
        matrix = np.asarray(costs)
    except ValueError:
        raise refuse("has rows of different lengths; it must be square") from None
    if matrix.size == 0:
        raise PlanningError(ErrorCode.NO_WAYPOINTS, "the cost matrix is empty; give it a node")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise refuse(f"has shape {matrix.shape}; it must be square")
    if matrix.dtype.kind not in "iuf":
        raise refuse(f"has type {matrix.dtype}; it must hold real numbers")
    checked_limits(limits).check_waypoints(len(matrix))
    for rows in blocks(len(matrix)):
        block = np.asarray(matrix[rows], dtype=float)
        bad = ~((block >= 0) & ((block <= _LARGEST_COST) | (block == np.inf)))
        if bad.any():
            row, column = np.argwhere(bad)[0]
            value = block[row, column]
            kind = "NaN" if np.isnan(value) else "negative" if value < 0 else "too large"
            raise refuse(
                f"holds {value:g} at [{rows.start + row}, {column}], which is {kind}; "
                f"a cost is 0 to {_LARGEST_COST:g}, or inf for a forbidden arc"
            )
    return matrix


def blocks(size: int, width: int | None = None) -> Iterator[slice]:
    """Slices of `size` rows, each small enough to stay in the cache."""
    step = max(1, 2**16 // max(1, size if width is None else width))
    return (slice(first, min(first + step, size)) for first in range(0, size, step))
