"""The real planner on an open floor, beside the stand-ins for Nav2."""

import json
import sys
from functools import cache

import stand_in_types
from scenes import ROOT, open_floor, save_map


@cache
def stand_in_command():
    variables = stand_in_types.build(ROOT / ".build" / "stand-ins")
    return ["env", *variables, sys.executable, ROOT / "test" / "helpers" / "stand_in_nav2.py"]


class StandInSite:
    def __init__(self, ros, release="jazzy", script=None, zones="", graph=""):
        self.ros, self.release, command = ros, release, stand_in_command()
        site = {"map_file": save_map(ros.folder, open_floor()), "zones": zones, "graph": graph}
        self.planner = ros.start("planner_node", **site)
        self.nav2 = ros.start(*command, "serve", release, json.dumps(script or {}))

    def wait_until_up(self):
        self.planner.says("ready on")
        self.nav2.says("serving")

    def start(self, node, **parameters):
        """follow_tour or tour_server."""
        command = [*stand_in_command(), node, self.release]
        parameters = {"pose_topic": "amcl_pose", "retry_wait": 0.0} | parameters
        return self.ros.start(*([node] if self.release == "installed" else command), **parameters)

    def operate(self, place):
        """Someone else sends the robot there."""
        self.ros.start(*stand_in_command(), "operate", self.release, json.dumps(place))

    def events(self, kind):
        lines = [json.loads(line) for line in self.nav2.output.splitlines() if line[:2] == '["']
        return [value for event, value in lines if event == kind]
