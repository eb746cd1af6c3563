"""Memory of tour_server over many laps, against the tests' stand-ins for Nav2.

Run it as `scripts/run python3 benchmarks/patrol.py [LAPS]`.
"""

import contextlib
import io
import sys
import tempfile
from pathlib import Path

from measure import Targets, megabytes, row, table

from achci_planner.sim.isolation import keep_dds_local

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "test" / "helpers"))
PLACES = """
- {name: gate, x: 3, y: 0, wait: 0.01}
- {name: pump, x: 3, y: 3, task: photo}
- {name: shed, x: -2, y: 3}
"""


def patrol(laps: int, folder: Path) -> dict[int, float]:
    """Megabytes at the beginning of each lap, with a battery, a dock, a task and a box."""
    from ros_harness import Harness
    from stand_in_site import StandInSite

    from achci_planner import TourServerClient

    (folder / "places.yaml").write_text(PLACES)
    files = {"places": folder / "places.yaml", "progress_file": folder / "tour.json"}
    memory: dict[int, float] = {}
    with Harness("/patrol", folder) as ros, TourServerClient(ros.node) as tours:
        site = StandInSite(ros, script={"box": [1, 3], "drain": 1 / 50})
        ros.start(sys.executable, ROOT / "config" / "example" / "task_server.py")
        server = site.start("tour_server", battery_topic="battery", **files)
        tours.start(all_places=True, laps=laps, max_trip_cost=50.0)
        while (result := tours.wait(0.05)) is None:
            if tours.feedback:
                memory.setdefault(tours.feedback.lap, megabytes("VmRSS", server.pid))
        assert (result.error_code, result.laps_done) == (result.NONE, laps), result.error_msg
    return memory


if __name__ == "__main__":
    keep_dds_local()
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    with tempfile.TemporaryDirectory() as name, contextlib.redirect_stdout(io.StringIO()):
        sizes = patrol(count, Path(name))
    table("Lap", "MB")
    for lap in sorted(sizes)[:: max(count // 10, 1)]:
        row(lap, f"{sizes[lap]:.1f}")
    early = max(size for lap, size in sizes.items() if lap <= count / 2)
    targets = Targets()
    targets.at_most("MB gained in the second half", max(sizes.values()) - early, 2)
    sys.exit(targets.report())
