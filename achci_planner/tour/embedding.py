"""ACHCI's first steps: points in the plane whose distances resemble the costs, and their hull.

SciPy has both, but takes longer to load than a whole `achci plan` takes without it.
"""

import numpy as np

from ..support.arrays import Floats, Ints
from .matrix import blocks

# On a matrix larger than _BASIS, LAPACK would wake the threads of BLAS, which can take longer than
# all the ordering, and which then spin for 0.1 s. Nor does einsum start any, unlike `@`.
_BASIS = 12
_KEPT = 4  # of the basis, at a restart
_RESTARTS = 120


def embed(costs: Floats, cap: float = np.inf) -> Floats:
    """Classical MDS: an (n, 2) array from the two largest eigenpairs of the centred squared costs.

    Directed costs enter as the mean of both directions, each cut off at `cap`.
    """
    size = len(costs)
    if size < 3:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:size]
    gram = np.empty((size, size))
    for rows in blocks(size):
        both = np.minimum(costs[rows], cap).astype(float) + np.minimum(costs[:, rows].T, cap)
        np.square(both / 2, out=gram[rows])
    means = gram.mean(axis=1)
    gram -= means
    gram -= (means - means.mean())[:, None]
    gram *= -0.5
    values, vectors = _largest_eigenpairs(gram)
    return vectors[:, ::-1] * np.sqrt(np.maximum(values[::-1], 0))


def hull(points: Floats) -> list[int]:
    """The corners of the convex hull, anticlockwise. Points on a line give its two ends."""
    extent = np.abs(points).max(initial=0)
    if extent == 0:
        return [0][: len(points)]
    # An eigenvector's sign and last bits vary with the linear algebra library. The hull must not.
    whole = np.rint(points / extent * 1e7).astype(np.int64)
    whole *= np.where(whole[np.abs(whole).argmax(axis=0), [0, 1]] < 0, -1, 1)
    corners = _lower_chain(whole)[:-1] + _lower_chain(-whole)[:-1] or [0]
    first = corners.index(min(corners))
    return corners[first:] + corners[:first]


def _lower_chain(points: Ints) -> list[int]:
    """Half of Andrew's monotone chain. Of points in one place, the first stands for all."""
    order = np.lexsort(points.T[::-1])
    heights, lowest = points[order, 1], np.minimum.accumulate
    # A corner has nothing lower on its left, or nothing lower on its right.
    order = order[(heights == lowest(heights)) | (heights == lowest(heights[::-1])[::-1])]
    chain: list[tuple[int, int, int]] = []
    for index, (x, y) in zip(order.tolist(), points[order].tolist(), strict=True):
        if chain and chain[-1][1:] == (x, y):
            continue
        while len(chain) > 1:
            (_, ax, ay), (_, bx, by) = chain[-2:]
            if (bx - ax) * (y - ay) > (by - ay) * (x - ax):  # a turn to the left
                break
            chain.pop()
        chain.append((index, x, y))
    return [index for index, _, _ in chain]


def _largest_eigenpairs(gram: Floats) -> tuple[Floats, Floats]:
    """The two algebraically largest, ascending: grid costs give large negative eigenvalues too."""
    size = len(gram)
    # Parting equal eigenvalues makes the answer unique, and keeps Lanczos from running out of
    # directions.
    gram[np.diag_indices(size)] += np.linspace(0, 1e-9, size) * np.trace(gram) / size
    if size <= _BASIS:
        values, vectors = _eigenpairs(gram)
        return values[-2:], vectors[:, -2:]
    # Where no two directions stand out, no hull is better than another.
    return _lanczos(gram) or (np.zeros(2), np.zeros((size, 2)))


def _eigenpairs(small: Floats) -> tuple[Floats, Floats]:
    """As `eigh` gives them, which in older OpenBLAS wakes the threads at any size."""
    shift = np.abs(small).sum(axis=1).max()  # so that none is negative
    vectors, values, _ = np.linalg.svd((small + small.T) / 2 + shift * np.eye(len(small)))
    return values[::-1] - shift, vectors[:, ::-1]


def _lanczos(gram: Floats) -> tuple[Floats, Floats] | None:
    """With thick restarts (Wu and Simon, SIAM J. Matrix Anal. Appl. 22, 2000)."""
    basis, images = np.empty((2, _BASIS, len(gram)))  # orthonormal rows, and gram times each
    direction, kept = np.cos(np.arange(len(gram))), 0
    for _ in range(_RESTARTS):
        for row in range(kept, _BASIS):
            for _ in range(2):  # the second time takes out what rounding has left
                shares = np.einsum("ij,j", basis[:row], direction)
                direction = direction - np.einsum("i,ij", shares, basis[:row])
            if not (length := np.einsum("i,i", direction, direction) ** 0.5):
                return None
            basis[row] = direction / length
            direction = images[row] = np.einsum("ij,j", gram, basis[row])
        values, mixes = _eigenpairs(np.einsum("ik,jk", basis, images))
        kept = _KEPT
        for rows in (basis, images):
            rows[:kept] = np.einsum("ji,jk", mixes[:, -kept:], rows)
        values, vectors = values[-2:], basis[kept - 2 : kept]
        residuals = images[kept - 2 : kept] - values[:, None] * vectors
        errors = np.linalg.norm(residuals, axis=1)
        if (errors <= 1e-9 * np.abs(values) + 1e-13 * values[1]).all():
            return values, vectors.T
        direction = residuals[errors.argmax()]
    return None
