"""`achci plan` on the example as a whole process, beside one that only imports its libraries."""

import os
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import Targets, row, table, timed

EXAMPLE = Path(__file__).resolve().parents[1] / "config" / "example"
COMMANDS = {
    "achci plan": ["achci", "plan", f"{EXAMPLE}/warehouse.yaml", f"{EXAMPLE}/waypoints.yaml"],
    "NumPy, PyYAML and Pillow": [sys.executable, "-c", "import numpy, yaml, PIL.Image"],
}


def seconds_of(command: list[str]) -> float:
    return timed(partial(subprocess.run, command, check=True, capture_output=True))[1]


def main() -> int:
    with tempfile.TemporaryDirectory() as cache:  # both have their bytecode, as when installed
        os.environ.update(PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=cache)
        rounds = [list(map(seconds_of, COMMANDS.values())) for _ in range(22)][1:]
    table(*(f"{name} (s)" for name in COMMANDS))
    row(*map(statistics.median, zip(*rounds, strict=True)))
    targets, ratio = Targets(), statistics.median(ours / theirs for ours, theirs in rounds)
    targets.at_most("achci plan over its libraries", ratio, 2)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
