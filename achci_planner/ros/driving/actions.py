"""Sending goals to Nav2 and the task server, without waiting for any answer."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from action_msgs.msg import GoalStatus, GoalStatusArray
from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from unique_identifier_msgs.msg import UUID

from ...execution.world import Answer, Reply, Server
from ..runtime import qos
from ..runtime.calls import ActionServices, call
from ..runtime.process import WorkingNode

# Whatever else Nav2 is asked to drive comes down to one of these.
_MOVING = (
    *(each.value for each in Server if each != Server.TASK),
    *("navigate_to_pose", "navigate_through_poses", "spin", "drive_on_heading", "assisted_teleop"),
)
_ACTIVE = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING)
_MOST_PENDING = 64  # requests to one service; an older one's answer has been lost


class Actions:
    """`read` makes a Reply of a goal's id, its status and its result."""

    def __init__(
        self, node: WorkingNode, kinds: dict[Server, Any], read: Callable[[str, int, Any], Reply]
    ) -> None:
        self._node, self._kinds, self._read = node, kinds, read
        self._services = {s: ActionServices(node, kind, s.value) for s, kind in kinds.items()}
        self._replies: deque[Reply] = deque(maxlen=10_000)
        self._pending: dict[Any, deque[Any]] = {}
        self._active: dict[str, list[str]] = {}  # by action
        self._state_clients: dict[str, Any] = {}
        for name in (*_MOVING, Server.TASK.value):
            hear = partial(self._on_status, name)
            node.create_subscription(GoalStatusArray, f"{name}/_action/status", hear, qos.LATCHED)

    def is_offered(self, server: Server) -> bool:
        return server in self._services and self._services[server].are_offered()

    def send(self, server: Server, goal_id: str, goal: Any) -> None:
        def answered(reply: Any) -> Reply:
            return Reply(goal_id, Answer.ACCEPTED if reply.accepted else Answer.REJECTED)

        client = self._services[server].send
        self._request(client, client.srv_type.Request(goal_id=_uuid(goal_id), goal=goal), answered)

    def ask(self, server: Server, goal_id: str) -> None:
        if self.is_offered(server):
            client = self._services[server].result
            request = client.srv_type.Request(goal_id=_uuid(goal_id))
            self._request(client, request, lambda got: self._read(goal_id, got.status, got.result))

    def cancel(self, server: Server, goal_id: str) -> None:
        if self.is_offered(server):
            request = (client := self._services[server].cancel).srv_type.Request()
            request.goal_info.goal_id = _uuid(goal_id)
            self._request(client, request, lambda _: None)

    def replies(self) -> list[Reply]:
        return [self._replies.popleft() for _ in range(len(self._replies))]

    def active_goals(self) -> dict[str, str]:
        return {goal: name for name in _MOVING for goal in self._active.get(name, ())}

    def is_active(self, server: Server) -> bool:
        """Whether the lifecycle node that offers the action says so."""
        topic = self._node.resolve_topic_name(f"{server.value}/_action/status")
        for each in self._node.get_publishers_info_by_topic(topic):
            if each.node_name.endswith("_UNKNOWN_"):  # not yet discovered
                continue
            name = f"{each.node_namespace.rstrip('/')}/{each.node_name}/get_state"
            if name not in self._state_clients:
                create = partial(self._node.create_client, GetState, name)
                self._state_clients[name] = self._node.on_executor(create)
            if (client := self._state_clients[name]).service_is_ready():
                reply = call(self._node, client, GetState.Request(), 1.0)
                return reply is not None and reply.current_state.id == State.PRIMARY_STATE_ACTIVE
        return False

    def _request(self, client: Any, request: Any, read: Callable[[Any], Reply | None]) -> None:
        def hear(future: Any) -> None:
            if not future.cancelled() and (reply := read(future.result())):
                self._replies.append(reply)

        def send() -> None:
            pending = deque(each for each in self._pending.get(client, ()) if not each.done())
            if len(pending) >= _MOST_PENDING:
                client.remove_pending_request(pending.popleft())
            pending.append(client.call_async(request))
            pending[-1].add_done_callback(hear)
            self._pending[client] = pending

        self._node.on_executor(send)

    def _on_status(self, name: str, message: GoalStatusArray) -> None:
        running = (each for each in message.status_list if each.status in _ACTIVE)
        self._active[name] = [bytes(each.goal_info.goal_id.uuid).hex() for each in running]
        self._replies.extend(Reply(goal_id, Answer.ACCEPTED) for goal_id in self._active[name])


def _uuid(goal_id: str) -> UUID:
    return UUID(uuid=list(bytes.fromhex(goal_id)))
