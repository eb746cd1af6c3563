"""Checks of the lists that a caller gives: poses, and a value for each waypoint."""

import reprlib
from collections.abc import Mapping, Sequence, Sized
from typing import Any

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..limits import Limits
from ..support import checks
from ..support.arrays import Floats, Numbers

_LONGEST_WAIT = 1e9  # seconds


def as_poses(rows: Any, name: str, limits: Limits) -> Floats:
    """Rows of (x, y) or (x, y, yaw), which may be mixed, as an (n, 3) array."""

    def refuse(what: str, value: object) -> PlanningError:
        message = f"{what} is {reprlib.repr(value)}; a pose is (x, y) or (x, y, yaw), in numbers"
        return PlanningError(ErrorCode.INVALID_INPUT, message)

    if not _is_list(rows):
        raise refuse(f"{name}, which must be a list of poses,", rows)
    limits.check_waypoints(len(rows))
    poses = np.full((len(rows), 3), np.nan)
    for index, row in enumerate(rows):
        try:
            values = np.asarray(row) if isinstance(row, Sized) and len(row) in (2, 3) else None
        except (TypeError, ValueError):
            values = None
        if values is None or values.ndim != 1 or values.dtype.kind not in "iuf":
            raise refuse(name if name == "start" else f"{name}[{index}]", row)
        if len(values) == 2 or np.isfinite(values[2]):
            poses[index, : len(values)] = values
    return poses


def checked_names(names: Sequence[str] | None, count: int) -> list[str]:
    given = one_for_each("names", names, count, "")
    return [checks.text(f"names[{index}]", name) for index, name in enumerate(given)]


def checked_waits(waits: Numbers | None, count: int) -> list[float]:
    given = one_for_each("waits", waits, count, 0.0)
    return [
        checks.number(f"waits[{index}]", wait, 0, _LONGEST_WAIT) for index, wait in enumerate(given)
    ]


def one_for_each(name: str, values: Any, count: int, blank: Any) -> list[Any]:
    """A value for each of `count` waypoints. None, or an empty list, gives `blank` to all."""
    if values is not None and (isinstance(values, str | Mapping | set) or not _is_list(values)):
        message = f"{name} is {reprlib.repr(values)}; it must be a list, with one for each waypoint"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    if values is None or not len(values):
        return [blank] * count
    if len(values) != count:
        message = f"{name} has {len(values)} entries for {count} waypoints; give one for each"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    return list(values)


def _is_list(values: Any) -> bool:
    return np.iterable(values) and isinstance(values, Sized)
