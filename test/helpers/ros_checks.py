"""Checks that plain pytest and launch_testing both run."""

import numpy as np
import pytest
from nav_msgs.msg import Odometry
from oracles import Site, brute_force, route_cost
from rclpy.qos import QoSProfile
from ros_harness import wait_for
from scenes import EXAMPLE

from achci_planner import load_map, load_waypoints, load_zones
from achci_planner.sim import site
from achci_planner.sim.checker import check_on_site


def positions(stamped_poses):
    return np.array([(each.pose.position.x, each.pose.position.y) for each in stamped_poses])


def check_example_tour(client):
    """For a planner with the shipped parameters, on the example map with its zones."""
    site = Site(
        load_map(EXAMPLE / "warehouse.yaml"), 0.22, zones=load_zones(EXAMPLE / "zones.yaml")
    )
    poses = load_waypoints(EXAMPLE / "waypoints.yaml").poses[:8]
    points = [(x + 0.01, y + 0.01) for x, y, *_ in poses]  # off the edges of cells
    reply, costs = client.plan(points), site.costs(points)
    assert reply.cost == pytest.approx(brute_force(costs))
    assert reply.cost == pytest.approx(route_cost(costs, [*reply.order, 0]))
    assert list(reply.stop_waypoints) == [*reply.order, -1]
    path = positions(reply.path.poses)
    site.check_path(path)
    assert np.array_equal(path[reply.stop_path_indices], np.array(points)[[*reply.order, 0]])
    return reply


def hear_odometry(ros):
    return ros.listen(Odometry, "odom", QoSProfile(depth=100_000))


def check_odometry(messages, grid, waypoints):
    """The drive as a subscriber heard it."""
    wait_for(lambda: messages and messages[-1].twist == Odometry().twist)
    track = positions(message.pose for message in messages)
    verdict = check_on_site(site.Site(grid), track, waypoints)
    assert (verdict.collisions, verdict.missed) == ([], [])
    stamps = [each.header.stamp.sec + each.header.stamp.nanosec / 1e9 for each in messages]
    assert (np.hypot(*np.diff(track, axis=0).T) <= np.diff(stamps) + 1e-6).all(), "over 1 m/s"
    np.testing.assert_allclose(track[-1], track[0], atol=1e-6)
