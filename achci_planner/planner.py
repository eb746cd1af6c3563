"""The pipeline: place waypoints -> cost matrix -> order -> path."""

import logging
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .deadline import Deadline, as_deadline
from .grid.floor import check_grids, prepare_floor
from .grid.gridmap import GridMap
from .grid.path import checked_spacing, resample
from .grid.placement import place
from .grid.router import Router
from .grid.zones import Zone
from .limits import DEFAULT_LIMITS, Limits
from .missions.mission import as_poses, make_mission
from .missions.screening import require_start, screen
from .results import Plan
from .support import checks
from .support.arrays import Floats
from .support.stopwatch import Stopwatch
from .tour.solver import check_options, solve


class Planner:
    """Prepares a map once, then plans on it any number of times. docs/python.md has the options."""

    def __init__(
        self, grid: GridMap, robot_radius: float = 0.0, map_kind: str = "map",
        allow_unknown: bool = False, snap_distance: float = 0.25, cost_weight: float = 1.0,
        keepout: GridMap | None = None, zones: Iterable[Zone] = (),
        *, search: str = "auto", threads: int = 0, limits: Limits = DEFAULT_LIMITS,
    ) -> None:  # fmt: skip
        check_grids(grid, keepout, limits)
        self.snap_distance = checks.number("snap_distance", snap_distance, 0)
        limits.check_snap(self.snap_distance, grid.resolution)
        floor = prepare_floor(
            grid, robot_radius, map_kind, allow_unknown, cost_weight, keepout, zones
        )
        self.grid, self.limits, self.floor, self.warnings = grid, limits, floor, floor.warnings
        self._router = Router(floor, search, threads)
        for warning in self.warnings:
            logging.getLogger("achci_planner").warning("%s", warning)

    def cost_matrix(self, points: ArrayLike) -> Floats:
        """Costs between points placed as in `plan`. inf where there is no way, or no place."""
        deadline, positions = as_deadline(None), as_poses(points, "points", self.limits)[:, :2]
        placed = place(self._router, positions, self.snap_distance, True, deadline)
        return placed.spread(self._router.costs(placed.cells[placed.usable()], deadline))

    def plan(
        self, waypoints: ArrayLike, start: ArrayLike | None = None, end: str = "start",
        skip_unreachable: bool = False, improve: bool = True, straighten: bool = True,
        precedences: Iterable[Sequence[int]] = (), max_trip_cost: float | None = None,
        time_limit: float | Deadline | None = None,
        *, symmetrization: str = "auto", effort: float = 1.0, seed: int = 0,
        path_spacing: float | None = None,
    ) -> Plan:  # fmt: skip
        """Order (x, y[, yaw]) waypoints and find the path through them, or raise PlanningError."""
        router, deadline, clock = self._router, as_deadline(time_limit), Stopwatch()
        check_options(end, improve, symmetrization, max_trip_cost, effort, seed)
        skip_unreachable = checks.flag("skip_unreachable", skip_unreachable)
        straighten = checks.flag("straighten", straighten)
        mission = make_mission(waypoints, start, end, precedences, max_trip_cost, self.limits)

        placed = place(router, mission.poses[:, :2], self.snap_distance, end == "start", deadline)
        require_start(mission, placed)
        spacing = checked_spacing(path_spacing, placed, self.grid, self.limits)
        clock.lap("placing")

        costs = router.costs(placed.cells[placed.usable()], deadline)
        costs = screen(mission, placed, costs, router, skip_unreachable)
        clock.lap("costs")

        tour = solve(
            costs, 0, end, improve, symmetrization, mission.rules_among(placed.usable()),
            max_trip_cost=max_trip_cost, effort=effort, seed=seed, time_limit=deadline,
            limits=Limits(max_waypoints=len(costs)),
        )  # fmt: skip
        clock.lap("ordering")

        route = np.array(placed.usable())[tour.route]
        legs = router.legs(placed.positions[route], straighten, deadline)
        stops = np.column_stack([placed.positions[route], mission.poses[route, 2]])
        path, indices, length = resample(stops, legs, spacing, self.limits)
        return Plan(
            mission.order(route), tour.cost, tour.achci_cost, length, path,
            mission.stops(route, path, indices), placed.statuses[mission.first :],
            tour.timed_out, list(self.warnings), clock.lap("path"),
        )  # fmt: skip
