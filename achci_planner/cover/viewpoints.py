"""The few cells from which a sensor sees the floor. Lengths are in cells.

It sees all round, up to its range, and not past an occupied or unknown cell.
"""

from collections.abc import Callable

import numpy as np

from .._core import views
from ..deadline import Deadline, check_deadline
from ..grid.floor import Floor
from ..grid.gridmap import LETHAL, OCCUPIED
from ..support.arrays import Ints, Mask
from .choosing import Choice, Views


def choose_viewpoints(
    floor: Floor,
    places: Mask,
    wanted: Mask,
    sight: float,
    share: float,
    deadline: Deadline,
    lap: Callable[[str], object],
) -> tuple[Ints, float, Mask]:
    """Some of `places`; the share that they see of the `wanted` cells that any place sees; and the
    rest of those cells."""
    grid, metre = floor.grid, 1 / floor.grid.resolution
    opaque = grid.occupancy >= (LETHAL if floor.options.map_kind == "costmap" else OCCUPIED)
    opaque |= (grid.occupancy < 0) & (not floor.options.allow_unknown)
    sight = min(sight, grid.width + grid.height)

    def views_from(cells: Ints, stride: int) -> Views:
        found = views(opaque, cells, sight, stride, deadline)
        check_deadline(deadline, "choosing viewpoints")
        return Views(*found)

    def seen_from(cells: Ints) -> Mask:
        return views_from(cells, 1).any_sees(opaque.size) & wanted.ravel()

    # The search works on a sample of the places and of the cells, and is checked on all cells.
    pitch = np.clip(sight / 16, min(0.2 * metre, sight / 4), 0.5 * metre)
    stride = max(1, round(np.clip(sight / 27, min(0.15 * metre, sight / 8), 0.3 * metre)))
    candidates = _one_per_block(places, pitch)
    points = np.column_stack(np.divmod(candidates, grid.width))
    sampled = views_from(candidates, stride)
    lap("looking")

    choice = Choice(sampled, points, sight, wanted[::stride, ::stride].ravel(), deadline)
    # Views that see every sampled cell, with others spread evenly, see next to all that can be.
    at_first = seen_from(candidates[choice.chosen])
    visible = at_first | seen_from(_one_per_block(places, max(sight / 3, pitch)))
    enough = min(share * visible.sum(), at_first.sum())
    chosen = choice.fewest(share, lambda some: bool(seen_from(candidates[some]).sum() >= enough))
    lap("choosing")
    seen = seen_from(cells := np.unique(candidates[chosen]))
    unseen = (visible & ~seen).reshape(opaque.shape)
    return cells, float(seen.sum() / (visible | seen).sum()), unseen


def _one_per_block(cells: Mask, side: float) -> Ints:
    """Of each square that has any, the one nearest to its middle."""
    size = max(1, round(side))
    padded = np.pad(cells, [(0, -each % size) for each in cells.shape])
    blocks = padded.reshape(-1, size, padded.shape[1] // size, size).swapaxes(1, 2)
    down, along = np.nonzero(blocks.any(axis=(2, 3)))
    rows, columns = np.indices((size, size)).reshape(2, -1)
    order = np.argsort((rows - size // 2) ** 2 + (columns - size // 2) ** 2, kind="stable")
    best = order[blocks[down, along].reshape(len(down), -1)[:, order].argmax(axis=1)]
    return (down * size + rows[best]) * cells.shape[1] + along * size + columns[best]
