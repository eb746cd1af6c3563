"""The swaths of a mission's areas, and the refusal when an area has none."""

from dataclasses import dataclass, replace

import numpy as np

from ..cover.area import Area, area_label
from ..cover.laying import Tool, lay, trimmed, within_reach
from ..cover.outline import outlines
from ..cover.room import Room, cells_in, central_part, free_cells, without_squeezes
from ..cover.swath import Swath, bends_of, runs_of, subdivided
from ..deadline import Deadline, as_deadline
from ..errors import ErrorCode, PlanningError
from ..grid.floor import Floor
from ..grid.network import GridNetwork
from ..grid.path import length_of
from ..limits import Limits
from ..mission import Mission
from ..results import Plan
from ..support.arrays import Floats, Mask

WIDEST_SPACING = 0.25  # metres between poses, to which the default grows for a long sweep
_WIDEST_TOOL = 500  # cells
_NOTABLE = 0.02  # of a polygon's floor


@dataclass(frozen=True, eq=False)
class Work:
    """`swaths` are in the world. `network` has the ways between them, and `wanted` for each area
    the cells that its tool can reach, as bits."""

    swaths: list[Swath]
    network: GridNetwork
    joins_stops: bool  # whether that has the ways to the mission's other places too
    wanted: list[bytes]
    warnings: list[str]

    def wanted_in(self, area: int) -> Mask:
        bits = np.frombuffer(self.wanted[area], np.uint8)
        return np.unpackbits(bits, count=self.network.floor.walls.size).view(bool)


def own_start(mission: Mission, floor: Floor) -> tuple[float, ...] | None:
    """For a mission of areas alone: its first charger, or else a corner of its floor."""
    if mission.start is not None or mission.waypoints or not mission.areas:
        return None
    if mission.chargers:
        return mission.chargers[0].pose
    floor = without_squeezes(floor)
    roomy = Room.keeping(floor, floor.passable, floor.options.clearance).cells
    wanted = np.zeros_like(roomy)
    for area in mission.areas:
        if area.swaths:
            cells = floor.grid.cells_at(np.concatenate(area.swaths))
            wanted.flat[cells[cells >= 0]] = True
        else:
            wanted |= cells_in(area.polygon, floor)
    for choice in (wanted & roomy, roomy, floor.passable):
        if (cell := central_part(floor, choice)) is not None:
            return tuple(floor.grid.centres(cell).tolist())
    message = "the map has no room for the robot; check the map and the robot's size"
    raise PlanningError(ErrorCode.BAD_START, message)


def check_areas(areas: tuple[Area, ...], floor: Floor, limits: Limits) -> None:
    """What can be refused at once."""
    side = floor.grid.resolution
    limits.check("max_waypoints", len(areas), "areas", "merge some")
    limits.check_zone_corners(sum(len(each.polygon or ()) for each in areas))
    for index, area in enumerate(areas):
        if not side * (1 - 1e-6) <= area.width <= side * _WIDEST_TOOL:
            cause = f"the width of {area_label(index, area)} is {area.width:g} m"
            bounds = f"from a cell of the map, {side:g} m, to {side * _WIDEST_TOOL:g} m"
            raise PlanningError(ErrorCode.LIMIT_EXCEEDED, f"{cause}; it must be {bounds}")


def lay_swaths(
    mission: Mission,
    floor: Floor,
    stops: list[int],
    spacing: float | None,
    limits: Limits,
    deadline: Deadline,
) -> Work:
    """`stops` are the cells of the start and of the other places of the mission."""
    check_areas(mission.areas, floor, limits)
    room, grid = _room_from(stops, floor), floor.grid
    swaths, wanted, warnings, metres = [], [], [], 0.0
    for index, area in enumerate(mission.areas):
        label, tool = area_label(index, area), Tool(floor, area.width, deadline)
        metres += _least_length(area, room)
        remedy = "sweep less at once, with a wider tool or a larger path_spacing"
        limits.check("max_path_poses", metres / (spacing or WIDEST_SPACING), "path poses", remedy)
        if area.swaths:
            laid, cells, warning = _as_given(area, room, tool)
        else:
            laid, cells = lay(room, area.polygon, tool)
            warning = _out_of_reach(area, room, floor, bool(laid))
            if not laid and not mission.skip_unreachable:
                remedy = "move it or the start, or set skip_unreachable to leave it out"
                raise PlanningError(ErrorCode.NO_TOUR, f"{label} {warning}; {remedy}")
        warnings += [f"{label} {warning}"] if warning else []
        swaths += [replace(each, points=grid.to_world(each.points), area=index) for each in laid]
        wanted.append(np.packbits(cells).tobytes())
        limits.check("max_waypoints", len(swaths), "swaths", "sweep less at once")
    if not swaths and not mission.waypoints and not any(each.swaths for each in mission.areas):
        raise PlanningError(ErrorCode.NO_TOUR, f"{warnings[0]}; that leaves nothing to sweep")
    return Work(
        swaths, GridNetwork(room.floor), bool(room.reached.flat[stops].all()), wanted, warnings
    )


def trim(
    areas: tuple[Area, ...], work: Work, ordered: list[Swath], deadline: Deadline
) -> list[Swath]:
    """Once it is known where each edge pass is left, its ends can give way to the others."""
    grid, ordered = work.network.floor.grid, list(ordered)
    for index, area in enumerate(areas):
        if not area.swaths and (places := [i for i, e in enumerate(ordered) if e.area == index]):
            own = [replace(ordered[i], points=grid.to_grid(ordered[i].points)) for i in places]
            own = trimmed(
                own, work.wanted_in(index), Tool(work.network.floor, area.width, deadline)
            )
            for place, each in zip(places, own, strict=True):
                ordered[place] = replace(each, points=grid.to_world(each.points))
    return ordered


def share_swept(areas: tuple[Area, ...], work: Work, driven: list[Swath]) -> float:
    """Of the cells that the tools can reach."""
    floor, total, left = work.network.floor, 0, 0
    for index, area in enumerate(areas):
        dirty = work.wanted_in(index)
        total += int(dirty.sum())
        lines = [floor.grid.to_grid(each.points) for each in driven if each.area == index]
        Tool(floor, area.width, as_deadline(None)).sweep(dirty, lines)
        left += int(dirty.sum())
    return 1 - left / total if total else 0.0


def swept_paths(plan: Plan, area: int) -> list[Floats]:
    """Of the legs along which the tool runs in this area."""
    ends = zip(plan.legs, plan.stops[len(plan.stops) - len(plan.legs) :], strict=True)
    return [leg.path for leg, stop in ends if leg.sweeping and stop.area == area]


def not_swept(areas: tuple[Area, ...], floor: Floor, plan: Plan) -> tuple[Mask, Mask]:
    """The cells of the areas that a plan leaves: those that the tool could reach, and the rest."""
    grid, missed, beyond = floor.grid, np.zeros_like(floor.walls), np.zeros_like(floor.walls)
    cells = grid.cells_at(plan.path[:, :2])
    whole = _room_from([int(cells[floor.passable.flat[cells].argmax()])], floor)
    for index, area in enumerate(areas):
        tool, room = Tool(floor, area.width, as_deadline(None)), whole.within(area.polygon)
        if area.swaths:
            wanted = dirty = _as_given(area, whole, tool)[1]
        else:
            wanted, dirty = (
                within_reach(room, outlines(room), tool),
                free_cells(floor) & room.inside,
            )
        tool.sweep(dirty, [grid.to_grid(path[:, :2]) for path in swept_paths(plan, index)])
        missed |= dirty & wanted
        beyond |= dirty & ~wanted
    return missed, beyond


def _room_from(stops: list[int], floor: Floor) -> Room:
    floor = without_squeezes(floor, stops)
    reached = GridNetwork(floor).region(stops[0], and_back=True).reshape(floor.passable.shape)
    return Room.keeping(floor, reached, floor.options.clearance)


def _least_length(area: Area, room: Room) -> float:
    if area.swaths:
        return sum(length_of(np.array(line)) for line in area.swaths)
    cells = np.count_nonzero(room.cells & cells_in(area.polygon, room.floor))
    return cells * room.floor.grid.resolution**2 / area.width


def _as_given(area: Area, room: Room, tool: Tool) -> tuple[list[Swath], Mask, str]:
    """The parts of its own swaths that can be driven, the cells under all, and a warning."""
    grid = room.floor.grid
    lines = [bends_of(grid.to_grid(line)) for line in area.swaths]
    on_map: list[Floats] = []
    for line in lines:
        if not _is_on(line, room).all():
            line = subdivided(line, 1)
        on_map += [line[first:end] for first, end in runs_of(_is_on(line, room)) if end > first + 1]
    swaths = [swath for line in on_map for swath in room.swaths_along(line, lenient=True)]
    lost = sum(map(length_of, lines)) - sum(length_of(each.points) for each in swaths)
    warning = f"has {lost * grid.resolution:.2f} m of swaths that are blocked or out of reach"
    return swaths, tool.under(on_map, 0), f"{warning}, and left out" if lost > 1e-3 else ""


def _is_on(points: Floats, room: Room) -> Mask:
    x, y = points.T
    return (x >= 0) & (x < room.floor.grid.width) & (y >= 0) & (y < room.floor.grid.height)


def _out_of_reach(area: Area, room: Room, floor: Floor, has_swaths: bool) -> str:
    """What to say of the floor in it that the robot does not get to."""
    if area.polygon is None and has_swaths:
        return ""
    inside = cells_in(area.polygon, floor)
    if not inside.any():
        return "has no cell of the map in it"
    roomy = Room.keeping(floor, floor.passable & inside, floor.options.clearance).cells
    cut_off = np.count_nonzero(roomy & ~room.cells)
    if not has_swaths and not cut_off:
        return f"has no room for the robot with a clearance of {floor.options.clearance:g} m"
    if not has_swaths:
        return "cannot be reached from the start" + ", or has no way back" * floor.directed
    if cut_off > _NOTABLE * np.count_nonzero(roomy):
        return f"is swept only in part: the robot does not reach {cut_off / roomy.sum():.0%} of it"
    return ""
