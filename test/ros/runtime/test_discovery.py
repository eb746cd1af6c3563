"""The planner and the faults of discovery in Fast DDS."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from rclpy.utilities import get_rmw_implementation_identifier
from ros_harness import wait_for
from scenes import ROOT, open_floor, save_map
from stand_in_site import StandInSite

pytestmark = pytest.mark.skipif(
    "fastrtps" not in get_rmw_implementation_identifier(), reason="Fast DDS is not in use"
)

PLAN = """
import rclpy
from achci_planner import TourClient
rclpy.init()
with TourClient(rclpy.create_node("late")) as client:
    print("got", client.plan([(0, 0), (3, 0)]).cost, flush=True)
"""
GET_PARAMETER = """
import rclpy
from rcl_interfaces.srv import GetParameters
rclpy.init()
node = rclpy.create_node("late", start_parameter_services=False)
client = node.create_client(GetParameters, "achci_planner/get_parameters")
client.wait_for_service()
future = client.call_async(GetParameters.Request(names=["map_frame"]))
rclpy.spin_until_future_complete(node, future)
print("got", future.result().values[0].string_value, flush=True)
"""
RUN_TOUR = """
import rclpy
from achci_planner import TourServerClient
rclpy.init()
with TourServerClient(rclpy.create_node("late")) as tours:
    tours.start(poses=[(3, 0)])
    print("got", tours.wait().laps_done, "lap", flush=True)
"""


@pytest.fixture(scope="module")
def dropper(tmp_path_factory):
    library = tmp_path_factory.mktemp("dropper") / "drop_datagrams.so"
    source = ROOT / "test" / "helpers" / "drop_datagrams.cpp"
    subprocess.run(["c++", "-shared", "-fPIC", source, "-o", library, "-ldl"], check=True)
    return library


@pytest.fixture
def planner(ros):
    """On simulated time that stands still, which must not hold up a reply."""
    return ros.start_planner(map_file=save_map(ros.folder, open_floor()), use_sim_time=True)


@pytest.fixture
def call_unannounced(ros, dropper, write):
    """A caller whose reader is not announced, and a function that ends this."""

    def call(service, code):
        outage = write("outage", "")
        losses = [f"LD_PRELOAD={dropper}", f"DROP_TEXT={service}Reply", f"DROP_WHILE={outage}"]
        return ros.start("env", *losses, sys.executable, "-c", code), outage.unlink

    return call


@pytest.mark.parametrize(
    ("service", "code", "answer"),
    [("plan_tour", PLAN, "got 6.0"), ("get_parameters", GET_PARAMETER, "got map")],
    ids=["plan_tour", "get_parameters"],
)
def test_the_reply_waits_and_others_are_served(
    ros, planner, call_unannounced, service, code, answer
):
    caller, announce = call_unannounced(service, code)
    planner.says(f"{service} has to wait")
    assert ros.client.plan([(0, 0), (1, 0)]).cost == 2
    assert "got" not in caller.output
    announce()
    caller.says(answer)
    assert "gave up" not in planner.output


def test_a_reply_that_cannot_be_delivered_is_given_up_aloud(ros, planner, call_unannounced):
    caller, _ = call_unannounced("plan_tour", PLAN)
    planner.says(f"gave up a reply on {ros.namespace}/plan_tour")
    caller.kill()
    assert ros.client.plan([(0, 0), (1, 0)]).cost == 2


def test_a_tour_whose_acceptance_was_lost_is_the_callers_and_runs_once(ros, call_unannounced):
    site = StandInSite(ros)
    site.start("tour_server", progress_file=ros.folder / "tour.json").says("ready on")
    caller, announce = call_unannounced("send_goal", RUN_TOUR)
    wait_for(lambda: site.events("at"))
    announce()
    caller.says("got 1 lap")
    assert site.events("at") == [[3, 0], [0, 0]]


@pytest.mark.parametrize("variable", ["FASTDDS", "FASTRTPS"])
def test_types_are_not_looked_up_unless_the_user_has_profiles(ros, write, variable):
    def lookup_threads(*environment):
        unset = ["-u", "FASTDDS_DEFAULT_PROFILES_FILE", "-u", "FASTRTPS_DEFAULT_PROFILES_FILE"]
        node = ros.start("env", *unset, *environment, "planner_node")
        node.says("ready on")
        if "libfastdds" not in Path(f"/proc/{node.pid}/maps").read_text():
            pytest.skip("Fast DDS 2 looks up no types")
        names = [each.read_text() for each in Path(f"/proc/{node.pid}/task").glob("*/comm")]
        assert ros.client.plan([(0, 0), (1, 0)], grid=open_floor()).cost == 2
        node.end()
        return [name for name in names if name.startswith("dds.tls")]

    assert not lookup_threads()
    own = write("own.xml", '<profiles><participant profile_name="own"/></profiles>')
    assert lookup_threads(f"{variable}_DEFAULT_PROFILES_FILE={own}")
