"""Chargers, loads and groups in /plan_tour, on a real node in another process."""

import json
import math
import re

import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from achci_planner.msg import WaypointDetails
from ros_checks import positions
from ros_harness import wait_for
from scenes import open_floor, save_map
from visualization_msgs.msg import MarkerArray

from achci_planner import Planner, Status
from achci_planner.ros.client import make_request

FLOOR = open_floor()
POINTS = [(-8, 0), (2, 0), (0, 9), (3, 0), (math.nan, 0)]
RULES = {"max_trip_cost": 10, "chargers": [(0, 5), (-5, 0, 1.0)], "charge": 5}
RULES |= {"groups": [[2, 1, 4]], "loads": [1, 2, 2, 1, 0], "capacity": 2}


@pytest.fixture
def ros(shared_ros):
    return shared_ros


def test_the_reply_and_the_markers(ros):
    heard = ros.listen(MarkerArray, "tour_markers")
    reply = ros.client.plan(POINTS, (0, 0), grid=FLOOR, **RULES)
    plan = Planner(FLOOR).plan(POINTS, (0, 0), **RULES)
    assert reply.cost == plan.cost == 26
    assert list(reply.stop_waypoints) == [stop.waypoint for stop in plan.stops]
    assert list(reply.stop_chargers) == [stop.charger for stop in plan.stops]
    assert [each.code for each in reply.statuses][2::2] == [Status.NOT_CHOSEN] * 2
    call = reply.stops[list(reply.stop_chargers).index(1)]
    assert positions([call]).tolist() == [[-5, 0]]
    assert call.pose.orientation.z == pytest.approx(math.sin(0.5))

    def dots(group):
        markers = [each for each in heard[-1].markers if each.ns == group] if heard else []
        return sorted((point.x, point.y) for each in markers for point in each.points)

    wait_for(lambda: dots("chargers") == [(-5, 0), (0, 5)])
    assert (dots("not chosen"), dots("refused"), dots("returns")) == ([(0, 9)], [], [(0, 0)])


def test_the_client_tells_an_empty_battery_from_a_full_one(ros):
    for charge, stops in [(0, [-1, 0, -1]), (None, [0, -1])]:
        reply = ros.client.plan([(3, 0)], (0, 0), grid=FLOOR, max_trip_cost=9, charge=charge)
        assert list(reply.stop_waypoints) == stops


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("details", [WaypointDetails()], "1 details for 2 waypoints"),
        ("details", [WaypointDetails(load=math.nan)] * 2, "waypoint 0: load"),
        ("capacity", -1.0, "capacity is -1"),
        ("charge", math.nan, "charge is nan"),
        ("chargers", make_request([(50, 0)]).waypoints, "charger 0 .* outside the map"),
    ],
)
def test_bad_fields(ros, field, value, cause):
    request = make_request([(0, 0), (1, 0)], grid=FLOOR, max_trip_cost=9)
    setattr(request, field, value)
    reply = ros.call(request)
    assert reply.error_code == reply.INVALID_INPUT
    assert re.search(cause, reply.error_msg)


def test_the_simulator_passes_a_files_rules_on(ros, write, tmp_path):
    waypoints = [{"x": x, "y": y, "load": 1} for x, y in [(0, 0), *POINTS[:4]]]
    rules = {"groups": [[3, 2]], "capacity": 1, "max_trip_cost": 10, "chargers": [[-5, 0]]}
    scenario = write("a.json", json.dumps({"waypoints": waypoints, "charge": 5} | rules))
    files = {"map": save_map(tmp_path, FLOOR), "scenario": scenario}
    simulator = ros.start("simulator", speedup=2000, **files)
    assert simulator.wait(120) == 0
    assert "reached 4 of 4 waypoints with 0 collisions: 26.0 m" in simulator.output
