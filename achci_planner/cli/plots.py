"""Pictures of plans and tours."""

import warnings
from collections.abc import Sequence
from itertools import cycle, pairwise
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D

from ..formats.matrices import Instance
from ..formats.output import replacing
from ..formats.source import PathLike, Source
from ..grid.floor import Floor
from ..grid.gridmap import OCCUPIED
from ..grid.zones import Zone, arrow_of
from ..planner import Planner
from ..results import Plan
from ..status import Status
from ..support.arrays import Floats
from ..support.text import plain
from ..tour.embedding import embed
from ..tour.problem import make_problem
from ..tour.solver import Tour
from .raster import shades, shrunk

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_MOST_LABELS = 60
_TRIP_COLOURS = ("#1f77b4", "#9467bd", "#17becf", "#8c564b", "#e377c2", "#7f7f00")


def check_plot_name(path: PathLike) -> None:
    if Source(path).suffix not in _SUFFIXES:
        raise Source(path).refuse(f"a plot's name must end in {', '.join(_SUFFIXES)}")


def plot_plan(
    path: PathLike,
    planner: Planner,
    waypoints: Floats | Sequence[Sequence[float]],
    plan: Plan,
    names: Sequence[str] = (),
) -> None:
    """The map with its zones, each trip in a colour, the stops, and refused waypoints in red."""
    axes = _axes(planner.grid.height / planner.grid.width)
    _draw_floor(axes, planner.floor)
    for zone in planner.floor.zones:
        _draw_zone(axes, zone)
    returns = [stop.path_index for stop in plan.stops if stop.waypoint < 0]
    cuts = sorted({0, *returns, len(plan.path) - 1})
    for (first, last), colour in zip(pairwise(cuts), cycle(_TRIP_COLOURS)):
        axes.plot(*plan.path[first : last + 1, :2].T, color=colour, linewidth=1.1)

    visits = [(number, stop) for number, stop in enumerate(plan.stops) if stop.waypoint >= 0]
    few = len(visits) <= _MOST_LABELS
    places = np.array([stop.pose[:2] for _, stop in visits])
    axes.plot(*places.T, "o", color="#ff7f0e", markersize=5 if few else 2, label="stop")
    for number, stop in visits if few else []:
        text = f"{number} {_literal(names[stop.waypoint]) if names else ''}"
        _label(axes, text, stop.pose[:2], "black")
    for index, status in enumerate(plan.statuses):
        if not status.usable and status.code != Status.INVALID:
            x, y = waypoints[index][:2]
            axes.plot(x, y, "x", color="red", markersize=8, label="refused")
            if len(plan.statuses) - len(visits) <= _MOST_LABELS:
                name = _literal(names[index]) if names else ""
                _label(axes, name or f"waypoint {index}", (x, y), "red")
    label = f"start and {len(returns)} returns" if len(returns) > 1 else "start"
    axes.plot(*plan.path[0, :2], "*", color="#2ca02c", markersize=14, label=label)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    _save(
        path, axes, f"{len(plan.order)} waypoints, cost {plan.cost:.1f}, path {plan.length:.1f} m"
    )


def plot_tour(path: PathLike, instance: Instance, tour: Tour) -> None:
    """On the file's coordinates, or else on the embedding that ACHCI starts from."""
    points, title = instance.points, f"{len(tour.order)} nodes, cost {tour.cost:.10g}"
    if points is None:
        problem = make_problem(instance.costs, 0, "start", [])
        points, title = embed(problem.costs, cap=1.0) * problem.scale, f"{title}, placed by MDS"
    axes = _axes(0.75)
    axes.plot(*points[tour.route, :2].T, "o-", markersize=3, linewidth=1, label="tour")
    axes.plot(*points[tour.route[0], :2], "*", color="#2ca02c", markersize=14, label="start")
    _save(path, axes, title)


def _axes(height_by_width: float) -> Axes:
    axes = Figure(figsize=(11, float(np.clip(11 * height_by_width, 3, 11)))).add_subplot()
    axes.set_aspect("equal")
    return axes


def _draw_floor(axes: Axes, floor: Floor) -> None:
    grid = floor.grid
    grey = shades(grid)
    grey[~floor.passable & (grey > 225)] = 225
    if (kept_out := floor.walls & (grid.occupancy < OCCUPIED)).any():
        grey[kept_out] = 130
        axes.fill([], [], color=str(130 / 255), label="keep-out")
    small, step = shrunk(grey, 2000)
    place = Affine2D().scale(grid.resolution).rotate(grid.origin[2]).translate(*grid.origin[:2])
    axes.imshow(
        small,
        cmap="gray",
        vmin=0,
        vmax=255,
        origin="lower",
        transform=place + axes.transData,
        extent=(0, small.shape[1] * step, 0, small.shape[0] * step),
    )
    (left, bottom), (right, top) = grid.bounds()
    axes.set(xlim=(left, right), ylim=(bottom, top))


def _draw_zone(axes: Axes, zone: Zone) -> None:
    if zone.keep_out:
        colour, label = "#d62728", "keep-out"
    else:
        colour, label = ("#e6b800", "slow") if zone.one_way is None else ("#2ca02c", "one-way")
    axes.add_patch(Polygon(zone.polygon, color=colour, alpha=0.25, linewidth=0, label=label))
    if arrow := arrow_of(zone):
        style = {"arrowstyle": "-|>", "color": "#14611a", "linewidth": 1.2, "mutation_scale": 16}
        axes.annotate("", arrow[1], arrow[0], arrowprops=style)


def _label(axes: Axes, text: str, place: tuple[float, float], colour: str) -> None:
    axes.annotate(text, place, (4, 4), textcoords="offset points", fontsize=8, color=colour)


def _literal(text: str) -> str:
    """Between dollar signs, Matplotlib would read a formula."""
    return plain(text[:40]).replace("$", r"\$")


def _save(path: PathLike, axes: Axes, title: str) -> None:
    handles, labels = axes.get_legend_handles_labels()
    legend = dict(zip(labels, handles, strict=True))
    axes.legend(
        legend.values(), legend, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=8
    )
    axes.set_title(title)
    with replacing(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure = cast(Figure, axes.figure)
        figure.savefig(file, format=Source(path).suffix[1:], dpi=120, bbox_inches="tight")
