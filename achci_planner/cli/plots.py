"""Pictures of sites, plans and tours."""

from collections.abc import Sequence
from itertools import cycle, pairwise

from matplotlib.axes import Axes

from ..formats.matrices import Instance
from ..formats.source import PathLike, Source
from ..formats.waypoint_list import WaypointList
from ..planner import Planner
from ..results import Plan
from ..status import Status, WaypointStatus
from ..support.arrays import Floats
from ..tour.embedding import embed
from ..tour.problem import make_problem
from ..tour.solver import Tour
from . import drawing

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_TRIP_COLOURS = ("#1f77b4", "#9467bd", "#17becf", "#8c564b", "#e377c2", "#7f7f00")


def check_plot_name(path: PathLike) -> None:
    if Source(path).suffix not in _SUFFIXES:
        raise Source(path).refuse(f"a plot's name must end in {', '.join(_SUFFIXES)}")


def plot_site(
    path: PathLike,
    planner: Planner,
    waypoints: WaypointList,
    statuses: Sequence[WaypointStatus],
    start: Sequence[float] | None = None,
    title: str = "",
) -> None:
    """The map with its zones, and each waypoint with its heading. Refused ones are red."""
    axes, poses = drawing.site_axes(planner.floor), waypoints.poses
    usable = [index for index, status in enumerate(statuses) if status.usable]
    labels = [f"{index} {waypoints.names[index]}" for index in usable]
    drawing.draw_stops(axes, [poses[index] for index in usable], labels)
    _draw_refused(axes, poses, statuses, waypoints.names)
    drawing.draw_chargers(axes, waypoints.chargers)
    everything: list[Sequence[float]] = [*poses, *waypoints.chargers]
    if start:
        drawing.draw_start(axes, start)
        everything.append(start)
    drawing.draw_headings(axes, everything)
    drawing.widen_to(axes, everything)
    if poses and not title:
        title = f"{len(usable)} of {len(poses)} waypoints are usable"
    drawing.save(path, axes, title)


def plot_plan(
    path: PathLike,
    planner: Planner,
    waypoints: Floats | Sequence[Sequence[float]],
    plan: Plan,
    names: Sequence[str] = (),
    chargers: Sequence[Sequence[float]] = (),
) -> None:
    """The map with its zones, each trip in a colour, the stops, and refused waypoints in red."""
    axes, names = drawing.site_axes(planner.floor), names or [""] * len(waypoints)
    calls = [stop for stop in plan.stops if stop.waypoint < 0]
    cuts = sorted({0, *(stop.path_index for stop in calls), len(plan.path) - 1})
    for (first, last), colour in zip(pairwise(cuts), cycle(_TRIP_COLOURS)):
        axes.plot(*plan.path[first : last + 1, :2].T, color=colour, linewidth=1.1)

    visits = [(number, stop) for number, stop in enumerate(plan.stops) if stop.waypoint >= 0]
    labels = [f"{number} {names[stop.waypoint]}" for number, stop in visits]
    drawing.draw_stops(axes, [stop.pose for _, stop in visits], labels)
    _draw_refused(axes, [tuple(pose) for pose in waypoints], plan.statuses, names)
    drawing.draw_chargers(axes, chargers)
    drawing.draw_tight_places(axes, plan.tight_places)
    returns = [stop for stop in calls if stop.charger < 0]
    label = f"start and {len(returns)} returns" if len(returns) > 1 else "start"
    drawing.draw_start(axes, plan.path[0].tolist(), label)
    title = f"{len(plan.order)} waypoints, cost {plan.cost:.1f}, path {plan.length:.1f} m"
    drawing.save(path, axes, title)


def plot_tour(path: PathLike, instance: Instance, tour: Tour) -> None:
    """On the file's coordinates, or else on the embedding that ACHCI starts from."""
    points, title = instance.points, f"{len(tour.order)} nodes, cost {tour.cost:.10g}"
    if points is None:
        problem = make_problem(instance.costs, 0, "start", [])
        points, title = embed(problem.costs, cap=1.0) * problem.scale, f"{title}, placed by MDS"
    axes = drawing.new_axes(0.75)
    axes.plot(*points[tour.route, :2].T, "o-", markersize=3, linewidth=1, label="tour")
    drawing.draw_start(axes, points[tour.route[0]].tolist())
    drawing.save(path, axes, title)


def _draw_refused(
    axes: Axes,
    poses: Sequence[Sequence[float]],
    statuses: Sequence[WaypointStatus],
    names: Sequence[str],
) -> None:
    others = [index for index, status in enumerate(statuses) if status.code == Status.NOT_CHOSEN]
    drawing.draw_not_chosen(axes, [poses[index] for index in others])
    refused = [index for index, status in enumerate(statuses) if status.refused]
    labels = [names[index] or f"waypoint {index}" for index in refused]
    drawing.draw_refused(axes, [poses[index] for index in refused], labels)
