"""TSP, ATSP and CVRP instances in the TSPLIB 95 format, which CVRPLIB uses too."""

import re
import reprlib
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np

from ..limits import Limits
from ..support.arrays import Floats
from ..tour.matrix import blocks
from .numbers import as_number
from .source import Source

_KEYWORD = re.compile(r"\s*([A-Za-z][A-Za-z_]{2,})\s*[:=]?\s*(.*?)\s*$")
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")
_CVRP_SECTIONS = ("DEMAND_SECTION", "DEPOT_SECTION")
_TYPES = ("TSP", "ATSP", "CVRP", "ACVRP")


def _nearest(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _euclidean(a: Floats, b: Floats) -> Floats:
    return np.sqrt(np.square(a - b).sum(axis=-1))


def _geographic(a: Floats, b: Floats) -> Floats:
    """Coordinates are degrees.minutes. The rough pi and radius are part of the definition."""
    a, b = (3.141592 * (np.trunc(p) + (p - np.trunc(p)) * 5 / 3) / 180 for p in (a, b))
    across = np.cos(a[..., 1] - b[..., 1])
    cosine = (1 + across) * np.cos(a[..., 0] - b[..., 0])
    cosine -= (1 - across) * np.cos(a[..., 0] + b[..., 0])
    return np.floor(6378.388 * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)


_METRICS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "EUC": lambda a, b: _nearest(_euclidean(a, b)),
    "MAN": lambda a, b: _nearest(np.abs(a - b).sum(axis=-1)),
    "MAX": lambda a, b: _nearest(np.abs(a - b).max(axis=-1)),
    "CEIL": lambda a, b: np.ceil(_euclidean(a, b)),
    "ATT": lambda a, b: np.ceil(np.sqrt(np.square(a - b).sum(axis=-1) / 10)),
    "GEO": _geographic,
}
# Whether each triangle is listed as rows of the upper one, and whether it has the diagonal.
_TRIANGLES = {
    f"{side}_{'DIAG_' * diagonal}{run}": ((side == "UPPER") == (run == "ROW"), diagonal)
    for side in ("UPPER", "LOWER")
    for run in ("ROW", "COL")
    for diagonal in (False, True)
}


def read_tsplib(source: Source, limits: Limits) -> dict[str, Any]:
    """Fields of an Instance. The file's node k is row k - 1."""
    size, spec, sections = _read_parts(source, limits)
    kind = spec.get("EDGE_WEIGHT_TYPE", "")
    metric, _, dimensions = kind.partition("_")
    if kind != "EXPLICIT" and (metric not in _METRICS or dimensions not in ("", "2D", "3D")):
        known = "EXPLICIT, EUC_2D, EUC_3D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, CEIL_2D, ATT or GEO"
        raise source.refuse(f"EDGE_WEIGHT_TYPE is {reprlib.repr(kind)}; it must be {known}")
    needed = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    if needed not in sections:
        raise source.refuse(f"has no {needed}, which EDGE_WEIGHT_TYPE {kind} needs")

    if kind == "EXPLICIT":
        costs = _explicit(source, size, spec.get("EDGE_WEIGHT_FORMAT", ""), sections[needed])
        drawn = "DISPLAY_DATA_SECTION"
        points = _points(source, size, 2, drawn, sections[drawn]) if drawn in sections else None
    else:
        points = _points(source, size, 3 if dimensions == "3D" else 2, needed, sections[needed])
        costs = np.empty((size, size))
        for rows in blocks(size):
            costs[rows] = _METRICS[metric](points[rows, None], points)
    np.fill_diagonal(costs, 0)
    found = {"costs": costs, "points": points}
    if "CVRP" in spec.get("TYPE", "") or "CAPACITY" in spec or sections.keys() & _CVRP_SECTIONS:
        return found | _loads(source, size, spec, sections)
    return found


def _loads(
    source: Source, size: int, spec: dict[str, str], sections: dict[str, Floats]
) -> dict[str, Any]:
    capacity = as_number(spec.get("CAPACITY", ""))
    if capacity is None or not 0 < capacity < np.inf or "DEMAND_SECTION" not in sections:
        raise source.refuse("has no CAPACITY above 0 or no DEMAND_SECTION; a CVRP needs both")
    if "DISTANCE" in spec:
        raise source.refuse("limits each trip's DISTANCE; drop that line, and give max_trip_cost")
    if "VEHICLES" in spec:
        source.warn("has VEHICLES, which is not used: the number of trips is free")
    loads = _points(source, size, 1, "DEMAND_SECTION", sections["DEMAND_SECTION"])[:, 0]
    if loads.min() < 0:
        raise source.refuse(f"DEMAND_SECTION holds {loads.min():g}; a demand is 0 or more")
    numbered_from = int(sections["DEMAND_SECTION"][::2].min())
    depots = [each for each in sections.get("DEPOT_SECTION", [numbered_from]) if each != -1]
    if len(depots) != 1 or depots[0] - numbered_from not in range(size):
        raise source.refuse("DEPOT_SECTION must hold the number of one node, and then -1")
    return {"loads": loads.tolist(), "capacity": capacity, "start": int(depots[0]) - numbered_from}


def _read_parts(source: Source, limits: Limits) -> tuple[int, dict[str, str], dict[str, Floats]]:
    size, spec = 0, {}
    sections: dict[str, array[float]] = {}
    section = None
    for number, line in source.lines(most=limits.max_waypoints**2 + 100_000):
        match = _KEYWORD.match(line)
        if match and as_number(match[1]) is None:
            key, line, section = match[1].upper(), match[2], None
            if key == "EOF":
                break
            if key.endswith("_SECTION"):
                if key not in _SECTIONS + _CVRP_SECTIONS or key in sections:
                    cause = "appears twice" if key in sections else "is not supported"
                    raise source.refuse(f"{key} {cause}", number)
                section = sections[key] = array("d")
            else:
                spec[key] = (line.upper().split() or [""])[0]
            if key == "TYPE" and spec[key] not in _TYPES:
                cause = f"TYPE is {reprlib.repr(line)}; it must be TSP or ATSP, or CVRP for loads"
                raise source.refuse(cause, number)
            if key == "DIMENSION":
                size = int(spec[key]) if spec[key].isdecimal() and len(spec[key]) < 19 else 0
                with source.blamed(number):
                    limits.check_waypoints(size)
        if section is not None and not line.lstrip().startswith("#"):
            if not size:
                raise source.refuse("no DIMENSION of 1 or more comes before the data", number)
            before = len(section)
            try:
                section.extend(map(float, line.split()))
            except ValueError:
                odd = line.split()[len(section) - before]  # the first that was not taken
                raise source.refuse(f"{reprlib.repr(odd)} is not a number", number) from None
            if len(section) > size * max(size, 4):
                raise source.refuse(f"holds more numbers than DIMENSION {size} allows", number)
    if not size:
        raise source.refuse("has no DIMENSION of 1 or more, so it is no TSPLIB instance")
    return size, spec, {key: np.array(values) for key, values in sections.items()}


def _points(source: Source, size: int, axes: int, name: str, values: Floats) -> Floats:
    if len(values) != size * (axes + 1):
        cause = f"{size} nodes with an index and {axes} numbers each need {size * (axes + 1)}"
        raise source.refuse(f"{name} holds {len(values)} numbers, but {cause}")
    table = values.reshape(size, axes + 1)
    if not (np.abs(table) < 1e100).all():
        raise source.refuse(f"{name} holds a number that is NaN, infinite or over 1e100")
    table = table[np.argsort(table[:, 0])]
    if table[0, 0] not in (0, 1) or (np.diff(table[:, 0]) != 1).any():
        raise source.refuse(f"{name} must number its nodes 1 to {size}, each once")
    return table[:, 1:]


def _explicit(source: Source, size: int, layout: str, values: Floats) -> Floats:
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        known = ", ".join(["FULL_MATRIX", *_TRIANGLES])
        raise source.refuse(f"EDGE_WEIGHT_FORMAT is {reprlib.repr(layout)}; use one of {known}")
    upper, diagonal = _TRIANGLES.get(layout, (False, False))
    count = size * size if layout == "FULL_MATRIX" else size * (size - 1 + 2 * diagonal) // 2
    if len(values) != count:
        cause = f"{layout} with DIMENSION {size} needs {count}"
        raise source.refuse(f"EDGE_WEIGHT_SECTION holds {len(values)} numbers, but {cause}")
    if layout == "FULL_MATRIX":
        return values.reshape(size, size)
    costs, used = np.zeros((size, size)), 0
    for row in range(size):
        first, last = (row + 1 - diagonal, size) if upper else (0, row + diagonal)
        costs[row, first:last] = costs[first:last, row] = values[used : used + last - first]
        used += last - first
    return costs
