"""Nav2's global costmap, for what the sensors have seen and the map lacks."""

import math
import time

from ...errors import PlanningError
from ...grid.gridmap import GridMap
from ...limits import DEFAULT_LIMITS
from ...support.text import plain
from ..runtime.grid_inbox import GridInbox
from ..runtime.process import WorkingNode

_FRESH_SECONDS = 3.0  # Nav2's sample parameters publish one every second
_STALE_SECONDS = 30.0


class Costmap:
    def __init__(self, node: WorkingNode, topic: str) -> None:
        self._inbox, self._log = GridInbox(node, topic, "costmap"), node.get_logger()
        self._node, self._warned = node, False

    def latest(self, frame_id: str) -> GridMap | None:
        """None if there is no recent one in that frame."""
        if self._age() > _STALE_SECONDS:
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

    def wait_for_next(self) -> None:
        began = time.monotonic()
        if self._age() < math.inf:
            self._node.wait_until(lambda: self._age() < time.monotonic() - began, _FRESH_SECONDS)
        if self._age() > _STALE_SECONDS:
            self._warn_once(f"no costmap comes on {self._inbox.topic} (check costmap_topic)")

    def _age(self) -> float:
        age = self._inbox.age()
        return math.inf if age is None else age

    def _warn_once(self, cause: str) -> None:
        if not self._warned:
            self._log.warning(f"{plain(cause)}, so no way round an obstacle can be planned")
        self._warned = True
