"""The planner's status on /diagnostics, once a second."""

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from ...errors import ErrorCode
from ...srv import PlanTour
from ...support.text import plain
from .service import TourService
from .settings import LiveSettings


class Diagnostics:
    def __init__(self, node: Node, settings: LiveSettings, service: TourService) -> None:
        self._node, self._settings, self._service = node, settings, service
        self._calls = self._refusals = 0
        self._last_plan = self._status("last plan", True, "no call yet", {})
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        # On the steady clock, so that a paused simulation does not look like a dead node.
        node.create_timer(1.0, self._publish, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def record(self, reply: PlanTour.Response, timings: dict[str, float], seconds: float) -> None:
        self._calls += 1
        if reply.error_code:
            self._refusals += 1
        values = {
            "calls": self._calls,
            "refusals": self._refusals,
            "error_code": ErrorCode(reply.error_code).name,
            "waypoints": len(reply.order),
            "cost": f"{reply.cost:.3f}",
            "duration": f"{reply.duration:.1f}",
            "min_clearance": f"{reply.min_clearance:.3f}",
            "tight places": len(reply.tight_places),
        }
        stages = timings | {"messages": seconds - sum(timings.values())} if timings else {}
        values |= {f"{name} (s)": f"{t:.4f}" for name, t in (stages | {"total": seconds}).items()}
        trouble = "time_limit cut the improvement short" if reply.timed_out else reply.error_msg
        if reply.tight_places and not trouble:
            trouble = "the path has tight places"
        self._last_plan = self._status("last plan", not trouble, trouble or "planned", values)

    def _map_status(self) -> DiagnosticStatus:
        settings, planner = self._settings.current, self._service.planner
        values: dict[str, object] = {"preparations": self._service.preparations}
        troubles = list(planner.warnings) if planner else []
        inboxes = {"map": self._service.maps, "keep-out mask": settings.keepout_topic}
        if settings.map_file is not None:
            inboxes["map"], values["map"] = None, settings.values["map_file"]
        for name, inbox in inboxes.items():
            if inbox is not None:
                values[name] = inbox.topic
                if (age := inbox.age()) is None:
                    troubles.append(f"no {name} has been received on {inbox.topic}")
                else:
                    values[f"{name} age (s)"] = f"{age:.1f}"
        if planner is not None:
            grid = planner.grid
            values["prepared"] = f"{grid.width} x {grid.height} cells of {grid.resolution:g} m"
        return self._status("map", not troubles, "; ".join(troubles) or "ready", values)

    def _status(
        self, name: str, well: bool, message: str, values: dict[str, object]
    ) -> DiagnosticStatus:
        return DiagnosticStatus(
            level=DiagnosticStatus.OK if well else DiagnosticStatus.WARN,
            name=f"{self._node.get_fully_qualified_name().lstrip('/')}: {name}",
            message=plain(message),
            hardware_id="none",
            values=[KeyValue(key=key, value=plain(str(value))) for key, value in values.items()],
        )

    def _publish(self) -> None:
        array = DiagnosticArray(status=[self._map_status(), self._last_plan])
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(array)
