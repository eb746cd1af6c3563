"""The robot's body and time through the node, and what Nav2 is told of keep-outs."""

import numpy as np
import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from nav_msgs.msg import OccupancyGrid, Path
from ros_harness import wait_for
from scenes import EXAMPLE, box, drawn, open_floor, refused
from visualization_msgs.msg import MarkerArray

from achci_planner import Limits, Planner, load_map, load_zones
from achci_planner.ros.client import make_request
from achci_planner.ros.conversions import grid_from_message, plan_from_reply
from achci_planner.ros.poses import planar_rows

FLOOR = open_floor()


def kept_out(message, *points):
    mask = grid_from_message(message, Limits())
    return [cell >= 0 and mask.occupancy.flat[cell] == 100 for cell in mask.cells_at(points)]


def texts(markers, group):
    return [each.text for each in markers.markers if each.ns == group and each.text]


def test_details_times_and_names(shared_ros):
    heard = shared_ros.listen(MarkerArray, "tour_markers")
    points, more = [(0, 0, 0), (0, 4), (3, 4, np.pi)], {"waits": [0, 5, 1], "end": "last"}
    reply = shared_ros.client.plan(points, grid=FLOOR, names=["dock", "a\x1b", "pump"], **more)
    assert planar_rows(reply.stops)[:, 2] == pytest.approx([0, np.pi / 2, np.pi])
    assert list(reply.stop_arrivals) == pytest.approx([0, 8 + np.pi / 2, 19 + 2 * np.pi])
    assert reply.duration == pytest.approx(20 + 2 * np.pi)
    wait_for(lambda: heard and texts(heard[-1], "names") == ["dock", r"a\x1b", "pump"])
    assert texts(heard[-1], "arrivals") == ["0:00", "0:10", "0:25"]
    with refused("BAD_WAYPOINTS", r"waypoint 1 \(far\)"):
        shared_ros.client.plan([(0, 0), (99, 0)], grid=FLOOR, names=["", "far"])


def test_bad_details_are_named(shared_ros):
    request = make_request([(0, 0), (1, 0)], grid=FLOOR)
    request.details[1].wait = -1.0
    assert "waypoint 1: wait is -1" in shared_ros.call(request).error_msg
    request.details.pop()
    assert "details" in shared_ros.call(request).error_msg


def test_omit_path_still_publishes_it_and_quiet_does_not(shared_ros):
    paths = shared_ros.listen(Path, "tour_path")
    shared_ros.client.plan([(0, 0), (0, 7)], grid=FLOOR, quiet=True)
    reply = shared_ros.client.plan([(0, 0), (9, 0)], grid=FLOOR, omit_path=True)
    assert (reply.path.poses, len(reply.stops), reply.length) == ([], 3, 18)
    wait_for(lambda: paths and len(paths[-1].poses) == 19)
    assert 15 not in [len(path.poses) for path in paths]


def test_the_flat_path_and_the_clients_are_the_services(shared_ros):
    stops = [(0, 0, 1), (9, 0, -2), (4, 7, 3)]
    request = make_request(stops, grid=FLOOR)
    plain = shared_ros.call(request)
    request.flat_path = True
    flat = shared_ros.call(request)
    assert (len(plain.path_xy_yaw), flat.path.poses) == (0, [])
    assert np.reshape(flat.path_xy_yaw, (-1, 3)) == pytest.approx(planar_rows(plain.path.poses))
    assert plan_from_reply(flat).path == pytest.approx(plan_from_reply(plain).path)
    path = shared_ros.client.plan(stops, grid=FLOOR).path
    assert path == plain.path
    path.poses[0].header.stamp.sec = 1
    assert path.poses[1:] == plain.path.poses[1:]


def test_tight_places_and_nav2s_parameters(ros, write):
    text = "global_costmap: {global_costmap: {ros__parameters: {robot_radius: 0.46}}}"
    node = ros.start_planner(nav2_params=write("nav2.yaml", text), robot_radius=0.22)
    heard, door = ros.listen(MarkerArray, "tour_markers"), drawn("..#.. ..... ..#..")
    reply = ros.client.plan([(0.5, 1.5), (4.5, 1.5)], grid=door)
    assert reply.min_clearance == pytest.approx(0.03) == reply.tight_places[0].gap
    assert "tight" in reply.warnings[0]
    node.says("has 3.0 cm")
    assert texts(wait_for(lambda: heard)[-1], "tight") == ["3cm"]

    assert ros.set(footprint="[[0.1, 0.1], [-0.1, 0.1], [-0.1, -0.1], [0.1, -0.1]]").successful
    assert ros.client.plan([(0.5, 1.5), (4.5, 1.5)], grid=door).min_clearance == pytest.approx(0.4)
    for change in ({"footprint": "[[0, 1]]"}, {"nav2_params": "gone"}, {"speed": 0.0}):
        assert not ros.set(**change).successful


def test_nav2_is_shown_the_keep_out_zones(ros):
    ros.start_planner(zones=EXAMPLE / "zones.yaml")
    masks, grid = (
        ros.listen(OccupancyGrid, "keepout_zones_mask"),
        load_map(EXAMPLE / "warehouse.yaml"),
    )
    places = [(1.48, 8.98), (1.52, 8), (5, 3.3), (18, 8), (18, 11)]
    assert kept_out(wait_for(lambda: masks)[0], *places) == [True, False, False, False, False]

    zone, obstacle = box(17, 7, 19, 9, keep_out=True), box(17, 10, 19.5, 12, keep_out=True)
    points = [(18, 5), (18, 13)]
    reply = ros.client.plan(points, grid=grid, zones=[zone], obstacles=[obstacle.polygon])
    wait_for(lambda: kept_out(masks[-1], *places) == [True, False, False, True, False])
    assert reply.cost == Planner(grid, zones=[zone, obstacle, *node_zones()]).plan(points).cost
    assert len(reply.zones) == 1 + len(node_zones())
    assert ros.set(zones="").successful
    wait_for(lambda: not any(kept_out(masks[-1], *places)))


def node_zones():
    return load_zones(EXAMPLE / "zones.yaml")


def test_the_filter_info_names_the_mask(ros):
    messages = pytest.importorskip("nav2_msgs.msg", reason="nav2_msgs is not installed")
    ros.start_planner()
    heard = ros.listen(messages.CostmapFilterInfo, "keepout_zones_info")
    (info,) = wait_for(lambda: heard)
    assert (info.type, info.base, info.multiplier) == (0, 0, 1)
    assert info.filter_mask_topic == f"{ros.namespace}/keepout_zones_mask"
