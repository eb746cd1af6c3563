"""What a running tour needs of the world, and what the world answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Protocol

from ..grid.gridmap import GridMap
from ..grid.zones import Zone
from ..mission import Mission
from ..results import Plan
from .obstacles import Polygon

Pose = tuple[float, float, float]


class Server(Enum):
    """An action, by its name. The comment says what `World.send` is given for it."""

    FOLLOW_PATH = "follow_path"  # rows of (x, y, yaw)
    FOLLOW_WAYPOINTS = "follow_waypoints"  # the same, of which the last counts
    BACK_UP = "backup"  # metres
    DOCK = "dock_robot"  # a charger's index or HOME, and the dock's pose
    UNDOCK = "undock_robot"  # a charger's index or HOME, or None if it is not known
    TASK = "do_task"  # a Waypoint


class Answer(Enum):
    ACCEPTED = auto()  # or any other sign that the goal runs
    REJECTED = auto()
    SUCCEEDED = auto()
    FAILED = auto()
    CANCELLED = auto()
    UNKNOWN = auto()  # the server does not have the goal, or not yet
    GONE = auto()  # there is no server to ask


@dataclass(frozen=True)
class Reply:
    """`error` is the name of Nav2's code, if it gave one. `reason` is for people."""

    goal_id: str
    answer: Answer
    error: str = ""
    reason: str = ""


class World(Protocol):
    """Any answer may be late or lost. A call that waits calls `TourRun.attend` meanwhile."""

    log: Any  # with `info` and `warning`
    follows_paths: bool  # False if Nav2 finds its own way to the end of a leg
    on_lanes: bool  # whether the last plan kept to a route graph
    zones: Sequence[Zone]  # all that the last plan was under

    def now(self) -> float:
        """The robot's seconds, which may be a simulation's."""

    def steady(self) -> float:
        """The seconds by which messages travel."""

    def plan(
        self,
        mission: Mission,
        with_path: bool = True,
        shown: bool = False,
        obstacles: Sequence[Polygon] = (),
    ) -> Plan:
        """Waits. A plan that is `shown` is published for people to see. Raises PlanningError."""

    def map_id(self) -> str:
        """Waits. The same for the same map, or empty if that cannot be told."""

    def await_pose(self) -> None:
        """Waits. Raises PlanningError if none comes, unless Nav2 finds its own way."""

    def pose(self) -> Pose | None:
        """Waits briefly. The robot on the map, or None if that is not known now."""

    def battery(self) -> float | None:
        """The level from 0 to 1, or None if none is watched. Raises TourError if it is unknown."""

    def costmap(self) -> GridMap | None:
        """What the sensors have seen, if that is known. It is a new object after each update."""

    def clear_costmaps(self) -> None:
        """Waits briefly."""

    def uses(self, server: Server) -> bool:
        """Whether this release of Nav2 has the action, and the user wants it."""

    def is_offered(self, server: Server) -> bool: ...

    def why_rejected(self, server: Server) -> str:
        """Waits briefly. Empty if the server is not active yet, and so may accept later."""

    def send(self, server: Server, goal_id: str, order: Any) -> None: ...

    def ask(self, server: Server, goal_id: str) -> None:
        """For the result. That comes when the goal has ended, or at once if it is UNKNOWN."""

    def cancel(self, server: Server, goal_id: str) -> None: ...

    def replies(self) -> Sequence[Reply]:
        """Those that have come since the last call."""

    def active_goals(self) -> Mapping[str, str]:
        """The action of each goal, by its id: anyone's, on all that move the robot."""
