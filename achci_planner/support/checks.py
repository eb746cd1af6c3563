"""Checks of arguments. Each returns the value in its plain type or raises PlanningError."""

import math
import reprlib
from collections.abc import Collection, Iterable, Sequence, Sized
from numbers import Integral, Real
from typing import Any, TypeGuard

from ..errors import ErrorCode, PlanningError


def number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: bool = False,
    code: ErrorCode = ErrorCode.INVALID_INPUT,
) -> float:
    """A finite number from `low` to `high`; with `above`, `low` itself is refused."""
    try:
        result = float(value) if isinstance(value, (float, Real)) else math.nan
    except OverflowError:
        result = math.inf
    if math.isfinite(result) and low <= result <= high and not (above and result == low):
        return result
    bounds = []
    if low > -math.inf:
        bounds.append(f" above {low:g}" if above else f" of at least {low:g}")
    if high < math.inf:
        bounds.append(f" at most {high:g}")
    shown = result if isinstance(value, Real) else reprlib.repr(value)
    raise PlanningError(code, f"{name} is {shown}; it must be a finite number{' and'.join(bounds)}")


def integer(
    name: str, value: object, low: int, high: int, *, code: ErrorCode = ErrorCode.INVALID_INPUT
) -> int:
    """A whole number from `low` to `high`."""
    if isinstance(value, Integral) and low <= int(value) <= high:
        return int(value)
    shown = reprlib.repr(int(value) if isinstance(value, Integral) else value)
    raise PlanningError(code, f"{name} is {shown}; it must be a whole number from {low} to {high}")


def flag(name: str, value: object, *, code: ErrorCode = ErrorCode.INVALID_INPUT) -> bool:
    """True or False, or 1 or 0. Python would take the text "false" for true."""
    if isinstance(value, bool):
        return value
    import numpy as np  # slow to load, and the launch files do not need it

    if isinstance(value, Integral | np.bool_) and value in (0, 1):
        return bool(value)
    raise PlanningError(code, f"{name} is {reprlib.repr(value)}; it must be True or False")


def is_list(values: Any) -> TypeGuard[Collection[Any]]:
    """Whether it can be counted and gone through. An array of no dimensions cannot."""
    is_scalar = getattr(values, "ndim", 1) == 0
    return isinstance(values, Iterable) and isinstance(values, Sized) and not is_scalar


def text(name: str, value: object) -> str:
    """A string."""
    if isinstance(value, str):
        return value
    message = f"{name} is {reprlib.repr(value)}; it must be of type str"
    raise PlanningError(ErrorCode.INVALID_INPUT, message)


def choice(name: str, value: object, choices: Sequence[str]) -> str:
    """One of `choices`."""
    if isinstance(value, str) and value in choices:
        return value
    message = f"{name} is {reprlib.repr(value)}; it must be one of {', '.join(choices)}"
    raise PlanningError(ErrorCode.INVALID_INPUT, message)
