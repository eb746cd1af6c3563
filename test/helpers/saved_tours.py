"""Resuming a stored progress file on a real tour_server, as it is seen from outside."""

import shutil

from achci_planner.action import DoTask
from rclpy.action import ActionServer
from stand_in_site import StandInSite

from achci_planner import TourServerClient


def offer_tasks(ros):
    """A task server at which `turn` fails. Returns the list of what it is asked."""
    tasks = []

    def do_task(handle):
        tasks.append(handle.request.task)
        handle.succeed()
        return DoTask.Result(success=handle.request.task != "turn")

    ActionServer(ros.node, DoTask, "do_task", do_task)
    return tasks


def resumed(ros, path, robot):
    """Where the robot arrived, which tasks ran, and the result."""
    site, tasks = StandInSite(ros, script={"place": robot, "pose_delay": 2}), offer_tasks(ros)
    site.start("tour_server", progress_file=shutil.copy(path, ros.folder)).says("ready on")
    with TourServerClient(ros.node, timeout=60) as tours:
        tours.start(resume=True)
        result = tours.wait(120)
    poses = [pose for leg in site.events("path") for pose in leg["poses"]]
    return {
        "arrivals": site.events("at"),
        "tasks": tasks,
        "entered_the_pond": any(0.6 < x < 2.4 and 3.6 < y < 7.4 for x, y in poses),
        "error_code": result.error_code,
        "laps_done": result.laps_done,
        "stops": [
            [each.name, each.pose.header.frame_id, each.outcome, each.laps_done, each.laps_missed]
            for each in result.stops
        ],
    }
