"""What a run covers, and with what budgets."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from achci_planner import load_instance

from . import StudyError
from .published import TABLE_2_INSTANCES

WAREHOUSE = "warehouse-10-20-10-2-1"
SKIPPABLE = ("GA", "ACO", "Christofides", "LKH", "MTZ", "t-SNE", "UMAP", "warehouse")


@dataclass(frozen=True)
class Settings:
    """`subset` is for GA, ACO and LKH. The single name "all" stands for every instance."""

    instances: tuple[str, ...] = ("all",)
    subset: tuple[str, ...] = TABLE_2_INSTANCES[:10]  # those for which Table 2 has an ACO cost
    seconds: float = 4.0
    runs: int = 1
    long_runs: int = 4
    long_seconds: float = 60.0
    lkh_runs: int = 1
    christofides_points: int = 200
    ablation_instances: int = 39
    mtz_instances: int = 5
    mtz_points: int = 12
    scenarios: tuple[str, ...] = ("even-1", "even-21", "random-21")
    skip: tuple[str, ...] = ()


FULL = Settings(
    subset=("all",), seconds=60.0, runs=28, long_runs=0, lkh_runs=30, christofides_points=1400
)
QUICK = Settings(
    instances=("st70", "kroE100", "eil101"),
    seconds=0.3,
    long_runs=0,
    ablation_instances=1,
    mtz_instances=1,
    mtz_points=8,
    scenarios=("even-1",),
    skip=("UMAP",),  # it takes most of a minute to compile
)


def resolved(settings: Settings, data: Path) -> Settings:
    """With every instance named, the smallest first, and the subset cut down to those."""
    known = _instances(data / "tsplib")

    def named(names: tuple[str, ...]) -> list[str]:
        return [name for name in known if name in names or names == ("all",)]

    own_subset = () if settings.subset == Settings.subset else settings.subset
    for names in (settings.instances, own_subset):
        if names != ("all",) and (unknown := sorted(set(names) - set(known))):
            raise StudyError(
                f"{data / 'tsplib'} has no EUC_2D instance of 51 to 1,400 points "
                f"named {', '.join(unknown)}"
            )
    instances = tuple(named(settings.instances))
    subset = tuple(name for name in named(settings.subset) if name in instances)
    return replace(settings, instances=instances, subset=subset)


def _instances(folder: Path) -> list[str]:
    """The paper does not list its 57 instances. TSPLIB has just 57 of this type and size."""
    found = []
    for path in folder.glob("*.tsp"):
        with path.open("rb") as file:
            header = file.read(4096)
        size = re.search(rb"DIMENSION\s*:?\s*(\d+)", header)
        if b"EUC_2D" in header and size and 51 <= int(size[1]) <= 1400:
            load_instance(path)  # a broken file should stop the run now, not in an hour
            found.append((int(size[1]), path.stem))
    if not found:
        raise StudyError(
            f"{folder} has no EUC_2D instance of 51 to 1,400 points; docs/paper.md lists the files"
        )
    return [name for _, name in sorted(found)]
