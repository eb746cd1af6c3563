"""tour_server and the real planner, against stand-in action servers, over DDS."""

import math
import re
import signal
import sys
import time
from importlib.util import find_spec
from itertools import groupby
from types import SimpleNamespace

import numpy as np
import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from achci_planner.action import DoTask, RunTour
from achci_planner.msg import Precedence, StopResult, TourStatus, WaypointDetails, Zone
from geometry_msgs.msg import TransformStamped
from rclpy.action import ActionServer, CancelResponse
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.task import Future
from ros_harness import wait_for
from scenes import EXAMPLE, ROOT, open_floor, refused, save_map
from sensor_msgs.msg import BatteryState
from stand_in_site import StandInSite
from std_msgs.msg import Bool
from virtual_robot import VirtualRobot
from virtual_world import VirtualWorld

from achci_planner import Area, Limits, Mission, PlanningError, TourServerClient, Waypoint
from achci_planner.execution.endings import Outcome, TourCode, TourError
from achci_planner.execution.states import Activity
from achci_planner.ros.driving.messages import tour_of
from achci_planner.ros.missions import stamped
from achci_planner.ros.poses import to_transform
from achci_planner.support.options import ENDS

PLACES = """
waypoints:
  - {name: gate, x: 3, y: 0, wait: 0.1}
  - {name: pump, x: 6, y: 3, task: photo}
  - {name: tank, x: 3, y: 6}
  - {name: shed, x: 0, y: 3}
  - {name: valve, x: -3, y: 0, task: turn}
  - {name: gauge, x: -3, y: -3}
precedences: [[gate, shed], [valve, gauge]]
"""
GATE, PUMP, TANK, SHED, HOME = [3, 0], [6, 3], [3, 6], [0, 3], [0, 0]
Result, Feedback = RunTour.Result, RunTour.Feedback


@pytest.fixture
def serve(ros, write):
    def serve(site, **parameters):
        files = {"places": write("places.yaml", PLACES), "progress_file": ros.folder / "tour.json"}
        server = site.start("tour_server", **files | parameters)
        server.says("ready on")
        return server

    return serve


@pytest.fixture
def tours(ros):
    with TourServerClient(ros.node, timeout=60) as client:
        yield client


def run(tours, *arguments, **fields):
    tours.start(*arguments, **fields)
    return tours.wait(90)


def check_refusal(result, code, cause):
    assert TourCode(result.error_code).name == code, result.error_msg
    assert re.search(cause, result.error_msg)


def test_the_constants_agree():
    for kind, message in [(TourCode, Result), (Activity, TourStatus), (Outcome, StopResult)]:
        names = [name for name in dir(message) if name.isupper() and name != "SLOT_TYPES"]
        assert {name: getattr(message, name) for name in names} == dict(kind.__members__)
    states = [each for each in Activity if each != Activity.IDLE]
    assert [getattr(Feedback, each.name) for each in states] == states
    goal = RunTour.Goal
    modes = [goal.RETURN_TO_START, goal.END_ANYWHERE, goal.END_AT_LAST_WAYPOINT]
    assert modes == [ENDS.index(end) for end in ("start", "anywhere", "last")]


def test_a_patrol_that_is_paused_added_to_cancelled_and_killed(ros, serve, tours):
    site = StandInSite(ros, "lyrical", {"stall": [TANK, TANK, SHED]})
    tasks, server = ros.start(sys.executable, EXAMPLE / "task_server.py"), serve(site)
    tours.start(["shed", "tank", "pump", "gate"], laps=2)
    site.nav2.says("stalled")
    with TourServerClient(ros.node) as other:
        check_refusal(run(other, ["gate"]), "BUSY", "another tour")
    tours.pause()
    site.nav2.says("cancelled")
    wait_for(lambda: tours.wait(0.1) or tours.feedback.state == Feedback.PAUSED)
    seen = tours.feedback
    assert (seen.lap, seen.stop, seen.stop_name, seen.stops_left) == (1, 1, "tank", 2)
    assert 0 < seen.seconds_left < 100  # 31 m, at the pace that it has learnt
    with refused("INVALID_INPUT", "the nearest are 'valve'"):
        tours.add_stops(["valv"])
    tours.add_stops(poses=[(1, 5)])
    assert (site.events("at"), len(site.events("stalled"))) == ([GATE, PUMP], 1)

    tours.resume()
    wait_for(lambda: len(site.events("stalled")) == 2)
    tours.cancel()
    assert [stop.outcome for stop in tours.wait(30).stops] == [0, 0, 1, 1, 0]
    assert len(site.events("cancelled")) == 2

    tours.start(resume=True)
    wait_for(lambda: len(site.events("stalled")) == 3)
    server.kill()
    paths = len(site.events("path"))
    serve(site)
    wait_for(lambda: len(site.events("cancelled")) == 3)  # the new process ends the old one's goal
    with refused("CANCELLED", "has restarted"):
        tours.wait(60)
    with TourServerClient(ros.node, timeout=60) as fresh:
        with refused("INVALID_INPUT", "no tour is running"):
            fresh.resume()
        assert len(site.events("path")) == paths
        result = run(fresh, resume=True)
        assert (result.error_code, result.laps_done) == (Result.NONE, 2)
        assert [stop.laps_done for stop in result.stops] == [2, 2, 2, 2, 1]
        lap = [GATE, PUMP, TANK, SHED, HOME]
        assert site.events("at") == [*lap[:3], [1, 5], *lap[3:], *lap]
        assert tasks.output.count("taking a photo of 'pump'") == 2
        tasks.kill()  # a plain rclpy program, which on Kilted has been seen to hang as it exits
        check_refusal(run(fresh, resume=True), "NOTHING_TO_RESUME", "no unfinished tour")


def test_the_manuals_program(ros, serve, tours, write):
    """The stand-in drives in no time, so it is held back until the program has added its stop."""
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/patrols.md").read_text(), re.DOTALL)
    brake = write("brake", "")
    site = StandInSite(ros, script={"brake": str(brake)})
    server = serve(site)
    program = ros.start(sys.executable, "-c", code)
    server.says("added waypoint 2 (shed) to the tour")
    with refused("INVALID_INPUT", "no server offers .*do_task"):
        tours.add_stops(["pump"])
    brake.unlink()
    assert program.wait(120) == 0
    assert [site.events("at").count(place) for place in (GATE, TANK, SHED)] == [2, 2, 1]
    assert "lap 2 begins" in server.output


def test_an_area_is_swept_round_a_box_and_the_tool_is_told(ros, serve, tours):
    told, latched = [], QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    serve(StandInSite(ros, script={"box": [0, 2], "speedup": 2}))
    ros.node.create_subscription(
        Bool, "tour_server/sweeping", lambda m: told.append(m.data), latched
    )
    assert wait_for(lambda: told) == [False]
    result = run(tours, Mission(areas=[Area(width=1, name="strip", swaths=[[(-3, 2), (3, 2)]])]))
    (area,) = result.areas
    assert (result.error_code, area.name, area.left) == (Result.STOPS_MISSED, "strip", 0)
    assert (area.reasons, area.laps_missed) == (["an obstacle blocks it"], 1)
    assert 3.5 < area.swept < 5.1
    assert all(abs(point.x) < 1.25 for point in area.missed[0].points)
    wait_for(lambda: [key for key, _ in groupby(told)][-5:] == [False, True, False, True, False])


def test_a_result_outlasts_the_ten_seconds_that_kilted_keeps_it(ros, serve, tours):
    server = serve(StandInSite(ros))
    tours.start(["gate"])
    server.says("the tour is done")
    time.sleep(13)
    assert tours.wait(30).laps_done == 1


def test_refusals_tasks_and_a_box(ros, serve, tours):
    site, handles = StandInSite(ros, script={"box": [0, -2]}), []
    serve(site, task_timeout=3.0)
    check_refusal(run(tours, ["gate", "Pumps"]), "UNKNOWN_PLACE", "nearest are 'pump'")
    check_refusal(run(tours, poses=[(99, 0)]), "PLANNING_FAILED", "outside the map")
    in_seconds = {"objective": RunTour.Goal.OBJECTIVE_TIME, "max_trip_cost": 10.0}  # enough metres
    check_refusal(run(tours, ["gate"], **in_seconds), "PLANNING_FAILED", "max_trip_cost")
    check_refusal(run(tours, resume=True), "NOTHING_TO_RESUME", "tour.json")
    for cause, fields in {
        "no stops": {},
        "leave out laps": {"resume": True, "laps": 2},
        "laps or forever": {"names": ["gate"], "laps": 2, "forever": True},
        "max_trip_cost is nan": {"names": ["gate"], "max_trip_cost": math.nan},
        "waypoint 0: wait": {"poses": [(1, 1)], "details": [WaypointDetails(wait=-1.0)]},
        "2 details": {"poses": [(1, 1)], "details": [WaypointDetails()] * 2},
        "precedence 0": {"names": ["gate"], "precedences": [Precedence(before=0, after=1)]},
        "end_mode": {"names": ["gate"], "end_mode": 3},
    }.items():
        check_refusal(run(tours, **fields), "INVALID_GOAL", cause)
    (ros.folder / "tour.json").write_text('{"version": 1, "to')
    check_refusal(run(tours, resume=True), "BAD_PROGRESS_FILE", "damaged")
    assert not site.events("path")

    async def do_task(handle):
        handles.append(handle)
        if handle.request.task == "photo":
            await Future()  # never
        handle.abort()
        return DoTask.Result(message="it is rusty")

    ActionServer(
        ros.node, DoTask, "do_task", do_task, cancel_callback=lambda _: CancelResponse.ACCEPT
    )
    result = run(tours, ["valve", "gauge", "pump"], [(0, -4)], end_mode=RunTour.Goal.END_ANYWHERE)
    assert result.error_code == Result.STOPS_MISSED
    valve, gauge, pump, beyond = result.stops
    assert (valve.outcome, valve.reason) == (StopResult.TASK_FAILED, "its task failed: it is rusty")
    assert (gauge.outcome, beyond.outcome) == (StopResult.HELD_BACK, StopResult.DONE)
    assert "task_timeout" in pump.reason
    assert [each.is_cancel_requested for each in handles].count(True) == 1
    (kept,) = ros.folder.glob("tour.json.*.damaged")
    assert kept.read_text() == '{"version": 1, "to'

    assert "has not confirmed its end" in result.error_msg
    assert not site.events("failed")


def test_a_thirsty_robot_docks_sooner_than_planned(ros, serve, tours):
    """Its battery counts to 100, and Nav2 has several kinds of dock."""
    site = StandInSite(ros, script={"drain": 1 / 24, "scale": 100})
    server = serve(site, battery_topic="battery", dock_ids="home", dock_type="plate,plug")
    check_refusal(run(tours, ["gate"]), "INVALID_GOAL", "set max_trip_cost")
    result = run(tours, poses=[(4, 0), (4, 4), (0, 4), (-4, 4), (-4, 0)], max_trip_cost=40.0)
    assert [stop.outcome for stop in result.stops] == [StopResult.DONE] * 5
    assert "sooner than planned" in server.output
    docks = site.events("dock")
    assert len(docks) > 1 and all(dock[:2] == ["home", [0, 0, 0]] for dock in docks)
    assert min(level for *_, level in docks) > 0.03
    assert (len(site.events("backup")), len(site.events("undock"))) == (1, len(docks) - 1)
    assert set(site.events("dock type")) == {"plate"}


def test_a_silent_battery_stops_the_robot(ros, serve, tours):
    site = StandInSite(ros, script={"stall": [GATE]})
    serve(site, battery_topic="volts", battery_timeout=3.0, dock=False)
    check_refusal(
        run(tours, ["gate"], max_trip_cost=40.0), "BATTERY_FAILED", "volts has been silent"
    )
    state = BatteryState(percentage=math.nan, charge=8.0, capacity=10.0)
    publisher = ros.node.create_publisher(BatteryState, "volts", 1)
    timer = ros.node.create_timer(0.1, lambda: publisher.publish(state))
    wait_for(publisher.get_subscription_count)
    tours.start(["gate"], max_trip_cost=40.0)
    site.nav2.says("stalled")
    timer.cancel()
    check_refusal(tours.wait(30), "BATTERY_FAILED", "silent")
    assert site.events("cancelled")


def states(heard):
    return [state for state, _ in groupby(each.state for each in heard)]


def test_any_client_cancels_and_a_new_tour_may_follow_at_once(ros, serve, tours):
    site = StandInSite(ros, script={"stall": [GATE, GATE]})
    serve(site)
    status = ros.listen(TourStatus, "tour_server/status")
    with refused("INVALID_INPUT", "no tour is running"):
        tours.cancel()
    tours.start(["gate"])
    site.nav2.says("stalled")
    tours.start(["tank"])
    tours.cancel()
    tours.start(Mission([Waypoint(*GATE, name="again")], end="last"))
    wait_for(lambda: len(site.events("stalled")) == 2)
    wait_for(lambda: status[-1].stop_name == "again")
    with TourServerClient(ros.node, timeout=60) as other:
        other.cancel()
    check_refusal(tours.wait(30), "CANCELLED", "cancelled")
    assert (len(site.events("cancelled")), site.events("at")) == (2, [])
    wait_for(lambda: status[-1].state == TourStatus.IDLE)
    assert (status[-1].error_code, status[-1].stops[0].name) == (Result.CANCELLED, "again")


def test_it_is_stopping_until_a_slow_nav2_has_stopped(ros, serve, tours):
    site = StandInSite(ros, script={"slow": 3.0, "stall": [GATE]})
    serve(site)
    status = ros.listen(TourStatus, "tour_server/status")
    tours.start(["gate"])
    site.nav2.says("asked")
    tours.pause()
    wait_for(lambda: status and status[-1].state == TourStatus.PAUSED)
    assert site.events("cancelled") == ["follow_path"]
    assert states(status)[-2:] == [TourStatus.STOPPING, TourStatus.PAUSED]


def test_an_operator_keeps_the_robot(ros, serve, tours):
    site = StandInSite(ros, script={"stall": [GATE]})
    serve(site)
    tours.start(["gate"])
    site.nav2.says("stalled")
    site.operate((0, -5))
    wait_for(lambda: tours.wait(0.1) or tours.feedback.state == Feedback.PAUSED)
    assert "another client" in tours.feedback.reason
    wait_for(lambda: site.events("at"))
    assert len(site.events("path")) == 2
    tours.resume()
    assert (tours.wait(60).error_code, site.events("at")) == (Result.NONE, [[0, -5], GATE, HOME])


def test_resume_takes_the_tour_that_was_meant_on_its_own_map(ros, serve, tours):
    site = StandInSite(ros, script={"stall": [TANK, GATE]})
    serve(site)
    tours.start(["tank"])
    site.nav2.says("stalled")
    tours.cancel()
    tours.wait(30)
    check_refusal(run(tours, poses=[(99, 0)]), "PLANNING_FAILED", "outside")  # it replaces nothing
    assert "tank" in (ros.folder / "tour.json").read_text()
    site.planner.send_signal(signal.SIGSTOP)
    tours.start(["gate"])
    tours.add_stops(["shed"])
    tours.cancel()
    check_refusal(tours.wait(30), "CANCELLED", "cancelled")
    site.planner.send_signal(signal.SIGCONT)  # which does not end it
    tours.start(resume=True)
    wait_for(lambda: len(site.events("stalled")) == 2)
    tours.cancel()
    assert [stop.name for stop in tours.wait(30).stops] == ["gate", "shed"]

    (ros.folder / "other").mkdir()
    paths, other = len(site.events("path")), save_map(ros.folder / "other", open_floor(23))
    assert ros.set(map_file=str(other)).successful
    check_refusal(run(tours, resume=True), "WRONG_MAP", "21 x 21 cells.*23 x 23")
    assert len(site.events("path")) == paths


@pytest.mark.skipif(not find_spec("tf2_ros"), reason="tf2_ros is not installed")
def test_a_stop_in_a_frame_that_moves_is_fixed_when_the_goal_comes(ros, serve, tours):
    from tf2_msgs.msg import TFMessage

    site = StandInSite(ros, script={"stall": [GATE]})
    serve(site)
    frames, link = ros.node.create_publisher(TFMessage, "/tf", 10), TransformStamped()
    link.header.frame_id, link.child_frame_id = "map", f"cart{ros.namespace.replace('/', '_')}"
    link.transform.translation.x = 2.0

    def publish():
        link.header.stamp = ros.node.get_clock().now().to_msg()
        frames.publish(TFMessage(transforms=[link]))

    ros.node.create_timer(0.05, publish)
    tours.start(Mission([(1, 0)], frame_id=link.child_frame_id, end="last"))
    site.nav2.says("stalled")
    link.transform.translation.x = -5.0
    tours.pause()
    site.nav2.says("cancelled")
    tours.resume()
    assert (tours.wait(60).error_code, site.events("at")) == (Result.NONE, [GATE])


def test_a_mutated_goal_is_run_or_refused():
    rng, codes = np.random.default_rng(0), set()
    places = Mission(
        (Waypoint(3, 0, name="gate"), Waypoint(0, 3, name="shed")), precedences=[(0, 1)]
    )
    in_map_already = SimpleNamespace(
        in_map=lambda mission: mission, to_map=lambda: lambda pose, _: to_transform(pose.pose)
    )
    numbers = [0.0, -1.0, 0.5, 3.0, 30.0, 1e308, math.inf, math.nan]
    choices = dict.fromkeys(["max_trip_cost", "charge", "capacity", "time_limit"], numbers) | {
        "names": [[], [""], ["shed", "shed"], ["\x1b" * 10**5], ["gate"] * 10**4],
        "all_places": [True],
        "end_mode": [1, 2, 255],
        "objective": [2],
        "details": [[], *([WaypointDetails(wait=x, load=x, group=2**32 - 1)] for x in numbers)],
        "precedences": [[Precedence(before=a, after=b)] for a, b in [(1, 0), (2, 0), (9, 9)]],
        "poses": [stamped([(x, 1.0)], "") for x in numbers],
        "chargers": [stamped([(x, 1.0)], "") * count for x in numbers for count in (1, 101)],
        "zones": [[Zone()]],
    }
    for _ in range(100):
        goal = RunTour.Goal(names=["gate", "shed"], poses=stamped([(2.0, 2.0)], ""))
        for name in rng.choice(list(choices), 2):
            setattr(goal, name, choices[name][rng.integers(len(choices[name]))])
        try:
            tour = tour_of(goal, places, in_map_already, Limits())
            if (ended := VirtualWorld(VirtualRobot()).finish(tour)).code:
                raise TourError(ended.code, ended.message)
            codes.update(each.outcome for each in tour.records)
        except (TourError, PlanningError) as error:
            assert 20 < len(str(error)) < 1000
    assert codes == {Outcome.DONE}
