"""The node that plans a waypoint file and has Nav2 drive it."""

import math
from importlib import import_module
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped

from ...errors import ErrorCode, PlanningError
from ...formats.waypoints import load_waypoints
from ...limits import Limits
from ...missions.itinerary import HOME, Itinerary, Stage
from ...srv import PlanTour
from ...status import Status
from ...support.records import pick
from ...support.text import plain
from ..client import TourClient
from ..node_options import FOLLOW_TOUR, NAV2_PLUGINS
from ..poses import planar_pose, to_transform
from ..runtime import parameters, qos
from ..runtime.process import Stopped, WorkingNode
from .nav2 import DriveError, PathDriver, WaypointDriver

_MOST_FAILURES = 3  # in a row; by then the fault lies with the robot, not with the stops


class FollowTour(WorkingNode):
    """Exits with 0 if every stop was reached, 1 if not, and 2 if no tour could begin."""

    grace = 3.5

    def __init__(self, actions: Any = None) -> None:
        """`actions` holds the types FollowWaypoints and FollowPath. The default is Nav2's."""
        super().__init__("follow_tour")
        self._values = values = parameters.declare(self, FOLLOW_TOUR)
        if not values["waypoints"]:
            raise PlanningError(ErrorCode.NO_WAYPOINTS, "set the parameter waypoints to a file")
        waypoints = load_waypoints(values["waypoints"], Limits(values["max_waypoints"]))
        max_trip_cost = values["max_trip_cost"] or waypoints.max_trip_cost
        self._tour = Itinerary(waypoints, values["end"], max_trip_cost)
        actions = actions or _nav2_actions()
        self._driver: WaypointDriver | PathDriver
        if values["mode"] == "follow_waypoints":
            self._driver = WaypointDriver(self, actions.FollowWaypoints, values["timeout"])
        else:
            ids = pick(values, NAV2_PLUGINS)
            self._driver = PathDriver(self, actions.FollowPath, values["timeout"], ids)
        self._client = TourClient(self)
        self._pose: PoseWithCovarianceStamped | None = None
        if topic := values["pose_topic"]:
            self.create_subscription(PoseWithCovarianceStamped, topic, self._on_pose, qos.LATCHED)

    def work(self) -> int:
        tour, start = self._tour, "robot" if self._values["start"] == "robot" else None
        stages = [tour.first_stage(start, self._values["skip_unreachable"])]
        finished, failures = False, 0
        try:
            self._driver.action.wait_for_server()  # first, so that the start is not out of date
            while stages:
                stage, reached = stages.pop(0), len(tour.reached)
                reply = self._plan(stage)
                if stage.arguments["start"] is None and isinstance(self._driver, PathDriver):
                    approach = tour.way_home()  # a controller finds no way to where a path begins
                    self._drive(self._plan(approach), approach)
                if not self._drive(reply, stage):
                    failures = 1 + (failures if len(tour.reached) == reached else 0)
                    if not self._values["replan"]:
                        raise DriveError("a stop failed, and replan is off")
                    if failures == _MOST_FAILURES:
                        raise DriveError(f"{failures} stops in a row failed; see Nav2's log")
                    stages = tour.remaining_stages()
            finished = True
        except (DriveError, PlanningError) as error:
            self.get_logger().error(plain(str(error)))
        except Stopped:
            self._report()
            raise
        finally:
            self._client.close()
        if not self._driver.action.ever_accepted:
            return 2
        self._report()
        return 0 if finished and not tour.missed else 1

    def _plan(self, stage: Stage) -> PlanTour.Response:
        arguments, tour = dict(stage.arguments), self._tour
        if arguments["start"] == "robot" and self._values["pose_topic"]:
            arguments |= self._start_from_topic()
        future = self._client.plan_async(**arguments, timeout=self._values["timeout"])
        self.wait_until(future.done)
        reply = future.result()
        tour.home = tour.home or to_transform(reply.path.poses[0].pose).planar()
        for stop, index in enumerate(reply.stop_waypoints):
            if index >= 0 and (number := stage.numbers[index]) != HOME:
                if len(tour.waypoints.poses[number]) == 2:
                    _keep_heading(reply, stop)
                tour.places[number] = to_transform(reply.stops[stop].pose).planar()
        for number, status in zip(stage.numbers, reply.statuses, strict=True):
            if status.code != Status.OK:
                self.get_logger().warning(f"{tour.label(number)} {plain(status.reason)}")
            if status.code not in (Status.OK, Status.SNAPPED):
                tour.missed[number] = f"the planner refused it as {Status(status.code).name}"
        for warning in reply.warnings:
            self.get_logger().warning(plain(warning))
        self.get_logger().info(f"planned {len(reply.stops)} stops over {reply.length:.1f} m")
        return reply

    def _drive(self, reply: PlanTour.Response, stage: Stage) -> bool:
        """False if a failure means that the rest has to be planned again."""
        tour = self._tour
        numbers = [stage.numbers[index] if index >= 0 else HOME for index in reply.stop_waypoints]
        announced, first = -1, 0

        def heading_for(stop: int) -> None:
            nonlocal announced
            if stop > announced:
                announced = stop
                self.get_logger().info(
                    f"stop {stop + 1} of {len(numbers)}: {tour.label(numbers[stop])}"
                )

        # Nav2 may carry on past a missed stop, so a goal ends with any stop that others depend on.
        singly = self._driver.stop_by_stop
        ends = [stop + 1 for stop, each in enumerate(numbers) if singly or tour.is_awaited(each)]
        for end in sorted({*ends, len(numbers)}):
            try:
                outcome = self._driver.drive(reply, range(first, end), heading_for)
            except (Stopped, DriveError):
                tour.passed |= set(numbers[first:announced])
                raise
            for stop in range(first, outcome.done):
                if stop not in outcome.missed:
                    tour.reached.add(numbers[stop])
                    continue
                self.get_logger().warning(f"{tour.label(numbers[stop])} failed")
                if numbers[stop] == HOME:
                    raise DriveError(f"the start was not reached: {outcome.missed[stop]}")
                tour.miss(numbers[stop], outcome.missed[stop])
            if outcome.aborted or any(tour.is_awaited(numbers[stop]) for stop in outcome.missed):
                return False
            first = end
        return True

    def _start_from_topic(self) -> dict[str, Any]:
        if not self.wait_until(lambda: self._pose, self._values["timeout"]) or self._pose is None:
            topic = self.resolve_topic_name(self._values["pose_topic"])
            raise DriveError(f"no pose has come on {topic}; publish one, latched")
        start = to_transform(self._pose.pose.pose).planar()
        return {"start": start, "start_frame_id": self._pose.header.frame_id}

    def _on_pose(self, pose: PoseWithCovarianceStamped) -> None:
        self._pose = pose

    def _report(self) -> None:
        tour, log = self._tour, self.get_logger()
        for number, reason in sorted(tour.missed.items()):
            log.warning(f"missed {tour.label(number)}: {plain(reason)}")
        for number in tour.left():
            state = "passed, but with no word from Nav2" if number in tour.passed else "not reached"
            log.warning(f"{tour.label(number)}: {state}")
        log.info(f"reached {len(tour.reached - {HOME})} of {len(tour.waypoints.poses)} waypoints")


def _keep_heading(reply: PlanTour.Response, stop: int) -> None:
    """A request has to give every waypoint a yaw. This takes it back, to save a needless turn."""
    index = reply.stop_path_indices[stop]
    last = reply.path.poses[index].pose
    for earlier in range(index - 1, -1, -1):
        behind = reply.path.poses[earlier].pose.position
        dx, dy = last.position.x - behind.x, last.position.y - behind.y
        if dx or dy:
            last.orientation = planar_pose((0, 0, math.atan2(dy, dx))).orientation
            reply.stops[stop].pose.orientation = last.orientation
            return


def _nav2_actions() -> Any:
    try:
        return import_module("nav2_msgs.action")
    except ImportError:
        message = "follow_tour needs the package nav2_msgs; install Nav2, or source it"
        raise PlanningError(ErrorCode.INVALID_INPUT, message) from None
