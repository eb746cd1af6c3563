"""The ablation's ways to place a cost matrix in the plane."""

import warnings

import numpy as np
from scipy.linalg import eigh

from achci_planner.support.arrays import Floats
from achci_planner.tour.embedding import embed

MDS, FIRST_POINT, TSNE, UMAP = "MDS", "first point", "t-SNE", "UMAP"


def first_point(costs: Floats) -> Floats:
    """As the paper prints it: the Gram matrix about point 0, where MDS takes the centroid."""
    squares, size = np.square(costs), len(costs)
    gram = (squares[:, :1] + squares[:1] - squares) / 2
    values, vectors = eigh(gram, subset_by_index=[size - 2, size - 1])
    return vectors * np.sqrt(np.maximum(values, 0))


def tsne(costs: Floats) -> Floats:
    from sklearn import manifold

    model = manifold.TSNE(metric="precomputed", method="exact", init="random", random_state=0)
    return model.fit_transform(costs.copy()).astype(float)  # it squares its input in place


def umap(costs: Floats) -> Floats:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # on every call, about features that are not used here
        import umap

        model = umap.UMAP(metric="precomputed", random_state=0, n_jobs=1)
        return model.fit_transform(costs / costs.max()).astype(float)


EMBEDDINGS = {MDS: embed, FIRST_POINT: first_point, TSNE: tsne, UMAP: umap}
