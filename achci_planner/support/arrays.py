"""Names for the array types in signatures, and the indices of ragged arrays."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

# NumPy 1.21 cannot subscript its scalar types, hence the quotes.
Floats: TypeAlias = NDArray["np.floating[Any]"]
Ints: TypeAlias = NDArray["np.integer[Any]"]
Mask: TypeAlias = NDArray[np.bool_]

# What callers may pass. help() shows these names, where NumPy's own would fill a screen.
Pose: TypeAlias = ArrayLike  # (x, y) or (x, y, yaw)
Poses: TypeAlias = ArrayLike  # rows of them
Matrix: TypeAlias = ArrayLike
Pairs: TypeAlias = Iterable[Sequence[int]]
Groups: TypeAlias = Iterable[Iterable[int]]
Numbers: TypeAlias = ArrayLike


def numbered(counts: Ints) -> tuple[Ints, Ints]:
    """For things that have so many parts each: every part's thing, and its number within that."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (counts.cumsum() - counts)[owners]


def ranges(firsts: Ints, ends: Ints) -> Ints:
    """All numbers from each first to before its end."""
    counts = ends - firsts
    return np.arange(counts.sum()) + np.repeat(firsts - counts.cumsum() + counts, counts)
