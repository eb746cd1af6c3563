"""Stand-in action servers, which move no robot and are not Nav2.

`serve RELEASE SCRIPT` prints what happens as lines of JSON. `follow_tour RELEASE` and
`tour_server RELEASE` run those real nodes with the stand-in types.
"""

import json
import math
import os
import signal
import sys
import time

signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})

import numpy as np  # noqa: E402
import rclpy  # noqa: E402
from geometry_msgs.msg import PoseWithCovarianceStamped  # noqa: E402
from lifecycle_msgs.msg import State  # noqa: E402
from lifecycle_msgs.srv import GetState  # noqa: E402
from nav_msgs.msg import OccupancyGrid  # noqa: E402
from rclpy.action import ActionServer, CancelResponse, GoalResponse  # noqa: E402
from rclpy.callback_groups import ReentrantCallbackGroup  # noqa: E402
from rclpy.executors import MultiThreadedExecutor  # noqa: E402
from rosidl_parser.definition import NamespacedType  # noqa: E402
from sensor_msgs.msg import BatteryState  # noqa: E402
from stand_in_types import actions_of  # noqa: E402

from achci_planner.grid.gridmap import GridMap  # noqa: E402
from achci_planner.ros.conversions import grid_to_message  # noqa: E402
from achci_planner.ros.poses import to_transform  # noqa: E402
from achci_planner.ros.runtime import qos  # noqa: E402

PATIENCE_EXCEEDED = 104


def place_of(stamped):
    return [round(stamped.pose.position.x, 6), round(stamped.pose.position.y, 6)]


def tell(event, value=None):
    print(json.dumps([event, value]), flush=True)


class StandInNav2:
    """The script is the constructor's keywords.

    It always fails at the places in `fail`, and stalls once for each entry of `stall`. It is
    inactive for its first `reject` goals. `box` is a square metre that a path runs into, and that
    the costmap shows from then on. With `drain`, each metre takes that much of a battery, which a
    dock fills at once. It does not move while the file `brake` exists. It starts at `place`.
    """

    def __init__(
        self,
        actions,
        fail=(),
        stall=(),
        stop_on_failure=True,
        reject=0,
        box=None,
        drain=None,
        brake="",
        place=(0.0, 0.0),
    ):
        self.actions, self.fail, self.stall, self.brake = actions, fail, stall, brake
        self.stop_on_failure, self.reject = stop_on_failure, reject
        self.box, self.drain = box, drain
        self.node = node = rclpy.create_node("stand_in_nav2")
        self.pose = node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", qos.LATCHED)
        self.place, self.level, self.box_seen = list(place), 1.0, False
        self.battery = node.create_publisher(BatteryState, "battery", 1)
        self.costmap = node.create_publisher(OccupancyGrid, "global_costmap/costmap", qos.LATCHED)
        node.create_timer(0.2, self.publish)
        node.create_service(GetState, "~/get_state", self.state)
        self.move_to(self.place)
        served = {"follow_waypoints": actions.FollowWaypoints, "follow_path": actions.FollowPath}
        if drain:
            served |= {"dock_robot": actions.DockRobot, "undock_robot": actions.UndockRobot}
        self.servers = [
            ActionServer(
                node,
                kind,
                name,
                getattr(self, name),
                callback_group=ReentrantCallbackGroup(),
                goal_callback=self.admit,
                result_timeout=10,
                cancel_callback=lambda _: CancelResponse.ACCEPT,
            )
            for name, kind in served.items()
        ]

    def admit(self, goal):
        # An answer is lost until DDS knows the client's readers. That of feedback comes last.
        topics = [f"{name}/_action/feedback" for name in ("follow_waypoints", "follow_path")]
        while not any(map(self.node.count_subscribers, topics)):
            time.sleep(0.01)
        self.reject -= 1
        unknown_id = getattr(goal, "path_handler_id", "") not in ("", "feasible")  # as on Lyrical
        return GoalResponse.REJECT if self.reject >= 0 or unknown_id else GoalResponse.ACCEPT

    def state(self, _, reply):
        active = self.reject <= 0
        reply.current_state.id = (
            State.PRIMARY_STATE_ACTIVE if active else State.PRIMARY_STATE_INACTIVE
        )
        return reply

    def publish(self):
        if self.drain:
            self.battery.publish(BatteryState(percentage=self.level))
        if self.box:
            cells = np.zeros((21, 21), np.int8)
            if self.box_seen:
                cells[self.box[1] + 10, self.box[0] + 10] = 100
            self.costmap.publish(grid_to_message(GridMap(cells, 1.0, (-10.5, -10.5)), "map"))

    def move_to(self, place):
        self.level -= math.dist(self.place, place) * (self.drain or 0)
        self.place, message = place, PoseWithCovarianceStamped()
        message.header.frame_id = "map"
        message.pose.pose.position.x, message.pose.pose.position.y = map(float, place)
        self.pose.publish(message)
        self.publish()
        time.sleep(0.05)

    def go(self, handle, place):
        while os.path.exists(self.brake):
            time.sleep(0.01)
        if place in self.stall:
            self.stall.remove(place)
            tell("stalled")
            while not handle.is_cancel_requested:
                time.sleep(0.01)
            tell("cancelled")
            handle.canceled()
            return None
        if place in self.fail:
            tell("failed", place)
            self.move_to([place[0], place[1] + 1])
            time.sleep(0.3)  # for the pose to arrive before the result
            return False
        self.move_to(place)
        tell("at", place)
        return True

    def dock_robot(self, handle):
        goal = handle.request
        tell("dock", [goal.dock_id, place_of(goal.dock_pose), self.level])
        self.move_to(place_of(goal.dock_pose))
        self.level = 1.0
        handle.succeed()
        return self.actions.DockRobot.Result()

    def undock_robot(self, handle):
        tell("undock")
        handle.succeed()
        return self.actions.UndockRobot.Result()

    def follow_waypoints(self, handle):
        kind = self.actions.FollowWaypoints
        result = kind.Result()
        for index, stamped in enumerate(handle.request.poses):
            handle.publish_feedback(kind.Feedback(current_waypoint=index))
            tell("yaw", to_transform(stamped.pose).planar()[2])
            arrived = self.go(handle, place_of(stamped))
            if arrived is None:
                return result
            if not arrived:
                result.missed_waypoints.append(self.miss(index))
                if self.stop_on_failure:
                    handle.abort()
                    return result
        handle.succeed()
        return result

    def miss(self, index):
        entry = self.actions.FollowWaypoints.Result.SLOT_TYPES[0].value_type
        if not isinstance(entry, NamespacedType):
            return index
        kind = getattr(__import__(".".join(entry.namespaces), fromlist=[entry.name]), entry.name)
        field = "index" if hasattr(kind, "index") else "waypoint_index"
        return kind(**{field: index}, error_code=PATIENCE_EXCEEDED)

    def follow_path(self, handle):
        """Like Nav2 up to Kilted, it succeeds at once if the robot is at the last pose."""
        places = [place_of(stamped) for stamped in handle.request.path.poses]
        tell("path", {"from": self.place, "poses": places, "by": handle.request.controller_id})
        result = self.actions.FollowPath.Result()
        if self.box and np.abs(np.subtract(places, self.box)).max(axis=1).min() < 0.49:
            self.box_seen, arrived = True, False
        else:
            arrived = math.dist(self.place, places[-1]) < 0.25 or self.go(handle, places[-1])
        if arrived is False and hasattr(result, "error_code"):
            result.error_code = PATIENCE_EXCEEDED
        if arrived is not None:
            (handle.succeed if arrived else handle.abort)()
        return result


def run_node(name, release):
    from achci_planner.ros.driving.follow_tour import FollowTour
    from achci_planner.ros.driving.tour_server import TourServer

    del sys.argv[1:3]
    (FollowTour if name == "follow_tour" else TourServer).main(actions_of(release))


if __name__ == "__main__":
    if sys.argv[1] != "serve":
        run_node(*sys.argv[1:3])
    rclpy.init()
    executor = MultiThreadedExecutor(3)
    server = StandInNav2(actions_of(sys.argv[2]), **json.loads(sys.argv[3]))
    executor.add_node(server.node)
    tell("serving")
    while not signal.sigpending():
        executor.spin_once(timeout_sec=0.05)
    server.node.destroy_node()
    os._exit(0)
