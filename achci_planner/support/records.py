"""Frozen records of options, which check themselves.

A field made by `option` is the one declaration of that option. The command's flags, the nodes'
parameters and the request's plain fields are all read from it.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, TypeVar, cast

from . import checks

Self = TypeVar("Self", bound="Record")


@dataclass(frozen=True)
class Option:
    """Its type is that of `default`. A number runs from `low` to `high`.

    A default of None stands for a value that may be left out, and `unset` says what that means.
    It is a number, unless there is a `reader`. ROS has no None, and uses 0 or empty text.
    """

    name: str
    default: Any
    description: str
    low: float = 0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    above: bool = False  # `low` itself is refused
    unset: str = ""
    metavar: str = "N"  # what the command's help calls the value
    reader: Callable[[Any], Any] | None = None  # checks a value that may come as text

    def checked(self, value: object, name: str = "") -> Any:
        """The value in its plain type. Raises PlanningError, which may call it by another name."""
        name = name or self.name
        if self.choices:
            return checks.choice(name, value, self.choices)
        if isinstance(self.default, bool):
            return checks.flag(name, value)
        if isinstance(self.default, int):
            return checks.integer(name, value, int(self.low), int(self.high))
        if isinstance(self.default, str):
            if checks.text(name, value) and self.reader:
                self.reader(value)
            return value
        if value is None and self.default is None:
            return None
        if self.reader:
            return self.reader(value)
        return checks.number(name, value, self.low, self.high, above=self.above)

    def as_parameter(self) -> "Option":
        """The same option for ROS, which has 0 or empty text in the place of None."""
        if self.default is not None:
            return self
        default, word = ("", "empty") if self.reader else (0.0, "0")
        description = f"{self.description.removesuffix('.')}; {word} means {self.unset}."
        return replace(self, default=default, description=description, low=0, above=False)


def option(default: Any, description: str, **rules: Any) -> Any:
    """Declare a field of a Record. `rules` are fields of Option."""
    return field(default=default, metadata={"option": Option("", default, description, **rules)})


@dataclass(frozen=True)
class Record:
    """Once one exists, its values are valid."""

    def __post_init__(self) -> None:
        for each in self.declared():
            object.__setattr__(self, each.name, each.checked(getattr(self, each.name)))

    @classmethod
    def declared(cls) -> tuple[Option, ...]:
        return declared(cast(Hashable, cls))

    @classmethod
    def picked_from(cls: type[Self], values: Mapping[str, Any]) -> Self:
        """From a mapping that may hold other things too, such as a function's `locals()`."""
        return cls(**pick(values, cls.declared()))


@cache
def declared(record: Any) -> tuple[Option, ...]:
    """The fields of a dataclass that were made by `option`."""
    made = (each for each in fields(record) if each.metadata)
    return tuple(replace(each.metadata["option"], name=each.name) for each in made)


def pick(values: Mapping[str, Any], options: Iterable[Option]) -> dict[str, Any]:
    """The value of each of `options`, by name."""
    return {each.name: values[each.name] for each in options}


def pick_from_ros(values: Mapping[str, Any], options: Iterable[Option]) -> dict[str, Any]:
    """As `pick`, with None for each 0 or empty text that stands for it."""
    picked = {}
    for each in options:
        is_unset = each.default is None and values[each.name] in (0, "")
        picked[each.name] = None if is_unset else values[each.name]
    return picked
