"""Imports run one way, and the light ones stay light."""

import ast
import subprocess
import sys
from importlib.util import find_spec, resolve_name

import pytest
from scenes import ROOT

PIPELINE = {"planner", "formats", "mission", "screening"}
MAY_NOT_IMPORT = {
    "grid": {"tour", "sim", "cli", "ros", *PIPELINE},
    "tour": {"grid", "sim", "cli", "ros", *PIPELINE},
    "formats": {"planner", "sim", "cli", "ros"},
    "sim": {"cli", "ros"},
    "cli": {"ros"},
    "ros": {"cli"},
}


def imports_of(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_layers():
    for path in (ROOT / "achci_planner").rglob("*.py"):
        layer = path.relative_to(ROOT).parts[1]
        for top, part, *_ in ([*name.split("."), ""] for name in imports_of(path)):
            assert layer == "ros" or not (top == "rclpy" or top.endswith("_msgs")), path
            if top == "achci_planner" and layer != "__init__.py":
                assert part not in MAY_NOT_IMPORT.get(layer, {"sim", "cli", "ros"}), path


@pytest.mark.skipif(not find_spec("achci_planner.srv"), reason="built without ROS 2")
def test_a_mission_node_does_not_load_scipy():
    code = "from achci_planner import TourClient; import sys; print('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_the_source_folder_alone_says_what_to_do():
    code = f"import sys; sys.path.insert(0, {str(ROOT)!r}); import achci_planner"
    result = subprocess.run([sys.executable, "-IS", "-c", code], capture_output=True, text=True)
    assert "scripts/run" in result.stderr
