"""A robot with Nav2's servers, in virtual time and without ROS. It shares no code with a tour.

The servers behave as Nav2's do: a new goal displaces the one that runs, a goal outlives its
client, and a cancel takes a while. Both the stand-in nodes and the seeded simulation drive it.
"""

import math
from dataclasses import dataclass, field

import numpy as np

SPEED, RADIUS, TOLERANCE = 0.5, 0.2, 0.1
PATIENCE = 10.0  # seconds without progress
STAGING = 0.7
MOVING = ("follow_path", "follow_waypoints", "backup", "dock_robot", "undock_robot")


@dataclass(eq=False)
class Goal:
    """`result` is None while it runs, and then a status and the name of an error."""

    server: str
    id: str
    order: object
    is_ours: bool = True
    result: tuple | None = None
    stops_at: float = math.inf  # when a cancel takes effect
    ends_at: float = math.inf  # of a task
    points: list = field(default_factory=list)  # still to drive through
    progressed: float = 0.0


class VirtualRobot:
    """`boxes` are obstacles that the map lacks, as (x, y) of square metres. `marks` are those on
    the costmap: the robot sees a box within `sight`, and a mark stays until that is cleared or, if
    `rays_clear`, seen to be free. `traps` are places where the controller fails for no visible
    reason. One that `stalls` at an obstacle or a trap just stands there, until its patience ends.
    The battery drains by the metre and by the second."""

    def __init__(self, at=(0.0, 0.0), per_metre=0.0, per_second=0.0, level=1.0, has_docks=False):
        self.at, self.yaw, self.time = tuple(map(float, at)), 0.0, 0.0
        self.per_metre, self.per_second, self.level = per_metre, per_second, level
        self.lowest, self.charge_rate = level, 0.05
        self.has_docks, self.chargers, self.knows_dock = has_docks, [self.at], False
        self.boxes, self.marks, self.traps = set(), set(), []
        self.sight, self.rays_clear, self.is_held = 2.5, True, False
        self.stalls = False
        self.reach = 0.5  # from the middle of a box to where it stops the robot
        self.stop_seconds, self.corner_cutting = 0.1, 0.0
        self.task = lambda place: (1.0, "")  # its seconds, and why it fails
        self.tasks_take_cancels = True
        self._docked_at = self.at
        self.goals, self.running = {}, []
        self.trace, self.events, self.metres = [self.at], [], 0.0

    def did(self, kind):
        return [value for event, value in self.events if event == kind]

    def tell(self, event, value=None):
        self.events.append((event, value))

    def is_at_charger(self):
        reach = 0.06 if self.has_docks else 0.3
        return any(math.dist(self.at, each) < reach for each in self.chargers)

    def accept(self, server, goal_id, order, is_ours=True):
        assert goal_id not in self.goals, "a C++ server would end with an exception"
        goal = self.goals[goal_id] = Goal(server, goal_id, order, is_ours, progressed=self.time)
        for old in [each for each in self.running if each.server == server != "do_task"]:
            self.end(old, "aborted")
        self.running.append(goal)
        getattr(self, f"_begin_{server}")(goal)
        return goal

    def cancel(self, goal_id):
        goal = self.goals.get(goal_id)
        if goal in self.running and (goal.server != "do_task" or self.tasks_take_cancels):
            goal.stops_at = min(goal.stops_at, self.time + self.stop_seconds)

    def clear_costmaps(self):
        self.marks = set()
        self.tell("clear")

    def end(self, goal, status, error=""):
        goal.result = status, error
        self.running.remove(goal)
        if status == "canceled":
            self.tell("cancelled", goal.server)

    def tick(self, seconds):
        self.time += seconds
        near = {box for box in self.boxes | self.marks if math.dist(box, self.at) < self.sight}
        self.marks = (self.marks - near if self.rays_clear else self.marks) | (near & self.boxes)
        for goal in list(self.running):
            if self.time >= goal.stops_at:
                self.end(goal, "canceled")
            elif goal.server != "do_task":
                self._drive(goal, seconds)
            elif self.time >= goal.ends_at:
                self.tell("task", (goal.order.name, not goal.points))
                self.end(goal, *(("aborted", goal.points[0]) if goal.points else ("succeeded",)))
        gain = self.charge_rate if self.is_at_charger() else -self.per_second
        self.level = min(self.level + gain * seconds, 1.0)
        self.lowest = min(self.lowest, self.level)

    def _begin_follow_path(self, goal):
        points = [tuple(each[:2]) for each in goal.order]
        self.tell("path", {"from": self.at, "poses": points})
        if self.has_docks and self.at == self._docked_at:
            self.tell("left the dock by a path")
        gaps = [math.dist(self.at, each) for each in points[:40]]
        if min(gaps) > 1.5:
            self.end(goal, "aborted", "INVALID_PATH")
        goal.points = points[int(np.argmin(gaps)) + 1 :] or points[-1:]

    def _begin_follow_waypoints(self, goal):
        goal.points = [tuple(goal.order[-1][:2])]

    def _begin_backup(self, goal):
        self.tell("backup", self.at)
        goal.points = [self._behind(goal.order)]

    def _begin_dock_robot(self, goal):
        self.tell("dock", (*goal.order, self.level))
        goal.points = [tuple(goal.order[1][:2])]

    def _begin_undock_robot(self, goal):
        if self.knows_dock and self.is_at_charger():
            self.tell("undock", goal.order)
            goal.points = [self._behind(STAGING)]
        else:
            self.end(goal, "aborted")

    def _begin_do_task(self, goal):
        seconds, failure = self.task(goal.order)
        goal.ends_at, goal.points = self.time + seconds, [failure] if failure else []

    def _behind(self, metres):
        return self.at[0] - metres * math.cos(self.yaw), self.at[1] - metres * math.sin(self.yaw)

    def _drive(self, goal, seconds):
        """Like Nav2 up to Kilted, it has arrived once it is at the last pose."""
        left = 0.0 if self.is_held or self.level <= 0 else SPEED * seconds
        while math.dist(self.at, goal.points[-1]) > 1e-9 and left > 1e-9:
            while (
                len(goal.points) > 1 and math.dist(self.at, goal.points[0]) <= self.corner_cutting
            ):
                goal.points.pop(0)
            gap = math.dist(self.at, goal.points[0])
            step = min(left, gap, 0.1)
            to = tuple(
                a + (b - a) * step / gap for a, b in zip(self.at, goal.points[0], strict=True)
            )
            to = goal.points[0] if step == gap else to
            if self._is_barred(to, goal.server):
                if self.stalls:
                    break
                self.tell("failed", goal.points[-1])
                return self.end(goal, "aborted", "PATIENCE_EXCEEDED")
            if goal.server not in ("backup", "undock_robot"):
                self.yaw = math.atan2(to[1] - self.at[1], to[0] - self.at[0])
            self.at, left, goal.progressed = to, left - step, self.time
            self.metres, self.level = self.metres + step, self.level - step * self.per_metre
        if self.at != self.trace[-1]:
            self.trace.append(self.at)
            self._docked_at = None
        if math.dist(self.at, goal.points[-1]) <= 1e-9:
            if goal.server == "dock_robot":
                self.knows_dock, self._docked_at = True, self.at
            if goal.server.startswith("follow") and goal.is_ours:
                self.tell("at", [round(each, 6) for each in self.at])
            self.end(goal, "succeeded")
        elif self.time > goal.progressed + PATIENCE:
            self.end(goal, "aborted", "FAILED_TO_MAKE_PROGRESS")

    def _is_barred(self, to, server):
        """Only by what it would come nearer to."""
        traps = [] if server == "backup" else [(each, 0.3) for each in self.traps]
        boxes = [(each, self.reach) for each in self.boxes | self.marks]
        return any(
            max(abs(to[0] - x), abs(to[1] - y)) < reach
            and math.dist(to, (x, y)) < math.dist(self.at, (x, y))
            for (x, y), reach in traps + boxes
        )
