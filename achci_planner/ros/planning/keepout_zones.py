"""The keep-out zones as a mask for Nav2's keep-out filter."""

from collections.abc import Sequence

from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node

from ...grid.gridmap import GridMap
from ...grid.masks import mask_round
from ...grid.zones import Zone
from ..conversions import grid_to_message
from ..runtime import qos

try:
    from nav2_msgs.msg import CostmapFilterInfo
except ImportError:  # then there is no Nav2 here to tell
    CostmapFilterInfo = None

_KEEPOUT_FILTER = 0


class KeepoutZones:
    """Publishes only what has changed. With no zones the mask is blank, so Nav2 does not wait."""

    def __init__(self, node: Node) -> None:
        self._mask = node.create_publisher(OccupancyGrid, "keepout_zones_mask", qos.LATCHED)
        self._shown: object = None
        if CostmapFilterInfo is not None:
            info = CostmapFilterInfo(type=_KEEPOUT_FILTER, base=0.0, multiplier=1.0)
            info.filter_mask_topic = node.resolve_topic_name("keepout_zones_mask")
            publisher = node.create_publisher(CostmapFilterInfo, "keepout_zones_info", qos.LATCHED)
            publisher.publish(info)

    def show(self, zones: Sequence[Zone], frame: str, grid: GridMap | None) -> None:
        """Zones are cut to `grid`. Until there is one, those too large for a mask have to wait."""
        zones = [zone for zone in zones if zone.keep_out]
        bounds = None if grid is None or not zones else [each.tolist() for each in grid.bounds()]
        wanted = ([zone.polygon for zone in zones], frame, bounds)
        if wanted != self._shown and (mask := mask_round(zones, grid)) is not None:
            self._mask.publish(grid_to_message(mask, frame))
            self._shown = wanted
