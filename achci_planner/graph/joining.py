"""Where stops meet the lanes, and the ways over the floor that take the robot there."""

from dataclasses import dataclass, field

import numpy as np

from ..deadline import Deadline
from ..grid.body import TAUT
from ..grid.path import distance_to_line
from ..support.arrays import Floats, Ints
from .lanes import Lanes

AT_NODE = 0.01  # metres, for coordinates that were rounded
ON_EDGE = 1e-6
BESIDE = 0.3  # metres: how far from its goal a robot halts, or a click is from what it means
_SEARCHED = 4.0  # metres, at first


@dataclass
class Joins:
    """A *stop* is a row of `places`. A *vertex* is a node, a cut or one of a stop's two.

    A *cut* is a place on one edge. A stop has a vertex to leave from and another to arrive at.
    """

    places: Floats  # of all vertices: the nodes, the cuts, those to leave from, those to arrive at
    cut_edges: Ints  # sorted, and then by the place along the edge
    stops: int
    # The (x, y) of each way between a stop's vertex and another, with both ends.
    spurs: dict[tuple[int, int], Floats] = field(default_factory=dict)

    @property
    def first_source(self) -> int:
        return len(self.places) - 2 * self.stops


def join(lanes: Lanes, stops: Floats, robot_first: bool, deadline: Deadline) -> Joins:
    """`stops` are distinct, and on passable cells. One that reaches no lane gets no spur."""
    layout, nodes = lanes.layout, len(lanes.layout.ids)
    stop, vertex = _nodes_in_sight(lanes, stops, AT_NODE)
    away = np.setdiff1d(np.arange(len(stops)), stop)
    pairs, edges, cuts, off_lanes = [(stop, vertex)], away[:0], stops[:0], away[:0]
    if len(away):
        feet = _feet(lanes, stops[away], deadline)
        away, feet = away[np.isfinite(feet[:, 0])], feet[np.isfinite(feet[:, 0])]
        foot, node = _nodes_in_sight(lanes, feet, AT_NODE)
        between = np.setdiff1d(np.arange(len(feet)), foot)
        on = layout.edges_within(feet[between], ON_EDGE)
        along = np.column_stack([on.edge, (on.share * layout.lengths[on.edge]).round(6)])
        _, kept, cut = np.unique(along, axis=0, return_index=True, return_inverse=True)
        edges, cuts = on.edge[kept], on.place[kept]
        off_lanes = away[np.hypot(*(feet - stops[away]).T) > ON_EDGE]
        near, junction = _nodes_in_sight(lanes, stops[off_lanes], BESIDE)
        pairs += [
            (away[foot], node),
            (away[between[on.point]], nodes + cut.ravel()),
            (off_lanes[near], junction),
        ]
    joins = Joins(np.vstack([layout.places, cuts, stops, stops]), edges, len(stops))
    stop, vertex = np.hstack(pairs)
    source = joins.first_source + stop
    _add_spurs(joins, lanes, np.hstack([(source, vertex), (vertex, source + len(stops))]), deadline)
    if robot_first and 0 in off_lanes:
        _add_spurs(joins, lanes, _last_steps(joins), deadline)
    return joins


def _nodes_in_sight(lanes: Lanes, points: Floats, radius: float) -> tuple[Ints, Ints]:
    point, node = lanes.layout.nodes_within(points, radius)
    lines = np.stack([points[point], lanes.layout.places[node]], axis=1)
    seen = lanes.are_clear(lines) | (lines[:, 0] == lines[:, 1]).all(axis=1)
    return point[seen], node[seen]


def _feet(lanes: Lanes, points: Floats, deadline: Deadline) -> Floats:
    """The place on a lane that each point reaches soonest, or NaN. The lane may be closed further
    on, and the robot then keeps to it all the same."""
    feet = lanes.layout.nearest_feet(points)
    for index in np.flatnonzero(~lanes.are_clear(np.stack([points, feet], axis=1))).tolist():
        radius = max(_SEARCHED, 2 * float(np.hypot(*(points[index] - feet[index]))))
        feet[index] = _searched_foot(lanes, points[index], radius, deadline)
    return feet


def _searched_foot(lanes: Lanes, point: Floats, radius: float, deadline: Deadline) -> Floats:
    """No way is shorter than a straight line, so only the lanes within its cost need be tried."""
    layout, grid = lanes.layout, lanes.floor.grid
    whole_map = float(np.hypot(grid.width, grid.height)) * grid.resolution
    own, farthest = grid.cells_at(point), np.inf
    while True:
        edges = layout.edges_within(point[None], radius).edge
        counts = 1 + (np.minimum(layout.lengths[edges], 4 * whole_map) / grid.resolution)
        marks = layout.marks(edges, counts.astype(int))[1]
        marks = marks[lanes.are_clear(np.stack([marks, marks], axis=1))]
        cells, first = np.unique(grid.cells_at(marks), return_index=True)
        limit = radius if radius < farthest else np.inf
        costs = lanes.router.cost_rows(np.append(own, cells), [0], deadline, limit)[0, 0, 1:]
        if np.isfinite(costs).any():
            return marks[first[costs.argmin()]]
        if limit == np.inf:
            return np.full(2, np.nan)
        if farthest == np.inf:  # no lane matters beyond the floor that it reaches
            reached = np.flatnonzero(lanes.router.flood(int(own), backwards=False))
            farthest = np.hypot(*(grid.centres(reached) - point).T).max() + grid.resolution
        radius *= 2


def _add_spurs(joins: Joins, lanes: Lanes, ends: Ints, deadline: Deadline) -> None:
    """From each vertex in the first row to the one below it, where the floor has a way."""
    lines, cells_at = joins.places[ends.T], lanes.floor.grid.cells_at
    keys = [(tail, head) for tail, head in ends.T.tolist()]
    straight = lanes.are_clear(lines) | (np.ptp(lines, axis=1) <= ON_EDGE).all(axis=1)
    joins.spurs.update((keys[index], lines[index]) for index in np.flatnonzero(straight).tolist())
    if len(bent := np.flatnonzero(~straight)):
        tails, heads = cells_at(lines[bent]).T
        bent = bent[np.isfinite(lanes.router.leg_costs(tails, heads, deadline))]
        legs = lanes.router.legs(lines[bent, 0], lines[bent, 1], TAUT, deadline)
        for index, bends in zip(bent.tolist(), legs, strict=True):
            joins.spurs[keys[index]] = np.vstack([lines[index, 0], bends, lines[index, 1]])


def _last_steps(joins: Joins) -> Ints:
    """A robot that is beside a stop, or on its spur, need not go by way of the lane."""
    source, sink = joins.first_source, joins.first_source + joins.stops
    near = {
        head - sink
        for (_, head), line in joins.spurs.items()
        if head > sink and distance_to_line(joins.places[source], line) <= BESIDE
    }
    ends = [
        pair for stop in sorted(near) for pair in ((source, sink + stop), (source + stop, sink))
    ]
    return np.array(ends, dtype=int).reshape(-1, 2).T
