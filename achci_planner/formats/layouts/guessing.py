"""Names for columns that have none, from what their numbers show."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats
from ...support.rotations import suggests_degrees
from ..numbers import is_number, number_in
from . import evidence
from .roles import SKIPPED

MOST_COLUMNS = 64
XYZW = ["qx", "qy", "qz", "qw"]
_FRAMES = ("map", "odom", "world", "base_link", "base_footprint", "earth", "utm")
_EARLIEST_STAMP = 1e8  # seconds; no coordinate is as large


class Guess(NamedTuple):
    names: list[str]
    sure: bool

    @property
    def remedy(self) -> str:
        """A third number is often a height, and nothing may tell."""
        if self.names == ["x", "y", "yaw"]:
            return "set columns, as in x,y,z for a height"
        return "set columns"


def as_block(rows: Sequence[Sequence[str]]) -> Floats:
    """NaN where a cell is missing, or is no finite number."""
    block = np.full((len(rows), min(max(map(len, rows)), MOST_COLUMNS)), np.nan)
    for row, cells in zip(block, rows, strict=True):
        numbers = [number_in(cell) for cell in cells[:MOST_COLUMNS]]
        row[: len(numbers)] = [math.nan if each is None else each for each in numbers]
    block[~(abs(block) < 1e30)] = np.nan
    return block


def guess_columns(rows: Sequence[Sequence[str]]) -> Guess:
    """The pose is in the longest run of columns of numbers. The first of text is the name."""
    width = min(max(map(len, rows)), MOST_COLUMNS)
    columns = [[row[at] for row in rows if at < len(row) and row[at]] for at in range(width)]
    numeric = [2 * sum(map(is_number, cells)) >= len(cells) for cells in columns]
    runs = [list(run) for is_run, run in groupby(range(width), numeric.__getitem__) if is_run]
    run = max(runs, key=len, default=[])
    if len(run) < 2:
        return Guess(["x", "y", *[SKIPPED] * (width - 2)], True)  # for the refusal to name a cell
    pose, sure = guess_numbers(as_block([row[run[0] : run[-1] + 1] for row in rows]))
    names = [SKIPPED] * width
    names[run[0] : run[-1] + 1] = pose
    for at in sorted(set(range(width)) - set(run)):
        if numeric[at]:
            sure = False
        elif len(rows) > 1 and {cell.lstrip("/") for cell in columns[at]} <= set(_FRAMES):
            is_frame = len(set(columns[at])) < len(columns[at]) and "frame_id" not in names
            names[at] = "frame_id" if is_frame else "name"
        elif "name" in names:
            sure = False
        else:
            names[at] = "name"
    return Guess(names, sure)


def guess_numbers(block: Floats) -> Guess:
    width = block.shape[1]
    if width == 2:
        return Guess(["x", "y"], True)
    if block[0, 0] > _EARLIEST_STAMP:
        names, sure = guess_numbers(block[:, 1:])
        return Guess([SKIPPED, *names], sure)
    if width == 3:
        return _of_three(block)
    names, sure = _with_quaternion(block) or _with_pair(block) or _with_angle(block)
    return Guess(names + [SKIPPED] * (width - len(names)), sure and len(names) == width)


def _may_be_ids(first: Floats, second: Floats) -> bool:
    return evidence.counts(first) or (evidence.rises(first) and not evidence.is_whole(second))


def _of_three(block: Floats) -> Guess:
    first, second, third = block.T
    beyond_angles = suggests_degrees(np.nan_to_num(abs(third)).max())
    if evidence.counts(first) and beyond_angles and not evidence.is_whole(third):
        return Guess(["id", "x", "y"], False)
    doubt = len(block) > 2 and _may_be_ids(first, second) and not evidence.is_constant(third)
    if beyond_angles and len(block) > 2 and evidence.is_constant(third) and third[0] % 45:
        return Guess(["x", "y", "z"], False)
    doubt = doubt or evidence.may_be_qz(block[:, :2], third)
    return Guess(["x", "y", "yaw"], not doubt and not evidence.may_be_no_yaw(block[:, :2], third))


def _position(block: Floats) -> Guess:
    """For the columns in front of a quaternion."""
    width, has_height = block.shape[1], evidence.is_constant(block[:, -1])
    has_ids = evidence.rises(block[:, 0])
    if width == 2:
        return Guess(["x", "y"], True)
    if width == 3 and has_ids and not has_height:
        return Guess(["id", "x", "y"], False)
    if width == 3:
        return Guess(["x", "y", "z"], has_height)
    if has_height or (np.diff(block[:, 0]) > 0).all():
        before = ["id" if has_ids else SKIPPED, *[SKIPPED] * (width - 4)]
        return Guess([*before, "x", "y", "z"], width == 4 and has_ids and has_height)
    return Guess(["x", "y", *[SKIPPED] * (width - 2)], False)


def _with_quaternion(block: Floats) -> Guess | None:
    width = block.shape[1]
    starts = [at for at in (3, 4, 2, *range(5, width)) if at + 4 <= width]
    units = [at for at in starts if evidence.is_unit(block[:, at : at + 4])]
    level = [at for at in units if evidence.is_level(block[:, at : at + 4])]
    if width == 8 and 4 in level and evidence.counts(block[:, 0]):
        level = [4]
    if level or (width in (7, 8) and width - 4 in units):
        at = level[0] if level else width - 4
    elif width == 7 and evidence.is_level(block[:, 3:]) and not (abs(block[:, 3:]) > 1).any():
        at = 3  # written by hand, and not normalised
    else:
        return None
    names, sure = _position(block[:, :at])
    order = evidence.quaternion_order(block[:, at : at + 4])
    # Six numbers that never turn could also end in roll, pitch and a yaw of 1.
    return Guess(names + (order or XYZW), sure and bool(level) and (at > 2 or order is not None))


def _with_pair(block: Floats) -> Guess | None:
    for at in range(2, min(block.shape[1] - 1, 5)):
        pair = block[:, at : at + 2]
        turns = not evidence.is_whole(pair)
        if evidence.is_unit(pair) and (turns or at + 2 == block.shape[1]):
            names, sure = _position(block[:, :at])
            # Any small number beside a flag of 1 has a length near 1 too.
            is_flag = bool((pair[:, 1] == 1).all())
            if at == 2 and is_flag and evidence.is_noise(pair[:, 0]):
                return Guess(["x", "y", "z"], False)
            is_proof = turns and not is_flag
            return Guess([*names, "qz", "qw"], sure and is_proof and is_z_then_w(pair))
    return None


def is_z_then_w(pair: Floats) -> bool:
    """Of the two, w is the one that is seldom negative."""
    return bool((pair[:, 0] < 0).any() or not (pair[:, 1] < 0).any())


def _with_angle(block: Floats) -> Guess:
    """Nothing here is proof."""
    first, second, third, fourth = block.T[:4]
    width = block.shape[1]
    for x in (0, 1):
        for at in range(x + 2, width):
            if evidence.follows_track(block[:, x : x + 2], block[:, at]):
                before = ["id" if evidence.rises(first) else SKIPPED] if x else []
                return Guess([*before, "x", "y", *[SKIPPED] * (at - x - 2), "yaw"], False)
    has_height = len(block) > 1 and evidence.is_constant(third)
    differ = len(set(fourth)) == len(fourth) or not evidence.may_be_no_yaw(block[:, :2], third)
    has_names = width == 4 and evidence.is_whole(fourth) and not (fourth < 0).any() and differ
    if _may_be_ids(first, second) and not has_height and not (has_names and evidence.rises(fourth)):
        return Guess(["id", *guess_numbers(block[:, 1:]).names], False)
    if width >= 6 and not (abs(block[:, 3:5]) > 0.1).any():
        return Guess(["x", "y", "z", "roll", "pitch", "yaw"], False)
    if has_names and (not has_height or not evidence.is_whole(fourth, 5) or (fourth > 360).any()):
        return Guess(["x", "y", "yaw", "name"], False)
    if width > 4 and evidence.is_track(block[:, :2]):
        return Guess(["x", "y"], False)  # a yaw would have followed it
    is_level = has_height or not np.nan_to_num(third).any()
    if is_level or (not fourth.any() and evidence.may_be_no_yaw(block[:, :2], third)):
        return Guess(["x", "y", "z", "yaw"], False)
    if width > 4 and evidence.may_be_no_yaw(block[:, :2], third):
        return Guess(["x", "y"], False)
    return Guess(["x", "y", "yaw"], False)
