"""Write config/planner.yaml and the manual's parameter tables from the options' declarations.

Run it as `scripts/run python3 scripts/write_tables.py`.
"""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from achci_planner.ros import node_options
from achci_planner.support.options import SAMPLE_RADIUS
from achci_planner.support.records import Option

ROOT = Path(__file__).resolve().parents[1]
PAGES = {
    "service.md": node_options.PLANNER,
    "nav2.md": node_options.FOLLOW_TOUR,
    "patrols.md": node_options.TOUR_SERVER,
    "simulation.md": node_options.SIMULATOR,
}
SHIPPED = {"robot_radius": SAMPLE_RADIUS}  # where the file differs from the defaults
HEAD = "| Parameter | Default | Meaning |\n|---|---|---|\n"


def write_table(page: Path, options: Sequence[Option]) -> None:
    rows = ""
    for option in options:
        meaning = option.description
        if option.choices:
            meaning += f" One of {', '.join(f'`{each}`' for each in option.choices)}."
        rows += f"| `{option.name}` | `{json.dumps(option.default)}` | {meaning} |\n"
    page.write_text(re.sub(re.escape(HEAD) + r"(\|.*\n)*", lambda _: HEAD + rows, page.read_text()))


def write_parameter_file(path: Path, options: Sequence[Option]) -> None:
    text = "".join(path.read_text().partition("ros__parameters:\n")[:2])
    for option in options:
        choices = f" One of: {', '.join(option.choices)}." if option.choices else ""
        value = json.dumps(SHIPPED.get(option.name, option.default))
        text += f"    # {option.description}{choices}\n    {option.name}: {value}\n"
    path.write_text(text)


if __name__ == "__main__":
    for name, declared in PAGES.items():
        write_table(ROOT / "docs" / name, declared)
    write_parameter_file(ROOT / "config" / "planner.yaml", node_options.PLANNER)
