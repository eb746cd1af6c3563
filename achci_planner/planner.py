"""The pipeline: place the waypoints, cost each pair, order them, trace the path."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .deadline import Deadline, as_deadline
from .errors import ErrorCode, PlanningError
from .graph.record import RouteGraph
from .grid.floor import Floor, prepare_floor
from .grid.gridmap import GridMap
from .grid.network import GridNetwork
from .grid.path import checked_spacing, resample
from .grid.zones import Zone
from .limits import DEFAULT_LIMITS, Limits
from .mission import Mission, Waypoint, as_waypoints
from .planning.arguments import mission_from
from .planning.covering import plan_with_areas
from .planning.network import Travel
from .planning.ordering import order, pair_costs
from .planning.outcome import make_plan
from .planning.query import as_rows, make_query
from .planning.screening import place_mission, require_start, screen
from .planning.sweeping import check_areas, own_start
from .planning.tracing import trace
from .planning.watching import Viewpoints, find_viewpoints
from .results import Plan, Screening
from .support import checks
from .support.arrays import Floats, Groups, Numbers, Pairs, Pose, Poses
from .support.options import End, FloorOptions, Objective, PlanOptions
from .support.stopwatch import Stopwatch
from .support.text import log_warnings


class Planner:
    """Prepares a map once, then plans on it any number of times, from any number of threads.

    Args:
        grid: The map, as `load_map` returns it.
        robot_radius: The robot's radius in metres, as in Nav2.
        map_kind: "map", or "costmap" for a grid that Nav2 has inflated.
        allow_unknown: Drive over unknown cells.
        snap_distance: Metres that a waypoint on a blocked cell may move.
        cost_weight: A costmap value of 98 weighs 1 plus this.
        keepout: A Nav2 keep-out mask.
        zones: Keep-out, one-way and slow zones.
        search: "auto", "corner_graph" or "bucket_queue". All give the same costs.
        threads: For the grid search; 0 means one per core.
        limits: The largest problem to take on.
        clearance: Metres that the path keeps between the body and obstacles, given room.
        footprint: The robot's outline as (x, y) corners or in Nav2's notation, in place of
            `robot_radius`.
        speed: The robot's metres per second.
        turn_rate: Its radians per second, on the spot.
        speed_mask: A Nav2 speed mask. The limit is its base plus its multiplier times a value.
        speed_mask_type: The limit's unit: "percent" of `speed`, or "m/s".
        speed_mask_base: As in Nav2's costmap_filter_info_server.
        speed_mask_multiplier: As there.
        acceleration: Its metres per second squared. With this, it steers through bends.
        turn_acceleration: Its radians per second squared.
        approach_time: Before a halt, the speed is at most the way left over these seconds.
        turn_approach_time: The same for the turn to a stop's yaw.
        xy_goal_tolerance: Metres from a stop at which the approach ends, as in Nav2.
        yaw_goal_tolerance: Radians from a stop's yaw at which the turn ends, as in Nav2.
        steer_angle: Radians of the turn away from a halt that are steered while driving.
        graph: The lanes to keep to, as `load_graph` returns them. `closed_edges` then has the
            indices of those that are `closed`, or that the map or a zone closes for this robot.

    Raises:
        PlanningError: An argument is bad, and the message names it.
    """

    def __init__(
        self,
        grid: GridMap,
        robot_radius: float = 0.0,
        map_kind: str = "map",
        allow_unknown: bool = False,
        snap_distance: float = 0.25,
        cost_weight: float = 1.0,
        keepout: GridMap | None = None,
        zones: Iterable[Zone] = (),
        *,
        search: str = "auto",
        threads: int = 0,
        limits: Limits = DEFAULT_LIMITS,
        clearance: float = 0.2,
        footprint: Poses | str | None = None,
        speed: float = 0.5,
        turn_rate: float = 1.0,
        speed_mask: GridMap | None = None,
        speed_mask_type: str = "percent",
        speed_mask_base: float = 100.0,
        speed_mask_multiplier: float = -1.0,
        acceleration: float | None = None,
        turn_acceleration: float | None = None,
        approach_time: float = 0.0,
        turn_approach_time: float = 0.0,
        xy_goal_tolerance: float = 0.0,
        yaw_goal_tolerance: float = 0.0,
        steer_angle: float = 0.0,
        graph: RouteGraph | None = None,
    ) -> None:
        options = FloorOptions.picked_from(locals())
        self.floor = prepare_floor(grid, keepout, speed_mask, zones, options, limits)
        self._network, self.closed_edges = _way_to_travel(self.floor, graph, limits)
        self.grid, self.graph, self.limits = grid, graph, limits
        self.warnings = self._network.floor.warnings
        self.snap_distance = options.snap_distance
        self._with_zones: tuple[tuple[Zone, ...], Planner] | None = None
        log_warnings(self.warnings)

    def with_arguments(self, **changes: Any) -> Planner:
        """A planner like this one, but for these arguments of Planner."""
        floor = self.floor
        site: dict[str, Any] = {"keepout": floor.keepout, "speed_mask": floor.speed_mask}
        site |= {"grid": self.grid, "zones": floor.zones, "graph": self.graph}
        site |= vars(floor.options) | {"limits": self.limits} | changes
        return Planner(**site)

    def with_zones(self, zones: tuple[Zone, ...]) -> Planner:
        """The planner for a mission with these zones. The latest is kept, as preparing is slow."""
        if not zones:
            return self
        if (kept := self._with_zones) is None or kept[0] != zones:
            kept = self._with_zones = zones, self.with_arguments(zones=zones + self.floor.zones)
        return kept[1]

    def cost_matrix(self, points: Poses) -> Floats:
        """The (n, n) costs between points, which are placed as in `plan`.

        An entry is inf where there is no way, or where a point has no place.
        """
        if checks.is_list(points):
            self.limits.check_waypoints(len(points))
        rows = as_rows([each.pose for each in as_waypoints(points, "points")])
        deadline = as_deadline(None)
        placed, network = self._network.place(rows[:, :2], True, False, deadline)
        return placed.spread(network.costs(placed.sites[placed.usable()], deadline).matrix)

    def screen(
        self, mission: Mission, *, time_limit: float | Deadline | None = None, **search: Any
    ) -> Screening:
        """Check each place as `plan` does, without ordering. `search` are options of `plan`."""
        self.limits.check_waypoints(len(mission.waypoints))
        deadline, travel = as_deadline(time_limit), self._travel_for(mission)
        start, refusal = own_start(mission, travel.floor), None
        query = make_query(mission, vars(PlanOptions(**search)), start)
        placed, network = travel.place(
            query.poses[:, :2], query.closed, bool(query.first), deadline
        )
        try:
            require_start(query, placed)
            check_areas(mission.areas, travel.floor, self.limits)
            screen(
                query,
                placed,
                pair_costs(query, placed, network, deadline).matrix,
                network,
                deadline,
            )
        except PlanningError as error:
            if error.code in (ErrorCode.TIMEOUT, ErrorCode.CANCELLED):
                raise
            refusal = error
        found, waypoints = placed.statuses, query.waypoints
        at_start = found[0] if mission.start else None
        return Screening(at_start, found[waypoints], found[waypoints.stop :], refusal)

    def viewpoints(
        self,
        sight: float,
        polygon: Poses | None = None,
        share: float = 0.99,
        start: Pose | None = None,
        *,
        time_limit: float | Deadline | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> Viewpoints:
        """A list of few waypoints from which a sensor sees the floor. Its `seen` is the share.

        Args:
            sight: The metres that it sees all round, unless an occupied or unknown cell is between.
            polygon: The part of the floor to see and to stop in. None is all.
            share: How much to see, of what can be seen from anywhere that the robot can stop.
            start: Where the robot is. None is in the largest connected part of the floor.
            time_limit: As for `plan`.
            progress: As for `plan`.
        """
        rest = self.limits, as_deadline(time_limit), Stopwatch(progress)
        return find_viewpoints(self.floor, sight, polygon, share, start, *rest)

    def plan(
        self,
        waypoints: Mission | Sequence[Waypoint | Pose] | Poses,
        start: Pose | None = None,
        end: End = "start",
        skip_unreachable: bool = False,
        improve: bool = True,
        straighten: bool = True,
        precedences: Pairs = (),
        max_trip_cost: float | None = None,
        time_limit: float | Deadline | None = None,
        *,
        symmetrization: str = "auto",
        effort: float = 1.0,
        seed: int = 0,
        path_spacing: float | None = None,
        groups: Groups = (),
        loads: Numbers | None = None,
        capacity: float | None = None,
        chargers: Poses = (),
        charge: float | None = None,
        waits: Numbers | None = None,
        names: Sequence[str] | None = None,
        objective: Objective = "distance",
        full_matrix: bool = False,
        progress: Callable[[str], None] | None = None,
    ) -> Plan:
        """Order the waypoints, and find the path through them.

        Give a Mission and, if you like, how to search. The other arguments that say what is asked
        fill in a Mission, and one that the Mission has already is refused.

        Args:
            waypoints: A Mission; or rows of (x, y) or (x, y, yaw), in metres and radians.
            start: The robot's pose. None starts at waypoint 0.
            end: "start", "anywhere", or "last" for the last waypoint.
            skip_unreachable: Leave out bad waypoints instead of failing.
            improve: False gives ACHCI's tour as it is.
            straighten: False keeps the path on the grid's eight directions, with no clearance.
            precedences: Pairs of waypoints (before, after).
            max_trip_cost: The range: the robot is at the start or a charger within this cost.
            time_limit: A safety deadline in seconds, or a Deadline that can be cancelled.
            symmetrization: For directed costs: "auto", "jonker_volgenant" or "none".
            effort: Scales the work that improvement does.
            seed: Seeds the improvement.
            path_spacing: Metres between poses. None is a cell, and at least 0.1.
            groups: Lists of waypoints. Exactly one of each is visited.
            loads: What is picked up at each waypoint.
            capacity: The most that the robot carries. It unloads at the start.
            chargers: Poses where the range is refilled, besides the start.
            charge: The range left at the outset. None is all of it.
            waits: Seconds at each waypoint.
            names: One for each waypoint, for messages.
            objective: "distance", or "time", under which `cost` and the range are seconds.
            full_matrix: Measure between all pairs of stops, however long that takes.
            progress: Called with the name of each stage as it ends.

        Raises:
            PlanningError: With a code, the cause, and what became of each waypoint.
        """
        deadline, clock = as_deadline(time_limit), Stopwatch(progress)
        mission = mission_from(locals(), self.limits)
        travel = self._travel_for(mission)
        query = make_query(mission, locals(), own_start(mission, travel.floor))
        if mission.areas:
            return plan_with_areas(query, travel, self.limits, deadline, clock)

        placed, network = place_mission(query, travel, deadline)
        spacing = checked_spacing(query.options.path_spacing, placed, self.grid, self.limits)
        clock.lap("placing")

        costs = pair_costs(query, placed, network, deadline)
        costs.keep(screen(query, placed, costs.matrix, network, deadline))
        clock.lap("costs")

        tour, legs = order(query, placed, costs, network, deadline)
        clock.lap("ordering")

        course = trace(query, placed, tour, costs.matrix, legs, network, deadline)
        path = resample(course.stops, course.legs, spacing, self.limits)
        return make_plan(query, placed, tour, course, path, network.floor, clock)

    def _travel_for(self, mission: Mission) -> Travel:
        if self.graph is not None:
            self.graph.check_fits(mission)
            if mission.areas:
                message = "areas cannot be swept on the lanes of a graph; plan without the graph"
                raise PlanningError(ErrorCode.INVALID_INPUT, message)
        return self.with_zones(mission.zones)._network


def _way_to_travel(
    floor: Floor, graph: RouteGraph | None, limits: Limits
) -> tuple[Travel, tuple[int, ...]]:
    """With the graph's closed edges."""
    if graph is None:
        return GridNetwork(floor), ()
    from .graph.network import LaneTravel  # SciPy's searches are slow to load

    travel = LaneTravel(graph, floor, limits)
    return travel, travel.lanes.closed
