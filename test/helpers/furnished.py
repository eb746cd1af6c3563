"""Generated rooms with doors and furniture, turned by any angle."""

from itertools import pairwise

import numpy as np

from achci_planner import GridMap


def furnished_rooms(seed, columns=3, rows=2, resolution=0.05, angle=None):
    """A map, and a free (x, y) in its first room. Outside of the walls it is unknown."""
    random = np.random.default_rng(seed)
    xs, ys = (np.r_[0, random.uniform(3.5, 7, count).cumsum()] for count in (columns, rows))
    angle = random.uniform(0, np.pi) if angle is None else angle
    turn, middle = np.exp(1j * angle), (xs[-1] + 1j * ys[-1]) / 2
    corners = np.array([middle, middle.conjugate()]) * turn
    half = np.abs([corners.real, corners.imag]).max(axis=1) + 0.4
    y, x = (np.arange(-each, each, resolution) + resolution / 2 for each in half[::-1])
    site = (x + 1j * y[:, None]) / turn + middle

    def box(centre, length, depth, heading=0.0):
        local = (site - centre) * np.exp(-1j * heading)
        return (np.abs(local.real) < length / 2) & (np.abs(local.imag) < depth / 2)

    inside = box(middle, xs[-1] + 0.15, ys[-1] + 0.15)
    walls, doors = inside.copy(), np.zeros_like(inside)
    start = complex(xs[1], ys[1]) / 2
    for left, right in pairwise(xs):
        for low, high in pairwise(ys):
            centre = complex(left + right, low + high) / 2
            walls &= ~box(centre, right - left - 0.15, high - low - 0.15)
            for _ in range(int((right - left) * (high - low) / 7)):
                at = complex(random.uniform(left, right), random.uniform(low, high))
                if random.random() < 0.3:
                    walls |= inside & (np.abs(site - at) < random.uniform(0.05, 0.4))
                else:
                    heading = random.choice([0, np.pi / 2, random.uniform(0, np.pi)])
                    size = random.uniform(0.6, 1.8), random.uniform(0.4, 0.9)
                    walls |= inside & box(at, *size, heading)
            if left:
                doors |= box(complex(left, random.uniform(low + 1, high - 1)), 2, 0.95)
            if low:
                doors |= box(complex(random.uniform(left + 1, right - 1), low), 0.95, 2)
    walls &= ~doors & (np.abs(site - start) > 0.8)
    cells = np.where(walls, 100, np.where(inside, 0, -1))
    start = (start - middle) * turn
    return GridMap(cells, resolution, (-half[0], -half[1], 0)), (start.real, start.imag)


def hall(*boxes, size=(8, 6)):
    """With walls all round, and these obstacles."""
    cells = np.full((size[1] * 20, size[0] * 20), 100)
    cells[2:-2, 2:-2] = 0
    for left, bottom, right, top in (np.array(boxes) * 20).round().astype(int):
        cells[bottom:top, left:right] = 100
    return GridMap(cells, 0.05)
