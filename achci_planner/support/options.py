"""The planner's options, declared once for the command's flags and the node's parameters."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..limits import DEFAULT_LIMITS
from . import checks

MAP_KINDS = ("map", "costmap")
SEARCHES = ("auto", "corner_graph", "bucket_queue")
SYMMETRIZATIONS = ("auto", "jonker_volgenant", "none")
ENDS = ("start", "anywhere", "last")
MAX_COST_WEIGHT = 1000.0
MAX_EFFORT = 1000.0
MAX_THREADS = 256
MAX_SEED = 2**63 - 1
_MAX_LIMIT = 2**31 - 1


@dataclass(frozen=True)
class Option:
    """Its type is that of `default`. A number runs from `low` to `high`."""

    name: str
    default: Any
    description: str
    low: float = 0
    high: float = 1e9
    choices: tuple[str, ...] = ()

    def checked(self, value: object) -> Any:
        kind = type(self.default)
        if self.choices:
            return checks.choice(self.name, value, self.choices)
        if kind is float and not isinstance(value, bool):
            return checks.number(self.name, value, self.low, self.high)
        if kind is int and not isinstance(value, bool):
            return checks.integer(self.name, value, int(self.low), int(self.high))
        if type(value) is not kind:
            message = f"{self.name} is {value!r}; it must be of type {kind.__name__}"
            raise PlanningError(ErrorCode.INVALID_INPUT, message)
        return value


def pick(values: Mapping[str, Any], options: Iterable[Option]) -> dict[str, Any]:
    return {option.name: values[option.name] for option in options}


# Arguments of Planner.
FLOOR = (
    Option("robot_radius", 0.0, "Metres to keep from occupied cells and keep-outs."),
    Option("map_kind", "map", "What the grid's values mean.", choices=MAP_KINDS),
    Option("allow_unknown", False, "Drive over unknown cells."),
    Option("snap_distance", 0.25, "Metres that a waypoint on a blocked cell may move."),
    Option("cost_weight", 1.0, "A costmap value of 98 weighs 1 plus this.", high=MAX_COST_WEIGHT),
    Option("search", "auto", "The grid search. All give the same costs.", choices=SEARCHES),
    Option("threads", 0, "Threads for the grid search; 0 means one per core.", high=MAX_THREADS),
)
# Files that hold arguments of Planner.
SITE = (
    Option("keepout", "", "A keep-out mask, as a map file."),
    Option("zones", "", "A zone file."),
)
# Arguments of solve and Planner.plan.
ORDER = (
    Option("improve", True, "Improve ACHCI's tour by local search."),
    Option("symmetrization", "auto", "How directed costs are searched.", choices=SYMMETRIZATIONS),
    Option("effort", 1.0, "Scales the work that improvement does.", high=MAX_EFFORT),
    Option("seed", 0, "Seeds the improvement.", high=MAX_SEED),
)
STRAIGHTEN = Option("straighten", True, "Pull each leg of the path taut.")
# Fields of Limits.
LIMITS = tuple(
    Option(name, getattr(DEFAULT_LIMITS, name), f"The most {what}.", 1, _MAX_LIMIT)
    for name, what in [
        ("max_waypoints", "waypoints in a plan"),
        ("max_cells", "cells in a map"),
        ("max_path_poses", "poses in a path"),
        ("max_snap_cells", "cells that snap_distance may span"),
    ]
)
# Fields of the simulated Robot.
ROBOT = (
    Option("speed", 1.0, "The simulated robot's metres per second.", 1e-3, 1e3),
    Option("turn_rate", 1.5, "The simulated robot's radians per second.", 1e-3, 1e3),
)
