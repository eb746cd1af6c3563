"""The map and the robot that missions are drawn for."""

import secrets
import threading
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..graph.record import RouteGraph
from ..planner import Planner
from ..support.options import FloorOptions
from .hearing import warnings_heard
from .wire import Json, described, to_page

_TRIABLE = ("robot_radius", "footprint", "clearance", "speed", "turn_rate", "allow_unknown")


class Site:
    """It never changes: a new map makes a new Site. `search` has arguments of `Planner.plan`.

    `planner` has no graph, as each page has its own.
    """

    def __init__(self, planner: Planner, search: Json, frame: str = "map") -> None:
        self.planner, self.search, self.frame = planner, search, frame
        self._id, self._lock, self._tried = secrets.token_hex(4), threading.Lock(), planner
        self._on_lanes = planner, planner

    def planner_for(self, trial: Any) -> Planner:
        """For the robot with the values of `trial`. The latest is kept, as preparing is slow."""
        if not isinstance(trial, dict) or trial.keys() - _TRIABLE:
            raise PlanningError(ErrorCode.INVALID_INPUT, f"a robot has {', '.join(_TRIABLE)}")
        floor = self.planner.floor
        if (options := replace(floor.options, **trial)) == floor.options:
            return self.planner
        with self._lock, warnings_heard():
            if options != self._tried.floor.options:
                self._tried = self.planner.with_arguments(**vars(options))
            return self._tried

    def on_lanes(self, planner: Planner, graph: RouteGraph) -> Planner:
        """The latest is kept too. A graph counts from its first edge on."""
        if not graph.edges:
            return planner
        kept = self._on_lanes
        if kept[0] is not planner or kept[1].graph is not graph:
            kept = self._on_lanes = planner, planner.with_arguments(graph=graph)
        return kept[1]

    @cached_property
    def for_page(self) -> Json:
        floor, grid = self.planner.floor, self.planner.grid
        options = {each.name: each for each in FloorOptions.declared()}
        robot = {name: to_page(getattr(floor.options, name)) for name in _TRIABLE}
        return {
            "id": self._id,
            "width": grid.width,
            "height": grid.height,
            "resolution": grid.resolution,
            "origin": grid.origin,
            "bounds": floor.bounds_in_use().tolist(),
            "zones": to_page(floor.zones),
            "robot": robot | {"footprint": robot["footprint"] and str(robot["footprint"])},
            "robot_fields": described(options[name] for name in _TRIABLE),
        }
