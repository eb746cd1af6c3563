"""Where the robot's centre may be while it works. Lengths are in cells, and so are coordinates."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from .._core import Obstacles
from ..grid.body import TIGHT
from ..grid.floor import Floor
from ..grid.obstacles import inflated
from ..grid.path import length_of, segments_of
from ..grid.zones import Zone, covered_cells
from ..support.arrays import Floats, Ints, Mask, Poses
from .area import Line
from .swath import Swath, bends_of, runs_of, subdivided

SPARE = 0.03  # an edge pass keeps this much more than it must, so that its chords can cut the arcs
_HALF_DIAGONAL = 0.7072
_NO_TOUCH = 0.002  # metres
_ROUND_STOP = 0.3  # metres in which a robot may be nearer to obstacles, as at its dock
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Room:
    """The centres of `cells` keep the distance of each of `bounds` from its obstacles."""

    floor: Floor
    reached: Mask  # where the robot gets to, and back from
    cells: Mask
    bounds: tuple[tuple[Obstacles, float], ...]
    inside: Mask  # the polygon's cells

    @classmethod
    def keeping(cls, floor: Floor, reached: Mask, clearance: float) -> "Room":
        """Where the robot has this clearance in metres, whichever way it faces."""
        room = cls(floor, reached, reached, (), np.ones_like(reached))
        return room.away_from_walls((floor.body.circumscribed + clearance) / floor.grid.resolution)

    def away_from_walls(self, distance: float) -> "Room":
        if self.bounds and distance <= self.bounds[0][1]:
            return self
        cells = _clear_of(self.floor.obstacles, self.floor.walls, self.cells, distance + SPARE)
        return replace(
            self, cells=cells, bounds=((self.floor.obstacles, distance), *self.bounds[1:])
        )

    def within(self, polygon: Line | None, inset: float = 0) -> "Room":
        if polygon is None:
            return self
        inside, corners = cells_in(polygon, self.floor), self.floor.grid.to_grid(polygon)
        edges = Obstacles(np.zeros((1, 1), dtype=bool), segments_of(np.r_[corners, corners[:1]]))
        cells = _clear_of(edges, ~inside, self.cells & inside, inset + SPARE)
        return replace(self, cells=cells, bounds=(self.bounds[0], (edges, inset)), inside=inside)

    def has_room_for(self, segments: Floats, spare: float = 0) -> Mask:
        """Which keep every distance, with this to spare."""
        fits = np.ones(len(segments), dtype=bool)
        for obstacles, distance in self.bounds:
            wanted = max(distance + spare - _ROUNDING, _ROUNDING)
            fits &= obstacles.distances(segments, wanted) >= wanted
        return fits

    def may_drive(self, segments: Floats) -> Mask:
        """Which are on the floor that the robot reaches, and obey the one-way zones."""
        x, y = segments[:, 0].clip(0, np.subtract(self.reached.shape[::-1], 1)).astype(int).T
        return self.floor.search.lines_clear(segments) & self.reached[y, x]

    def swaths_along(self, line: Floats, lenient: bool = False) -> list[Swath]:
        """The parts of a line that can be swept, each in a direction that is allowed. If `lenient`,
        a lack of clearance counts only beside a place that is blocked."""
        forward, backward, roomy = self._ways(line)
        if (whole := forward & backward & roomy).all():
            return [Swath(line)] if length_of(line) > _ROUNDING else []
        line = subdivided(line, 1, ~whole)
        forward, backward, roomy = self._ways(line)
        if lenient:
            body = self.floor.body.half_width / self.floor.grid.resolution
            touches = self.floor.obstacles.distances(segments_of(line), body) < body
            for first, end in runs_of(~roomy):
                roomy[first:end] = ((forward | backward) & ~touches)[first:end].all()
        forward, backward, swaths = forward & roomy, backward & roomy, []
        for first, end in runs_of(forward | backward):
            while first < end:
                ahead, back = (np.append(way[first:end], 0).argmin() for way in (forward, backward))
                part = bends_of(line[first : first + max(ahead, back) + 1])
                swaths.append(Swath(part if ahead >= back else part[::-1], bool(ahead == back)))
                first += int(max(ahead, back))
        return [each for each in swaths if len(each.points) > 1]

    def _ways(self, line: Floats) -> tuple[Mask, Mask, Mask]:
        segments = segments_of(line)
        forward = self.may_drive(segments)
        backward = self.may_drive(segments[:, ::-1]) if self.floor.directed else forward
        return forward, backward, self.has_room_for(segments)


def without_squeezes(floor: Floor, stops: Iterable[int] = ()) -> Floor:
    """Without the cells on which the body would all but touch, other than round some `stops`. A
    tour may have to pass such a gap, but a sweep would seek each out for the floor behind it."""
    side = floor.grid.resolution
    gap = max(min(floor.options.clearance, TIGHT) - _HALF_DIAGONAL * side, _NO_TOUCH)
    cells = _clear_of(
        floor.obstacles, floor.walls, floor.passable, (floor.body.half_width + gap) / side
    )
    near = 1 + int(_ROUND_STOP / side)
    for stop in [each for each in stops if not cells.flat[each]]:
        at = tuple(slice(max(i - near, 0), i + near + 1) for i in divmod(stop, floor.grid.width))
        cells[at] = floor.passable[at]
    return floor.narrowed(cells)


def cells_in(polygon: Poses | None, floor: Floor) -> Mask:
    """None is everywhere."""
    cells = np.full(floor.passable.shape, polygon is None)
    if polygon is not None:
        window, inside = covered_cells(Zone(polygon), floor.grid)
        cells[window] = inside
    return cells


def free_cells(floor: Floor) -> Mask:
    return ~floor.walls & (floor.options.allow_unknown | (floor.grid.occupancy >= 0))


def centres_of(cells: Mask) -> Floats:
    return np.column_stack(np.nonzero(cells)[::-1]) + 0.5


def central_part(floor: Floor, wanted: Mask) -> int | None:
    """A cell of the connected part that has most of `wanted`: the first of their largest patch,
    and if it can be, outside the one-way zones."""
    from scipy.ndimage import label  # slow to load

    if not (wanted := wanted & floor.passable).any():
        return None
    for cells in (floor.passable, wanted):
        parts: Ints = label(cells)[0]
        wanted &= parts == np.bincount(parts[wanted]).argmax()
    two_way = wanted.copy()
    for zone in floor.zones:
        if zone.one_way is not None:
            window, inside = covered_cells(zone, floor.grid)
            two_way[window] &= ~inside
    return int((two_way if two_way.any() else wanted).argmax())


def _clear_of(obstacles: Obstacles, walls: Mask, among: Mask, distance: float) -> Mask:
    """`walls` are the obstacles to within a cell, so only a ring round them has to be measured."""
    cells = among & ~inflated(walls, distance - 1)
    ring = cells & inflated(walls, distance + 2)
    points = centres_of(ring)
    cells[ring] = obstacles.distances(np.stack([points, points], axis=1), distance) >= distance
    return cells
