"""The study as a list of small tasks: which method runs on which case."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import lru_cache
from itertools import cycle
from pathlib import Path
from typing import Any

from . import methods, warehouse
from .cases import L1, Case, load_points, make_case
from .embeddings import EMBEDDINGS, FIRST_POINT, MDS
from .methods import ACHCI, FIRST_COLONIES, HURRIED_LKH, IMPROVED, LONG_GA
from .published import TABLE_2_INSTANCES
from .settings import Settings

SEPARATORS = (L1, 4, 16, 64)
ABLATION_SEPARATORS = (L1, 4, 16, 32)  # the paper's appendix has 32 where its main study has 64
_HEURISTICS = (ACHCI, IMPROVED, "NN", "NI")
_SKIPPED_WITH = {
    "GA": LONG_GA,
    "ACO": FIRST_COLONIES,
    "LKH": HURRIED_LKH,
    "MTZ": "optima",
    "warehouse": "euclidean",
}

Record = dict[str, Any]  # a Task's fields, an Outcome's, "points" and "deviation"


@dataclass(frozen=True)
class Task:
    """`part` is "tsplib", "readings", "ablation", "optima", "warehouse" or "euclidean"."""

    part: str
    instance: str
    separators: int | None
    method: str
    seed: int = 0


def list_tasks(settings: Settings, data: Path) -> list[Task]:
    left_out = {*settings.skip, *(_SKIPPED_WITH.get(name) for name in settings.skip)}
    return [task for task in _tasks(settings, data) if not {task.method, task.part} & left_out]


def _tasks(settings: Settings, data: Path) -> Iterator[Task]:
    for name in settings.instances:
        runs = dict.fromkeys(_HEURISTICS, 1)
        if len(load_points(data, name)) <= settings.christofides_points:
            runs["Christofides"] = 1
        if name in settings.subset:
            runs |= dict.fromkeys(("GA", "ACO", FIRST_COLONIES), settings.runs)
            runs |= dict.fromkeys(("LKH", HURRIED_LKH), settings.lkh_runs)
        for separators in SEPARATORS:
            for method, count in runs.items():
                yield from (Task("tsplib", name, separators, method, s) for s in range(count))
            if name in TABLE_2_INSTANCES:
                yield from (Task("readings", name, separators, e) for e in (MDS, FIRST_POINT))
    for name, separators in zip(settings.subset[: settings.long_runs], cycle(SEPARATORS)):
        yield Task("tsplib", name, separators, LONG_GA)
    for name in settings.instances[: settings.ablation_instances]:
        for separators in ABLATION_SEPARATORS:
            yield from (Task("ablation", name, separators, m) for m in (ACHCI, *EMBEDDINGS))
    for name in settings.instances[: settings.mtz_instances]:
        for separators in SEPARATORS:
            yield from (Task("optima", name, separators, m) for m in ("MTZ", *_HEURISTICS))
    for scenario in settings.scenarios:
        for part in ("euclidean", "warehouse"):
            yield from (Task(part, scenario, None, method) for method in _HEURISTICS)


class Runner:
    """Keeps the last case, as its tasks come in a row."""

    def __init__(self, settings: Settings, data: Path) -> None:
        self._settings, self._data = settings, data
        self._case = lru_cache(maxsize=1)(self._load)

    def __call__(self, task: Task) -> list[Record]:
        settings = self._settings
        case, deviation = self._case(task.part, task.instance, task.separators)
        about = asdict(task) | {"points": len(case.points), "deviation": deviation}
        budget = settings.long_seconds if task.method == LONG_GA else settings.seconds
        outcomes = methods.run(task.method, case, task.seed, budget)
        return [about | asdict(outcome) for outcome in outcomes]

    def _load(self, part: str, instance: str, separators: int | None) -> tuple[Case, float]:
        if part == "euclidean":
            case = warehouse.load_euclidean_case(self._data, instance)
        elif separators is None:
            case = warehouse.load_case(self._data, instance)
        else:
            most = self._settings.mtz_points if part == "optima" else None
            case = make_case(load_points(self._data, instance)[:most], separators)
        return case, case.deviation_factor()
