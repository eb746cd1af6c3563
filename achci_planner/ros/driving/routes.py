"""Asking the planner node for a job's route."""

import time
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from std_msgs.msg import Header

from ...errors import ErrorCode, PlanningError
from ...missions.running.job import FIRST_WAYPOINT, ROBOT, Job, Place
from ...missions.running.paths import distances_along
from ...missions.running.robot import Leg, Route
from ...srv import PlanTour
from ...status import Status, WaypointStatus
from ..client import make_request
from ..conversions import error_from_reply
from ..poses import planar_rows, stamped_poses, to_transform
from ..runtime import qos
from ..runtime.parameters import Values
from ..runtime.process import WorkingNode
from .actions import Until, call, wait_aloud

_PASSED_ON = (
    "objective",
    "precedences",
    "skip_unreachable",
    "zones",
    "obstacles",
    "max_trip_cost",
    "charge",
    "capacity",
    "time_limit",
)


class PlannerLink:
    """Waits for a planner that has no map or transform yet. Raises PlanningError."""

    def __init__(self, node: WorkingNode, values: Values, until: Until, needs_pose: bool) -> None:
        self._node, self._until, self._timeout = node, until, values["timeout"]
        self._client = node.create_client(PlanTour, "plan_tour")
        self._service = node.resolve_service_name("plan_tour")
        self._needs_pose = needs_pose
        self._pose: PoseWithCovarianceStamped | None = None
        self._pose_topic = values["pose_topic"]
        if topic := self._pose_topic:
            node.create_subscription(PoseWithCovarianceStamped, topic, self._on_pose, qos.LATCHED)
        self.map_frame = ""  # known from the first reply on

    def plan(self, job: Job, with_path: bool, shown: bool) -> Route:
        end, told = time.monotonic() + self._timeout, False
        passing = {ErrorCode.NO_MAP}
        if self._needs_pose or shown:  # under follow_waypoints, a leg can do without
            passing.add(ErrorCode.NO_TRANSFORM)
        while (reply := self._call(job, with_path, shown)).error_code:
            error = error_from_reply(reply)
            if error.code not in passing or time.monotonic() >= end:
                raise error
            if not told:
                self._node.get_logger().info(
                    f"waiting for the planner, which says {error.code.name}"
                )
            told = True
            self._until(lambda: False, 0.5)
        self.map_frame = reply.path.header.frame_id
        return _route(reply, job)

    def _call(self, job: Job, with_path: bool, shown: bool) -> Any:
        waited = f"{self._service} within {self._timeout:g} s"
        offered = self._client.service_is_ready
        if not wait_aloud(self._node, self._service, offered, self._until, self._timeout):
            raise PlanningError(ErrorCode.TIMEOUT, f"no planner offered {waited}; start one")
        start = self._robot_from_topic() if job.start == ROBOT and self._pose_topic else job.start
        request = _request(job, start, omit_path=not with_path, quiet=not shown)
        if (reply := call(self._node, self._client, request, self._until, self._timeout)) is None:
            raise PlanningError(ErrorCode.TIMEOUT, f"no reply came from {waited}; raise timeout")
        return reply

    def _robot_from_topic(self) -> Place:
        topic = self._node.resolve_topic_name(self._pose_topic)
        wait_aloud(self._node, topic, lambda: self._pose, self._until, self._timeout)
        if (pose := self._pose) is None:
            message = f"no pose has come on {topic}; publish one, latched"
            raise PlanningError(ErrorCode.NO_TRANSFORM, message)
        return Place(to_transform(pose.pose.pose).planar(), pose.header.frame_id)

    def _on_pose(self, pose: PoseWithCovarianceStamped) -> None:
        self._pose = pose


def stamped(place: Place) -> PoseStamped:
    """With a yaw of 0 if the place has none."""
    return stamped_poses(np.array([(*place.pose, 0.0)[:3]]), place.frame_id)[0]


def _request(job: Job, start: Place | str, **keywords: Any) -> Any:
    if isinstance(start, Place):
        keywords |= {"start": start.pose, "start_frame_id": start.frame_id}
    elif start != FIRST_WAYPOINT:
        keywords["start"] = start
    request = make_request(
        [place.pose for place in job.places],
        end=job.end,
        names=[place.name for place in job.places],
        waits=[place.wait for place in job.places],
        loads=[place.load for place in job.places],
        groups=job.groups(),
        chargers=[place.pose for place in job.chargers],
        **{name: getattr(job, name) for name in _PASSED_ON},
        **keywords,
    )
    poses = (*request.waypoints, *request.chargers)
    for pose, place in zip(poses, (*job.places, *job.chargers), strict=True):
        pose.header = Header(frame_id=place.frame_id)
    return request


def _route(reply: Any, job: Job) -> Route:
    return Route(
        reply.cost,
        [WaypointStatus(Status(each.code), each.moved, each.reason) for each in reply.statuses],
        _legs(reply, job) if reply.path.poses else (),
        reply.length,
        reply.warnings,
        any(zone.one_way for zone in reply.zones),
    )


def _legs(reply: Any, job: Job) -> list[Leg]:
    """The reply has one cost, which the legs share by length, or by time if that is the cost."""
    path, ends = planar_rows(reply.path.poses), [0, *reply.stop_path_indices]
    waits = [job.places[index].wait if index >= 0 else 0.0 for index in reply.stop_waypoints]
    seconds = np.maximum(np.diff([0.0, *reply.stop_arrivals]) - [0.0, *waits[:-1]], 0)
    shares = seconds if job.objective == "time" else np.diff(distances_along(path)[ends])
    costs = reply.cost * shares / (shares.sum() or 1.0)
    return [
        Leg(
            int(reply.stop_waypoints[stop]),
            int(reply.stop_chargers[stop]),
            path[ends[stop] : ends[stop + 1] + 1],
            reply.path.header.frame_id,
            float(costs[stop]),
            float(seconds[stop]),
        )
        for stop in range(len(reply.stops))
    ]
