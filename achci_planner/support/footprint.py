"""A robot's outline in Nav2's notation."""

import re
import reprlib
from typing import Any

from ..errors import ErrorCode, PlanningError
from . import checks

Footprint = tuple[tuple[float, float], ...]
_MOST_CORNERS = 64
_FARTHEST = 100.0  # metres


def checked_footprint(value: Any) -> Footprint | None:
    """From (x, y) corners, or text such as "[[0.3, 0.2], ...]". As in Nav2, "[]" means none."""

    def refuse(cause: str) -> PlanningError:
        message = f"footprint is {reprlib.repr(value)}; {cause}"
        return PlanningError(ErrorCode.INVALID_INPUT, message)

    try:
        corners = [(x, y) for x, y in (_rows(value) if isinstance(value, str) else value)]
    except (TypeError, ValueError):
        raise refuse("it must be a list of [x, y] corners, in metres") from None
    if not corners:
        return None
    if not 3 <= len(corners) <= _MOST_CORNERS:
        raise refuse(f"it has {len(corners)} corners, and needs 3 to {_MOST_CORNERS}")

    def coordinate(number: object) -> float:
        return checks.number("a coordinate of footprint", number, -_FARTHEST, _FARTHEST)

    polygon = tuple((coordinate(x), coordinate(y)) for x, y in corners)
    edges = zip(polygon, polygon[1:] + polygon[:1], strict=True)
    if abs(sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in edges)) < 1e-9:
        raise refuse("it has no area; list its corners in order round the robot")
    return polygon


def _rows(text: str) -> list[list[float]]:
    text = "".join(text.split())
    if not re.fullmatch(r"(\[(\[[^\[\]]*\],?)*\])?", text):
        raise ValueError(text)
    return [list(map(float, row.split(","))) for row in re.findall(r"\[([^\[\]]+)\]", text)]
