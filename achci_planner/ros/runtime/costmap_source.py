"""What Nav2 offers beside a costmap's topic: its updates, and its present state on request."""

import array
from collections.abc import Callable
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid
from rclpy.qos import QoSProfile

from .calls import call
from .process import WorkingNode

try:
    from map_msgs.msg import OccupancyGridUpdate
    from nav2_msgs.srv import GetCostmap
except ImportError:  # then there is no Nav2 here to offer them
    OccupancyGridUpdate = GetCostmap = None

_UPDATES = QoSProfile(depth=100)  # volatile, since an old update could undo a newer grid
_PATIENCE_SECONDS = 3.0
# Nav2's costs of 0 to 255, as it publishes them in an OccupancyGrid.
_AS_OCCUPANCY = np.array(
    [0, *(1 + 97 * (cost - 1) // 251 for cost in range(1, 253)), 99, 100, -1], dtype=np.int8
)


class CostmapSource:
    """For the topic `/NAMESPACE/NAME`, those are `NAME_updates` and `get_NAME`."""

    def __init__(self, node: WorkingNode, topic: str, on_update: Callable[[Any], None]) -> None:
        self._node, self._client, self._subscription = node, None, None
        namespace, _, name = topic.rpartition("/")
        self.service = f"{namespace}/get_{name}"
        if GetCostmap is not None:
            self._client = node.create_client(GetCostmap, self.service)
            self._subscription = node.create_subscription(
                OccupancyGridUpdate, f"{topic}_updates", on_update, _UPDATES
            )

    def close(self) -> None:
        if self._client is not None:
            self._node.destroy_client(self._client)
            self._node.destroy_subscription(self._subscription)

    def is_offered(self) -> bool:
        return self._client is not None and bool(self._client.service_is_ready())

    def fetch(self) -> OccupancyGrid | None:
        """The present costmap, or None if no answer comes."""
        reply = call(self._node, self._client, GetCostmap.Request(), _PATIENCE_SECONDS)
        if reply is None:
            return None
        costmap = reply.map
        values = _AS_OCCUPANCY[np.frombuffer(costmap.data, dtype=np.uint8)]
        grid = OccupancyGrid(header=costmap.header, data=array.array("b", values.tobytes()))
        given, info = costmap.metadata, grid.info
        info.width, info.height = given.size_x, given.size_y
        info.resolution, info.origin = given.resolution, given.origin
        return grid


def apply_update(grid: OccupancyGrid, update: Any) -> bool:
    """Write the update's rectangle into `grid`. False, with nothing written, if it does not fit."""
    width, height = grid.info.width, grid.info.height
    right, top = update.x + update.width, update.y + update.height
    is_whole = len(update.data) == update.width * update.height and len(grid.data) == width * height
    if not is_whole or min(update.x, update.y) < 0 or right > width or top > height:
        return False
    cells = np.frombuffer(grid.data, dtype=np.int8).reshape(height, width)
    values = np.frombuffer(update.data, dtype=np.int8).reshape(update.height, update.width)
    cells[update.y : top, update.x : right] = values
    return True
