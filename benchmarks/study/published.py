"""The paper's own figures. They are shown beside ours, and enter no result."""

import csv
import math
from pathlib import Path

from . import StudyError

TABLE_2_INSTANCES = (
    "st70", "kroE100", "eil101", "bier127", "kroB150", "u159", "kroB200",
    "gil262", "lin318", "pcb442", "p654", "pr1002", "d1291", "fl1400",
)  # fmt: skip
# The share of cases in which ACHCI is cheaper, and the margin.
CLAIMS = {
    "NN": "88%, by 11%",
    "NI": "99%, by 9%",
    "GA": "87%, ratio 8.28",
    "ACO": "95%, by 27%",
}
# The mean ratio to ACHCI, and the number of the 156 cases in which the variant is cheaper.
ABLATION = {
    "MDS, added cost": (1.0180, 40),
    "t-SNE, added cost": (1.0415, 23),
    "UMAP, added cost": (1.1000, 2),
    "t-SNE, two-stage": (1.0166, 53),
    "UMAP, two-stage": (1.0689, 18),
}
# By the number of points.
WAREHOUSE = {
    900: {"ACHCI": 2828.12, "NN": 3239.75, "NI": 2905.83},
    2000: {"ACHCI": 4033.47, "NN": 4588.76, "NI": 4337.39},
}
DEVIATION = "deviation factor"
_COLUMNS = {
    DEVIATION: "deviation_factor",
    "ACHCI": "achci",
    "NN": "nearest_neighbor",
    "NI": "nearest_insertion",
    "GA": "ga_mean",
    "ACO": "aco_mean",
}

Table2 = dict[tuple[str, int], dict[str, float]]


def read_table_2(data: Path) -> Table2:
    """By instance and separators, then by method. Empty if the folder lacks the file."""
    path = data / "paper_table2.csv"
    if not path.exists():
        return {}
    try:
        with path.open(newline="", encoding="utf-8") as file:
            return {
                (row["instance"], int(row["separators"])): {
                    name: _positive(row[column])
                    for name, column in _COLUMNS.items()
                    if row[column] or name in (DEVIATION, "ACHCI", "NN")
                }
                for row in csv.DictReader(file)
            }
    except (KeyError, TypeError, ValueError) as error:
        columns = ", ".join(["instance", "separators", *_COLUMNS.values()])
        raise StudyError(f"{path} must hold positive figures under {columns} ({error!r})") from None


def _positive(text: str) -> float:
    if not 0 < (value := float(text)) < math.inf:
        raise ValueError(f"found {text}")
    return value
