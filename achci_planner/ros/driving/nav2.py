"""Driving stops through Nav2's actions, with the fields of Humble, Jazzy and Kilted alike."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from action_msgs.msg import GoalStatus
from nav_msgs.msg import Path
from rclpy.action import ActionClient

from ...srv import PlanTour
from ..runtime.process import Stopped, WorkingNode

_CANCEL_SECONDS = 3.0
_SILENT_SECONDS = 3.0


class DriveError(Exception):
    """Nav2 is not there, or wants no more of this tour."""


@dataclass(frozen=True)
class Outcome:
    """The stops before `done` have been dealt with. `missed` says why some were not reached."""

    done: int
    missed: dict[int, str] = field(default_factory=dict)
    aborted: bool = False


class _Action:
    """Requests leave from the executor's thread. rclpy can lose the answer to one from another."""

    def __init__(self, node: WorkingNode, action_type: Any, name: str, timeout: float) -> None:
        self._node, self._timeout = node, timeout
        self._heard = 0.0  # when the server last gave a sign of the goal
        self.ever_accepted = False
        self._client = ActionClient(node, action_type, name)
        self.goal_type, self.name = action_type.Goal, node.resolve_topic_name(name)

    def wait_for_server(self) -> None:
        if not self._node.wait_until(self._client.server_is_ready, self._timeout):
            raise DriveError(f"no server offered {self.name} in {self._timeout:g} s; is Nav2 up?")

    def run(self, goal: Any, on_feedback: Callable[[Any], None] | None = None) -> tuple[bool, Any]:
        """Whether the goal succeeded, and its result. A signal cancels it."""
        end = time.monotonic() + self._timeout

        def hear(feedback: Any) -> None:
            self._heard = time.monotonic()
            if on_feedback:
                on_feedback(feedback)

        # Nav2 offers its actions early, and rejects goals until it is active.
        while (answer := self._try(goal, hear)) is None:
            if time.monotonic() >= end:
                cause = f"{self.name} rejected the goal for {self._timeout:g} s"
                raise DriveError(f"{cause}; is Nav2 active?")
            self._node.stopping.wait(0.5)
        if answer.status == GoalStatus.STATUS_CANCELED:
            raise DriveError(f"the goal on {self.name} was cancelled from elsewhere")
        if answer.status == GoalStatus.STATUS_UNKNOWN:
            raise DriveError(f"{self.name} no longer knows the goal; has Nav2 restarted?")
        return answer.status == GoalStatus.STATUS_SUCCEEDED, answer.result

    def _try(self, goal: Any, on_feedback: Callable[[Any], None]) -> Any:
        """The status and result, or None if the goal is rejected."""
        self.wait_for_server()
        if self._node.stopping.is_set():
            raise Stopped
        sent = self._node.on_executor(lambda: self._client.send_goal_async(goal, on_feedback))
        try:
            if not self._node.wait_until(sent.done, self._timeout):
                raise DriveError(f"{self.name} did not answer the goal in {self._timeout:g} s")
            return self._answer(sent.result()) if sent.result().accepted else None
        except (Stopped, DriveError):
            self._cancel(sent)
            raise

    def _answer(self, handle: Any) -> Any:
        """Asks again when the server falls silent, since a restarted one has lost the question."""
        self.ever_accepted, self._heard = True, time.monotonic()
        asked = [self._node.on_executor(handle.get_result_async)]
        while not self._node.wait_until(lambda: any(each.done() for each in asked), 0.5):
            self.wait_for_server()
            if time.monotonic() > self._heard + _SILENT_SECONDS * len(asked):
                asked.append(self._node.on_executor(handle.get_result_async))
        return next(each for each in asked if each.done()).result()

    def _cancel(self, sent: Any) -> None:
        end = time.monotonic() + _CANCEL_SECONDS

        def settled(future: Any) -> bool:
            while not future.done() and time.monotonic() < end:
                time.sleep(0.01)
            return bool(future.done())

        if settled(sent) and not sent.result().accepted:
            return
        answer = self._node.on_executor(sent.result().cancel_goal_async) if sent.done() else None
        if answer is not None and settled(answer) and answer.result().goals_canceling:
            self._node.get_logger().info("cancelled the goal")
        else:
            self._node.get_logger().warning(f"{self.name} has not confirmed that it has stopped")


class WaypointDriver:
    """Nav2 plans each leg itself, by its own rules."""

    stop_by_stop = False

    def __init__(self, node: WorkingNode, action_type: Any, timeout: float) -> None:
        self.action = _Action(node, action_type, "follow_waypoints", timeout)

    def drive(
        self, reply: PlanTour.Response, stops: range, heading_for: Callable[[int], None]
    ) -> Outcome:
        goal = self.action.goal_type(poses=reply.stops[stops.start : stops.stop])
        heading_for(stops.start)

        def on_feedback(message: Any) -> None:
            if message.feedback.current_waypoint < len(stops):
                heading_for(stops[message.feedback.current_waypoint])

        succeeded, result = self.action.run(goal, on_feedback)
        found = ((_index_of(each), each) for each in result.missed_waypoints)
        missed = {stops[index]: _reason(each) for index, each in found if 0 <= index < len(stops)}
        if succeeded:
            return Outcome(stops.stop, missed)
        if not missed:  # as when another client's goal takes over
            raise DriveError(f"{self.action.name} ended the goal early ({_reason(result)})")
        return Outcome(max(missed) + 1, missed, aborted=True)


class PathDriver:
    """One goal for each leg. Given a whole closed tour, Nav2 would report success at once."""

    stop_by_stop = True

    def __init__(
        self, node: WorkingNode, action_type: Any, timeout: float, ids: dict[str, str]
    ) -> None:
        self.action = _Action(node, action_type, "follow_path", timeout)
        self._ids = {name: value for name, value in ids.items() if value}
        for name in self._ids.keys() - action_type.Goal.get_fields_and_field_types().keys():
            node.get_logger().warning(f"this Nav2 has no {name}, so that parameter has no effect")
            del self._ids[name]

    def drive(
        self, reply: PlanTour.Response, stops: range, heading_for: Callable[[int], None]
    ) -> Outcome:
        (stop,) = stops
        heading_for(stop)
        first = reply.stop_path_indices[stop - 1] if stop else 0
        poses = reply.path.poses[first : reply.stop_path_indices[stop] + 1]
        goal = self.action.goal_type(path=Path(header=reply.path.header, poses=poses), **self._ids)
        succeeded, result = self.action.run(goal)
        return Outcome(stop + 1, {} if succeeded else {stop: _reason(result)}, not succeeded)


def _index_of(missed: Any) -> int:
    """A number on Humble, a MissedWaypoint on Jazzy, a WaypointStatus from Kilted on."""
    return int(getattr(missed, "waypoint_index", getattr(missed, "index", missed)))


def _reason(message: Any) -> str:
    code, text = getattr(message, "error_code", 0), getattr(message, "error_msg", "")
    return " ".join([f"Nav2 error {code}" if code else "Nav2 failed", text]).strip()
