"""From records to the figures that the report compares."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from achci_planner.support.arrays import Floats

from .published import DEVIATION, Table2
from .tasks import Record

POINTS = "points"
Scores = Mapping[tuple[str, int], Mapping[str, float]]  # by instance and separators, then method
_TIE = 1e-9  # one tour, added up from another start, differs in its last bits


def scores_of(records: Iterable[Record], part: str) -> Scores:
    """Each method's mean cost over the runs that gave a tour, and the size and deviation."""
    scores: dict[tuple[str, int], dict[str, float]] = {}
    costs = defaultdict(list)
    for record in records:
        if record["part"] == part:
            key = record["instance"], record["separators"]
            scores[key] = {POINTS: record["points"], DEVIATION: record["deviation"]}
            if record["cost"] is not None:
                costs[key, record["method"]].append(record["cost"])
    for (key, method), runs in costs.items():
        scores[key][method] = float(np.mean(runs))
    return scores


def ratios(scores: Scores, method: str, base: str) -> Floats:
    """The cost of `method` over that of `base`, in the cases where both have one."""
    return np.array([r[method] / r[base] for r in scores.values() if method in r and base in r])


def costlier(ratios: Floats) -> int:
    return int((ratios > 1 + _TIE).sum())


def cheaper(ratios: Floats) -> int:
    return int((ratios < 1 - _TIE).sum())


def against_table_2(scores: Scores, table: Table2, ours: str, theirs: str) -> Floats:
    """Our figure over the paper's, in the cases where both have one."""
    pairs = [(row, table.get(key, {})) for key, row in scores.items()]
    return np.array([a[ours] / b[theirs] for a, b in pairs if ours in a and theirs in b])


@dataclass(frozen=True)
class Check:
    claim: str
    found: str
    passed: bool


def table_2_checks(scores: Scores, table: Table2) -> list[Check]:
    """Whether our cases and methods are the paper's. Empty if no case is in both."""
    keys = [key for key in scores if key in table]
    if not keys:
        return []
    same = sum(round(scores[key][DEVIATION], 2) == table[key][DEVIATION] for key in keys)
    nn = np.abs(against_table_2(scores, table, "NN", "NN") - 1)
    near = int((nn <= 0.005).sum())
    achci = against_table_2(scores, table, "ACHCI", "ACHCI")
    checks = [
        Check(
            "Deviation factor equal to two decimals", f"{same} of {len(keys)}", same == len(keys)
        ),
        Check("NN within 0.5%", f"{near} of {len(keys)}, worst {nn.max():.2%}", near == len(keys)),
        Check("ACHCI at most 1.05 times", f"worst {achci.max():.3f}", achci.max() <= 1.05),
    ]
    if len(keys) == len(table):  # over a few cases, one tie broken another way moves the mean
        mean = achci.mean()
        checks.append(Check("ACHCI within 0.5% on average", f"{mean:.4f}", abs(mean - 1) <= 0.005))
    return checks
