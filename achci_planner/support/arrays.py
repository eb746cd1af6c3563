"""Names for the array types in signatures."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# NumPy 1.21 cannot subscript its scalar types, hence the quotes.
Floats: TypeAlias = NDArray["np.floating[Any]"]
Ints: TypeAlias = NDArray["np.integer[Any]"]
Mask: TypeAlias = NDArray[np.bool_]
