"""The tables: Markdown to read, and CSV to work on."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from achci_planner.support.arrays import Floats

from . import published
from .construction import RULES, TWO_STAGE
from .embeddings import EMBEDDINGS, MDS
from .methods import ACHCI, EARLY_ACO, HURRIED_LKH, IMPROVED, LONG_GA
from .published import DEVIATION, Table2
from .scores import (
    POINTS,
    Scores,
    against_table_2,
    cheaper,
    costlier,
    ratios,
    scores_of,
    table_2_checks,
)
from .settings import Settings
from .tasks import Record

_SEARCHES = ("GA", LONG_GA, "ACO", *EARLY_ACO)
METHODS = (ACHCI, IMPROVED, "NN", "NI", *_SEARCHES, "Christofides", "LKH", HURRIED_LKH)
_IN_TABLE_2 = {LONG_GA: "GA"} | dict.fromkeys(EARLY_ACO, "ACO")  # where the column's name differs
VARIANTS = [f"{embedding}, {rule}" for embedding in EMBEDDINGS for rule in RULES]
_CASE_COLUMNS = ("part", "instance", "separators", "points", "deviation")
_CSV = (*_CASE_COLUMNS, "method", "seed", "cost", "seconds", "iterations")


def summary(records: list[Record], settings: Settings, table: Table2) -> str:
    main = scores_of(records, "tsplib")
    sections = {
        "Run": _run(settings, len(main)),
        "Agreement with Table 2": _checks(main, table),
        "Costs over Table 2's": _readings(main, scores_of(records, "readings"), table),
        "Against ACHCI": _rivals(main, table),
        f"GA for {settings.long_seconds:g} s": _long_runs(records, main, table),
        "Against ACHCI with improvement": _against_improved(main),
        "ACHCI against NN and NI, by kind of case": _by_kind(main),
        "Times": _times(records),
        "Ablation": _ablation(scores_of(records, "ablation")),
        f"Against the optimum, on {settings.mtz_points} points": _optima(records),
        "Warehouse": _warehouse(records),
    }
    return "".join(f"## {title}\n\n{text}\n\n" for title, text in sections.items())


def every_case(records: list[Record], table: Table2) -> str:
    def cell(key: tuple[str, int], name: str, form: str) -> str:
        ours, theirs = scores[key].get(name), table.get(key, {}).get(name)
        return ("" if ours is None else f"{ours:{form}}") + (f" ({theirs:.7g})" if theirs else "")

    scores = scores_of(records, "tsplib")
    rows = [
        [
            key[0],
            key[1] or "L1",
            cell(key, DEVIATION, ".2f"),
            *(cell(key, m, ".0f") for m in METHODS),
        ]
        for key in scores
    ]
    body = _table(["Instance", "Separators", "Deviation factor", *METHODS], rows)
    return f"## Every case\n\nTable 2's figures are in brackets.\n\n{body}\n"


def as_csv(records: list[Record]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, _CSV, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def _run(settings: Settings, cases: int) -> str:
    return (
        f"- {len(settings.instances)} instances, {cases} cases.\n"
        f"- GA and ACO: {settings.runs} x {settings.seconds:g} s, and LKH: {settings.lkh_runs} x "
        f"at most {settings.seconds:g} s, on {', '.join(settings.subset) or 'no instance'}.\n"
        f"- Christofides: up to {settings.christofides_points} points.\n"
        f"- Skipped: {', '.join(settings.skip) or 'nothing'}."
    )


def _checks(main: Scores, table: Table2) -> str:
    if not table:
        return "Not checked: the data folder has no paper_table2.csv."
    rows = [[c.claim, c.found, "yes" if c.passed else "NO"] for c in table_2_checks(main, table)]
    return _table(["Check", "Found", "Holds"], rows)


def _readings(main: Scores, readings: Scores, table: Table2) -> str:
    methods = (ACHCI, "NN", "NI", *_SEARCHES)
    found = {m: against_table_2(main, table, m, _IN_TABLE_2.get(m, m)) for m in methods}
    found |= {name: against_table_2(readings, table, name, ACHCI) for name in VARIANTS}
    rows = [
        [
            name,
            len(r),
            f"{r.mean():.4f}",
            f"{r.min():.3f} to {r.max():.3f}",
            sum(abs(r - 1) <= 0.005),
        ]
        for name, r in found.items()
        if len(r)
    ]
    return _table(["Method", "Cases", "Mean ratio", "Range", "Within 0.5%"], rows)


def _rivals(main: Scores, table: Table2) -> str:
    rows = []
    for method in METHODS[1:]:
        if len(found := ratios(main, method, ACHCI)):
            saving = f"{(1 - 1 / found).mean():.1%}"
            shared = {key: row for key, row in table.items() if method in main.get(key, {})}
            printed = ratios(shared, _IN_TABLE_2.get(method, method), ACHCI)
            theirs = f"{_wins(printed)}, ratio {printed.mean():.3f}" if len(printed) else ""
            claim = published.CLAIMS.get(method, "")
            rows.append([method, _wins(found), f"{found.mean():.3f}", saving, claim, theirs])
    header = ["Method", "ACHCI is cheaper in", "Mean cost / ACHCI", "ACHCI's mean saving"]
    return _table([*header, "The paper", "Table 2's rows among these"], rows)


def _long_runs(records: list[Record], main: Scores, table: Table2) -> str:
    rows = []
    for run in records:
        if run["method"] == LONG_GA and run["cost"] is not None:
            key = run["instance"], run["separators"]
            bases = (table.get(key, {}).get("GA"), main[key][ACHCI], main[key][IMPROVED])
            shares = [f"{run['cost'] / base:.3f}" if base else "" for base in bases]
            last_gain = f"{run['trace'][-1][0]:.1f}"
            rows.append([key[0], key[1] or "L1", run["iterations"], last_gain, *shares])
    header = ["Instance", "Separators", "Generations", "Last gain (s)", "Cost / Table 2's GA"]
    return _table([*header, f"Cost / {ACHCI}", f"Cost / {IMPROVED}"], rows)


def _against_improved(main: Scores) -> str:
    found = {method: ratios(main, method, IMPROVED) for method in METHODS if method != IMPROVED}
    rows = [
        [
            name,
            len(r),
            costlier(r),
            cheaper(r),
            f"{r.mean():.4f}",
            f"{r.min():.4f} to {r.max():.4f}",
        ]
        for name, r in found.items()
        if len(r)
    ]
    return _table(["Method", "Cases", "Costlier", "Cheaper", "Mean ratio", "Range"], rows)


def _by_kind(main: Scores) -> str:
    rows = []
    for separators in sorted({key[1] for key in main}):
        some = {key: row for key, row in main.items() if key[1] == separators}
        row = [separators or "L1", f"{np.mean([each[DEVIATION] for each in some.values()]):.2f}"]
        for found in (ratios(some, method, ACHCI) for method in ("NN", "NI")):
            row += [_wins(found), f"{found.mean():.3f}"]
        rows.append(row)
    header = ["Separators", "Mean deviation factor", "Beats NN", "NN / ACHCI"]
    return _table([*header, "Beats NI", "NI / ACHCI"], rows)


def _times(records: list[Record]) -> str:
    main = [r for r in records if r["part"] == "tsplib"]
    achci = {(r["instance"], r["separators"]): r["seconds"] for r in main if r["method"] == ACHCI}
    rows = []
    for method in METHODS:
        if runs := [r for r in main if r["method"] == method]:
            seconds = np.array([r["seconds"] for r in runs])
            times = seconds / [achci[r["instance"], r["separators"]] for r in runs]
            figures = [f"{x:.3g}" for x in (np.median(seconds), seconds.max(), np.median(times))]
            rows.append([method, len(runs), sum(r["cost"] is None for r in runs), *figures])
    header = ["Method", "Runs", "Without a tour", "Median (s)", "Longest (s)"]
    return _table([*header, "Median / ACHCI's"], rows)


def _ablation(scores: Scores) -> str:
    base, rows = f"{MDS}, {TWO_STAGE}", []
    for name in (*VARIANTS, ACHCI):
        if len(found := ratios(scores, name, base)):
            ours = [name, f"{found.mean():.4f}", f"{cheaper(found)} of {len(found)}"]
            ratio, wins = published.ABLATION.get(name, (None, None))
            rows.append([*ours, f"{ratio:.4f}, {wins} of 156" if ratio else ""])
    return _table(["Variant", f"Mean cost / {base}", "Cheaper in", "The paper"], rows)


def _optima(records: list[Record]) -> str:
    scores, rows = scores_of(records, "optima"), []
    for method in METHODS:
        if len(found := ratios(scores, method, "MTZ")):
            optimal = f"{len(found) - costlier(found)} of {len(found)}"
            rows.append([method, optimal, f"{found.mean():.4f}", f"{found.max():.4f}"])
    text = _table(["Method", "Optimal in", "Mean cost / optimum", "Worst"], rows)
    unproven = sum("MTZ" not in row for row in scores.values())
    if unproven:
        text += f"\n\nLeft out, as no optimum was proven in time: {unproven}."
    return text


def _warehouse(records: list[Record]) -> str:
    def cell(costs: dict[str, float], method: str) -> str:
        if method not in costs:
            return ""
        ratio = "" if method == ACHCI else f" ({costs[method] / costs[ACHCI]:.3f})"
        return f"{costs[method]:.2f}{ratio}"

    methods, rows = (ACHCI, "NN", "NI", IMPROVED), []
    euclidean = scores_of(records, "euclidean")
    for key, on_grid in scores_of(records, "warehouse").items():
        points = on_grid[POINTS]
        kinds = {
            "the paper": published.WAREHOUSE.get(points),
            "Euclidean": euclidean.get(key),
            "grid": on_grid,
        }
        for kind, costs in kinds.items():
            if costs:
                rows.append([key[0], points, kind, *(cell(costs, m) for m in methods)])
    return _table(["Scenario", "Points", "Costs", *methods], rows)


def _wins(found: Floats) -> str:
    return f"{costlier(found)} of {len(found)} ({costlier(found) / len(found):.0%})"


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    if not (rows := list(rows)):
        return "No such case was run."
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
