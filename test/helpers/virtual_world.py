"""A tour's process and its link to a virtual robot, with the real planner. No ROS, no real time."""

import heapq
import logging
import math
from dataclasses import replace
from functools import lru_cache
from itertools import count

import numpy as np
from scenes import open_floor
from virtual_robot import MOVING, RADIUS

from achci_planner import GridMap, Leg, Plan, Planner, Stop, Waypoint, WaypointStatus, Zone
from achci_planner.execution.goals import Goals
from achci_planner.execution.itinerary import Itinerary
from achci_planner.execution.run import Requests, TourRun
from achci_planner.execution.settings import Policy
from achci_planner.execution.states import State
from achci_planner.execution.world import Answer, Reply, Server

FLOOR = open_floor()
_ANSWERS = {"succeeded": Answer.SUCCEEDED, "aborted": Answer.FAILED, "canceled": Answer.CANCELLED}


def places(**poses):
    return tuple(Waypoint(*pose, name=name, task="look") for name, pose in poses.items())


def tasks(robot):
    return [name for name, _ in robot.did("task")]


def outcomes(run):
    return [record.outcome for record in run.tour.records]


def straight_plan(start, goal):
    """What the planner gives for one leg on an open floor, in a tenth of the time."""
    (dx, dy), length = np.subtract(goal.pose[:2], start[:2]), math.dist(goal.pose[:2], start[:2])
    cost = max(abs(dx), abs(dy)) + (math.sqrt(2) - 1) * min(abs(dx), abs(dy))
    path = np.array([(*start[:2], 0.0), (*goal.pose, math.atan2(dy, dx))[:3]])
    stops, legs = [Stop(0, tuple(path[-1].tolist()), 1)], [Leg(cost, length, 2 * length, path)]
    return Plan([0], cost, cost, length, path, stops, [WaypointStatus()], False, [], {}, legs=legs)


class VirtualWorld:
    """`delay(kind)` gives the seconds that a message takes, or None if it is lost. `on_tick` is
    called after each tick of the robot, also while a plan is awaited."""

    log = logging.getLogger("virtual_world")
    takes_short_cuts, tick_seconds = False, 0.25
    pose_delay = 0.0  # seconds until a new process hears the robot's pose

    def __init__(self, robot, grid=FLOOR, mode="follow_path", policy=None, **options):
        self.robot, self.grid, self.follows_paths = robot, grid, mode == "follow_path"
        self.policy, self.map_name, self.zones = policy or Policy(), "a map", ()
        self.delay, self.on_tick = lambda kind: 0.0, lambda: None
        self.is_active, self.missing = lambda: True, set()  # Nav2, and its servers
        self.saved_goals, self.save = [], lambda tour: None
        self.run, self.states, self.on_lanes = None, [], "graph" in options
        self.swept = []  # the true robot's steps with the tool on
        self._mail, self._numbers, self._process = [], count(), 0
        self._replies, self._asked, self._costmap = [], [], (None, None)
        self._planner = lru_cache(8)(
            lambda zones: Planner(grid, zones=zones, **{"threads": 1, "clearance": 0} | options)
        )
        self.restart()

    def restart(self):
        """A new process. What the old one has sent is still on its way."""
        self._process, self._replies, self._asked, self.run = self._process + 1, [], [], None
        self._born = self.robot.time
        self.goals = Goals(self, 90.0, self._save_goals, self.saved_goals)

    def start(self, tour, laps=1):
        if not isinstance(tour, Itinerary):
            tour = Itinerary.begin(replace(tour, start=tour.start or "robot"), laps)
        self.requests = Requests()
        self.run = TourRun(tour, self.goals, self.policy, self.save, self.requests)
        return self.run

    def step(self):
        """One step of the tour, or if that changes nothing, one tick of the robot."""
        changed = self.run is not None and self.run.state != State.ENDED and self.run.step()
        if self.run is not None and self.states[-1:] != [self.run.activity]:
            self.states.append(self.run.activity)
        if not changed:
            self.goals.poll()
            self.tick()

    def until(self, condition, seconds=5000):
        end = self.robot.time + seconds
        for _ in range(int(seconds / self.tick_seconds) * 10):
            if condition():
                return
            assert self.robot.time < end, f"waited in vain, in {self.run.state}"
            self.step()
        raise AssertionError(f"it steps for ever, in {self.run.state}")

    def pass_time(self, seconds):
        end = self.robot.time + seconds
        self.until(lambda: self.robot.time >= end)

    def finish(self, *tour, **how):
        """Returns the run when it has ended."""
        run = self.start(*tour, **how) if tour else self.run
        self.until(lambda: run.state == State.ENDED)
        return run

    def tick(self):
        self._deliver()
        before = self.robot.at
        self.robot.tick(self.tick_seconds)
        if self.run and self.run.is_tool_on:
            self.swept.append((before, self.robot.at))
        for goal in [each for each in self._asked if each.result]:
            self._asked.remove(goal)
            status, error = goal.result
            self._answer("result", Reply(goal.id, _ANSWERS[status], error, error or "Nav2 failed"))
        self._deliver()
        self.on_tick()

    def _deliver(self):
        while self._mail and self._mail[0][0] <= self.robot.time:
            heapq.heappop(self._mail)[2]()

    def _post(self, kind, arrive):
        if (delay := self.delay(kind)) is not None:
            heapq.heappush(self._mail, (self.robot.time + delay, next(self._numbers), arrive))

    def _answer(self, kind, reply, process=None):
        process = process or self._process
        self._post(kind, lambda: process == self._process and self._replies.append(reply))

    def _save_goals(self, goals):
        self.saved_goals = goals

    # The rest is the protocol `World`.

    def now(self):
        return self.robot.time

    steady = now

    def plan(self, mission, with_path=True, shown=False, obstacles=()):
        start = (*self.robot.at, self.robot.yaw) if mission.start == "robot" else mission.start
        end = self.robot.time + (self.delay("plan") or 0)
        while self.robot.time < end:
            self.tick()
            self.run.attend()
        self.zones, more = mission.zones, (Zone(each, keep_out=True) for each in obstacles)
        is_one_leg = start and mission.end == "last" and len(mission.waypoints) == 1
        is_free = not (obstacles or mission.zones or mission.max_trip_cost or mission.capacity)
        if self.takes_short_cuts and not mission.areas and is_one_leg and is_free:
            return straight_plan(start, mission.waypoints[0])
        planner = self._planner((*mission.zones, *more))
        return planner.plan(replace(mission, start=start, zones=()))

    def map_id(self):
        return self.map_name

    def await_pose(self):
        while self.robot.time < self._born + self.pose_delay:
            self.tick()
            self.run.attend()

    def pose(self):
        is_heard = self.robot.time >= self._born + self.pose_delay
        return (*self.robot.at, self.robot.yaw) if is_heard else None

    def battery(self):
        return self.robot.level if self.robot.per_metre else None

    def costmap(self):
        """A new one whenever the marks have changed."""
        if self.follows_paths and self.robot.marks != self._costmap[1]:
            cells = self.grid.occupancy.copy()
            centres = self.grid.centres(np.arange(cells.size))
            for mark in self.robot.marks:
                gaps = np.hypot(*(np.abs(centres - mark) - 0.5).clip(0).T).reshape(cells.shape)
                cells[(gaps < RADIUS) & (cells < 99)], cells[gaps == 0] = 99, 100
            self._costmap = (
                GridMap(cells, self.grid.resolution, self.grid.origin),
                {*self.robot.marks},
            )
        return self._costmap[0]

    def clear_costmaps(self):
        self.robot.clear_costmaps()

    def uses(self, server):
        return self.robot.has_docks or server not in (Server.DOCK, Server.UNDOCK)

    def is_offered(self, server):
        return self.uses(server) and server not in self.missing

    def why_rejected(self, server):
        return ""

    def send(self, server, goal_id, order):
        process = self._process

        def arrive():
            answer = Answer.REJECTED
            if server == Server.TASK or self.is_active():
                answer = Answer.ACCEPTED
                self.robot.accept(server.value, goal_id, order)
            self._answer("acceptance", Reply(goal_id, answer), process)

        self._post("goal", arrive)

    def ask(self, server, goal_id):
        process = self._process

        def arrive():
            if (goal := self.robot.goals.get(goal_id)) is None:
                self._answer("result", Reply(goal_id, Answer.UNKNOWN), process)
            elif process == self._process:
                self._asked.append(goal)

        self._post("question", arrive)

    def cancel(self, server, goal_id):
        self._post("cancel", lambda: self.robot.cancel(goal_id))

    def replies(self):
        replies, self._replies = self._replies, []
        return replies

    def active_goals(self):
        return {goal.id: goal.server for goal in self.robot.running if goal.server in MOVING}

    def goals_on_the_way(self):
        """How many have been sent, and are yet to reach their server."""
        return sum("send" in arrive.__qualname__ for *_, arrive in self._mail)
