"""What all open pages share."""

from dataclasses import dataclass
from typing import Protocol

from ..mission import Mission
from .graph_file import GraphFile
from .mission_file import MissionFile
from .site import Site


class RobotLink(Protocol):
    """Commands return when the robot has taken them, and raise PlanningError if it has not."""

    def news(self) -> dict[str, object]:
        """By kind, and at once. What has not changed is the same object as before."""

    def run(self, mission: Mission, laps: int, graph: str, level: str) -> None:
        """0 laps is until it is stopped. `graph` is the file of the lanes to keep to, or empty."""

    def steer(self, command: str) -> None:
        """pause, resume or cancel."""


@dataclass
class Workspace:
    """Any thread may put in another `graph` or `site`. Without a site, `waiting` says why."""

    file: MissionFile
    graph: GraphFile
    site: Site | None = None
    robot: RobotLink | None = None
    waiting: str = ""
