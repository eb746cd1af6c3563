"""The planner follows a costmap and a speed mask as Nav2 sends them."""

import sys
import time

import numpy as np
import pytest
import stand_in_types

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from nav_msgs.msg import Path
from rclpy.serialization import deserialize_message
from ros_harness import wait_for
from scenes import ROOT

from achci_planner.ros.planning.tour_topics import serialized_path
from achci_planner.ros.poses import stamped_poses

ACROSS = [(0.5, 0.5), (2.5, 0.5)]


@pytest.fixture
def start(ros, write):
    types = stand_in_types.build(ROOT / ".build" / "stand-ins")
    command = ["env", *types, sys.executable, ROOT / "test" / "helpers" / "stand_in_costmap.py"]
    orders = write("orders", "")

    def update(*numbers):
        with open(orders, "a") as file:
            print(list(numbers), file=file)

    def start(role, **parameters):
        server = ros.start(*command, role, orders)
        server.says("serving")
        remap = ["-r", "map:=global/costmap"]
        parameters |= {"map_kind": "costmap", "input_timeout": 30}
        return server, ros.start(*command, "planner", arguments=remap, **parameters), update

    return start


@pytest.mark.parametrize("role", ["serve", "serve_nothing_latched"])
def test_a_late_start_and_updates(ros, start, role):
    server, planner, update = start(role)

    def costs(expected):
        wait_for(lambda: time.sleep(0.05) or ros.client.plan(ACROSS).cost == expected)

    costs(12)  # round the wall that the latched grid lacks
    update(1, 0, 1, 0)
    costs(4)
    costs(4)
    asked = server.output.count("asked")
    update(0, 0, 3, 0, 252, 0)
    costs(6)
    assert server.output.count("asked") == asked, "updates alone keep it current"
    update(1, 7, 1, 254)
    planner.says("an update does not fit")
    costs(6)
    assert server.output.count("asked") == asked + 1


def test_a_speed_mask_from_its_topics(ros, start):
    start("serve", speed_info_topic="limits_info")
    reply = ros.client.plan([(0.5, 0.5), (0.5, 2.5)], end="last", objective="time")
    assert reply.cost == reply.duration == pytest.approx(2 / 0.25)
    assert not ros.set(speed_mask="a.yaml").successful
    assert ros.set(speed_info_topic="").successful
    assert ros.client.plan([(0.5, 0.5), (0.5, 2.5)], end="last").duration == pytest.approx(4)


@pytest.mark.parametrize("frame", ["", "map", "odom", "robot1/map", "kärta_01234"])
def test_a_path_serialized_by_hand_is_what_rclpy_reads(frame):
    for count in (1, 2, 50):
        poses = np.random.default_rng(count).uniform(-3, 3, (count, 3))
        path = deserialize_message(serialized_path(poses, frame), Path)
        assert (path.header.frame_id, path.poses) == (frame, stamped_poses(poses, frame))
