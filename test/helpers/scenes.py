"""Maps, zones and cost matrices for tests."""

from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from achci_planner import GridMap, PlanningError, Zone

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "config" / "example"
ENDS = ("start", "anywhere", "last")


def drawn(text, resolution=1.0, origin=(0, 0, 0)):
    """Upright: '#' is occupied, '?' unknown, and a digit is that many tens."""
    values = {".": 0, "#": 100, "?": -1} | {str(digit): 10 * digit for digit in range(10)}
    rows = [[values[each] for each in row] for row in text.split()]
    return GridMap(np.array(rows[::-1]), resolution, origin)


def open_floor(size=21, resolution=1.0):
    """With the centre of its middle cell at (0, 0)."""
    corner = -size * resolution / 2
    return GridMap(np.zeros((size, size), np.int8), resolution, (corner, corner, 0))


def box(left, bottom, right, top, **rule):
    return Zone([(left, bottom), (right, bottom), (right, top), (left, top)], **rule)


def rough_map(rng, costmap=False):
    height, width = rng.integers(6, 45, 2)
    cells = np.zeros((height, width), np.int8)
    if costmap:  # gentle slopes, flat patches and noise each take another branch of the search
        cells[:] = np.add.outer(np.arange(height) * rng.random(), np.arange(width) * rng.random())
        for _ in range(4):
            row, column = rng.integers(0, (height, width))
            cells[row : row + 12, column : column + 12] = rng.choice([0, rng.integers(99)])
        noisy = rng.random(cells.shape) < rng.choice([0, 0.05, 0.5])
        cells[noisy] = rng.integers(0, 100, noisy.sum())
    for _ in range(rng.integers(6)):
        row, column = rng.integers(1, (height, width))
        cells[row : row + rng.integers(1, 8), column : column + rng.integers(1, 8)] = 100
    cells[rng.random(cells.shape) < rng.choice([0, 0.03, 0.2])] = 100
    cells[rng.random(cells.shape) < 0.01] = -1
    origin = (*rng.uniform(-5, 5, 2), rng.choice([0, rng.uniform(-3, 3)]))
    return GridMap(cells, rng.choice([0.05, 0.3, 1.0]), origin)


def random_zones(rng, grid):
    zones = []
    for _ in range(rng.integers(1, 5)):
        middle = rng.random(2) * (grid.width, grid.height)
        polygon = grid.to_world(middle + rng.uniform(-7, 7, (rng.integers(3, 7), 2)))
        heading = rng.choice([rng.uniform(-4, 4), grid.origin[2] + rng.integers(8) * np.pi / 4])
        rules = [
            {"keep_out": True},
            {"cost_factor": rng.uniform(1, 9)},
            *[{"one_way": heading}] * 2,
        ]
        zones.append(Zone(polygon, **rules[rng.integers(4)]))
    return zones


def distances(points):
    points = np.asarray(points, dtype=float).reshape(len(points), -1)
    return np.linalg.norm(points[:, None] - points, axis=2)


def random_costs(rng, size, directed):
    """Metric: a climb costs more than the way down."""
    costs, heights = distances(rng.random((size, 2))), rng.random((size, 2))
    return costs + directed * np.maximum(heights - heights[:, None], 0).max(axis=2)


def random_rules(rng, size, count):
    """Without a cycle, and among the nodes that are neither first nor last."""
    hidden = rng.permutation(np.arange(1, size - 1))
    pairs = [sorted(rng.choice(len(hidden), 2, replace=False)) for _ in range(count)]
    return [(int(hidden[a]), int(hidden[b])) for a, b in pairs]


def save_map(folder, grid, name="map"):
    grey = np.select([grid.occupancy > 0, grid.occupancy < 0], [0, 205], 254).astype(np.uint8)
    Image.fromarray(grey[::-1]).save(folder / f"{name}.pgm")
    (folder / f"{name}.yaml").write_text(
        f"image: {name}.pgm\nresolution: {grid.resolution}\norigin: {list(grid.origin)}\n"
        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )
    return folder / f"{name}.yaml"


@contextmanager
def refused(code, match=None):
    with pytest.raises(PlanningError, match=match) as caught:
        yield caught
    assert caught.value.code.name == code, caught.value
