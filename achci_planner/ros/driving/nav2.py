"""Nav2's goals and results, with the fields of Humble, Jazzy, Kilted and Lyrical alike."""

from importlib import import_module
from typing import Any

from action_msgs.msg import GoalStatus
from nav_msgs.msg import Path
from std_msgs.msg import Header

from ...action import DoTask
from ...errors import ErrorCode, PlanningError
from ...execution.world import Answer, Reply, Server
from ...support.records import pick
from ..missions import stamped
from ..node_options import NAV2_PLUGINS
from ..poses import stamped_poses
from ..runtime.parameters import Values

_TYPES = {
    Server.FOLLOW_PATH: "FollowPath",
    Server.FOLLOW_WAYPOINTS: "FollowWaypoints",
    Server.BACK_UP: "BackUp",
    Server.DOCK: "DockRobot",
    Server.UNDOCK: "UndockRobot",
}
_BACK_UP_SPEED = 0.15  # metres a second, as in Nav2's own tree


def nav2_actions() -> Any:
    try:
        return import_module("nav2_msgs.action")
    except ImportError:
        message = "driving needs the package nav2_msgs; install Nav2, or source it"
        raise PlanningError(ErrorCode.INVALID_INPUT, message) from None


class Nav2Messages:
    """`actions` holds the types of the release that is installed."""

    def __init__(self, actions: Any, values: Values) -> None:
        self.kinds = {
            s: getattr(actions, name) for s, name in _TYPES.items() if hasattr(actions, name)
        }
        self.kinds[Server.TASK] = DoTask
        self._values, ids = values, pick(values, NAV2_PLUGINS)
        fields = actions.FollowPath.Goal.get_fields_and_field_types()
        self._ids = {name: value for name, value in ids.items() if name in fields}
        self.unused_ids = [name for name, value in ids.items() if value and name not in fields]
        # A missed waypoint has the code of whichever server failed. Each has its own hundred.
        results = [kind.Result for kind in vars(actions).values() if hasattr(kind, "Result")]
        self._errors = {
            code: name for each in results for code, name in _constants(each).items() if code >= 100
        }

    def goal(self, server: Server, order: Any, frame: str) -> Any:
        goal = self.kinds[server].Goal(**self._ids if server == Server.FOLLOW_PATH else {})
        if server == Server.FOLLOW_PATH:
            goal.path = Path(header=Header(frame_id=frame), poses=stamped_poses(order, frame))
        elif server == Server.FOLLOW_WAYPOINTS:
            goal.poses = stamped_poses(order[-1:], frame)
        elif server == Server.BACK_UP:
            goal.target.x, goal.speed = float(order), _BACK_UP_SPEED
            goal.time_allowance.sec = 10 + round(order / _BACK_UP_SPEED)
        elif server == Server.DOCK:
            charger, pose = order
            goal.dock_id, goal.dock_type = self._dock("dock_ids", charger), self._dock_type(charger)
            goal.use_dock_id, goal.dock_pose = bool(goal.dock_id), stamped([pose], frame)[0]
        elif server == Server.UNDOCK:
            goal.dock_type = self._dock_type(order)
        else:
            goal.name, goal.task, goal.pose = (
                order.name,
                order.task,
                stamped([order.pose], frame)[0],
            )
        return goal

    def reply(self, goal_id: str, status: int, result: Any) -> Reply:
        if status == GoalStatus.STATUS_UNKNOWN:
            return Reply(goal_id, Answer.UNKNOWN)
        if status == GoalStatus.STATUS_CANCELED:
            return Reply(goal_id, Answer.CANCELLED)
        succeeded = status == GoalStatus.STATUS_SUCCEEDED
        if isinstance(result, DoTask.Result):
            answer = Answer.SUCCEEDED if succeeded and result.success else Answer.FAILED
            return Reply(goal_id, answer, reason=result.message)
        if len(missed := getattr(result, "missed_waypoints", [])):
            result = missed[0]
        elif succeeded:
            return Reply(goal_id, Answer.SUCCEEDED)
        code, text = getattr(result, "error_code", 0), getattr(result, "error_msg", "")
        name = (self._errors | _constants(type(result))).get(code, "") if code else ""
        cause = f"Nav2 error {name} ({code})" if name else f"Nav2 error {code}"
        reason = ": ".join(filter(None, [cause if code else "Nav2 failed", text]))
        if name == "INVALID_CONTROLLER":
            reason += f"; {self.check_the_ids()}"
        return Reply(goal_id, Answer.FAILED, name or str(code or ""), reason)

    def check_the_ids(self) -> str:
        ids = ", ".join(f"{name} {value!r}" for name, value in self._ids.items())
        return f"check {ids} against Nav2's plugins (empty will do only where it has one)"

    def _dock_type(self, charger: int | None) -> str:
        """One type holds for all docks. With none, Nav2 takes that of its last dock."""
        if "," not in self._values["dock_type"]:
            return str(self._values["dock_type"])
        return "" if charger is None else self._dock("dock_type", charger)

    def _dock(self, parameter: str, charger: int) -> str:
        """From a list in which the start comes first."""
        return "".join(self._values[parameter].split(",")[charger + 1 : charger + 2]).strip()


def _constants(kind: type) -> dict[int, str]:
    if not hasattr(kind, "error_code") or hasattr(kind, "waypoint_status"):
        return {}  # the constants of WaypointStatus are states, not errors
    names = (name for name in dir(kind) if name.isupper() and "__" not in name)
    return {getattr(kind, name): name for name in names if type(getattr(kind, name)) is int}
