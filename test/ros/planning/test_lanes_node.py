"""The planner node with a route graph, over DDS."""

from dataclasses import replace

import pytest
from graph_scenes import ladder, off_lanes
from ros_harness import wait_for
from scenes import box, open_floor, refused
from visualization_msgs.msg import MarkerArray

from achci_planner import Mission, save_graph
from achci_planner.ros.conversions import plan_from_reply
from achci_planner.ros.request import make_request

MISSION = Mission([(-6, -3), (6, -3)])


def groups(markers):
    return {marker.ns for marker in markers.markers} - {""}


def test_the_node_keeps_to_the_lanes_and_shows_them(ros, tmp_path):
    save_graph(ladder(), path := tmp_path / "ladder.geojson")
    ros.publish_grid(open_floor(201, 0.1))
    ros.start_planner(graph=path, robot_radius=0.2)
    shown = ros.listen(MarkerArray, "graph_markers")
    assert groups(wait_for(lambda: shown)[-1]) == {"lanes", "nodes"}

    reply = ros.call(make_request(MISSION))
    assert (list(reply.leg_nodes), list(reply.leg_node_counts)) == ([0, 1, 2, 2, 1, 0], [3, 3])
    assert reply.on_lanes
    plan = plan_from_reply(
        ros.client.plan(replace(MISSION, zones=[box(2, -4, 4, -2, keep_out=True)]))
    )
    assert (plan.cost, plan.legs[0].nodes[-3:]) == (pytest.approx(48), (4, 5, 2))
    assert off_lanes(ladder(), plan.path).max() < 0.11
    wait_for(lambda: "closed lanes" in groups(shown[-1]))

    assert "cannot be read" in ros.set(graph=str(tmp_path / "none.geojson")).reason
    save_graph(replace(ladder(), frame_id="odom"), path)
    assert ros.set(graph=str(path)).successful
    with refused("INVALID_INPUT", "the graph is in the frame 'odom', but the plan is in 'map'"):
        ros.client.plan(MISSION)
    assert ros.set(graph="").successful
    assert not ros.call(make_request(MISSION)).on_lanes
    wait_for(lambda: not groups(shown[-1]))
