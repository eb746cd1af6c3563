"""The pictures."""

import io
from collections import defaultdict
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from achci_planner.formats.output import replacing

from . import warehouse
from .methods import ACHCI, IMPROVED
from .published import DEVIATION
from .scores import POINTS, scores_of
from .tasks import Record

_ORDER = (ACHCI, "NN", "NI", IMPROVED, "GA", "ACO", "Christofides", "LKH")
_COLOURS = dict(zip(_ORDER, ("k", "C1", "C0", "C2", "C3", "C4", "C5", "C6"), strict=True))
_CONVERGENCE_CASES = 4
_POINT_TICKS = (50, 100, 200, 500, 1000)


def draw_all(records: list[Record], data: Path, folder: Path) -> None:
    main = [record for record in records if record["part"] == "tsplib"]
    _save(_cost_ratios(main), folder / "ratios.png")
    _save(_times(main), folder / "times.png")
    if any(record["trace"] for record in main):
        _save(_convergence(main), folder / "convergence.png")
    scenarios = defaultdict(list)
    for record in records:
        if record["part"] == "warehouse":
            scenarios[record["instance"]].append(record)
    for scenario, tours in scenarios.items():
        _save(_warehouse(data, scenario, tours), folder / f"warehouse-{scenario}.png")


def _cost_ratios(records: list[Record]) -> Figure:
    """A row for each group of methods that was run. GA's costs need a scale of their own."""
    scores = scores_of(records, "tsplib").values()
    groups = [("NN", "NI", IMPROVED), ("ACO", "Christofides", "LKH"), ("GA",)]
    groups = [group for group in groups if any(m in row for m in group for row in scores)]
    figure = Figure(figsize=(10, 0.6 + 2.4 * len(groups)), constrained_layout=True)
    rows = figure.subplots(len(groups), 2, sharex="col", sharey="row", squeeze=False)
    for pair, methods in zip(rows, groups, strict=True):
        for axes, across in zip(pair, (DEVIATION, POINTS), strict=True):
            axes.axhline(1, color="k", linewidth=0.8)
            for method in methods:
                if found := [(r[across], r[method] / r[ACHCI]) for r in scores if method in r]:
                    x, y = zip(*found, strict=True)
                    axes.plot(x, y, ".", markersize=4, color=_COLOURS[method], label=method)
        pair[0].set_ylabel("cost / ACHCI")
        pair[0].legend(fontsize=8, loc="upper right")
    rows[-1, 0].set_xlabel(DEVIATION)
    _points_across(rows[-1, 1])
    return figure


def _points_across(axes: Axes) -> None:
    axes.set(xscale="log", xlabel=POINTS)
    axes.set_xticks(_POINT_TICKS, [str(tick) for tick in _POINT_TICKS])
    axes.set_xticks([], minor=True)


def _times(records: list[Record]) -> Figure:
    figure = Figure(figsize=(7, 4.5), constrained_layout=True)
    axes = figure.add_subplot(yscale="log", ylabel="seconds")
    for method in (ACHCI, IMPROVED, "NN", "NI", "Christofides", "LKH"):
        if runs := [(r["points"], r["seconds"]) for r in records if r["method"] == method]:
            axes.plot(*zip(*runs, strict=True), ".", color=_COLOURS[method], label=method)
    axes.legend(fontsize=8)
    _points_across(axes)
    return figure


def _convergence(records: list[Record]) -> Figure:
    """Every run of GA and ACO on the first few cases."""
    scores, runs = scores_of(records, "tsplib"), defaultdict(list)
    for record in records:
        if record["trace"] and record["method"] in ("GA", "ACO"):
            runs[record["instance"], record["separators"]].append(record)
    keys = list(runs)[:_CONVERGENCE_CASES]
    figure = Figure(figsize=(3 * len(keys), 3.2), constrained_layout=True)
    row = figure.subplots(1, len(keys), squeeze=False, sharey=True)[0]
    for axes, key in zip(row, keys, strict=True):
        axes.axhline(1, color="k", linewidth=0.8, label=ACHCI)
        for run in runs[key]:
            seconds, costs = zip(*run["trace"], (run["seconds"], run["cost"]), strict=True)
            shares, method = [cost / scores[key][ACHCI] for cost in costs], run["method"]
            label = None if run["seed"] else method
            axes.step(seconds, shares, where="post", color=_COLOURS[method], label=label)
        kind = f"{key[1]} separators" if key[1] else "L1"
        axes.set(title=f"{key[0]}, {kind}", xlabel="seconds")
    row[0].set_ylabel("best cost / ACHCI")
    row[0].legend(fontsize=8)
    return figure


def _warehouse(data: Path, scenario: str, tours: list[Record]) -> Figure:
    planner, points = warehouse.load_site(data, scenario)
    grid = planner.grid
    figure = Figure(figsize=(13, 5.8), constrained_layout=True)
    tours = sorted(tours, key=lambda tour: _ORDER.index(tour["method"]))
    for axes, tour in zip(figure.subplots(2, 2).flat, tours, strict=True):
        axes.imshow(
            grid.occupancy, cmap="Greys", vmin=0, vmax=300, origin="lower",
            extent=(0, grid.width, 0, grid.height), interpolation="nearest",
        )  # fmt: skip
        axes.plot(*warehouse.driven_path(planner, points[tour["order"]]).T, linewidth=0.9)
        axes.plot(*points.T, ".", color="C3", markersize=2)
        axes.set_title(f"{tour['method']}: {tour['cost']:.2f}")
        axes.set_axis_off()
    return figure


def _save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file a third of the size."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=100)
    with replacing(path) as file:
        Image.open(drawn).convert("RGB").quantize(256, method=2).save(file, "PNG", optimize=True)
