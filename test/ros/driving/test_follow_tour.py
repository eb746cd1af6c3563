"""follow_tour and the real planner, against stand-in action servers, over DDS."""

import json
import re
import signal
import textwrap
from importlib.util import find_spec

import numpy as np
import pytest
from oracles import Site
from scenes import box, open_floor
from stand_in_site import StandInSite

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

NAV2 = pytest.mark.skipif(not find_spec("nav2_msgs"), reason="nav2_msgs is not installed")
RELEASES = ["humble", "jazzy", "kilted", pytest.param("installed", marks=NAV2)]
MODES = ["follow_waypoints", "follow_path"]
# The precedence fixes the way round: a, b, c, d.
SQUARE = "waypoints: {a: [3, 0], b: [6, 3], c: [3, 6], d: [0, 3]}\nprecedences: [[a, d]]\n"
A, B, C, D, HOME = [3, 0], [6, 3], [3, 6], [0, 3], [0, 0]


class Run:
    def __init__(self, site, follower):
        self.server, self.events, self.follower = site.nav2, site.events, follower

    def ends(self, status, visited):
        assert (self.follower.wait(90), self.events("at")) == (status, visited)
        return self.follower.output


@pytest.fixture
def follow(ros, write):
    def follow(release="jazzy", script=None, waypoints=SQUARE, zones="[]", **parameters):
        site = StandInSite(ros, release, script, write("zones.yaml", zones))
        if "timeout" in parameters:  # so that a slow start does not use it up
            site.wait_until_up()
        return Run(
            site, site.start("follow_tour", waypoints=write("a.yaml", waypoints), **parameters)
        )

    return follow


@pytest.mark.parametrize("mode", MODES)
def test_every_stop_of_a_closed_tour_is_driven_to(follow, mode):
    output = follow(mode=mode).ends(0, [A, B, C, D, HOME])
    assert "stop 2 of 5: waypoint 1 (b)" in output
    assert "reached 4 of 4" in output


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("release", RELEASES)
def test_after_a_failure_the_rest_is_planned_from_the_robot(follow, release, mode):
    ids = {"controller_id": "mppi", "progress_checker_id": "p"}
    run = follow(release, {"fail": [B]}, mode=mode, retries=1, **ids)
    cause = "Nav2 failed" if release == "humble" else "Nav2 error PATIENCE_EXCEEDED (104)"
    assert f"missed waypoint 1 (b): {cause}" in run.ends(1, [A, C, D, HOME])
    assert run.events("failed")[-1] == B
    assert set(run.events("controller")) == ({"mppi"} if mode == "follow_path" else set())
    for path in run.events("path"):
        assert np.hypot(*np.diff(path["poses"], axis=0).T).max() < 0.0501


def test_legs_keep_the_one_way_rules(follow):
    zone = box(-11, -1.5, 5.5, 1.5, one_way=np.pi)
    zones = json.dumps([{"polygon": zone.polygon, "one_way": zone.one_way}])
    run = follow(mode="follow_path", waypoints="- [3, 0]", zones=zones)
    assert "one-way" not in run.ends(0, [A, HOME])
    for path in run.events("path"):
        Site(open_floor(), zones=[zone]).check_path(np.array(path["poses"]))


def test_laps_waits_groups_and_chargers_come_from_the_file_and_one_way_zones_get_a_warning(follow):
    zones = json.dumps([{"polygon": box(-9, -9, -7, -7).polygon, "one_way": 0}])
    waypoints = """
        waypoints: [{name: near, x: 9, y: 0, wait: 0.1, group: a}, {x: 10, y: 3, group: a}]
        max_trip_cost: 8
        chargers: [[6, 0]]
    """
    run = follow(waypoints=textwrap.dedent(waypoints), zones=zones, laps=2)
    output = run.ends(0, [[6, 0], [9, 0], [6, 0], HOME] * 2)
    assert "reached 1 of 1 waypoints in lap 2" in output
    assert output.index("one-way zones") < output.index("stop 1 of 4: charger 0")


def test_a_stop_has_a_time_limit(follow):
    run = follow(script={"stall": [B]}, waypoints=str([B]), time_factor=0.001, time_margin=3.0)
    assert "within its time limit" in run.ends(0, [B, HOME])
    assert run.events("cancelled")


def test_a_rejected_id_is_told_from_an_inactive_server(follow):
    run = follow("lyrical", {"reject": 2}, mode="follow_path", path_handler_id="typo")
    assert re.search("though it is active; check .*path_handler_id 'typo'", run.ends(2, []))


def test_nav2_may_carry_on_past_a_miss_but_not_to_what_depends_on_it(follow):
    run = follow(script={"fail": [A, C], "stop_on_failure": False}, retries=0)
    output = run.ends(1, [B, HOME])
    assert "missed waypoint 3 (d): it must follow waypoint 0 (a)" in output
    assert "missed waypoint 2 (c)" in output


def test_without_replanning_it_stops_and_says_what_is_left(follow):
    assert "waypoint 3 (d): not reached" in follow(script={"fail": [B]}, replan=False).ends(1, [A])


def test_trips_return_to_the_dock_also_after_a_failure(follow):
    waypoints = "waypoints: [[4, 0], [0, 4], [-4, 0]]\nmax_trip_cost: 10\nprecedences: [[0, 2]]"
    visited = follow(script={"fail": [[0, 4]]}, waypoints=waypoints, retries=0)
    assert visited.follower.wait(90) == 1
    places = visited.events("at")
    assert [place for place in places if place != HOME] == [[4, 0], [-4, 0]]
    assert (places.count(HOME), places[-1]) == (3, HOME)


def test_an_open_tour_from_the_first_waypoint(follow):
    follow(start="first_waypoint", end="last", pose_topic="").ends(0, [A, B, C, D])


def test_follow_path_awaits_the_pose_and_plans_the_way_to_the_first_waypoint(follow):
    zone = box(0.5, -1.5, 2.5, 1.5, keep_out=True)
    zones = json.dumps([{"polygon": zone.polygon, "keep_out": True}])
    how = {"mode": "follow_path", "start": "first_waypoint", "end": "last", "zones": zones}
    run = follow(script={"pose_delay": 3}, **how)
    assert "reached 4 of 4" in run.ends(0, [A, B, C, D])
    paths = run.events("path")
    assert paths[0]["poses"][0] == HOME
    Site(open_floor(), zones=[zone]).check_path(np.array(paths[0]["poses"]))


@pytest.mark.parametrize(
    ("topic", "cause"), [("silent", "no pose has come on"), ("", "the robot is in the frame")]
)
def test_follow_path_sends_no_goal_without_a_pose(follow, topic, cause):
    run = follow(mode="follow_path", start="first_waypoint", pose_topic=topic, timeout=6)
    assert cause in run.ends(2, [])
    assert not run.events("asked")


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("release", RELEASES[2:])
def test_ctrl_c_cancels_the_goal(follow, release, mode):
    run = follow(release, {"stall": [C]}, mode=mode)
    run.server.says("stalled")
    run.follower.send_signal(signal.SIGINT)
    run.server.says("cancelled")
    output = run.ends(130, [A, B])
    assert "cancelled the goal" in output
    assert "reached 2 of 4" in output


def test_it_waits_until_nav2_accepts_and_keeps_its_heading_where_no_yaw_is_given(follow):
    run = follow(script={"reject": 2}, waypoints="[[0, 3], [-3, 3, 1]]", end="last")
    run.ends(0, [D, [-3, 3]])
    assert run.events("yaw") == pytest.approx([np.pi / 2, 1])


def test_a_goal_that_is_never_accepted(follow):
    assert "is Nav2 active?" in follow(script={"reject": 999}, timeout=8).ends(2, [])


def test_a_lasting_fault_is_not_blamed_on_every_stop(follow):
    run = follow(script={"fail": [A, B, C, D]}, waypoints=str([A, B, C, D]), mode="follow_path")
    output = run.ends(1, [])
    assert "3 stops in a row failed" in output
    assert (output.count("missed waypoint"), output.count("not reached")) == (3, 1)


def test_a_server_that_restarts(follow, ros):
    run = follow(script={"stall": [B]})
    run.server.says("stalled")
    run.server.end()
    ros.start(*run.server.args[: run.server.args.index("--ros-args")])
    assert "has Nav2 restarted?" in run.ends(1, [A])


def test_a_refused_plan_moves_nothing(follow):
    run = follow(waypoints="[[1, 1], [99, 0]]", columns="y,x")
    assert "(0, 99) is outside the map" in run.ends(2, [])


def test_a_server_that_goes_away(follow):
    run = follow(script={"stall": [B]}, timeout=8)
    run.server.says("stalled")
    run.server.send_signal(signal.SIGINT)
    assert re.search("follow_waypoints.*is Nav2 up.*has not confirmed its end", run.ends(1, [A]))


@pytest.mark.skipif(bool(find_spec("nav2_msgs")), reason="nav2_msgs is installed")
def test_without_nav2_msgs_it_says_so(ros, write):
    follower = ros.start("follow_tour", waypoints=write("a.yaml", SQUARE))
    assert follower.wait(60) == 2
    assert "nav2_msgs" in follower.output
