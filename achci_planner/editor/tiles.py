"""The floor as square pictures, so that a large map costs the page no more than a small one."""

import io

import numpy as np
from PIL import Image

from ..errors import ErrorCode, PlanningError
from ..grid.floor import Floor
from ..grid.gridmap import OCCUPIED

SIDE = 512  # pixels, as in page/tiles.js
# Where cells share a pixel the highest wins, so walls stay. 0 to 100 are a costmap's values.
_TOO_NEAR, _UNKNOWN, _KEPT_OUT, _WALL = range(101, 105)
_PALETTE = [
    *np.linspace((255, 255, 255), (246, 226, 190), 101).astype(int).tolist(),
    (214, 222, 234),
    (232, 235, 240),
    (240, 178, 178),
    (58, 68, 86),
]


def tile(floor: Floor, level: int, column: int, row: int) -> bytes:
    """A PNG whose pixels are 2 ** level cells wide. Its first line is the lowest row of cells."""
    step = 2**level
    span = SIDE * step
    window = np.s_[row * span : (row + 1) * span, column * span : (column + 1) * span]
    values, walls = floor.grid.occupancy[window], floor.walls[window]
    if not values.size:
        raise PlanningError(ErrorCode.INVALID_INPUT, "this tile is outside the map")
    kinds = values.clip(0).view(np.uint8)
    kinds[~floor.passable[window]] = _TOO_NEAR
    kinds[values < 0] = _UNKNOWN
    kinds[walls] = _KEPT_OUT
    kinds[walls & (values >= OCCUPIED)] = _WALL
    for _ in range(level):
        kinds = np.pad(kinds, [(0, size % 2) for size in kinds.shape])
        kinds = np.maximum(kinds[::2], kinds[1::2])
        kinds = np.maximum(kinds[:, ::2], kinds[:, 1::2])
    image, file = Image.fromarray(kinds), io.BytesIO()
    image.putpalette([part for colour in _PALETTE for part in colour])
    image.save(file, "png", compress_level=1)
    return file.getvalue()
