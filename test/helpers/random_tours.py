"""A seeded simulation that throws random events at a random mission, and the observer of it.

The observer knows the true robot, and of the tour only what users are told.
"""

import math
import tempfile
from collections import Counter
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
from scenes import ENDS, random_rules
from virtual_robot import MOVING, VirtualRobot
from virtual_world import VirtualWorld

from achci_planner import Area, Mission, Waypoint
from achci_planner.execution.endings import Outcome, TourCode, TourError
from achci_planner.execution.itinerary import Itinerary
from achci_planner.execution.progress import ProgressFile
from achci_planner.execution.states import Activity, State

RANGE, TICK = 60.0, 0.5
STORM_SECONDS = 100  # after which nothing more goes wrong, and the tour has to end
EVENTS = ("pause", "cancel", "add", "move", "operator", "hold", "box", "drop", "inactive")


class Violation(AssertionError):
    """The text begins with the number of the invariant."""


def require(condition, text):
    if not condition:
        raise Violation(text)


def random_mission(rng, spots, has_battery):
    def stop(name, **more):
        if rng.random() < 0.35:
            return Waypoint(*spots.pop(), name=name, halt=False, **more)
        wait, task = rng.choice([0, 0, 3, 40]), str(rng.choice(["", "look", "look"]))
        return Waypoint(*spots.pop(), name=name, wait=wait, task=task, load=rng.random(), **more)

    stops = [stop(str(index)) for index in range(rng.integers(2, 6))]
    rules = random_rules(rng, len(stops), 2) if len(stops) > 3 else []
    if len(stops) > 2 and rng.random() < 0.3:  # a second place for stop 1
        stops[1] = replace(stops[1], group="g")
        stops.insert(-1, stop("other", group="g"))
    halting = [at for at, each in enumerate(stops) if at and each.halt and not each.group]
    ships = not rules and len(halting) > 1 and rng.random() < 0.7
    is_ranged = has_battery or rng.random() < 0.3
    return Mission(
        stops,
        precedences=rules,
        shipments=[(*halting[:2], 0.5)] if ships else [],
        keep_order=not rules and len(stops) < 4 and rng.random() < 0.3,
        end=str(rng.choice(ENDS)),
        start="robot" if has_battery or rng.random() < 0.7 else None,
        max_trip_cost=RANGE if is_ranged else None,
        chargers=[(*spots.pop(), 0.0)] if is_ranged and rng.random() < 0.5 else [],
        capacity=1.5 if rng.random() < 0.3 else None,
    )


class Observer:
    def __init__(self, world):
        self.world, self.robot = world, world.robot
        self.done, self.begun = Counter(), set()
        self.operator = None  # their goal, until the user resumes

    def told(self, run):
        """After each step and tick."""
        robot, ours = self.robot, [goal for goal in self.robot.running if goal.is_ours]
        moving = any(goal.server in MOVING for goal in ours) or self.world.goals_on_the_way()
        if run and run.activity in (Activity.PAUSED, Activity.IDLE):
            require(not moving, f"1: {run.activity.name} while a goal can move the robot")
        if run and run.is_tool_on:
            require(run.activity in (Activity.DRIVING, Activity.WAITING), "1: the tool runs on")
            require(-5 < min(robot.at) <= max(robot.at) < 2, "2: the tool runs outside its area")
        tasks = [goal for goal in ours if goal.server == "do_task"]
        require(len(tasks) <= 1, "3: two tasks run")
        for goal in ours:
            if goal.id not in self.begun:
                self.begun.add(goal.id)
                self._goal_begins(goal)
        require(robot.level > 0, "5: the battery is flat")

    def saved(self, tour):
        for place, record in zip(tour.mission.waypoints, tour.records, strict=True):
            if record.laps_done > self.done[place.name]:
                self.done[place.name] += 1
                if place.task:
                    done = self.robot.did("task").count((place.name, True))
                    require(done >= record.laps_done, f"2: {place.name} is done without its task")
                else:
                    gap = math.dist(self.robot.at, place.pose[:2])
                    require(gap < (0.8 if place.halt else 0.45), f"2: done from {gap:.1f} m away")

    def _goal_begins(self, goal):
        if goal.server == "do_task":
            gap = math.dist(self.robot.at, goal.order.pose[:2])
            require(gap < 0.8, f"2: a task runs {gap:.1f} m from its stop")
        else:
            require(not self.operator, "4: the tour takes the robot back from an operator")


class Storm:
    """One seed's mission, robot, link and events. `seen` counts what happened."""

    def __init__(self, seed, folder):
        self.rng = rng = np.random.default_rng(seed)
        self.spots = [(float(x), float(y)) for x in range(-5, 6) for y in range(-5, 6) if x or y]
        rng.shuffle(self.spots)
        has_battery = rng.random() < 0.5
        self.mission, self.laps = random_mission(rng, self.spots, has_battery), rng.integers(1, 3)
        if seed % 4 == 3:
            area = Area([(-4, -4), (1, -4), (1, 1), (-4, 1)], width=1.5)
            self.mission = replace(self.mission, areas=[area], start="robot")
        self.robot = robot = VirtualRobot(has_docks=has_battery and rng.random() < 0.6)
        if has_battery:
            robot.per_metre, robot.level = rng.uniform(0.8, 1.5) / RANGE, rng.uniform(0.2, 1)
            robot.per_second = rng.choice([0, 0.001, 0.01, 0.02]) / 2
            robot.per_metre = max(robot.per_metre - 2 * robot.per_second, 0.1 / RANGE)
        robot.chargers += [each.pose[:2] for each in self.mission.chargers]
        robot.stop_seconds, robot.task = rng.choice([0.1, 0.1, 5]), self._task
        robot.tasks_take_cancels, robot.corner_cutting = rng.random() < 0.7, rng.choice([0, 0, 0.9])
        robot.traps = [self.mission.waypoints[1].pose[:2]] if rng.random() < 0.15 else []
        mode = "follow_path" if rng.random() < 0.8 or self.mission.areas else "follow_waypoints"
        robot.stalls = seed % 4 == 1 and mode == "follow_path"  # Nav2's own tree would back up
        self.world = world = VirtualWorld(robot, mode=mode)
        self.observer, self.file = Observer(world), ProgressFile(folder / "tour.json")
        world.save, world.on_tick, world.delay = self._save, self._on_tick, self._delay
        world.takes_short_cuts, world.tick_seconds = True, TICK
        world.pose_delay = 1.5 if seed % 3 == 2 else 0.0
        world.is_active = lambda: robot.time > self._inactive_until
        self._lateness, self._rate = rng.choice([0, 0.05, 0.2]), rng.choice([0.01, 0.03, 0.1])
        self._later, self._inactive_until, self._names = [], -1.0, count()
        self.added, self.seen = [], Counter()

    @property
    def rages(self):
        return self.robot.time < STORM_SECONDS

    def run(self):
        world, tour = self.world, Itinerary.begin(self.mission, int(self.laps))
        self._save(tour)
        world.start(tour)
        for _ in range(100_000):
            if world.run.state == State.ENDED:
                self.seen[world.run.code.name] += 1
                if world.run.tour.finished:
                    return self._check_the_end(world.run.tour)
                allowed = (TourCode.CANCELLED, TourCode.DRIVING_FAILED, TourCode.WRONG_MAP)
                require(world.run.code in allowed, f"it ends with {world.run.message}")
                if world.run.code == TourCode.DRIVING_FAILED:  # someone comes, and frees the way
                    require(
                        self.rages or self.robot.traps or self.seen["DRIVING_FAILED"] < 3,
                        "it keeps failing",
                    )
                    self.robot.traps = []
                world.pass_time(self.rng.choice([0, 5]))
                self._resume()
            elif self.rages and self.rng.random() < self._rate / 10:
                self._kill()
                if world.run is None:
                    return self._check_the_end(self.file.load())
            world.step()
            self.observer.told(world.run)
            require(self.robot.time < 6000, f"the tour does not end, and is {world.run.state}")
        raise Violation(f"the tour steps for ever, and is {world.run.state}")

    def _kill(self):
        self.seen["kill"] += 1
        self.world.run = None
        for _ in range(self.rng.choice([0, 4, 40])):
            self.world.tick()
        self.world.restart()
        if self.file.load().finished:
            return
        self._resume()
        if self.rng.random() < 0.4:
            getattr(self, str(self.rng.choice(["pause", "cancel"])))()

    def _resume(self):
        self.observer.operator, world = None, self.world
        if self.rages and self.rng.random() < 0.1 and self.file.load().map_id:
            world.map_name, sent = "another map", len(self.robot.goals) + world.goals_on_the_way()
            on_tick, world.on_tick = world.on_tick, lambda: None
            world.start(self.file.load())
            run = world.finish()
            require(run.code == TourCode.WRONG_MAP, "6: it resumes on another map")
            require(len(self.robot.goals) <= sent, "6: it drives on another map")
            world.map_name, world.on_tick = "a map", on_tick
        world.start(self.file.load())
        kept = world.run.tour.mission.waypoints
        require(kept == (*self.mission.waypoints, *self.added), "6: it resumes another tour")

    def _save(self, tour):
        self.observer.saved(tour)
        self.file.save(tour)

    def _task(self, place):
        return self.rng.choice([0.5, 3, 8]), "it is rusty" if self.rng.random() < 0.1 else ""

    def _delay(self, kind):
        if not self.rages or self.rng.random() >= self._lateness:
            return 0.0
        self.seen["late or lost"] += 1
        return None if self.rng.random() < 0.4 else self.rng.choice([0.5, 1, 4])

    def _on_tick(self):
        robot, run = self.robot, self.world.run
        self.observer.told(run)
        for due in [each for each in self._later if each[0] <= robot.time]:
            self._later.remove(due)
            due[1]()
        if (
            run
            and run.state != State.ENDED
            and self.rages
            and self.rng.random() < self._rate * TICK * 2
        ):
            self.seen[event := str(self.rng.choice(EVENTS))] += 1
            getattr(self, event)()
        # The tour does not answer for a pause, a hold, a stall, an operator or a message.
        is_stalled = robot.stalls and all(each.progressed < robot.time for each in robot.running)
        is_free = not (robot.is_held or is_stalled or self.observer.operator)
        is_driven = is_free and any(goal.server in MOVING for goal in robot.running)
        if not (is_driven or (run and run.activity == Activity.AT_STOP) or robot.is_at_charger()):
            robot.level += robot.per_second * TICK

    def _after(self, seconds, call):
        self._later.append((self.robot.time + seconds, call))

    def _check_the_end(self, tour):
        tasks = [name for name, _ in self.robot.did("task")]
        for place, record in zip(tour.mission.waypoints, tour.records, strict=True):
            self.seen[record.outcome.name] += 1
            self.seen["passed"] += not place.halt and record.laps_done
            laps = self.laps if record.every_lap else 1
            require(record.outcome != Outcome.OPEN, "a stop is left open")
            ends = record.laps_done + record.laps_missed
            require(ends == laps or (place.group and ends < laps), "a stop does not end each lap")
            again = self.seen["kill"] + self.seen["cancel"]
            require(tasks.count(place.name) <= laps + again, "a task runs twice")
        for swept in tour.sweep.swept:
            driven = sum(math.dist(*step) for step in self.world.swept)
            require(not tour.sweep.is_open, "a swath is left open")
            require(driven or not swept, "2: an area is swept without the tool")
            self.seen["swept"] += swept > 0
        done = [record.laps_done for record in tour.records]
        for at, (pickup, drop_off, _) in enumerate(tour.mission.parcels):
            delivered = done[pickup] <= done[drop_off] or self.laps > 1
            require(delivered or at in tour.on_board, "a parcel is lost")
            require(done[drop_off] <= done[pickup], "a parcel is dropped off that is not on board")
        require(not self.robot.did("left the dock by a path") or self.seen["move"], "no undocking")

    # The events.

    def pause(self):
        requests = self.world.requests
        requests.pause = True
        self._after(self.rng.choice([0.5, 3, 15]), lambda: self._go_on(requests))

    def _go_on(self, requests):
        if not self.observer.operator:
            requests.pause = False

    def cancel(self):
        self.world.requests.cancel = "cancelled"

    def add(self):
        if len(self.added) < 3:
            self.added.append(
                Waypoint(*self.spots.pop(), name=f"new {len(self.added)}", task="look")
            )
            try:
                self.world.run.add(Mission(self.added[-1:]), every_lap=False)
            except TourError:
                self.added.pop()

    def move(self):
        """Someone pauses the tour, carries the robot off, and resumes."""
        run, requests = self.world.run, self.world.requests
        requests.pause = True

        def carry():
            if run is self.world.run and run.activity == Activity.PAUSED and run.tour.home:
                self.robot.at, self.robot.level = self.spots[0], max(self.robot.level, 0.5)
            self._go_on(requests)

        self._after(10, carry)

    def operator(self):
        """They send a goal of their own while none of ours is on its way, and later resume."""
        robot, run, requests = self.robot, self.world.run, self.world.requests
        # Tasks and docking send goals too. And the tour needs its home before the robot leaves.
        ours = {goal.server.value for goal in self.world.goals.live.values()}
        is_ambiguous = ours & {"do_task", "dock_robot"} or not run.tour.home
        if (
            is_ambiguous
            or self.world.goals_on_the_way()
            or requests.pause
            or self.observer.operator
        ):
            return
        if run.activity not in (Activity.STOPPING, Activity.PAUSED) and not robot.is_at_charger():
            there = [(robot.at[0] + step / 20, robot.at[1]) for step in range(40)]
            server = "follow_path" if self.world.follows_paths else "follow_waypoints"
            goal = self.observer.operator = robot.accept(
                server, f"{next(self._names)}", there, False
            )
            robot.level += 4 * robot.per_metre
            self._after(20, lambda: self._hand_back(goal))

    def _hand_back(self, goal):
        if self.observer.operator is goal:
            self.observer.operator, self.world.requests.pause = None, False

    def hold(self):
        self.robot.is_held = True
        self._after(self.rng.choice([3, 45]), lambda: setattr(self.robot, "is_held", False))

    def box(self):
        x, y = np.round(self.robot.at) + self.rng.integers(-2, 3, 2)
        if all(math.dist((x, y), each) > 1.5 for each in (*self.robot.chargers, self.robot.at)):
            self.robot.boxes.add((x, y))
            self._after(self.rng.choice([8, 30]), lambda: self.robot.boxes.discard((x, y)))

    def drop(self):
        """To what is enough for the way to the nearest charger, and a margin."""
        robot = self.robot
        if robot.per_metre and self.seen["drop"] == 1:
            metres = min(math.dist(robot.at, each) for each in robot.chargers)
            enough = (1.1 * metres + 8) * (robot.per_metre + 2 * robot.per_second)
            robot.level = min(robot.level, enough + 12 * robot.per_second)

    def inactive(self):
        self._inactive_until = self.robot.time + 3


def simulate(seed):
    """Returns what happened. Raises Violation."""
    with tempfile.TemporaryDirectory(dir="/dev/shm" if Path("/dev/shm").is_dir() else None) as name:
        storm = Storm(seed, Path(name))
        try:
            storm.run()
        except Violation as violation:
            raise Violation(f"{violation} (seed {seed}, after {storm.robot.time:g} s)") from None
        return storm.seen
