"""What follow_tour and tour_server share: the loop that steps a tour to its end."""

import math
import time
import traceback
from collections.abc import Callable

from std_msgs.msg import Bool

from ...execution.endings import TourCode
from ...execution.goals import Goals
from ...execution.itinerary import Itinerary
from ...execution.run import Requests, TourRun
from ...execution.settings import Policy
from ...execution.states import State
from ...formats.graphs import load_graph
from ...graph.record import RouteGraph
from ..runtime import qos
from ..runtime.parameters import Values
from ..runtime.process import Stopped, WorkingNode
from .world import Nav2World

STEP_SECONDS = 0.02
_REPEAT_SECONDS = 1.0  # so that a tool can stop by itself when this process has died


def graph_of(values: Values) -> RouteGraph | None:
    return load_graph(values["graph"], values["graph_level"]) if values["graph"] else None


class DrivingNode(WorkingNode):
    grace = 3.5

    world: Nav2World
    goals: Goals
    policy: Policy
    run: TourRun | None = None

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._tool = self.create_publisher(Bool, "~/sweeping", qos.LATCHED)
        self._tool_told = (False, -math.inf)
        self._tell_tool()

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
        self._tell_tool()
        return run

    def between_steps(self) -> None:
        """Also called all the while that a step waits."""
        self._tell_tool()

    def attend(self) -> None:
        self.between_steps()
        if self.run is not None:
            self.run.attend()

    def _tell_tool(self) -> None:
        is_on, now = self.run is not None and self.run.is_tool_on, time.monotonic()
        if is_on != self._tool_told[0] or now >= self._tool_told[1] + _REPEAT_SECONDS:
            self._tool_told = is_on, now
            self._tool.publish(Bool(data=is_on))
