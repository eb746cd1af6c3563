"""What all open pages share."""

from dataclasses import dataclass
from typing import Protocol

from ..mission import Mission
from .mission_file import MissionFile
from .site import Site


class RobotLink(Protocol):
    """Commands return when the robot has taken them, and raise PlanningError if it has not."""

    def news(self) -> dict[str, object]:
        """By kind, and at once. What has not changed is the same object as before."""

    def run(self, mission: Mission, laps: int) -> None:
        """0 laps is until it is stopped."""

    def steer(self, command: str) -> None:
        """pause, resume or cancel."""


@dataclass
class Workspace:
    """Any thread may put in another `site`. Without one, `waiting` says why."""

    file: MissionFile
    site: Site | None = None
    robot: RobotLink | None = None
    waiting: str = ""
