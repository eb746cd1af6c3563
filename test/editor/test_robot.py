"""The page in Chromium, beside the real planner and tour_server and a stand-in for Nav2."""

import re
import signal
import time

import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")
pytest.importorskip("tornado", reason="Tornado is not installed")
pytest.importorskip("playwright", reason="Playwright is not installed")

from achci_planner.srv import Locate
from graph_scenes import lanes, off_lanes
from playwright.sync_api import expect
from ros_harness import wait_for
from scenes import open_floor
from stand_in_site import StandInSite

from achci_planner import (
    Area,
    GridMap,
    Mission,
    TourServerClient,
    Waypoint,
    load_graph,
    load_mission,
    save_graph,
    save_mission,
)
from achci_planner.ros.poses import planar_pose


@pytest.fixture
def beside(ros, visit):
    def beside(**parameters):
        editor = ros.start("editor", mission=ros.folder / "mission.yaml", **parameters)
        editor.says("token=")
        return editor, visit(re.search(r"http://\S+", editor.output)[0])

    return beside


def test_run_pause_resume_and_stop(ros, beside):
    brake = ros.folder / "brake"
    site = StandInSite(ros, script={"brake": str(brake), "drain": 0.001, "fail": [[-4, 4]]})
    server = site.start("tour_server", progress_file=ros.folder / "tour.json")
    editor, page = beside(pose_topic="amcl_pose", battery_topic="battery")
    state, outcomes = page["#robot-state"], page["#outcome-list small"]
    expect(state).to_have_text("Idle")
    expect(page["#battery"]).to_have_text("100%")
    for x, y in [(3, 0), (3, 4)]:
        page.click((x, y))
        page.fill("details", x=x, y=y)
    expect(page["#length"]).to_have_text("12.0 m")  # from the robot, and back

    page.button("Run")
    page.press("Enter")  # which is not to move a robot
    brake.touch()
    assert site.events("path") == []
    page.button("Run")
    page.button("Drive")
    expect(state).to_have_text("Driving")
    expect(page["#run"]).to_be_disabled()
    page.button("Pause")
    expect(state).to_have_text("Paused")
    brake.unlink()
    assert site.events("at") == []
    page.button("Resume")
    expect(outcomes).to_have_text(["done", "done"])
    expect(state).to_have_text("Idle")
    assert [3, 0] in site.events("at") and [3, 4] in site.events("at")

    # Another client's tour, whose first stop cannot be reached and whose second holds the robot.
    with TourServerClient(ros.node, timeout=60) as tours:
        stops = [Waypoint(-4, 4, name="<i>shed"), Waypoint(-6, -2, wait=600)]
        tours.start(Mission(stops, end="last"))
        expect(state).to_have_text("At a stop")
        expect(page["#outcome-list"]).to_contain_text("<i>shed")
        expect(outcomes.first).to_have_text("not reached")
        expect(page["#battery"]).to_have_text(re.compile(r"^9\d%$"))
        page["#cancel"].click()
        assert tours.wait(60).error_code == 2
    expect(state).to_have_text("Idle")
    page.button("Add a stop where the robot is")
    page.save()
    assert load_mission(ros.folder / "mission.yaml").waypoints[2].pose[:2] == (-6, -2)

    for process, words in [(server, "tour_server is silent"), (editor, "No connection")]:
        process.send_signal(signal.SIGSTOP)
        try:
            expect(page["#stale"]).to_contain_text(words, ignore_case=True)
            expect(state).to_have_text("Unknown")
            expect(page["#run"]).to_be_disabled()
            expect(page["#cancel"]).to_be_enabled()
        finally:
            process.send_signal(signal.SIGCONT)
        expect(state).to_have_text("Idle")

    # A Run that is held up on its way starts nothing.
    page.button("Run")
    editor.send_signal(signal.SIGSTOP)
    try:
        page.button("Drive")
        time.sleep(3.5)
    finally:
        editor.send_signal(signal.SIGCONT)
    expect(page[".notice"]).to_contain_text("was not obeyed")
    expect(state).to_have_text("Idle")


def test_an_area_is_swept_and_what_was_missed_is_shown(ros, beside):
    site = StandInSite(ros, script={"box": [0, 2], "speedup": 2})
    site.start("tour_server", progress_file=ros.folder / "tour.json")
    area = Area(width=1, name="<i>strip", swaths=[[(-3, 2), (3, 2)]])
    save_mission(Mission(areas=[area]), ros.folder / "mission.yaml")
    _, page = beside(pose_topic="amcl_pose")
    page.button("Run")
    page.button("Drive")
    expect(page["#robot-detail"]).to_contain_text("m of swaths")
    done = [re.compile(r"^[345]\.\d m swept$"), "missed"]
    expect(page["#outcome-list small"]).to_have_text(done)
    expect(page["#outcome-list span"]).to_contain_text(["<i>strip", "an obstacle blocks it"])
    assert page.shows((0.3, 2), (200, 30, 30))


def test_the_robot_drives_the_lanes_on_the_screen_or_none(ros, beside):
    ring = lanes([(0, 0), (4, 0), (4, 3), (0, 3)], [(0, 1), (1, 2), (2, 3), (3, 0)])
    for name in ("other.geojson", "ring.geojson"):
        save_graph(ring, path := ros.folder / name)
    save_mission(Mission([(4, 0)]), ros.folder / "mission.yaml")
    site = StandInSite(ros, graph=path)
    site.start("tour_server", graph=path, progress_file=ros.folder / "tour.json")

    editor, page = beside(pose_topic="amcl_pose", graph=ros.folder / "other.geojson")
    page.button("Run")
    page.button("Drive")
    expect(page[".notice"]).to_contain_text("give both launch files the same graph")
    editor.send_signal(signal.SIGINT)
    editor.wait(30)

    _, page = beside(pose_topic="amcl_pose")
    expect(page["#file-name"]).to_contain_text("ring.geojson")
    page.tool("lane")
    page.drag((4, 3), (7, 6))
    page.button("Run")
    expect(page[".notice"]).to_contain_text("Save the lanes first")
    assert site.events("path") == []
    page.save()
    page.button("Run")
    page.button("Drive")
    wait_for(lambda: site.events("at") == [[4, 0], [0, 0]])
    driven = [at for each in site.events("path") for at in each["poses"]]
    assert off_lanes(load_graph(path), driven).max() < 0.11 < off_lanes(ring, driven).max()


def test_the_map_and_the_robots_size_follow_the_planner(ros, beside):
    ros.start_planner(robot_radius=0.3)
    maps = ros.publish_grid(open_floor())
    _, page = beside()
    page.show("Robot")
    expect(page["[name=robot_radius]"]).to_have_value("0.3")
    assert ros.set(robot_radius=0.4).successful
    expect(page["[name=robot_radius]"]).to_have_value("0.4")
    ros.node.destroy_publisher(maps)
    ros.publish_grid(GridMap([[0] * 7] * 5, 0.5))
    expect(page["#map-size"]).to_contain_text("7 × 5 cells")  # noqa: RUF001
    expect(page["#stale"]).to_contain_text("No tour_server")
    expect(page["#add-here"]).to_be_disabled()


def test_a_pose_whose_stamp_stands_still_is_stale(ros, beside):
    """The wheels have no tf2, so the test answers in the planner's place."""
    ticks = {"now": 1, "step": 1}

    def locate(_, reply):
        ticks["now"] += ticks["step"]
        reply.pose.header.stamp.sec, reply.pose.pose = ticks["now"], planar_pose((2.0, 1.0, 0.5))
        return reply

    ros.node.create_service(Locate, "plan_tour/locate", locate)
    ros.publish_grid(open_floor())
    _, page = beside()
    page.button("Add a stop where the robot is")
    (stop,) = wait_for(lambda: page.state("mission")["waypoints"])
    assert (stop["x"], stop["y"], stop["yaw"]) == (2, 1, 0.5)
    ticks["step"] = 0
    expect(page["#stale"]).to_contain_text("pose is not being updated")
    expect(page["#add-here"]).to_be_disabled()
