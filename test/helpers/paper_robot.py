"""A robot on paper for `TourRun`: the real planner, and a world that the test controls."""

import logging
import math
from dataclasses import replace

import numpy as np
from scenes import open_floor

from achci_planner import GridMap, Planner, Waypoint, Zone
from achci_planner.execution.paths import dense, distances_along
from achci_planner.execution.world import Blocked, LegFailed

FLOOR = open_floor()


def Place(pose, **details):
    return Waypoint(*pose, **details)


class PaperRobot:
    """`events` lists what it did. `trouble` is called before each drive and task, and may raise.

    `solid` is a mask of cells with obstacles that the map lacks. It sees those within `sight`.
    With a `drain`, each metre takes that much of the battery.
    """

    log = logging.getLogger("paper_robot")
    follows_paths, has_one_way_zones = True, False

    def __init__(self, at=(0.0, 0.0), grid=FLOOR, solid=None, sight=2.5, drain=None, docks=False):
        self.at, self.grid, self.solid, self.sight = at, grid, solid, sight
        self.drain, self.level, self.lowest = drain, 1.0, 1.0
        self.docks, self.docked, self.chargers = docks, False, [at]
        self.seen = np.zeros(grid.occupancy.shape, dtype=bool)
        self.events, self.trace, self.time = [], [at], 0.0
        self.trips = [0.0]  # metres between chargers
        self.trouble = lambda what, place: None

    def plan(self, mission, with_path=True, shown=False, obstacles=()):
        zones = [Zone(polygon, keep_out=True) for polygon in obstacles]
        start = self.at if mission.start == "robot" else mission.start
        planner = Planner(self.grid, zones=zones, threads=1, clearance=0)
        return planner.plan(replace(mission, start=start))

    def drive(self, leg, seconds, is_blocked):
        assert math.dist(self.at, leg.path[0, :2]) < 1e-6, "the path starts elsewhere"
        assert not self.docked
        path = dense(leg.path)
        try:
            self.trouble("drive", tuple(path[-1, :2]))
        except BaseException:
            self._move(path[: 1 + len(path) // 3])
            raise
        if self.solid is not None:
            for step in range(0, len(path), 10):
                self._look(path[step, :2])
                if is_blocked(path[step:]):
                    self._move(path[: step + 1])
                    raise Blocked
                if self.solid.flat[self.grid.cells_at(path[step : step + 11, :2])].any():
                    self._move(path[: step + 1])
                    raise LegFailed("collision ahead")
        self._move(path)
        if self.at in self.chargers:
            self.trips.append(0.0)
        self.events.append(("at", self.at))

    def _move(self, path):
        metres = distances_along(path)[-1]
        self.at, self.time = tuple(path[-1, :2].tolist()), self.time + 2 * metres
        self.trace += path[1:, :2].tolist()
        self.trips[-1] += metres
        self.level -= metres * (self.drain or 0)
        self.lowest = min(self.lowest, self.level)

    def _look(self, point):
        centres = self.grid.to_world(np.dstack(np.indices(self.seen.shape)[::-1]) + 0.5)
        near = np.hypot(*(centres - point).transpose(2, 0, 1)) < self.sight
        self.seen[near] = self.solid[near]

    def costmap(self, fresh=False):
        if self.solid is None:
            return None
        self._look(self.at)
        cells = np.where(self.seen, 100, self.grid.occupancy)
        return GridMap(cells, self.grid.resolution, self.grid.origin)

    def now(self):
        return self.time

    def wait(self, seconds):
        self.time += seconds
        self.events.append(("wait", seconds))
        at_charger = any(math.dist(self.at, each) < 1e-6 for each in self.chargers)
        if self.docked or (at_charger and not self.docks):
            self.level = min(self.level + seconds / 10, 1.0)
        self.trouble("wait", self.at)

    def is_paused(self):
        return False

    def wait_for_resume(self):
        pass

    def do_task(self, place, seconds):
        assert math.dist(self.at, place.pose[:2]) < 1e-6
        failure = self.trouble("task", place) or ""
        self.events.append(("task", place.name))
        return failure

    def battery(self):
        return None if self.drain is None else self.level

    def can_dock(self):
        return self.docks

    def dock(self, visit):
        assert math.dist(self.at, visit.place.pose[:2]) < 0.8
        self.at, self.docked = visit.place.pose[:2], True
        self.events.append(("dock", self.at))

    def undock(self):
        self.docked = False

    def did(self, kind):
        return [value for event, value in self.events if event == kind]
