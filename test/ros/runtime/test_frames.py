"""The robot's pose from tf2, when its publisher stops and when a simulation starts again."""

import pytest
from scenes import open_floor, refused

pytest.importorskip("tf2_ros", reason="tf2_ros is not installed")

from builtin_interfaces.msg import Time
from geometry_msgs.msg import TransformStamped
from ros_harness import wait_for
from rosgraph_msgs.msg import Clock
from tf2_msgs.msg import TFMessage

from achci_planner import PlanningError
from achci_planner.ros.runtime import qos


def test_an_old_pose_is_not_taken_for_the_robots(ros):
    remaps = ["-r", "/tf:=tf", "-r", "/tf_static:=tf_static", "-r", "/clock:=clock"]
    ros.start_planner(arguments=remaps, use_sim_time=True, input_timeout=0.3)
    clock = ros.node.create_publisher(Clock, "clock", 10)
    transforms = ros.node.create_publisher(TFMessage, "tf", 10)
    mount = TransformStamped(child_frame_id="base_link")
    mount.header.frame_id = "base_footprint"
    fixed = ros.node.create_publisher(TFMessage, "tf_static", qos.LATCHED)
    fixed.publish(TFMessage(transforms=[mount]))
    world = {}

    def publish():
        link = TransformStamped(child_frame_id="base_footprint")
        link.header.frame_id, link.header.stamp.sec = "map", world["seen"]
        link.transform.translation.x = world["x"]
        clock.publish(Clock(clock=Time(sec=world["now"])))
        transforms.publish(TFMessage(transforms=[link]))

    def start():
        try:
            reply = ros.client.plan([(0, 0)], "robot", grid=open_floor())
        except PlanningError:
            return None
        return reply.path.poses[0].pose.position.x

    world |= {"now": 100, "seen": 100, "x": 3.0}
    ros.node.create_timer(0.05, publish)
    wait_for(lambda: start() == 3)
    world["now"] = 130
    wait_for(lambda: start() is None)
    with refused("NO_TRANSFORM", "30.0 s old"):
        ros.client.plan([(0, 0)], "robot", grid=open_floor())
    world |= {"now": 5, "seen": 5, "x": -2.0}
    wait_for(lambda: start() == -2, 10)
