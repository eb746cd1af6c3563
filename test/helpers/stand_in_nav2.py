"""Stand-in action servers, which move no robot and are not Nav2.

`serve RELEASE SCRIPT` prints what happens as lines of JSON. `follow RELEASE` runs the real
follow_tour node with the stand-in types.
"""

import json
import math
import os
import signal
import sys
import time

signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})

import rclpy  # noqa: E402
from geometry_msgs.msg import PoseWithCovarianceStamped  # noqa: E402
from rclpy.action import ActionServer, CancelResponse, GoalResponse  # noqa: E402
from rclpy.callback_groups import ReentrantCallbackGroup  # noqa: E402
from rclpy.executors import MultiThreadedExecutor  # noqa: E402
from rosidl_parser.definition import NamespacedType  # noqa: E402
from stand_in_types import actions_of  # noqa: E402

from achci_planner.ros.driving.follow_tour import FollowTour  # noqa: E402
from achci_planner.ros.poses import to_transform  # noqa: E402
from achci_planner.ros.runtime import qos  # noqa: E402


def place_of(stamped):
    return [round(stamped.pose.position.x, 6), round(stamped.pose.position.y, 6)]


def tell(event, value=None):
    print(json.dumps([event, value]), flush=True)


class StandInNav2:
    """The script names places where it fails or stalls, and how many goals it first rejects."""

    def __init__(self, actions, fail=(), stall=(), stop_on_failure=True, reject=0):
        self.actions, self.fail, self.stall = actions, fail, stall
        self.stop_on_failure, self.reject = stop_on_failure, reject
        self.node = rclpy.create_node("stand_in_nav2")
        self.pose = self.node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", qos.LATCHED)
        self.move_to([0.0, 0.0])
        self.servers = [
            ActionServer(
                self.node, kind, name, callback, callback_group=ReentrantCallbackGroup(),
                goal_callback=self.admit,
                cancel_callback=lambda _: CancelResponse.ACCEPT,
            )
            for kind, name, callback in [
                (actions.FollowWaypoints, "follow_waypoints", self.follow_waypoints),
                (actions.FollowPath, "follow_path", self.follow_path),
            ]
        ]  # fmt: skip

    def admit(self, _):
        # An answer is lost until DDS knows the client's readers. That of feedback comes last.
        topics = [f"{name}/_action/feedback" for name in ("follow_waypoints", "follow_path")]
        while not any(map(self.node.count_subscribers, topics)):
            time.sleep(0.01)
        self.reject -= 1
        return GoalResponse.REJECT if self.reject >= 0 else GoalResponse.ACCEPT

    def move_to(self, place):
        self.place, message = place, PoseWithCovarianceStamped()
        message.header.frame_id = "map"
        message.pose.pose.position.x, message.pose.pose.position.y = place
        self.pose.publish(message)
        time.sleep(0.05)

    def go(self, handle, place):
        if place in self.stall:
            tell("stalled")
            while not handle.is_cancel_requested:
                time.sleep(0.01)
            tell("cancelled")
            handle.canceled()
            return None
        if place in self.fail:
            self.move_to([place[0], place[1] + 1])
            time.sleep(0.3)  # for the pose to arrive before the result
            return False
        self.move_to(place)
        tell("at", place)
        return True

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
        return kind(**{field: index}, error_code=204)

    def follow_path(self, handle):
        """Like Nav2 up to Kilted, it succeeds at once if the robot is at the last pose."""
        places = [place_of(stamped) for stamped in handle.request.path.poses]
        tell("path", {"from": self.place, "poses": places, "by": handle.request.controller_id})
        arrived = math.dist(self.place, places[-1]) < 0.25 or self.go(handle, places[-1])
        if arrived is not None:
            (handle.succeed if arrived else handle.abort)()
        return self.actions.FollowPath.Result()


if __name__ == "__main__":
    if sys.argv[1] == "follow":
        release, sys.argv[1:3] = sys.argv[2], []
        FollowTour.main(actions_of(release))
    rclpy.init()
    executor = MultiThreadedExecutor(3)
    server = StandInNav2(actions_of(sys.argv[2]), **json.loads(sys.argv[3]))
    executor.add_node(server.node)
    tell("serving")
    while not signal.sigpending():
        executor.spin_once(timeout_sec=0.05)
    server.node.destroy_node()
    os._exit(0)
