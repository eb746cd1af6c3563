"""The replay node: it publishes the map, calls the planner, and drives `tour_path`."""

import json
import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from rclpy.duration import Duration
from rclpy.qos import QoSProfile
from rclpy.time import Time

from ...errors import ErrorCode, PlanningError
from ...formats.maps import load_map
from ...formats.missions import read_contents
from ...formats.output import replacing
from ...grid.gridmap import GridMap
from ...limits import DEFAULT_LIMITS
from ...mission import Mission
from ...sim.replay import drive_stops, judge
from ...sim.robot import Motion, Robot
from ...sim.site import Site
from ...sim.warehouse import Warehouse, random_waypoints
from ...support import options
from ...support.options import FloorOptions
from ...support.records import pick
from ..client import TourClient
from ..conversions import grid_to_message, zone_from_message
from ..node_options import SIMULATOR
from ..poses import planar_pose, planar_rows
from ..runtime import parameters, qos
from ..runtime.process import Stopped, WorkingNode

_FRAME = "map"
_LONGEST_STEP = 0.05  # real seconds between odometry messages
_BACKLOG = 4000  # odometry messages kept for a slow subscriber


class Simulator(WorkingNode):
    """Exits with 0 if the drive passes its checks, 1 if not, and 2 if there was none."""

    def __init__(self) -> None:
        super().__init__("simulator")
        self._values = values = parameters.declare(self, SIMULATOR)
        self._grid: GridMap = load_map(values["map"]) if values["map"] else Warehouse().grid()
        if values["scenario"]:
            scenario = read_contents(values["scenario"], values["columns"], DEFAULT_LIMITS)
            scenario.check_fits(self._grid)
            self._mission = replace(scenario.mission(), frame_id="")  # there is no other frame
        else:
            count = min(100, int(np.count_nonzero(self._grid.occupancy == 0)))
            self._mission = Mission(random_waypoints(self._grid, count))
        self._path: Path | None = None
        self._map = self.create_publisher(OccupancyGrid, "map", qos.LATCHED)
        self._odometry = self.create_publisher(Odometry, "odom", QoSProfile(depth=_BACKLOG))
        self.create_subscription(Path, "tour_path", self._on_path, qos.LATCHED)

    def work(self) -> int:
        values = self._values
        self._map.publish(grid_to_message(self._grid, _FRAME))
        self._require(self._map.get_subscription_count, "a subscriber to the map")
        self._map.wait_for_all_acked(Duration(seconds=1))
        with TourClient(self) as client:
            future = client.plan_async(self._mission, timeout=values["timeout"])
            self.wait_until(future.done)
        reply = future.result()
        # The topic is latched, and may first bring the path of an earlier plan.
        self._require(lambda: self._path == reply.path, "the path on tour_path")
        self._require(
            lambda: self._odometry.get_subscription_count() >= values["odom_subscribers"],
            "the subscribers to odom",
        )
        assert self._path is not None
        path = planar_rows(self._path.poses)
        body = FloorOptions(**{key: values[key] for key in ("robot_radius", "footprint", "speed")})
        site = Site(self._grid, body, [zone_from_message(zone) for zone in reply.zones])
        stops = zip(reply.stop_waypoints, reply.stop_path_indices, strict=True)
        robot = Robot(**pick(values, options.ROBOT))
        motion = drive_stops(site, robot, path, stops, self._mission)
        self._play(motion)

        moved = [status.moved for status in reply.statuses]
        report = judge(site, motion, self._mission, moved)
        for line in str(report).splitlines():
            self.get_logger().info(line)
        if values["report"]:
            gap = None if report.min_gap == math.inf else report.min_gap  # JSON has no infinity
            with replacing(values["report"]) as file:
                file.write(json.dumps(vars(report) | {"min_gap": gap}).encode())
        return 0 if report.passed else 1

    def _play(self, motion: Motion) -> None:
        """Every change of course is published, so the lines between messages are the drive."""
        speedup = self._values["speedup"]
        times = np.union1d(motion.times, np.arange(0, motion.duration, _LONGEST_STEP * speedup))
        poses = motion.at(times)
        steps, gaps = np.diff(poses, axis=0, append=poses[-1:]), np.diff(times, append=math.inf)
        speeds, turn_rates = np.hypot(steps[:, 0], steps[:, 1]) / gaps, steps[:, 2] / gaps
        message = Odometry(child_frame_id="base_link")
        message.header.frame_id = _FRAME
        began = time.monotonic()
        for index, (now, pose) in enumerate(zip(times.tolist(), poses.tolist(), strict=True)):
            if self.stopping.wait(max(began + now / speedup - time.monotonic(), 0)):
                raise Stopped
            message.header.stamp = Time(nanoseconds=int(now * 1e9)).to_msg()
            message.pose.pose = planar_pose(pose)
            twist = message.twist.twist
            twist.linear.x, twist.angular.z = float(speeds[index]), float(turn_rates[index])
            self._odometry.publish(message)
            if index % (_BACKLOG // 2) == 0 or index == len(times) - 1:
                self._odometry.wait_for_all_acked(Duration(seconds=1))

    def _require(self, ready: Callable[[], Any], what: str) -> None:
        if not self.wait_until(ready, self._values["timeout"]):
            message = f"{what} did not appear in {self._values['timeout']:g} s; is the planner up?"
            raise PlanningError(ErrorCode.TIMEOUT, message)

    def _on_path(self, path: Path) -> None:
        self._path = path
