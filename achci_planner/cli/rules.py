"""The flags for groups, loads and chargers."""

import re
from argparse import Namespace
from collections.abc import Sequence

from ..errors import ErrorCode, PlanningError
from ..formats.numbers import as_number
from ..formats.waypoint_list import NameIndex


def groups_of(args: Namespace, names: Sequence[str]) -> list[list[int]]:
    index = NameIndex(names)
    return [[index.find_member(each) for each in group.split(",")] for group in args.groups]


def loads_of(args: Namespace) -> list[float]:
    return [load for text in args.loads for load in _numbers("--loads", text)]


def chargers_of(args: Namespace) -> list[tuple[float, ...]]:
    poses = [tuple(_numbers("--chargers", text)) for text in args.chargers]
    for text, pose in zip(args.chargers, poses, strict=True):
        if len(pose) not in (2, 3):
            message = f"--chargers has {text!r}; each must be X,Y[,YAW]"
            raise PlanningError(ErrorCode.INVALID_INPUT, message)
    return poses


def _numbers(flag: str, text: str) -> list[float]:
    values = [as_number(each) for each in re.split(r"\s*,\s*|\s+", text.strip())]
    if None in values:
        message = f"{flag} has {text!r}; it must be numbers with commas between them"
        raise PlanningError(ErrorCode.INVALID_INPUT, message)
    return [value for value in values if value is not None]
