"""The command line: run the tasks that have no result yet, then write the tables and plots."""

import argparse
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from pathlib import Path

from achci_planner import PlanningError

from . import StudyError, peers, plots, report
from .published import read_table_2
from .scores import scores_of, table_2_checks
from .settings import FULL, QUICK, SKIPPABLE, Settings, resolved
from .store import Store, provenance
from .tasks import Record, Runner, Task, list_tasks

_OUT = Path(__file__).resolve().parents[1] / "results" / "paper"


def main(arguments: Sequence[str] | None = None) -> int:
    """0 if all is well, 1 if a check against Table 2 fails, 2 on bad input, 130 if interrupted."""
    flags = _parser().parse_args(arguments)
    given = {field.name: getattr(flags, field.name) for field in fields(Settings)}
    given = {k: tuple(v) if isinstance(v, list) else v for k, v in given.items() if v is not None}
    given["skip"] = tuple(sorted({*flags.preset.skip, *given.get("skip", ())}))
    try:
        return _study(replace(flags.preset, **given), flags.data, flags.out)
    except (StudyError, PlanningError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
        return 130


def _study(settings: Settings, data: Path, out: Path) -> int:
    print("Reading the data and loading the methods' packages", file=sys.stderr)
    settings, table = resolved(settings, data), read_table_2(data)
    tasks = list_tasks(settings, data)
    peers.require(sorted({task.method for task in tasks}))
    store = Store(out, provenance(settings, data))
    records = _complete(tasks, Runner(settings, data), store)

    summary = report.summary(records, settings, table)
    store.write("report.md", f"# The paper's study\n\n{summary}{report.every_case(records, table)}")
    store.write("results.csv", report.as_csv(records))
    plots.draw_all(records, data, store.folder)
    print(f"{summary}Tables and plots are in {store.folder}")
    return int(not all(c.passed for c in table_2_checks(scores_of(records, "tsplib"), table)))


def _complete(tasks: list[Task], run: Runner, store: Store) -> list[Record]:
    try:
        from tqdm import tqdm
    except ImportError:
        raise StudyError("the progress bar needs tqdm; run `pip install tqdm`") from None
    results = {task: store.load(task) for task in tasks}
    waiting = [task for task in tasks if results[task] is None]
    with tqdm(waiting, initial=len(tasks) - len(waiting), total=len(tasks), smoothing=0) as bar:
        for task in bar:
            bar.set_postfix_str(f"{task.part}: {task.method} on {task.instance}", refresh=False)
            results[task] = run(task)
            store.save(task, results[task])
    return [record for records in results.values() for record in records]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description="Repeat the ACHCI paper's study. docs/paper.md lists the data files."
    )
    add = parser.add_argument
    add(
        "--data",
        type=Path,
        required=True,
        metavar="DIR",
        help="holds tsplib/, mapf/ and paper_table2.csv",
    )
    add("--out", type=Path, default=_OUT, metavar="DIR", help="default: benchmarks/results/paper")
    presets = parser.add_mutually_exclusive_group()
    for flag, preset, text in [
        ("--quick", QUICK, "three instances, short budgets and no UMAP"),
        ("--full", FULL, "the paper's budgets on every instance: over a week"),
    ]:
        presets.add_argument(flag, dest="preset", action="store_const", const=preset, help=text)
    parser.set_defaults(preset=Settings())
    add("--instances", nargs="+", metavar="NAME", help="default: all")
    add("--subset", nargs="+", metavar="NAME", help="instances for GA, ACO and LKH, or all")
    for name, kind, text in [
        ("seconds", _at_least(0.001), "budget for each run of GA, ACO and LKH"),
        ("runs", _at_least(1), "runs of GA and ACO on each case"),
        ("long_runs", _at_least(0), "how many of the subset, smallest first, get a long run of GA"),
        ("long_seconds", _at_least(0.001), "budget for each of those"),
        ("lkh_runs", _at_least(1), "runs of LKH on each case"),
        ("christofides_points", _at_least(0), "the most points that Christofides is given"),
        ("ablation_instances", _at_least(0), "how many instances, smallest first, to ablate on"),
        ("mtz_instances", _at_least(0), "how many instances to cut down and solve exactly"),
        ("mtz_points", _at_least(4), "how many of their points to keep"),
    ]:
        text = f"{text} (default: {getattr(Settings, name):g})"
        add(f"--{name.replace('_', '-')}", type=kind, metavar="N", help=text)
    add("--scenarios", nargs="+", metavar="NAME", help="of the warehouse, such as even-1")
    add("--skip", nargs="+", choices=SKIPPABLE, metavar="NAME", help=", ".join(SKIPPABLE))
    return parser


def _at_least(least: float) -> Callable[[str], float]:
    """Reads a number of the type of `least`."""

    def number(text: str) -> float:
        value = type(least)(text)
        if not least <= value < math.inf:
            raise argparse.ArgumentTypeError(f"{text} must be finite and at least {least}")
        return value

    return number
