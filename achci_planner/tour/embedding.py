"""ACHCI's first steps: points in the plane whose distances resemble the costs, and their hull."""

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh
from scipy.spatial import ConvexHull

from ..support.arrays import Floats
from .matrix import blocks

# ARPACK serves every matrix larger than its basis. LAPACK would wake the threads of BLAS, which can
# take longer than all the ordering, and which then spin for 0.1 s.
_BASIS = 12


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
    """The corners of the convex hull, in order. Points on a line give its two ends."""
    extent = np.abs(points).max(initial=0)
    if extent == 0:
        return [0][: len(points)]
    # An eigenvector's sign and last bits vary with the linear algebra library. The hull must not.
    points = np.round(points / extent, 7)
    points = points * np.where(points[np.abs(points).argmax(axis=0), [0, 1]] < 0, -1, 1)
    try:
        corners = ConvexHull(points).vertices.tolist()
    except RuntimeError:  # QhullError: there are too few points, or they are on a line
        along = points[:, np.ptp(points, axis=0).argmax()]
        return sorted({int(along.argmin()), int(along.argmax())})
    first = corners.index(min(corners))
    return corners[first:] + corners[:first]


def _largest_eigenpairs(gram: Floats) -> tuple[Floats, Floats]:
    """The two algebraically largest, ascending: grid costs give large negative eigenvalues too."""
    size = len(gram)
    # Parting equal eigenvalues makes the answer unique. On equal costs ARPACK would otherwise run
    # out of directions and restart from a random vector.
    gram[np.diag_indices(size)] += np.linspace(0, 1e-9, size) * np.trace(gram) / size
    if size <= _BASIS:
        values, vectors = np.linalg.eigh(gram)
        return values[-2:], vectors[:, -2:]
    # Unlike BLAS, einsum starts no threads, whose number would change the rounding.
    product = LinearOperator(gram.shape, lambda x: np.einsum("ij,j", gram, x.ravel()), dtype=float)
    start = np.cos(np.arange(size))
    try:
        return eigsh(product, k=2, which="LA", v0=start, ncv=_BASIS, tol=1e-9, maxiter=100)
    except ArpackError:  # no two directions stand out, so no hull is better than another
        return np.zeros(2), np.zeros((size, 2))
