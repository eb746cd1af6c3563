"""Cost matrix files."""

import math
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ..errors import PlanningError
from ..limits import DEFAULT_LIMITS, Limits, checked_limits
from ..support.arrays import Floats
from .layouts.columns import Columns
from .layouts.roles import role_of
from .layouts.rows import is_header
from .numbers import NumberReader, is_number
from .source import PathLike, Source
from .tables import Row, read_table
from .tsplib import read_tsplib

_WIDEST_POSE = 8  # numbers
_FOR_WAYPOINTS = "waypoints go to achci plan, with a map"


@dataclass(frozen=True, eq=False)
class Instance:
    """`points` are the nodes' coordinates, where the file has them. The rest are arguments of
    `solve`, which a CVRPLIB file has."""

    costs: Floats
    points: Floats | None = None
    loads: list[float] | None = None
    capacity: float | None = None
    start: int = 0


def load_instance(path: PathLike, limits: Limits = DEFAULT_LIMITS) -> Instance:
    """Read a cost matrix, for `solve`. It is the result's `costs`.

    Args:
        path: A TSPLIB, CVRPLIB, CSV or NumPy .npy file.
        limits: The largest problem to take on.

    Raises:
        PlanningError: The message names the file, the line and the cause.
    """
    source, limits = Source(path), checked_limits(limits)
    if source.suffix == ".npy":
        return Instance(_read_npy(source, limits))
    if source.suffix in (".tsp", ".atsp", ".vrp") or _has_tsplib_header(source):
        return Instance(**read_tsplib(source, limits))
    return Instance(_read_table(source, limits))


def _has_tsplib_header(source: Source) -> bool:
    if source.suffix in (".csv", ".tsv") or not source.path.is_file():  # a pipe reads only once
        return False
    with source.opened() as file:
        return b"EDGE_WEIGHT_TYPE" in file.read(4096).replace(b"\0", b"").upper()


def _read_npy(source: Source, limits: Limits) -> Floats:
    npy = np.lib.format
    with source.opened() as file:
        try:
            is_first = npy.read_magic(file) == (1, 0)
            read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
            shape, _, dtype = read_header(file)
            with source.blamed():
                limits.check_waypoints(max(shape, default=0))
            if len(shape) != 2 or dtype.kind not in "iuf":
                raise source.refuse(f"holds {dtype} in shape {shape}, not a cost matrix")
            file.seek(0)
            return npy.read_array(file, allow_pickle=False)
        except (PlanningError, MemoryError):
            raise
        except Exception as error:  # NumPy's header parser raises many kinds
            raise source.refuse(f"is no complete .npy array of numbers ({error})") from None


def _read_table(source: Source, limits: Limits) -> Floats:
    """A title, a header row and a column of labels are all allowed."""
    delimiter, rows = read_table(source)
    rows = (row for row in rows if not row[1][0].startswith("#") or len(row[1]) > 1)
    labelled, first = False, None
    above: list[str] = []
    for row in rows:
        if not row[1][0] and (len(row[1]) == 1 or _is_header(row)):
            labelled = True  # an empty corner
        elif any(map(is_number, row[1][:2])) and not row[1][0].startswith("#"):
            first = row
            break
        above = row[1]
    if first is None:
        raise source.refuse("holds no row of numbers")
    if is_header(above, Columns()) and any(len(each) > 1 and role_of(each) for each in above):
        raise source.refuse(f"has the header of waypoints, not of costs; {_FOR_WAYPOINTS}")
    labelled = labelled or not (is_number(first[1][0]) or not first[1][0])
    label_columns = 1 if labelled else 0
    size = len(first[1]) - label_columns
    with source.blamed(first[0]):
        limits.check_waypoints(size)

    numbers = NumberReader(source, delimiter)
    costs = np.empty((size + 1, size))
    count, labels = 0, []
    for line, cells in chain([first], rows):
        if cells[0].startswith("#") and not labelled:
            continue
        labels += cells[:label_columns]
        cells = cells[label_columns:]
        if len(cells) == count == size - 1:
            cells.append("")  # an empty diagonal
        if len(cells) != size or count > size:
            cause = f"row {count} has {len(cells)} costs, and row 0 has {size}"
            raise source.refuse(f"{cause}; the matrix must be square", line)
        costs[count] = _row(numbers, line, cells, count)
        count += 1
    numbers.finish()
    if labels and labels != above[-size:] and sorted(labels) == sorted(above[-size:]):
        raise source.refuse("has its rows in another order than its columns; sort them alike")
    if count == size + 1 and costs[0, 0] in (0, 1) and (np.diff(costs[0]) == 1).all():
        source.warn("was taken for a header that numbers the columns", first[0])
        return costs[1:]
    if count != size:
        raise source.refuse(f"has {count} rows of {size} costs; the matrix must be square")
    _check_diagonal(source, costs[:size])
    return costs[:size]


def _check_diagonal(source: Source, costs: Floats) -> None:
    """A few waypoints make a square of numbers too, but nobody fills a diagonal like theirs."""
    diagonal = costs.diagonal()
    if len(costs) > _WIDEST_POSE or len(set(diagonal[np.isfinite(diagonal)])) < 2:
        return
    if len(costs) <= 3:
        cause = "has an uneven diagonal, as waypoints would; for costs, set it to 0"
        raise source.refuse(f"{cause}; {_FOR_WAYPOINTS}")
    source.warn(f"has an uneven diagonal, and was still read as costs; {_FOR_WAYPOINTS}")


def _is_header(row: Row) -> bool:
    """Under an empty corner stand names, or the columns' numbers."""
    cells = row[1][1:]
    counts = ([str(first + i) for i in range(len(cells))] for first in (0, 1))
    return not all(map(is_number, cells)) or (len(cells) > 1 and cells in counts)


def _row(numbers: NumberReader, line: int, cells: list[str], diagonal: int) -> list[float]:
    if diagonal < len(cells) and cells[diagonal] in ("", "-"):
        cells[diagonal] = "0"
    try:
        values = list(map(float, cells))
    except ValueError:
        return [
            math.inf if cell == "∞" else numbers.read(cell, f"column {index}", line)
            for index, cell in enumerate(cells)
        ]
    if pointed := next((cell for cell in cells if "." in cell), None):
        numbers.note(".", pointed, line)
    return values
