"""A robot that does just what `cmd_vel` says, and always knows where it is."""

import math
import time

from geometry_msgs.msg import TransformStamped, Twist
from nav_msgs.msg import Odometry
from tf2_msgs.msg import TFMessage

from achci_planner.ros.poses import planar_pose


class KinematicBase:
    """On the test's own node. `trace` holds each (x, y) that it has been at."""

    def __init__(self, node, x, y, yaw):
        self.node, self.pose, self.trace = node, (x, y, yaw), [(x, y)]
        self.command, self.heard, self.moved = Twist(), 0.0, time.monotonic()
        self.transforms = node.create_publisher(TFMessage, "tf", 10)
        self.odometry = node.create_publisher(Odometry, "odom", 10)
        node.create_subscription(Twist, "cmd_vel", self.hear, 10)
        node.create_timer(0.02, self.move)

    def hear(self, command):
        self.command, self.heard = command, time.monotonic()

    def move(self):
        now, (x, y, yaw) = time.monotonic(), self.pose
        command = self.command if now - self.heard < 0.3 else Twist()
        seconds, self.moved = min(now - self.moved, 0.05), now  # a busy machine slows the robot
        step, yaw = command.linear.x * seconds, yaw + command.angular.z * seconds
        self.pose = (x + step * math.cos(yaw), y + step * math.sin(yaw), yaw)
        self.trace.append(self.pose[:2])

        odometry = Odometry(child_frame_id="base_link")
        odometry.header.frame_id, odometry.header.stamp = (
            "map",
            self.node.get_clock().now().to_msg(),
        )
        odometry.pose.pose, odometry.twist.twist = planar_pose(self.pose), command
        link = TransformStamped(header=odometry.header, child_frame_id="base_link")
        link.transform.translation.x, link.transform.translation.y = self.pose[:2]
        link.transform.rotation = odometry.pose.pose.orientation
        self.odometry.publish(odometry)
        self.transforms.publish(TFMessage(transforms=[link]))
