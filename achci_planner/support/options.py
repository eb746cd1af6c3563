"""The planner's options. docs/architecture.md says how to add one."""

from dataclasses import dataclass
from typing import Literal, get_args

from .footprint import Footprint, checked_footprint
from .records import Option, Record, option

MAP_KINDS = ("map", "costmap")
SEARCHES = ("auto", "corner_graph", "bucket_queue")
SYMMETRIZATIONS = ("auto", "jonker_volgenant", "none")
SAMPLE_RADIUS = 0.22  # of Nav2's sample robot, and in config/planner.yaml
Objective = Literal["distance", "time"]
End = Literal["start", "anywhere", "last"]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)  # in the order of their numbers in messages
ENDS: tuple[End, ...] = get_args(End)  # likewise


@dataclass(frozen=True)
class FloorOptions(Record):
    """Arguments of `Planner`: what a map means for this robot."""

    robot_radius: float = option(0.0, "The robot's radius in metres, as in Nav2.")
    map_kind: str = option("map", "What the grid's values mean.", choices=MAP_KINDS)
    allow_unknown: bool = option(False, "Drive over unknown cells.")
    snap_distance: float = option(0.25, "Metres that a waypoint on a blocked cell may move.")
    cost_weight: float = option(1.0, "A costmap value of 98 weighs 1 plus this.", high=1000)
    search: str = option("auto", "The grid search. All give the same costs.", choices=SEARCHES)
    threads: int = option(0, "Threads for the grid search; 0 means one per core.", high=256)
    clearance: float = option(
        0.2, "Metres that the path keeps between the body and obstacles, given room.", high=10
    )
    footprint: Footprint | None = option(
        None,
        "The robot's outline as in Nav2, [[x, y], ...], in place of robot_radius.",
        unset="a round robot",
        metavar="POLYGON",
        reader=checked_footprint,
    )
    speed: float = option(0.5, "The robot's metres per second.", low=1e-3, high=1e3)
    turn_rate: float = option(1.0, "Its radians per second, on the spot.", low=1e-3, high=1e3)
    speed_mask_type: str = option(
        "percent", "The unit of a speed mask's limits.", choices=("percent", "m/s")
    )
    speed_mask_base: float = option(
        100.0,
        "A speed limit is this plus the multiplier times the mask's value.",
        low=-1e6,
        high=1e6,
    )
    speed_mask_multiplier: float = option(-1.0, "See speed_mask_base.", low=-1e6, high=1e6)
    acceleration: float | None = option(
        None,
        "Its metres per second squared. With this, it steers through bends.",
        low=1e-3,
        high=1e6,
        unset="at once",
    )
    turn_acceleration: float | None = option(
        None, "Its radians per second squared.", low=1e-3, high=1e6, unset="at once"
    )
    approach_time: float = option(
        0.0, "Before a halt, the speed is at most the way left over these seconds.", high=1e6
    )
    turn_approach_time: float = option(0.0, "The same for the turn to a stop's yaw.", high=1e6)
    xy_goal_tolerance: float = option(
        0.0, "Metres from a stop at which the approach ends, as in Nav2.", high=1e6
    )
    yaw_goal_tolerance: float = option(
        0.0, "Radians from a stop's yaw at which the turn ends, as in Nav2.", high=1e6
    )
    steer_angle: float = option(
        0.0, "Radians of the turn away from a halt that are steered while driving.", high=1e6
    )


@dataclass(frozen=True)
class TourOptions(Record):
    """Arguments of `solve`, and of `Planner.plan`."""

    end: str = option("start", "Where the tour ends.", choices=ENDS)
    max_trip_cost: float | None = option(
        None,
        "The range: the most cost between two charges.",
        above=True,
        unset="none",
        metavar="COST",
    )
    improve: bool = option(True, "Improve ACHCI's tour by local search.")
    symmetrization: str = option(
        "auto", "How directed costs are searched.", choices=SYMMETRIZATIONS
    )
    effort: float = option(1.0, "Scales the work that improvement does.", high=1000)
    seed: int = option(0, "Seeds the improvement.", high=2**63 - 1)
    capacity: float | None = option(
        None, "Return to the start to unload this much.", above=True, unset="none", metavar="LOAD"
    )


@dataclass(frozen=True)
class PlanOptions(TourOptions):
    """Arguments of `Planner.plan`."""

    skip_unreachable: bool = option(False, "Leave out bad waypoints instead of failing.")
    straighten: bool = option(True, "Pull each leg of the path taut, and give it its clearance.")
    path_spacing: float | None = option(
        None, "Metres between poses.", low=1e-6, unset="a cell, and at least 0.1", metavar="METRES"
    )
    charge: float | None = option(
        None, "The range left at the outset.", unset="all of it", metavar="COST"
    )
    objective: str = option("distance", "What the order is to minimise.", choices=OBJECTIVES)
    full_matrix: bool = option(False, "Measure between all pairs of stops, however long it takes.")


# Options of a plan that belong to its Mission. The rest are parameters of the node.
_IN_MISSION = ("end", "objective", "skip_unreachable", "max_trip_cost", "capacity", "charge")
MISSION_OPTIONS = (
    *(each for each in PlanOptions.declared() if each.name in _IN_MISSION),
    Option("keep_order", False, "Visit the waypoints as listed, with chargers and returns added."),
)
SEARCH_OPTIONS = tuple(each for each in PlanOptions.declared() if each.name not in _IN_MISSION)

PASS_THROUGH = Option(
    "pass_through", False, "Pass at speed each waypoint that has no yaw, wait, task or load."
)

GRAPH = (
    Option("graph", "", "The lanes: Nav2's route graph, or Open-RMF's.", metavar="FILE"),
    Option("graph_level", "", "Which level of an Open-RMF graph that has several.", metavar="NAME"),
)
# Files that hold arguments of Planner.
SITE = (
    Option("keepout", "", "A keep-out mask, as a map file.", metavar="FILE"),
    Option("speed_mask", "", "A speed mask, as a map file.", metavar="FILE"),
    Option("zones", "", "A zone file.", metavar="FILE"),
    *GRAPH,
    Option(
        "nav2_params", "", "Nav2's parameter file, for the robot's size and speeds.", metavar="FILE"
    ),
)
# The argument of load_mission, for whatever reads a waypoint file.
COLUMNS = Option(
    "columns",
    "",
    "What the waypoint file's numbers mean, such as id,x,y,yaw_deg; empty lets the file tell.",
    metavar="NAMES",
)
# Where the page is served.
SERVER = (
    Option("host", "127.0.0.1", "The address to listen on; 0.0.0.0 is all.", metavar="ADDRESS"),
    Option("port", 0, "The port; 0 means 8642, or any if that is taken.", high=65535),
)
# Fields of the simulated Robot.
ROBOT = (
    Option("speed", 1.0, "The simulated robot's metres per second.", 1e-3, 1e3),
    Option("turn_rate", 1.5, "The simulated robot's radians per second.", 1e-3, 1e3),
    Option(
        "lookahead",
        0.0,
        "Steer for the point this many metres ahead, as a controller does; 0 turns on the spot.",
        high=100,
    ),
)
