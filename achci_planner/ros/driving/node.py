"""What follow_tour and tour_server share: the loop that steps a tour to its end."""

import time
import traceback
from collections.abc import Callable

from ...execution.endings import TourCode
from ...execution.goals import Goals
from ...execution.itinerary import Itinerary
from ...execution.run import Requests, TourRun
from ...execution.settings import Policy
from ...execution.states import State
from ..runtime.process import Stopped, WorkingNode
from .world import Nav2World

STEP_SECONDS = 0.02


class DrivingNode(WorkingNode):
    grace = 3.5

    world: Nav2World
    goals: Goals
    policy: Policy
    run: TourRun | None = None

    def drive(
        self, tour: Itinerary, requests: Requests, save: Callable[[Itinerary], None]
    ) -> TourRun:
        """Returns when the tour has ENDED, even after a signal."""
        self.world.planner.time_limit = tour.time_limit
        self.run = run = TourRun(tour, self.goals, self.policy, save, requests)
        while run.state != State.ENDED:
            if self.stopping.is_set():
                requests.cancel = requests.cancel or "the node is shutting down; resume later"
                run.stop_seconds = self.grace - 0.5
            try:
                self.between_steps()
                if not run.step():
                    time.sleep(STEP_SECONDS)
            except Stopped:
                pass
            except Exception as error:
                self.get_logger().error(traceback.format_exc())
                if run.code == TourCode.INTERNAL_ERROR:
                    self.goals.cancel_all()
                    break
                run.end(TourCode.INTERNAL_ERROR, f"{error!r}; the node's log has the details")
        self.run = None
        return run

    def between_steps(self) -> None:
        """Also called all the while that a step waits."""

    def attend(self) -> None:
        self.between_steps()
        if self.run is not None:
            self.run.attend()
