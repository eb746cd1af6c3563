"""Maps and scenarios of the MAPF benchmarks (movingai.com/benchmarks/formats.html)."""

import reprlib

import numpy as np

from ..grid.gridmap import GridMap
from ..limits import Limits
from ..mission import Waypoint
from ..support.arrays import Ints
from .contents import Contents
from .numbers import is_number
from .source import Source

_PASSABLE, _BLOCKED = ".GS", "@OTW"
_OCCUPANCY = np.full(256, -1, dtype=np.int8)
_OCCUPANCY[list(_PASSABLE.encode())], _OCCUPANCY[list(_BLOCKED.encode())] = 0, 100


def read_map(source: Source, limits: Limits) -> GridMap:
    """Upright, with cells of 1 m."""
    lines = ((number, text) for number, line in source.lines() if (text := line.strip()))
    size = {}
    for number, line in lines:
        key, *value = line.lower().split()
        if key == "map" and not value:
            break
        if key in ("height", "width"):
            size[key] = _whole(source, number, key, " ".join(value), low=1)
        elif key != "type" and not key.startswith("#"):
            cause = f"{reprlib.repr(line)} is none of a MAPF map's type, height, width and map"
            raise source.refuse(cause, number)
    if len(size) < 2:
        raise source.refuse("a MAPF map begins with its height and width, and this lacks one")
    height, width = size["height"], size["width"]
    with source.blamed():
        limits.check_cells(height * width)

    rows: list[Ints] = []
    for number, line in lines:
        if len(rows) == height or len(line) != width:
            cause = f"row {len(rows) + 1} has {len(line)} cells"
            raise source.refuse(f"{cause}, but the map is {height} rows of {width}", number)
        rows.append(_OCCUPANCY[np.frombuffer(line.upper().encode("ascii", "replace"), np.uint8)])
        if len(rows[-1]) != width or rows[-1].min() < 0:
            odd = next(each for each in line if each.upper() not in set(_PASSABLE + _BLOCKED))
            raise source.refuse(f"{odd!r} is none of the terrains {_PASSABLE + _BLOCKED}", number)
    if len(rows) < height:
        raise source.refuse(f"ends after {len(rows)} of its {height} rows")
    return GridMap(np.array(rows[::-1]), 1.0)


def read_scenario(source: Source, limits: Limits) -> Contents:
    """All starts, and then all goals."""
    starts: list[Waypoint] = []
    goals: list[Waypoint] = []
    size = None
    for number, line in source.lines():
        cells = line.replace('"', " ").split()
        if not cells or cells[0].startswith("#") or (cells[0].lower() == "version" and not starts):
            continue
        if len(cells) < 9 or not is_number(cells[-1]):
            cause = "a scenario's row is bucket, map, width, height, start x, y, goal x, y, cost"
            raise source.refuse(cause, number)
        width, height, x0, y0, x1, y1 = (
            _whole(source, number, "a size or coordinate", cell, low=0) for cell in cells[-7:-1]
        )
        if (size := size or (width, height)) != (width, height):
            raise source.refuse("is for a map of another size than the rows above it", number)
        starts.append(Waypoint(x0 + 0.5, height - y0 - 0.5))
        goals.append(Waypoint(x1 + 0.5, height - y1 - 0.5))
        with source.blamed(number):
            limits.check_waypoints(2 * len(starts))
    return Contents(source, starts + goals, map_size=size)


def _whole(source: Source, line: int, name: str, text: str, low: int) -> int:
    if not text.isdecimal() or len(text) > 18 or int(text) < low:
        cause = f"{name} is {reprlib.repr(text)}; it must be a whole number of at least {low}"
        raise source.refuse(cause, line)
    return int(text)
