"""Nav2's global costmap, for what the sensors have seen and the map lacks."""

from ...errors import PlanningError
from ...grid.gridmap import GridMap
from ...limits import DEFAULT_LIMITS
from ...support.text import plain
from ..runtime.calls import call
from ..runtime.grid_inbox import GridInbox
from ..runtime.process import WorkingNode

try:
    from nav2_msgs.srv import ClearEntireCostmap
except ImportError:  # then there is no Nav2 here to offer it
    ClearEntireCostmap = None

_STALE_SECONDS = 30.0


class Costmap:
    def __init__(self, node: WorkingNode, topic: str) -> None:
        self._node, self._log, self._warned = node, node.get_logger(), False
        self._inbox = GridInbox(node, topic, "costmap") if topic else None
        self._clearers = [
            node.create_client(ClearEntireCostmap, f"{name}/clear_entirely_{name}")
            for name in ("local_costmap", "global_costmap")
            if ClearEntireCostmap is not None
        ]

    def latest(self, frame_id: str) -> GridMap | None:
        """None if there is no recent one in that frame."""
        if self._inbox is None or self._is_stale():
            return None
        try:
            grid, frame = self._inbox.read(0, DEFAULT_LIMITS)
        except PlanningError as error:
            self._warn_once(error.message)
            return None
        if frame.lstrip("/") not in ("", frame_id.lstrip("/")):
            self._warn_once(f"{self._inbox.topic} is in the frame {frame!r}, not {frame_id!r}")
            return None
        return grid

    def clear(self) -> None:
        for client in self._clearers:
            if client.service_is_ready():
                call(self._node, client, client.srv_type.Request(), 1.0)
        if self._inbox is not None and self._is_stale():
            self._warn_once(f"no costmap comes on {self._inbox.topic} (check costmap_topic)")

    def _is_stale(self) -> bool:
        age = self._inbox.age() if self._inbox else None
        return age is None or age > _STALE_SECONDS

    def _warn_once(self, cause: str) -> None:
        if not self._warned:
            self._log.warning(f"{plain(cause)}, so no way round an obstacle can be planned")
        self._warned = True
