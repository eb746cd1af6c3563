"""Pictures of sites, plans and tours."""

from collections.abc import Sequence
from itertools import cycle, pairwise

from matplotlib.axes import Axes

from ..formats.matrices import Instance
from ..formats.source import PathLike
from ..mission import Mission
from ..planner import Planner
from ..planning.sweeping import not_swept
from ..results import Plan
from ..status import WaypointStatus
from ..support.arrays import Mask
from ..tour.embedding import embed
from ..tour.problem import make_problem
from ..tour.solver import Tour
from . import drawing
from .printing import percent

_TRIP_COLOURS = ("#1f77b4", "#9467bd", "#17becf", "#8c564b", "#e377c2", "#7f7f00")
_MISSED, _BEYOND = "#ff0000", "#ffc9a8"


def plot_site(
    path: PathLike,
    planner: Planner | None,
    mission: Mission,
    statuses: Sequence[WaypointStatus],
    chargers: Sequence[WaypointStatus] = (),
    title: str = "",
) -> None:
    """The map, if there is one, and the mission. What is refused is red."""
    axes = drawing.site_axes(planner.with_zones(mission.zones)) if planner else None
    axes = axes or drawing.zone_axes(drawing.new_axes(0.75), mission.zones)
    poses = [each.pose for each in mission.waypoints]
    _draw_mission(axes, mission, poses, statuses, chargers)
    if isinstance(mission.start, tuple):
        drawing.draw_start(axes, mission.start)
    if statuses and not title:
        title = f"{sum(each.usable for each in statuses)} of {len(poses)} waypoints are usable"
    drawing.save(path, axes, title)


def plot_plan(
    path: PathLike, planner: Planner, mission: Mission, plan: Plan, unseen: Mask | None = None
) -> None:
    """As `plot_site`, with each trip in a colour and arrows along it."""
    axes = drawing.site_axes(planner.with_zones(mission.zones))
    if unseen is not None:
        drawing.draw_cells(axes, planner.grid, unseen, _MISSED, "not seen")
    if mission.areas:
        missed, beyond = not_swept(mission.areas, planner.with_zones(mission.zones).floor, plan)
        drawing.draw_cells(axes, planner.grid, beyond, _BEYOND, "beyond the tool's reach")
        drawing.draw_cells(axes, planner.grid, missed, _MISSED, "not swept")
    calls = [stop for stop in plan.stops if stop.waypoint < 0 and stop.area is None]
    cuts = sorted({0, *(stop.path_index for stop in calls), len(plan.path) - 1})
    for (first, last), colour in zip(pairwise(cuts), cycle(_TRIP_COLOURS)):
        drawing.draw_way(axes, plan.path[first : last + 1, :2], colour)
    poses = [each.pose for each in mission.waypoints]
    for stop in plan.stops:
        if stop.waypoint >= 0:
            poses[stop.waypoint] = stop.pose[: len(poses[stop.waypoint])]
    _draw_mission(axes, mission, poses, plan.statuses)
    tight = [((each.x, each.y), f"{100 * each.gap:.0f} cm") for each in plan.tight_places]
    drawing.draw_marks(axes, "tight", tight)
    returns = [stop for stop in calls if stop.charger < 0 and (stop.path_index or mission.start)]
    label = f"start and {len(returns)} returns" if len(returns) > 1 else "start"
    drawing.draw_start(axes, plan.path[0].tolist(), label)
    title = f"{len(plan.order)} waypoints, cost {plan.cost:.1f}, path {plan.length:.1f} m"
    if mission.areas:
        title = f"{percent(plan.covered)} swept, {title.removeprefix('0 waypoints, ')}"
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


def _draw_mission(
    axes: Axes,
    mission: Mission,
    poses: Sequence[Sequence[float]],
    statuses: Sequence[WaypointStatus],
    chargers: Sequence[WaypointStatus] = (),
) -> None:
    """Each waypoint at its place in `poses`, by its index."""
    for area in mission.areas:
        drawing.draw_outline(axes, area.polygon or ())
    marks: dict[str, list[tuple[Sequence[float], str]]] = {}
    for index, pose in enumerate(poses):
        status = statuses[index] if statuses else WaypointStatus()
        kind = "stop" if status.usable else "refused" if status.refused else "not chosen"
        marks.setdefault(kind, []).append((pose, f"{index} {mission.waypoints[index].name}"))
    for index, charger in enumerate(mission.chargers):
        kind = "refused" if chargers and chargers[index].refused else "charger"
        marks.setdefault(kind, []).append((charger.pose, f"charger {index} {charger.name}"))
    for kind, some in marks.items():
        drawing.draw_marks(axes, kind, some)
    everything = [pose for some in marks.values() for pose, _ in some]
    everything += [mission.start] if isinstance(mission.start, tuple) else []
    drawing.draw_headings(axes, everything)
    if axes.images:
        drawing.widen_to(axes, everything)
