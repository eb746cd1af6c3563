"""From entries to poses. What a doubtful key means is decided once, for the whole file."""

import math
import reprlib

import numpy as np

from ...support.arrays import Floats
from ...support.rotations import suggests_degrees, tilt_of, yaw_of
from . import evidence
from .entries import Entry, Reading
from .guessing import XYZW, as_block
from .roles import words_of

_MOST_RADIANS = 4 * math.pi
_NUMBERED = (["q0", "q1", "q2", "q3"], ["q1", "q2", "q3", "q4"])
# As TurtleBot 4's navigator has them.
_COMPASS = ("north", "northwest", "west", "southwest", "south", "southeast", "east", "northeast")
NO_GPS = "holds latitudes and longitudes; give x and y in metres, in the map's frame"


def read_poses(reading: Reading) -> list[tuple[float, ...]]:
    """(x, y) or (x, y, yaw) for each entry."""
    for entry in reading.entries:
        for axis in "xy":
            if axis not in entry.cells:
                cause = NO_GPS if "latitude" in entry.cells else f"has no '{axis}'"
                raise reading.source.refuse(f"{entry.label} {cause}".strip(), entry.line)
    reading.discard("latitude")
    _settle_yaw(reading)
    _settle_numbered(reading)
    _settle_w(reading)
    _settle_z(reading)
    degrees_from = _least_in_degrees(reading)
    poses = []
    for entry in reading.entries:
        pose = [reading.number(entry, "x"), reading.number(entry, "y")]
        if "yaw" in entry.cells:
            value, stated = reading.measure(entry, "yaw")
            factor = math.pi / 180 if abs(value) >= degrees_from else 1.0
            pose.append(value * (stated or factor))
        elif "qw" in entry.cells or "qz" in entry.cells:
            pose.append(_yaw_of_quaternion(reading, entry))
        poses.append(tuple(pose))
    if evidence.may_be_latitudes(np.array([pose[:2] for pose in poses])):
        how = "its places look like latitudes and longitudes, but were read as metres"
        reading.doubt(how, "convert them to the map's frame")
    return poses


def _block(reading: Reading, *roles: str) -> Floats:
    rows = [[entry.cells[role].text for role in roles] for entry in reading.having(*roles)]
    return as_block(rows) if rows else np.zeros((0, len(roles)))


def _key(reading: Reading, role: str) -> str:
    return reprlib.repr(reading.having(role)[0].cells[role].key)


def _settle_yaw(reading: Reading) -> None:
    """A word such as `direction` may be about something else."""
    cells = [entry.cells["yaw"] for entry in reading.having("yaw")]
    words = set(words_of(cells[0].key)) if cells else set()
    has_digits = any(each.isdigit() for cell in cells for each in cell.text[:40])
    is_chosen = bool(cells) and cells[0].key.lower() in reading.columns.renamed
    if cells and all(cell.text.lower().replace("_", "") in _COMPASS for cell in cells):
        reading.doubt("north was read as a yaw of 0, and west as 90 degrees", "give numbers")
        for entry, cell in zip(reading.having("yaw"), cells, strict=True):
            turns = _COMPASS.index(cell.text.lower().replace("_", ""))
            entry.cells["yaw"] = cell._replace(text=str(turns), factor=math.pi / 4)
    elif not (has_digits or is_chosen) and words.isdisjoint(("yaw", "theta", "heading")):
        reading.discard("yaw")
    elif words & {"a", "h", "phi"} and not is_chosen:
        values = _block(reading, "yaw")
        if "h" in words and not (values < 0).any() and not evidence.is_whole(values, 45):
            reading.discard("yaw")  # a height
        else:
            reading.doubt(f"{_key(reading, 'yaw')} was read as the yaw")


def _settle_numbered(reading: Reading) -> None:
    """q0 to q3, or r1 to r4."""
    for roles in _NUMBERED:
        block = _block(reading, *roles)
        if evidence.is_unit(block) and not reading.having("qw"):
            order = evidence.quaternion_order(block) or XYZW
            for old, new in zip(roles, order, strict=True):
                reading.rename(old, new)
    for role in ("q0", *_NUMBERED[1]):
        reading.discard(role)


def _settle_w(reading: Reading) -> None:
    """A bare w is a quaternion's, with a bare z or without. Some files call the yaw so."""
    if not reading.having("w"):
        return
    w, pair = _block(reading, "w"), _block(reading, "z", "w")
    if reading.having("yaw") or reading.having("qw"):
        reading.discard("w")
    elif reading.having("qz"):
        reading.rename("w", "qw")
    elif evidence.is_unit(pair) or (
        len(pair) and not evidence.is_constant(pair[:, 0]) and not (abs(pair) > 1).any()
    ):
        reading.rename("z", "qz")
        reading.rename("w", "qw")
    elif (w == 1).all():
        reading.rename("w", "qw")
    elif (abs(w) > 1).any():
        reading.doubt(f"{_key(reading, 'w')} is over 1, and was read as the yaw")
        reading.rename("w", "yaw")
    else:
        reading.discard("w")


def _settle_z(reading: Reading) -> None:
    has_heading = reading.having("yaw") or reading.having("qw")
    if reading.having("qz") and not reading.having("qw"):
        if has_heading or "q" in _key(reading, "qz").lower():
            reading.discard("qz")
        else:
            reading.doubt(f"{_key(reading, 'qz')} has no w beside it, and was read as the yaw")
            reading.rename("qz", "yaw")
    elif not has_heading and not evidence.is_constant(_block(reading, "z")[:, 0]):
        reading.discard("z")  # to be warned of, as it may be a yaw


def _least_in_degrees(reading: Reading) -> float:
    """Of the yaws that state no unit, those of at least this size are degrees."""
    measures = [reading.measure(entry, "yaw") for entry in reading.having("yaw")]
    yaws = [value for value, factor in measures if factor is None and math.isfinite(value)]
    largest = max(yaws, key=abs, default=0.0)
    if not suggests_degrees(largest):
        if largest and reading.columns.degrees:
            how = "a comment speaks of degrees, but the yaws were read as radians"
            reading.doubt(how, "call them yaw_deg, in the file or in columns")
        return math.inf
    large = [abs(yaw) for yaw in yaws if suggests_degrees(yaw)]
    small = np.array([yaw for yaw in yaws if yaw and not suggests_degrees(yaw)])
    if len(small) and evidence.is_whole(small, math.pi / 2) and all(yaw % 5 == 0 for yaw in large):
        how = f"a yaw of {largest:g} was read as degrees, and one of {small[0]:g} as radians"
        reading.doubt(how, "give all in one unit")
        return min(large)
    in_degrees = abs(largest) > _MOST_RADIANS or all(yaw % 5 == 0 for yaw in yaws)
    unit, other = ("degrees", "yaw_rad") if in_degrees else ("radians", "yaw_deg")
    how = f"a yaw of {largest:g} is over a full turn, and all were read as {unit}"
    reading.doubt(how, f"call it {other}, in the file or in columns")
    return 0.0 if in_degrees else math.inf


def _yaw_of_quaternion(reading: Reading, entry: Entry) -> float:
    if "qw" not in entry.cells:
        raise reading.source.refuse(f"{entry.called('qz')} has no w beside it", entry.line)
    quaternion = [reading.number(entry, role) for role in XYZW]
    length = math.hypot(*quaternion)
    if not math.isfinite(length):
        return math.nan
    if length and abs(length - 1) > 0.05:
        reading.doubt("an orientation is no unit quaternion, and was scaled to one")
    elif tilt_of(quaternion) > math.pi / 4:
        reading.doubt("an orientation tips the robot over, and only its yaw was kept")
    return yaw_of(quaternion)
