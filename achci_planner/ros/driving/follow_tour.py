"""The node that plans a waypoint file and has Nav2 drive it."""

from dataclasses import replace
from typing import Any

from ...errors import ErrorCode, PlanningError
from ...execution.endings import Outcome, TourError
from ...execution.goals import Goals
from ...execution.itinerary import Itinerary
from ...execution.run import Requests
from ...execution.settings import DrivingOptions, Policy
from ...formats.missions import load_mission
from ...limits import Limits
from ...mission import ROBOT, passing_through
from ...support.text import plain
from ..node_options import FOLLOW_TOUR
from ..runtime import parameters
from ..runtime.process import Stopped
from .nav2 import nav2_actions
from .node import DrivingNode, graph_of
from .world import Nav2World


class FollowTour(DrivingNode):
    """Exits with 0 if every stop was reached and every area swept, 1 if not, 2 if none began."""

    def __init__(self, actions: Any = None) -> None:
        """`actions` holds the types of Nav2's actions. The default is nav2_msgs.action."""
        super().__init__("follow_tour")
        values = parameters.declare(self, FOLLOW_TOUR)
        if not values["waypoints"]:
            raise PlanningError(ErrorCode.NO_WAYPOINTS, "set the parameter waypoints to a file")
        limits, graph = Limits(values["max_waypoints"]), graph_of(values)
        mission = load_mission(values["waypoints"], values["columns"], limits=limits, graph=graph)
        mission = replace(
            mission,
            start=(mission.start or ROBOT) if values["start"] == ROBOT else None,
            end=mission.end if values["end"] == "start" else values["end"],
            skip_unreachable=values["skip_unreachable"] or mission.skip_unreachable,
            max_trip_cost=values["max_trip_cost"] or mission.max_trip_cost,
        )
        mission = graph.add_chargers(mission) if graph else mission
        mission = passing_through(mission) if values["pass_through"] else mission
        self._tour = Itinerary.begin(mission, 0 if values["forever"] else values["laps"])
        self._requests = Requests()
        self.policy = Policy(DrivingOptions.picked_from(values), replan=values["replan"])
        self.world = Nav2World(self, values, actions or nav2_actions())
        self.goals = Goals(self.world, values["timeout"])

    def between_steps(self) -> None:
        super().between_steps()
        if self.run is not None and self._requests.pause:  # no one could resume
            self._requests.cancel = f"{self.run.reason}, so the tour ends"

    def work(self) -> int:
        tour = self._tour
        try:
            tour.mission = self.world.planner.in_map(tour.mission)
        except TourError as error:
            self.get_logger().error(plain(str(error)))
            return 2
        run = self.drive(tour, self._requests, save=lambda _: None)
        if self.stopping.is_set():
            self._report()
            raise Stopped
        if run.message:
            self.get_logger().error(plain(run.message))
        if not run.has_driven:
            return 2
        self._report()
        missed = [*tour.sweep.laps_missed, *(each.laps_missed for each in tour.records)]
        return 0 if tour.finished and not any(missed) else 1

    def _report(self) -> None:
        tour, log = self._tour, self.get_logger()
        for stop, record in enumerate(tour.records):
            is_open = record.outcome == Outcome.OPEN
            if record.outcome.is_miss or (is_open and record.failures):
                log.warning(f"missed {tour.label(stop)}: {plain(record.reason)}")
            elif is_open:
                log.warning(f"{tour.label(stop)}: not reached")
            if record.laps_missed and tour.lap > 1:
                log.warning(f"{tour.label(stop)} was missed in {record.laps_missed} laps")
        wanted = [each for each in tour.records if each.outcome != Outcome.NOT_CHOSEN]
        done = sum(each.outcome == Outcome.DONE for each in wanted)
        lap = f" in lap {tour.lap}" if tour.laps != 1 else ""
        log.info(f"reached {done} of {len(wanted)} waypoints{lap}")
        if (sweep := tour.sweep).swept:
            rest = sum(each.length for each in (*sweep.left, *sweep.put_off, *sweep.missed))
            log.info(f"swept {sum(sweep.swept):.1f} m of {sum(sweep.swept) + rest:.1f} m{lap}")
