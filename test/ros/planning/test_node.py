"""The planner node's maps, parameters, diagnostics and shutdown."""

import signal
import sys
import time

import numpy as np
import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from diagnostic_msgs.msg import DiagnosticArray
from oracles import Site, route_cost
from rcl_interfaces.srv import DescribeParameters
from ros_checks import check_example_tour, positions
from ros_harness import wait_for
from scenes import EXAMPLE, ROOT, drawn, open_floor, refused, save_map

from achci_planner import ErrorCode, TourClient
from achci_planner.ros.client import make_request
from achci_planner.ros.conversions import grid_to_message
from achci_planner.ros.node_options import PLANNER
from achci_planner.ros.runtime import qos
from achci_planner.sim.warehouse import Warehouse, random_waypoints

OPEN, WALLED = drawn("... ... ..."), drawn("... .#. .#.")
ACROSS = [(0.5, 0.5), (2.5, 0.5)]
WAREHOUSE = Warehouse().grid()


def status(ros, name):
    """The values of the next diagnostic status of that name."""
    heard = ros.listen(DiagnosticArray, "/diagnostics", qos.VOLATILE)
    wanted = f"{ros.namespace[1:]}/achci_planner: {name}"
    found = wait_for(lambda: [s for array in list(heard) for s in array.status if s.name == wanted])
    return {each.key: each.value for each in found[0].values} | {"message": found[0].message}


def start_long_plan(ros, **request):
    assert ros.service.wait_for_service(60)
    future = ros.service.call_async(make_request(random_waypoints(WAREHOUSE, 600), **request))
    wait_for(lambda: status(ros, "map")["preparations"] == "1")
    return future


def test_the_shipped_parameters_and_example(ros):
    files = {"map_file": EXAMPLE / "warehouse.yaml", "zones": EXAMPLE / "zones.yaml"}
    node = ros.start_planner(arguments=["--params-file", ROOT / "config" / "planner.yaml"], **files)
    check_example_tour(ros.client)
    assert "WARN" not in node.output


def test_a_map_published_once_before_the_node_starts(ros):
    ros.publish_grid(WALLED, frame="site")
    ros.start("planner_node", input_timeout=30)
    reply = ros.client.plan(ACROSS)
    assert (reply.cost, reply.path.header.frame_id) == (12, "site")


def test_a_volatile_map_is_prepared_only_when_it_changes_and_is_needed(ros):
    node = ros.start_planner(input_timeout=30)
    assert "no map" in status(ros, "map")["message"]
    publisher, current = ros.publish_grid(OPEN, profile=qos.VOLATILE), [OPEN]
    ros.node.create_timer(0.05, lambda: publisher.publish(grid_to_message(current[0], "map")))
    wait_for(lambda: status(ros, "map")["message"] == "ready")
    assert status(ros, "map")["preparations"] == "0"
    for _ in range(3):
        assert ros.client.plan(ACROSS).cost == 4
        time.sleep(0.1)
    current[0] = WALLED
    wait_for(lambda: ros.client.plan(ACROSS).cost == 12)
    assert status(ros, "map")["preparations"] == "2"
    assert {"costs (s)", "ordering (s)", "path (s)"} < status(ros, "last plan").keys()
    assert "incompatible" not in node.output


def test_a_map_that_arrives_during_a_plan_waits_for_the_next(ros):
    publisher = ros.publish_grid(WAREHOUSE)
    ros.start_planner(effort=1000, input_timeout=30)
    future = start_long_plan(ros, time_limit=5.0)
    publisher.publish(grid_to_message(OPEN, "map"))
    assert ros.set(robot_radius=0.1).successful
    wait_for(future.done)
    assert (len(future.result().order), future.result().timed_out) == (600, True)
    Site(WAREHOUSE).check_path(positions(future.result().path.poses))
    assert ros.client.plan(ACROSS).cost == 4


def test_parameters_change_while_it_runs(ros, tmp_path):
    ros.start_planner()
    costmap = drawn("... .7. .7.")
    assert ros.client.plan(ACROSS, grid=costmap).cost == 12
    assert ros.set(map_kind="costmap", cost_weight=0).successful
    assert ros.client.plan(ACROSS, grid=costmap).cost == 4
    assert ros.set(map_file=str(save_map(tmp_path, WALLED))).successful
    bad = [{"robot_radius": -1.0}, {"robot_radius": np.nan}, {"map_kind": "x"}, {"effort": "1"}]
    bad += [{"zones": "gone.yaml", "map_file": ""}, {"keepout_topic": "no topic"}, {"threads": 999}]
    for change in bad:
        result = ros.set(**change)
        assert (result.successful, bool(result.reason)) == (False, True), change
    assert ros.client.plan(ACROSS).cost == 12
    client = ros.node.create_client(DescribeParameters, "achci_planner/describe_parameters")
    described = ros.ask(client, DescribeParameters.Request(names=[each.name for each in PLANNER]))
    assert [each.description for each in described.descriptors] == [o.description for o in PLANNER]


def test_a_keep_out_mask_from_a_topic_or_a_file(ros, tmp_path):
    ros.start_planner(keepout_topic="mask", input_timeout=0.1)
    with refused("NO_MAP", f"mask .*{ros.namespace}/mask"):
        ros.client.plan(ACROSS, grid=OPEN)
    ros.publish_grid(drawn("# # # #", 0.5, (1.25, 0, 0)), "mask")
    assert ros.set(input_timeout=30.0).successful
    assert ros.client.plan(ACROSS, grid=OPEN).cost == 12
    assert ros.set(keepout_topic="").successful
    assert ros.client.plan(ACROSS, grid=OPEN).cost == 4
    assert ros.set(keepout=str(save_map(tmp_path, WALLED))).successful
    assert ros.client.plan(ACROSS, grid=OPEN).cost == 12


def test_the_one_way_warehouse_with_jonker_volgenant(ros):
    ros.start_planner(symmetrization="jonker_volgenant")
    zones, points = Warehouse().one_way_aisles(), random_waypoints(WAREHOUSE, 120)
    reply, site = ros.client.plan(points, grid=WAREHOUSE, zones=zones), Site(WAREHOUSE, zones=zones)
    site.check_path(positions(reply.path.poses))
    costs, route = site.costs(points), [*reply.order, 0]
    assert reply.cost == pytest.approx(route_cost(costs, route))
    assert reply.cost < min(reply.achci_cost, route_cost(costs, route[::-1]))


def test_two_planners_in_two_namespaces(ros):
    for name, grid in [("a", OPEN), ("b", WALLED)]:
        ros.publish_grid(grid, f"{name}/map")
        ros.start("planner_node", below=f"/{name}", input_timeout=30)
    with TourClient(ros.node, "a/plan_tour") as a, TourClient(ros.node, "b/plan_tour") as b:
        assert [client.plan(ACROSS).cost for client in (a, b, a, b)] == [4, 12, 4, 12]


def test_bad_and_unknown_parameters_at_the_start(ros):
    nodes = [ros.start("planner_node", robot_radius=-1), ros.start("planner_node", zones="gone")]
    nodes += [ros.start("planner_node", use_sim_time=1), ros.start("planner_node", "-p", "seed:=1")]
    assert [node.wait(60) for node in nodes] == [2, 2, 2, 2]
    assert "use_sim_time" in nodes[2].output
    assert "--ros-args" in nodes[3].output
    assert "robot_radius" in nodes[0].output
    assert "gone: cannot be read" in nodes[1].output
    output = ros.start_planner(robot_radios=1).output
    assert "no parameter 'robot_radios'" in output
    assert "robot_radius is not set" in output


@pytest.mark.parametrize(
    "signals", [[signal.SIGINT], [signal.SIGTERM], [signal.SIGINT, signal.SIGTERM] * 20]
)
def test_signals_end_it_cleanly(ros, signals):
    node = ros.start_planner()
    for each in signals:
        node.send_signal(each)
        time.sleep(0.005)
    assert node.wait(10) == 0


@pytest.mark.parametrize("executable", ["planner_node", "simulator"])
def test_a_stopped_node_leaves_the_graph(ros, executable):
    """Or calls would go to it, and be lost, until its lease of 20 s is over."""

    def others():
        nodes = ros.node.get_node_names_and_namespaces()
        return {name for name, space in nodes if space == ros.namespace} - before

    before = {"tester", ros.client._node.get_name()}
    node = ros.start(executable)
    wait_for(others)
    node.end()
    wait_for(lambda: not others(), 10)


def test_a_signal_during_a_long_plan_ends_it_and_answers_the_call(ros):
    node = ros.start_planner(effort=1000)
    future = start_long_plan(ros, grid=WAREHOUSE)
    node.send_signal(signal.SIGINT)
    assert node.wait(10) == 0
    wait_for(future.done)
    assert future.result().error_code == ErrorCode.CANCELLED


CALLER = """
import rclpy
from achci_planner import TourClient
from achci_planner.sim.warehouse import Warehouse, random_waypoints
rclpy.init()
grid = Warehouse().grid()
TourClient(rclpy.create_node("doomed")).plan(random_waypoints(grid, 600), grid=grid, time_limit=3)
"""


def test_a_client_killed_mid_call(ros):
    ros.start_planner(effort=1000)
    caller = ros.start(sys.executable, "-c", CALLER)
    wait_for(lambda: status(ros, "map")["preparations"] == "1")
    caller.kill()
    assert ros.client.plan(ACROSS, grid=open_floor()).cost == 4


def test_other_frames_and_the_robots_pose(ros):
    tf2_ros = pytest.importorskip("tf2_ros", reason="tf2_ros is not installed")
    from geometry_msgs.msg import TransformStamped

    remap = ["-r", "/tf:=tf", "-r", "/tf_static:=tf_static"]
    ros.start_planner(
        arguments=remap, robot_base_frame="robot", input_timeout=30, keepout_topic="mask"
    )
    moves = [TransformStamped(child_frame_id=name) for name in ("shelf", "robot")]
    for move, x in zip(moves, (3.0, -2.0), strict=True):
        move.header.frame_id, move.header.stamp.sec, move.transform.translation.x = "map", 900, x
    moves[0].transform.rotation.z = moves[0].transform.rotation.w = 0.5**0.5
    kind = tf2_ros.transform_listener.TFMessage
    publisher = ros.node.create_publisher(kind, "tf", 10)

    def publish():  # by a clock that is not the planner's
        for move in moves:
            move.header.stamp.sec += 1
        publisher.publish(kind(transforms=moves))

    ros.node.create_timer(0.05, publish)
    ros.publish_grid(drawn("#", 1, (-0.5, 0.5, 0)), "mask", frame="shelf")  # on the map's (2, 0)

    request = make_request([(0, -1, 0)], "robot", "anywhere", frame_id="shelf", grid=open_floor())
    request.waypoints[0].header.stamp.sec = 5
    reply = ros.call(request)
    assert positions(reply.path.poses)[[0, -1]] == pytest.approx(np.array([(-2, 0), (4, 0)]))
    assert reply.stops[0].pose.orientation.z == pytest.approx(0.5**0.5)
    assert reply.cost == pytest.approx(4 + 2 * 2**0.5)
