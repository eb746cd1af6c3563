"""Plans on the Nav2 warehouse through /plan_tour, split into planning and messages."""

import statistics
import sys
import time
from functools import partial

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from live import running
from measure import Targets, megabytes, parser_with_data, row, table, timed
from rclpy.node import Node
from workloads import RADIUS, nav2_warehouse

from achci_planner import TourClient
from achci_planner.support.arrays import Floats

BOUNDS = {"later": 1.6, "omit_path": 1.5}


class Caller:
    def __init__(self, node: Node, client: TourClient) -> None:
        self._node, self._client, self._calls = node, client, 0
        self._values: dict[str, str] = {}
        node.create_subscription(DiagnosticArray, "/diagnostics", self._receive, 10)

    def _receive(self, array: DiagnosticArray) -> None:
        self._values = {each.key: each.value for status in array.status for each in status.values}

    def wait_for(self, key: str, value: str | None = None) -> None:
        end = time.monotonic() + 60
        while key not in self._values or value not in (None, self._values[key]):
            assert time.monotonic() < end, f"the diagnostics never gave {key}"
            rclpy.spin_once(self._node, timeout_sec=0.1)

    def call(self, points: Floats, omit_path: bool) -> list[float]:
        """The path's poses, and seconds: planning, building the reply, the rest, and all."""
        reply, seconds = timed(partial(self._client.plan, points, omit_path=omit_path))
        self._calls += 1
        self.wait_for("calls", str(self._calls))
        in_node, building = (float(self._values[f"{key} (s)"]) for key in ("total", "messages"))
        return [len(reply.path.poses), in_node - building, building, seconds - in_node, seconds]


def main() -> int:
    data, targets = parser_with_data(__doc__).parse_args().data, Targets()
    grid, points = nav2_warehouse(data, 500)
    with running(RADIUS) as (planner, node, publish), TourClient(node) as client:
        caller = Caller(node, client)
        publish(grid)
        caller.wait_for("map age (s)")
        table("Call", "Poses", "Planning (s)", "Building the reply", "Transport", "All", "Peak MB")
        for name, count, repeats in [
            ("first", 50, 1),
            ("later", 50, 21),
            ("omit_path", 50, 21),
            ("later", 500, 5),
            ("omit_path", 500, 5),
        ]:
            calls = [caller.call(points[:count], name == "omit_path") for _ in range(repeats)]
            medians = list(map(statistics.median, zip(*calls, strict=True)))
            if count == 50 and name in BOUNDS:
                ratio = medians[-1] / medians[1]
                targets.at_most(f"round trip over planning, {name}", ratio, BOUNDS[name])
            row(f"{count} waypoints, {name}", *medians, peak := megabytes(pid=planner.pid))
            targets.at_most(f"the node's peak (MB), {count} waypoints, {name}", peak, 250)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
