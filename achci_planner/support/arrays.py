"""Names for the array types in signatures."""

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
