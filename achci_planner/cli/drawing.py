"""The parts that pictures are made of: the floor, zones, stops and labels."""

import warnings
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D

from ..formats.output import replacing
from ..formats.source import PathLike, Source
from ..graph.picture import labelled, strokes
from ..graph.record import RouteGraph
from ..grid.floor import Floor
from ..grid.gridmap import OCCUPIED, GridMap
from ..grid.zones import Zone, arrow_of
from ..planner import Planner
from ..support.arrays import Floats, Mask
from ..support.text import plain
from .raster import shades, shrunk

_MOST_LABELS = 60
_FARTHEST = 10  # in lengths of the map
_ARROWS: dict[str, Any] = {"units": "inches", "width": 0.018, "scale_units": "inches"}
_LANES = {"lane": "#8fcf9f", "closed lane": "#d62728"}
_MARKS = {  # the marker, its size and colour, and the colour of its label
    "stop": ("o", 5, "#ff7f0e", "black"),
    "refused": ("x", 8, "red", "red"),
    "not chosen": (".", 6, "grey", "grey"),
    "charger": ("s", 7, "#17becf", "#0e7580"),
    "tight": ("o", 13, "#ff00ff", "#b000b0"),
}


def new_axes(height_by_width: float) -> Axes:
    axes = Figure(figsize=(11, float(np.clip(11 * height_by_width, 3, 11)))).add_subplot()
    axes.set_aspect("equal")
    return axes


def site_axes(planner: Planner) -> Axes:
    """New axes that show the map, its keep-outs, its lanes and its zones."""
    floor = planner.floor
    (left, bottom), (right, top) = floor.bounds_in_use()
    axes = new_axes((top - bottom) / (right - left))
    axes.set(xlim=(left, right), ylim=(bottom, top))
    _draw_floor(axes, floor)
    if planner.graph is not None:
        _draw_graph(axes, planner.graph, planner.closed_edges)
    return zone_axes(axes, floor.zones)


def zone_axes(axes: Axes, zones: Sequence[Zone]) -> Axes:
    for zone in zones:
        _draw_zone(axes, zone)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    return axes


def draw_marks(axes: Axes, kind: str, marks: Sequence[tuple[Sequence[float], str]]) -> None:
    """Each is a pose and its label."""
    marker, size, colour, ink = _MARKS[kind]
    marks = [(pose[:2], text) for pose, text in marks if _is_drawable(pose[:2])]
    size = 2 if kind == "stop" and len(marks) > _MOST_LABELS else size
    if marks:
        x, y = np.array([place for place, _ in marks]).T
        fill = "none" if kind == "tight" else colour
        axes.plot(x, y, marker, markersize=size, color=colour, markerfacecolor=fill, label=kind)
    for (x, y), text in marks if len(marks) <= _MOST_LABELS else ():
        text = _as_label(text)
        axes.annotate(text, (x, y), (4, 4), textcoords="offset points", fontsize=8, color=ink)


def draw_way(axes: Axes, points: Floats, colour: str) -> None:
    """With arrowheads at even distances, which show the direction of travel."""
    axes.plot(*points.T, color=colour, linewidth=1.1)
    steps = np.diff(points, axis=0)
    lengths = np.hypot(*steps.T)
    total, gap = lengths.sum(), max(np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim())) / 9
    marks = np.arange(min(gap / 2, total / 3), total, max(gap, total / 500))
    at = np.searchsorted(lengths.cumsum(), marks).clip(None, len(steps) - 1)
    ahead = steps[at] / lengths[at, None]
    x, y = (points[at + 1] - ahead * (lengths.cumsum()[at] - marks)[:, None]).T
    axes.quiver(x, y, *ahead.T, color=colour, pivot="middle", scale=10, headwidth=5, **_ARROWS)


def draw_cells(axes: Axes, grid: GridMap, cells: Mask, colour: str, label: str) -> None:
    if cells.any():
        small, step = shrunk((~cells).view(np.uint8), 1000)
        _draw_image(axes, grid, np.ma.masked_equal(small, 1), step, ListedColormap([colour]))
        axes.fill([], [], color=colour, label=label)


def draw_outline(axes: Axes, corners: Sequence[Sequence[float]]) -> None:
    if corners:
        axes.add_patch(Polygon(corners, color="#1f77b4", fill=False, linestyle="--", label="area"))


def draw_start(axes: Axes, place: Sequence[float], label: str = "start") -> None:
    axes.plot(*place[:2], "*", color="#2ca02c", markersize=14, label=label)


def draw_headings(axes: Axes, poses: Sequence[Sequence[float]]) -> None:
    """An arrow for each pose that has a yaw."""
    turned = [pose for pose in poses if len(pose) == 3 and _is_drawable(pose)]
    if turned:
        x, y, yaw = np.array(turned).T
        axes.quiver(x, y, np.cos(yaw), np.sin(yaw), color="#0b3d91", zorder=3, scale=3.5, **_ARROWS)


def widen_to(axes: Axes, poses: Sequence[Sequence[float]]) -> None:
    """Show poses off the map too, up to a distance at which the map can still be made out."""
    corners = np.array([axes.get_xlim(), axes.get_ylim()]).T
    size = np.ptp(corners, axis=0).max()
    places = np.array([pose[:2] for pose in poses if _is_drawable(pose[:2])]).reshape(-1, 2)
    beyond = np.maximum(corners[0] - places, places - corners[1]).max(axis=1)
    outside = places[(beyond > 0) & (beyond < _FARTHEST * size)]
    shown = np.vstack([corners, outside - size / 20, outside + size / 20])
    (left, bottom), (right, top) = shown.min(axis=0), shown.max(axis=0)
    axes.set(xlim=(left, right), ylim=(bottom, top))


def _is_drawable(numbers: Sequence[float]) -> bool:
    return all(abs(each) < 1e15 for each in numbers)


def _draw_floor(axes: Axes, floor: Floor) -> None:
    grid = floor.grid
    grey = shades(grid)
    grey[~floor.passable & (grey > 225)] = 225
    if (kept_out := floor.walls & (grid.occupancy < OCCUPIED)).any():
        grey[kept_out] = 130
        axes.fill([], [], color=str(130 / 255), label="keep-out")
    _draw_image(axes, grid, *shrunk(grey, 2000), "gray")


def _draw_image(axes: Axes, grid: GridMap, small: Any, step: int, colours: Any) -> None:
    """With `step` cells to a pixel."""
    place = Affine2D().scale(grid.resolution).rotate(grid.origin[2]).translate(*grid.origin[:2])
    axes.imshow(
        small,
        cmap=colours,
        vmin=0,
        vmax=255,
        origin="lower",
        transform=place + axes.transData,
        extent=(0, small.shape[1] * step, 0, small.shape[0] * step),
    )


def _draw_graph(axes: Axes, graph: RouteGraph, closed: Sequence[int]) -> None:
    for kind, segments in strokes(graph, closed).items():
        style: dict[str, Any] = {"color": _LANES[kind], "linewidth": 1, "zorder": 1.5}
        axes.add_collection(LineCollection(list(segments), label=kind, **style), autolim=False)
    for node in labelled(graph, 2 * _MOST_LABELS):
        style = {"textcoords": "offset points", "fontsize": 6, "color": "#3d7a4f", "ha": "right"}
        axes.annotate(_as_label(node.name or str(node.id)), (node.x, node.y), (-2, -7), **style)


def _as_label(text: str) -> str:
    return plain(text[:45]).replace("$", r"\$")  # or Matplotlib would read a formula


def _draw_zone(axes: Axes, zone: Zone) -> None:
    if zone.keep_out:
        colour, label = "#d62728", "keep-out"
    else:
        colour, label = ("#e6b800", "slow") if zone.one_way is None else ("#2ca02c", "one-way")
    axes.add_patch(Polygon(zone.polygon, color=colour, alpha=0.25, linewidth=0, label=label))
    if arrow := arrow_of(zone):
        style = {"arrowstyle": "-|>", "color": "#14611a", "linewidth": 1.2, "mutation_scale": 16}
        axes.annotate("", arrow[1], arrow[0], arrowprops=style)


def save(path: PathLike, axes: Axes, title: str) -> None:
    handles, labels = axes.get_legend_handles_labels()
    legend = dict(zip(labels, handles, strict=True))
    if legend:
        beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
        axes.legend(legend.values(), legend, frameon=False, fontsize=8, **beside)
    axes.set_title(title)
    with replacing(path) as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure = cast(Figure, axes.figure)
        figure.savefig(file, format=Source(path).suffix[1:], dpi=120, bbox_inches="tight")
