"""/plan_tour, on a real node in another process."""

import gc
import math
import random
from importlib.util import find_spec

import numpy as np
import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from achci_planner.srv import PlanTour
from geometry_msgs.msg import Point32, PoseStamped
from nav_msgs.msg import Path
from oracles import Site
from ros_harness import wait_for
from scenes import box, drawn, open_floor, refused
from visualization_msgs.msg import Marker, MarkerArray

from achci_planner import ErrorCode, Planner, Status, TourClient, msg
from achci_planner.ros import poses
from achci_planner.ros.client import make_request
from achci_planner.ros.conversions import path_from_reply
from achci_planner.sim.warehouse import Warehouse, random_waypoints

FLOOR = open_floor()


@pytest.fixture
def ros(shared_ros):
    return shared_ros


def test_the_codes_match_the_interfaces():
    for enum, interface in [(ErrorCode, PlanTour.Response), (Status, msg.WaypointStatus)]:
        constants = {name for name in dir(type(interface)) if name.isupper() and name[0] != "_"}
        assert {name: getattr(interface, name) for name in constants} == enum.__members__


def test_quick_poses_equal_plain_ones():
    rows = np.random.default_rng(0).normal(size=(5, 3))
    assert poses._SLOTS_WORK
    for row, stamped in zip(rows, poses.stamped_poses(rows, ""), strict=True):
        assert poses.to_transform(stamped.pose).planar() == pytest.approx(row)
        assert stamped.header == PoseStamped().header
    assert gc.isenabled()


def test_the_reply_is_the_librarys_plan_every_time(ros):
    grid = Warehouse(rows=5, columns=3, resolution=0.05, aisle=4).grid()
    points = np.column_stack([random_waypoints(grid, 60) - 0.025, np.linspace(-3, 3, 60)])
    first, second = (ros.client.plan(points, grid=grid) for _ in range(2))
    assert first.planning_time.sec or first.planning_time.nanosec
    first.planning_time = second.planning_time
    assert first == second
    plan = Planner(grid).plan(points)
    assert (list(first.order), first.cost, first.length) == (plan.order, plan.cost, plan.length)
    found = [poses.to_transform(each.pose).planar() for each in first.path.poses]
    np.testing.assert_allclose(found, plan.path, atol=1e-12)
    headers = [first.path.header, *(each.header for each in first.stops + first.path.poses)]
    assert {(h.frame_id, h.stamp.sec, h.stamp.nanosec) for h in headers} == {("map", 0, 0)}


def test_starts_ends_and_rules(ros):
    line = [(2, 0), (3, 0), (1, 0)]
    costs = [
        ros.client.plan(line, (0, 0), end, grid=FLOOR).cost for end in ("start", "anywhere", "last")
    ]
    assert costs == [6, 3, 5]
    reply = ros.client.plan(
        [(4, 0), (-4, 0)], (0, 0), grid=FLOOR, max_trip_cost=10, precedences=[(1, 0)]
    )
    assert list(reply.stop_waypoints) == [1, -1, 0, -1]


def test_all_zero_quaternions_mean_no_rotation(ros):
    request = make_request([(0.5, 0.5), (2.5, 0.5)], grid=drawn("..."))
    for pose in (request.map.info.origin, *(each.pose for each in request.waypoints)):
        pose.orientation.w = 0.0
    reply = ros.call(request)
    assert (reply.error_code, reply.cost, reply.stops[1].pose.orientation.w) == (0, 4, 1)


def test_a_rotated_origin_is_honoured_and_warned_of(ros):
    reply = ros.client.plan([(0.5, 2.5), (0.5, 4.5)], grid=drawn("...", 1, (1, 2, 1.57)))
    assert reply.cost == 4
    assert "ignores yaw" in reply.warnings[0]


def test_fields_that_another_turns_off_are_warned_of(ros):
    request = make_request([(0, 0)], grid=FLOOR, zones=[box(1, 1, 3, 3, cost_factor=2)])
    assert not ros.call(request).warnings
    request.start.pose.position.x, request.zones[0].heading = 1.0, 3.14
    heading, start = ros.call(request).warnings
    assert "one_way is false" in heading
    assert "START_AT_POSE" in start


def test_the_client_takes_a_map_message_but_no_file_name(ros):
    message = make_request([], grid=FLOOR).map
    assert ros.client.plan([(0, 0), (2, 0)], grid=message, frame_id=None).cost == 4
    with refused("INVALID_MAP", "grid is a str"):
        ros.client.plan([(0, 0)], grid="site.yaml")


def test_refusals_carry_code_and_statuses(ros):
    with refused("BAD_WAYPOINTS", "waypoint 1") as caught:
        ros.client.plan([(0, 0), (99, 0), (0, 0, math.nan)], grid=FLOOR)
    assert [each.code for each in caught.value.statuses] == [
        Status.OK,
        Status.OUTSIDE_MAP,
        Status.INVALID,
    ]
    with refused("NO_MAP", f"{ros.namespace}/map"):
        ros.client.plan([(0, 0)])
    with refused("NO_WAYPOINTS"):
        ros.client.plan([])
    with refused("TIMEOUT", "time_limit"):
        ros.client.plan([(0, 0), (1, 1)], grid=FLOOR, time_limit=1e-9)
    with refused("LIMIT_EXCEEDED", "max_waypoints"):
        ros.client.plan([(0, 0)] * 5001, grid=FLOOR)


def test_another_frame_is_never_read_as_the_maps(ros):
    cause = "no transform" if find_spec("tf2_ros") else "tf2_ros is missing"
    with refused("NO_TRANSFORM", f"waypoint 0 .*'shelf'.*{cause}"):
        ros.client.plan([(0, 0)], grid=FLOOR, frame_id="shelf")
    with refused("NO_TRANSFORM", f"'base_link'.*{cause}"):
        ros.client.plan([(0, 0)], "robot", grid=FLOOR)
    assert ros.client.plan([(0, 0)], grid=FLOOR, frame_id="/map").cost == 0


def test_a_bad_zone_is_refused_by_its_index(ros):
    request = make_request([(0, 0)], grid=FLOOR, zones=[box(1, 1, 2, 2, keep_out=True)] * 2)
    request.zones[1].polygon.points.pop()
    request.zones[1].polygon.points.pop()
    reply = ros.call(request)
    assert (reply.error_code, reply.error_msg[:6]) == (reply.INVALID_ZONE, "zone 1")


def test_topics_are_latched_and_untouched_by_a_failed_call(ros):
    zones = [box(3, 3, 6, 6, one_way=0.0, name="a\x1bb")]
    reply = ros.client.plan(
        [(0, 0), (2, 0), (99, 1)], grid=FLOOR, zones=zones, skip_unreachable=True
    )
    with refused("BAD_START"):
        ros.client.plan([(99, 0)], grid=FLOOR)
    paths, arrays = ros.listen(Path, "tour_path"), ros.listen(MarkerArray, "tour_markers")
    wait_for(lambda: paths[-1:] == [reply.path] and arrays and len(arrays[-1].markers) > 9)
    clear, *markers = arrays[-1].markers
    assert clear.action == Marker.DELETEALL
    assert [each.text for each in markers if each.text and each.ns != "arrivals"] == [
        "0",
        "1",
        "2",
        "2:OUTSIDE_MAP",
        r"a\x1bb",
    ]
    red = next(each for each in markers if each.ns == "refused")
    assert (red.color.r, red.color.g, red.points[0].x) == (1, 0, 99)
    assert Marker.ARROW in [each.type for each in markers]


def test_a_burst_of_calls_is_answered_in_full(ros):
    assert ros.service.wait_for_service(60)
    requests = [make_request([(0, 0), (index % 10, 0)], grid=FLOOR) for index in range(60)]
    futures = [ros.service.call_async(request) for request in requests]
    wait_for(lambda: all(future.done() for future in futures))
    assert [future.result().cost for future in futures] == [index % 10 * 2 for index in range(60)]


def test_the_client_as_a_future_and_inside_callbacks(ros):
    results = []

    async def awaiting():
        results.append(await ros.client.plan_async([(0, 0), (1, 0)], grid=FLOOR))

    ros.executor.create_task(awaiting)
    ros.executor.create_task(lambda: results.append(ros.client.plan([(0, 0), (2, 0)], grid=FLOOR)))
    failing = ros.client.plan_async([])
    wait_for(lambda: len(results) == 2 and failing.done())
    assert sorted(reply.cost for reply in results) == [2, 4]
    with refused("NO_WAYPOINTS"):
        failing.result()


def test_the_client_times_out_and_closes(ros):
    with TourClient(ros.node, "nobody") as client:
        with refused("TIMEOUT", f"{ros.namespace}/nobody"):
            client.plan([(0, 0)], timeout=0.2)
        pending = client.plan_async([(0, 0)])
    with refused("CANCELLED"):
        pending.result()


def leaves(message):
    for name in message.get_fields_and_field_types():
        value = getattr(message, name)
        if hasattr(value, "get_fields_and_field_types"):
            yield from leaves(value)
        else:
            yield message, name
            for each in value if isinstance(value, list) else ():
                yield from leaves(each)


def test_every_field_can_be_mutated(ros):
    grid, points = drawn("...... .##... ......"), [(0.5, 0.5), (5.5, 2.5), (3.5, 0.5)]
    odd = {
        float: [0.0, -1.0, 1e-30, 0.7, 3e38, math.inf, -math.inf, math.nan],
        int: [0, 1, 2, 3, 255],
        str: ["map", "/", "é\n%s{}"],
        bool: [False, True],
    }

    def fresh():
        zones = [box(4, 0, 6, 1, cost_factor=2)]
        request = make_request(points, (0.5, 1.5), grid=grid, zones=zones, precedences=[(1, 2)])
        request.details = [msg.WaypointDetails(load=1.0) for _ in points]
        request.chargers = make_request([(4.5, 2.5)]).waypoints
        request.max_trip_cost, request.capacity = 99.0, 2.0
        request.zones[0].polygon.points.append(Point32(x=4.0, y=0.5))
        request.obstacles = make_request([], obstacles=[[(1, 1), (3, 1), (3, 2)]]).obstacles
        return request

    codes, rng = [], random.Random(0)
    for index, (message, name) in enumerate(leaves(fresh())):
        old = getattr(message, name)
        values = odd.get(type(old)) or [old[:0], old[:1], old * 2]
        is_own = isinstance(message, PlanTour.Request)
        for value in values if is_own else rng.sample(values, min(len(values), 5)):
            request = fresh()
            setattr(*list(leaves(request))[index], value)
            reply = ros.call(request)
            codes.append(reply.error_code)
            assert reply.error_code != reply.INTERNAL_ERROR, (name, value, reply.error_msg)
            assert bool(reply.error_code) == bool(reply.error_msg) != bool(reply.stops)
            if not reply.error_code:
                assert sorted(reply.order) == list(range(len(request.waypoints)))
                if request.map == fresh().map and not request.omit_path:
                    Site(grid).check_path(path_from_reply(reply))
    assert len(set(codes)) >= 9
    assert codes.count(0) > 50
