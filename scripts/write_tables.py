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
DRIVING = [each for each in node_options.FOLLOW_TOUR if each in node_options.TOUR_SERVER]
# The page, the heading and the options of each table. A name is listed where it first comes.
TABLES = [
    ("service.md", "Parameter", node_options.PLANNER),
    ("nav2.md", "Of both nodes", DRIVING),
    ("nav2.md", "Of `follow_tour`", node_options.FOLLOW_TOUR),
    ("patrols.md", "Parameter", node_options.TOUR_SERVER),
    ("simulation.md", "Parameter", node_options.SIMULATOR),
]
SHIPPED = {"robot_radius": SAMPLE_RADIUS}  # where the file differs from the defaults


def write_table(page: Path, heading: str, options: Sequence[Option]) -> None:
    head = f"| {heading} | Default | Meaning |\n|---|---|---|\n"
    rows = ""
    for option in options:
        meaning = option.description
        if option.choices:
            meaning += f" One of {', '.join(f'`{each}`' for each in option.choices)}."
        rows += f"| `{option.name}` | `{json.dumps(option.default)}` | {meaning} |\n"
    page.write_text(re.sub(re.escape(head) + r"(\|.*\n)*", lambda _: head + rows, page.read_text()))


def write_parameter_file(path: Path, options: Sequence[Option]) -> None:
    text = "".join(path.read_text().partition("ros__parameters:\n")[:2])
    for option in options:
        choices = f" One of: {', '.join(option.choices)}." if option.choices else ""
        value = json.dumps(SHIPPED.get(option.name, option.default))
        text += f"    # {option.description}{choices}\n    {option.name}: {value}\n"
    path.write_text(text)


if __name__ == "__main__":
    listed: set[str] = set()
    for name, heading, declared in TABLES:
        new = [each for each in declared if each.name not in listed]
        write_table(ROOT / "docs" / name, heading, new)
        listed.update(each.name for each in new)
    write_parameter_file(ROOT / "config" / "planner.yaml", node_options.PLANNER)
