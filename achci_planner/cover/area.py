"""Floor to sweep, as it is asked for."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..support import checks
from ..support.arrays import Poses
from ..support.text import plain

Line = tuple[tuple[float, float], ...]
_FARTHEST = 1e9


@dataclass(frozen=True, init=False)
class Area:
    """Floor to sweep with a tool that is centred on the robot. A bad value raises PlanningError.

    Attributes:
        polygon: Three or more (x, y), in the map's frame. None is all that the robot reaches.
        width: The tool's, in metres.
        name: For messages.
        swaths: Lines of (x, y) to sweep instead of new ones. They are only ordered, directed and
            joined, and what is blocked or out of reach is cut out with a warning.
    """

    polygon: Line | None
    width: float
    name: str
    swaths: tuple[Line, ...]

    def __init__(
        self,
        polygon: Poses | None = None,
        *,
        width: float,
        name: str = "",
        swaths: Iterable[Poses] = (),
    ) -> None:
        if isinstance(swaths, str) or not np.iterable(swaths):
            raise _refusal(f"swaths is {reprlib.repr(swaths)}; it must be a list of lines")
        vars(self).update(
            polygon=None if polygon is None else checked_line("the polygon", polygon, 3),
            width=checks.number("width", width, 0, _FARTHEST, above=True),
            name=checks.text("name", name),
            swaths=tuple(checked_line(f"swath {at}", each, 2) for at, each in enumerate(swaths)),
        )


def checked_areas(areas: Any) -> tuple[Area, ...]:
    if isinstance(areas, str) or not np.iterable(areas):
        raise _refusal(f"areas is {reprlib.repr(areas)}; it must be a list of Area")
    for index, each in enumerate(checked := tuple(areas)):
        if not isinstance(each, Area):
            raise _refusal(f"area {index} is a {type(each).__name__}; it must be an Area")
    return checked


def checked_line(what: str, points: Any, fewest: int) -> Line:
    try:
        array = np.asarray(points, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = np.zeros(1)
    if array.size and (array.ndim != 2 or array.shape[1] != 2):
        raise _refusal(f"{what} is {reprlib.repr(points)}; it must be a list of (x, y) numbers")
    if array.size < 2 * fewest:
        raise _refusal(f"{what} has {array.size // 2} points; it needs at least {fewest}")
    for point, axis in np.argwhere(~(np.abs(array) <= _FARTHEST))[:1]:
        name = f"{'xy'[axis]} of point {point} of {what}"
        checks.number(name, array[point, axis], -_FARTHEST, _FARTHEST)
    return tuple((x, y) for x, y in array.tolist())


def area_label(index: int, area: Area) -> str:
    return f"area {index} ({plain(area.name[:80])})" if area.name else f"area {index}"


def _refusal(message: str) -> PlanningError:
    return PlanningError(ErrorCode.INVALID_INPUT, message)
