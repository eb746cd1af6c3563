"""tour_server and the robot, as the page sees and steers them."""

import math
import time

from nav_msgs.msg import Path

from ...editor.preview import bends
from ...editor.wire import Json, to_page
from ...errors import ErrorCode, PlanningError
from ...execution.endings import Outcome, TourCode
from ...execution.states import Activity
from ...mission import Mission
from ...msg import AreaResult, StopResult, TourStatus
from ..driving.battery import Battery
from ..poses import planar_rows
from ..runtime import qos
from ..runtime.parameters import Values
from ..runtime.process import WorkingNode
from ..server_client import TourServerClient
from .pose import PoseFromPlanner, PoseFromTopic
from .site import LiveSite

_STATUS_SECONDS = 2.0  # of silence; tour_server speaks every second
_COMMAND_SECONDS = 5.0
_REFUSAL_SECONDS = 0.2  # within which a goal's result is taken for its refusal
_COPIED = ("lap", "stop", "stop_name", "stops_left", "seconds_left", "reason")


class LiveRobot:
    """The editor's `RobotLink`."""

    def __init__(self, node: WorkingNode, values: Values, site: LiveSite) -> None:
        self._site, pose_topic = site, values["pose_topic"]
        self._client = TourServerClient(node, _COMMAND_SECONDS)
        self._pose = PoseFromTopic(node, pose_topic) if pose_topic else PoseFromPlanner(node)
        self._status, self._status_heard = TourStatus(battery=math.nan), -math.inf
        self._battery = Battery(node, values) if values["battery_topic"] else None
        self._has_battery = self._battery is not None
        self._driving_since = math.inf
        self._robot: Json = {}
        self._outcomes: list[Json] = []
        self._sweeps: list[Json] = []
        self._track: list[float] = []
        node.create_subscription(TourStatus, "tour_server/status", self._on_status, qos.LATCHED)
        node.create_subscription(Path, "tour_path", self._on_path, qos.LATCHED)

    def news(self) -> dict[str, object]:
        status, was_heard = self._status, self._status_heard > -math.inf
        state = Activity(status.state).name if was_heard else ""
        stale = {
            "tour": self._silence(),
            "pose": self._pose.doubt(self._driving_since),
            "battery": "",
        }
        level = self._battery.latest() if self._battery else status.battery
        self._has_battery |= not math.isnan(level)
        if self._has_battery and (math.isnan(level) or (stale["tour"] and not self._battery)):
            stale["battery"] = "the battery's level is not known"
        robot = {name: to_page(getattr(status, name)) for name in _COPIED} | {
            "state": state,
            "error_msg": "stopped" if status.error_code == TourCode.CANCELLED else status.error_msg,
            "pose": self._pose.latest,
            "battery": to_page(level),
            "stale": stale,
        }
        if robot != self._robot:
            self._robot = robot
        tour = {"outcomes": self._outcomes, "sweeps": self._sweeps, "track": self._track}
        return {"robot": self._robot, **tour}

    def run(self, mission: Mission, laps: int, graph: str, level: str) -> None:
        """Refused unless tour_server is heard, so that no goal waits to be driven later."""
        if silence := self._silence():
            raise PlanningError(ErrorCode.TIMEOUT, silence)
        self._site.require_graph(graph, level)
        self._client.start(mission, laps=laps, forever=laps == 0)
        if (result := self._client.wait(_REFUSAL_SECONDS)) and result.error_code:
            raise PlanningError(ErrorCode.INVALID_INPUT, result.error_msg)

    def steer(self, command: str) -> None:
        getattr(self._client, command)()

    def _silence(self) -> str:
        if self._status_heard == -math.inf:
            return "no tour_server has been heard; start tour_server.launch.py"
        is_silent = time.monotonic() > self._status_heard + _STATUS_SECONDS
        return "the tour_server is silent" if is_silent else ""

    def _on_status(self, status: TourStatus) -> None:
        self._status, self._status_heard = status, time.monotonic()
        is_driving = status.state == Activity.DRIVING
        self._driving_since = min(self._driving_since, time.monotonic()) if is_driving else math.inf
        if (outcomes := list(map(_outcome, status.stops))) != self._outcomes:
            self._outcomes = outcomes
        if (sweeps := list(map(_sweep, status.areas))) != self._sweeps:
            self._sweeps = sweeps

    def _on_path(self, path: Path) -> None:
        self._track = bends(planar_rows(path.poses).reshape(-1, 3))


def _sweep(area: AreaResult) -> Json:
    missed = [
        {"line": [round(each, 3) for at in part.points for each in (at.x, at.y)], "reason": reason}
        for part, reason in zip(area.missed, area.reasons, strict=False)
    ]
    return {"name": area.name, "swept": area.swept, "left": area.left, "missed": missed}


def _outcome(stop: StopResult) -> Json:
    at, outcome = stop.pose.pose.position, Outcome(stop.outcome).name
    place = {"x": to_page(at.x), "y": to_page(at.y)}
    return place | {"name": stop.name, "outcome": outcome, "reason": stop.reason}
