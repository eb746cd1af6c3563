"""The service that tells the driving nodes where the robot is, so that only one node needs tf2."""

import zlib

from rclpy.node import Node

from ...errors import ErrorCode, PlanningError
from ...grid.gridmap import GridMap
from ...srv import Locate
from ..poses import to_pose
from .service import TourService
from .settings import LiveSettings


class Locator:
    """It runs on the thread of the callbacks and never waits, so it answers during a plan too."""

    def __init__(self, node: Node, settings: LiveSettings, service: TourService) -> None:
        self._settings, self._service = settings, service
        name = f"{node.resolve_service_name('plan_tour')}/locate"
        node.create_service(Locate, name, self._locate)

    def _locate(self, request: Locate.Request, reply: Locate.Response) -> Locate.Response:
        frames, header = self._service.frames, reply.pose.header
        source = request.frame_id or self._settings.current.values["robot_base_frame"]
        try:
            header.frame_id = request.map_frame
            if not request.map_frame:
                header.frame_id, reply.map_id = self._map()
            what = "a pose" if request.frame_id else "the robot"
            reply.pose.pose = to_pose(frames.lookup(header.frame_id, source, what, 0))
            if source.lstrip("/") != header.frame_id.lstrip("/"):
                header.stamp = frames.stamp(header.frame_id, source)
        except PlanningError as error:
            reply.error_code, reply.error_msg = int(error.code), error.message
        return reply

    def _map(self) -> tuple[str, str]:
        """Its frame and its id. A costmap that has to be asked for has no id before a plan."""
        settings, maps = self._settings.current, self._service.maps
        grid, frame = settings.map_file, ""
        try:
            if grid is None:
                grid, frame = maps.latest(settings.limits)
        except PlanningError as error:
            if error.code != ErrorCode.NO_MAP or not maps.source.is_offered():
                raise
        map_id = "" if grid is None else _id_of(grid, settings.values["map_kind"])
        return frame or settings.values["map_frame"], map_id


def _id_of(grid: GridMap, kind: str) -> str:
    """A costmap changes all the time, so only its extent counts."""
    x, y, _ = grid.origin
    extent = f"{grid.width} x {grid.height} cells of {grid.resolution:.4g} m at ({x:.2f}, {y:.2f})"
    return extent if kind == "costmap" else f"{extent}, {zlib.crc32(grid.occupancy.tobytes()):08x}"
