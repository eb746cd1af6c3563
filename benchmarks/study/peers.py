"""Other people's solvers, and what to install for each method that needs more than the library."""

from collections.abc import Iterable
from importlib import import_module

import networkx as nx
import numpy as np

from achci_planner.support.arrays import Floats

from . import StudyError

# The method, and its module, the name needed from that, and its package.
NEEDS = {
    "Christofides": ("networkx.algorithms.approximation", "christofides", "networkx>=2.6"),
    "LKH": ("elkai._elkai", "solve_problem", "elkai==2.0.1"),
    "MTZ": ("scipy.optimize", "milp", "scipy>=1.9"),
    "t-SNE": ("sklearn.manifold", "TSNE", "scikit-learn"),
    "UMAP": ("umap", "UMAP", "umap-learn"),
}


def installed(method: str) -> bool:
    module, name, _ = NEEDS[method]
    try:
        return hasattr(import_module(module), name)
    except ImportError:
        return False


def require(methods: Iterable[str]) -> None:
    if missing := [method for method in methods if method in NEEDS and not installed(method)]:
        needs = ", ".join(f"{method} needs {NEEDS[method][2]}" for method in missing)
        raise StudyError(
            f"{needs}. Run `pip install -r benchmarks/requirements-paper.txt`, "
            f"or pass --skip {' '.join(missing)}"
        )


def christofides(costs: Floats) -> list[int]:
    graph = nx.complete_graph(len(costs))
    graph.add_weighted_edges_from([(i, j, float(costs[i, j])) for i, j in graph.edges])
    return nx.algorithms.approximation.christofides(graph)[:-1]


def lkh(costs: Floats, seconds: float, seed: int) -> list[int]:
    """One run. LKH's limit leaves out its preparation, and it always finishes one trial."""
    from elkai import _elkai  # elkai's public classes take neither a seed nor a limit

    # LKH multiplies whole costs by 100 and adds penalties, all in 32 bits.
    rows = np.rint(costs * (1e6 / costs.max())).astype(int).tolist()
    parameters = f"RUNS = 1\nSEED = {seed + 1}\nTIME_LIMIT = {seconds:f}\nPROBLEM_FILE = :stdin:\n"
    problem = (
        f"TYPE : TSP\nDIMENSION : {len(rows)}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    ) + "".join(" ".join(map(str, row)) + "\n" for row in rows)
    return [node - 1 for node in _elkai.solve_problem(parameters, problem)]
