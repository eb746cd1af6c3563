"""tour_server's feedback and its status topic, both read from the running tour's state."""

import math
import time
from typing import Any

from rclpy.node import Node

from ...action import RunTour
from ...execution.goals import Goals
from ...execution.run import TourRun
from ...execution.states import Activity, State
from ...execution.subsets import leaders
from ...msg import TourStatus
from ...support.text import plain
from ..runtime import qos
from .messages import area_results, stop_results
from .world import Nav2World

_SECONDS = 1.0  # between two messages, if nothing changes


class StatusTopic:
    def __init__(self, node: Node, world: Nav2World, goals: Goals) -> None:
        self._publisher = node.create_publisher(TourStatus, "~/status", qos.LATCHED)
        self._world, self._goals, self._last = world, goals, RunTour.Result()
        self._told: tuple[object, float] = (None, -math.inf)
        self._results: tuple[list[Any], list[Any]] = [], []  # of the stops and the areas
        self._results_as_of: object = None

    def ended(self, result: RunTour.Result) -> None:
        self._last, self._told = result, (None, -math.inf)

    def update(self, run: TourRun | None, handle: Any) -> None:
        """`handle` is that of the goal that is being worked on, if any."""
        if run is not None and run.state == State.ENDED:
            return  # its result comes first
        state = Activity.STOPPING if self._goals.awaited() else Activity.IDLE
        news = (
            (run.activity, run.agenda.visit, run.reason, run.saves) if run else (state, not handle)
        )
        if news == self._told[0] and time.monotonic() < self._told[1] + _SECONDS:
            return
        self._told, last, gauge = (news, time.monotonic()), self._last, self._world.gauge
        status = TourStatus(battery=gauge.latest() if gauge else math.nan)
        if run is None:
            status.state, status.stop = int(Activity.PLANNING if handle else state), -1
            status.stops, status.areas = last.stops, last.areas
            status.error_code, status.error_msg = last.error_code, last.error_msg
        else:
            handle.publish_feedback(feedback := _feedback_of(run))
            for name in feedback.get_fields_and_field_types():
                setattr(status, name, getattr(feedback, name))
            if self._results_as_of != (run, run.saves):
                frame, self._results_as_of = self._world.planner.map_frame, (run, run.saves)
                self._results = stop_results(run.tour, frame), area_results(run.tour)
            status.stops, status.areas = self._results
        self._publisher.publish(status)


def _feedback_of(run: TourRun) -> RunTour.Feedback:
    tour, visit = run.tour, run.agenda.visit
    return RunTour.Feedback(
        state=int(run.activity),
        lap=tour.lap,
        stop=-1 if visit is None or visit.stop is None else visit.stop,
        stop_name=visit.place.name if visit else "",
        stops_left=len(set(leaders(tour.mission, tour.open_stops()).values())),
        seconds_left=float(run.agenda.seconds_left()),
        reason=plain(run.reason),
    )
