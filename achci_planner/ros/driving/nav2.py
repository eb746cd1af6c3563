"""Nav2's actions, with the fields of Humble, Jazzy, Kilted and Lyrical alike."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from std_msgs.msg import Header

from ...errors import ErrorCode, PlanningError
from ...execution.paths import dense, pieces
from ...execution.world import LegFailed
from ...grid.path import distances_along
from ...results import Leg
from ...support.arrays import Floats
from ..poses import stamped_poses
from .actions import Action, Rejected, ServerError

Watch = Callable[[Floats], None]  # is shown the path ahead, and raises to stop the robot


def nav2_actions() -> Any:
    try:
        return import_module("nav2_msgs.action")
    except ImportError:
        message = "driving needs the package nav2_msgs; install Nav2, or source it"
        raise PlanningError(ErrorCode.INVALID_INPUT, message) from None


class Errors:
    """Nav2's error codes by name, from the constants of the release that is installed."""

    def __init__(self, actions: Any) -> None:
        # A missed waypoint has the code of whichever server failed. Each has its own hundred.
        results = [kind.Result for kind in vars(actions).values() if hasattr(kind, "Result")]
        self._names = {
            code: name for each in results for code, name in _constants(each).items() if code >= 100
        }

    def name(self, message: Any) -> str:
        code = getattr(message, "error_code", 0)
        return (self._names | _constants(type(message))).get(code, "") if code else ""

    def reason(self, message: Any) -> str:
        code, text = getattr(message, "error_code", 0), getattr(message, "error_msg", "")
        if not code:
            cause = "Nav2 failed"
        elif name := self.name(message):
            cause = f"Nav2 error {name} ({code})"
        else:
            cause = f"Nav2 error {code}"
        return f"{cause}: {text}" if text else cause


class WaypointDriver:
    """Nav2 plans each leg itself, by its own rules."""

    def __init__(self, action: Action, errors: Errors) -> None:
        self.action, self._errors = action, errors

    def drive(self, leg: Leg, frame_id: str, watch: Watch) -> None:
        goal = self.action.goal_type(poses=stamped_poses(leg.path[-1:], frame_id))
        succeeded, result = self.action.run(goal, lambda: watch(leg.path[:0]))
        if len(result.missed_waypoints):
            raise LegFailed(self._errors.reason(result.missed_waypoints[0]))
        if not succeeded:  # as when another client's goal takes over
            reason = self._errors.reason(result)
            raise ServerError(f"{self.action.name} ended the goal early ({reason})")


class PathDriver:
    """One goal for each leg, or for each piece of one that comes back near itself."""

    def __init__(self, action: Action, errors: Errors, ids: dict[str, str]) -> None:
        self.action, self._errors = action, errors
        fields = action.goal_type.get_fields_and_field_types()
        self._ids = {name: value for name, value in ids.items() if name in fields}
        self.unused_ids = [name for name, value in ids.items() if value and name not in fields]
        self._metres_left = 0.0  # of the present piece

    def drive(self, leg: Leg, frame_id: str, watch: Watch) -> None:
        path, first = dense(leg.path), 0
        for piece in pieces(path):
            self._follow(piece, path[first:], frame_id, watch)
            first += len(piece) - 1

    def _follow(self, piece: Floats, rest: Floats, frame_id: str, watch: Watch) -> None:
        along = distances_along(piece)
        self._metres_left = along[-1]
        path = Path(header=Header(frame_id=frame_id), poses=stamped_poses(piece, frame_id))

        def look_ahead() -> None:
            watch(rest[along.searchsorted(along[-1] - self._metres_left) :])

        try:
            goal = self.action.goal_type(path=path, **self._ids)
            succeeded, result = self.action.run(goal, look_ahead, self._on_feedback)
        except Rejected as error:
            raise ServerError(f"{error}, though it is active; {self._check_the_ids()}") from None
        if self._errors.name(result) == "INVALID_CONTROLLER":
            raise ServerError(f"{self._errors.reason(result)}; {self._check_the_ids()}")
        if not succeeded:
            raise LegFailed(self._errors.reason(result))

    def _on_feedback(self, feedback: Any) -> None:
        if hasattr(feedback, "tracking_feedback"):  # from Lyrical on
            self._metres_left = feedback.tracking_feedback.remaining_path_length
        else:
            self._metres_left = feedback.distance_to_goal

    def _check_the_ids(self) -> str:
        ids = ", ".join(f"{name} {value!r}" for name, value in self._ids.items())
        return f"check {ids} against Nav2's plugins (empty will do only where it has one)"


class Docks:
    """Nav2's docking server, from Jazzy on."""

    def __init__(self, dock: Action, undock: Action, errors: Errors, dock_type: str) -> None:
        self._dock, self._undock, self._errors, self._type = dock, undock, errors, dock_type

    def are_offered(self) -> bool:
        return self._dock.is_offered()

    def dock(self, dock_id: str, pose: PoseStamped, watch: Callable[[], None]) -> None:
        goal = self._dock.goal_type(
            use_dock_id=bool(dock_id), dock_id=dock_id, dock_pose=pose, dock_type=self._type
        )
        succeeded, result = self._dock.run(goal, watch)
        if not succeeded:
            remedy = "check dock_ids and dock_type, or set dock to false"
            raise LegFailed(f"docking failed ({self._errors.reason(result)}); {remedy}")

    def undock(self, watch: Callable[[], None]) -> None:
        _, result = self._undock.run(self._undock.goal_type(dock_type=self._type), watch)
        if result.error_code:  # a robot that is in no dock gets an abort without one
            remedy = "check dock_type, or set dock to false"
            raise ServerError(f"undocking failed ({self._errors.reason(result)}); {remedy}")


def _constants(kind: type) -> dict[int, str]:
    if not hasattr(kind, "error_code") or hasattr(kind, "waypoint_status"):
        return {}  # the constants of WaypointStatus are states, not errors
    names = (name for name in dir(kind) if name.isupper() and "__" not in name)
    return {getattr(kind, name): name for name in names if type(getattr(kind, name)) is int}
