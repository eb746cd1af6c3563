"""Imports run one way, the light ones stay light, and each option is declared once."""

import ast
import inspect
import pydoc
import re
import subprocess
import sys
from enum import Enum
from importlib.util import find_spec, resolve_name

import networkx as nx
import pytest
from scenes import EXAMPLE, ROOT

import achci_planner
from achci_planner import Planner, solve
from achci_planner.support.options import FloorOptions, PlanOptions, TourOptions

PACKAGE = ROOT / "achci_planner"
TYPES = {"results", "status", "errors", "limits", "deadline"}
# A part may import from itself and from the rows below its own.
LAYERS = [
    {"cli", "ros.entry"},
    {"ros.editing"},
    {"ros.planning", "ros.driving"},
    {"ros", "ros.runtime"},
    {"sim", "execution", "editor"},
    {"planner"},
    {"planning"},
    {"formats"},
    {"graph"},
    {"mission"},
    {"cover"},
    {"grid", "tour"},
    {"support", *TYPES},
]
SHARED_ROWS = [{"ros", "ros.runtime"}, {"support", *TYPES}]  # may import from each other


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def imports_of(path):
    package = name_of(path).rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield module
            yield from (f"{module}.{alias.name}" for alias in node.names)


def part_of(module):
    """The part's name, and its row in LAYERS."""
    words = module.split(".")[1:]
    names = (".".join(words[:2]), words[0])
    return next((name, row) for name in names for row, parts in enumerate(LAYERS) if name in parts)


def heavy_imports(code):
    """These are slow to load, and large. Import them inside the function that needs them."""
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = subprocess.check_output(command, text=True).splitlines()[-1].split()
    return {"scipy", "networkx", "matplotlib"}.intersection(loaded)


@pytest.fixture(scope="module")
def modules():
    return {name_of(path): path for path in PACKAGE.rglob("*.py") if path.stem != "__init__"}


@pytest.fixture(scope="module")
def graph(modules):
    return nx.DiGraph(
        (name, other)
        for name, path in modules.items()
        for other in imports_of(path)
        if other in modules
    )


def test_nothing_lies_loose():
    assert {path.stem for path in PACKAGE.glob("*.py")} == {
        "__init__",
        "mission",
        "planner",
        *TYPES,
    }


def test_layers(graph):
    for importer, imported in graph.edges:
        (ours, our_row), (theirs, their_row) = part_of(importer), part_of(imported)
        allowed = ours == theirs or their_row > our_row
        assert allowed or {ours, theirs} <= LAYERS[our_row] in SHARED_ROWS, (importer, imported)
        assert not (ours == "cli" and theirs.startswith("ros")), (importer, imported)


def test_there_is_no_circle_of_imports(graph):
    assert list(nx.simple_cycles(graph)) == []


def test_only_the_ros_folder_imports_ros(modules):
    for name, path in modules.items():
        if not name.startswith("achci_planner.ros."):
            ros = r"(rclpy|launch|tf2_ros|\w+_msgs|achci_planner\.(msg|srv|action))\b"
            assert not [each for each in imports_of(path) if re.match(ros, each)], name


def test_the_kernels_do_not_know_each_other():
    for path in ROOT.glob("src/*/*"):
        assert not re.search(r'#include "\.\./\w+/', path.read_text()), path


def test_no_code_is_hidden_from_the_formatter(modules):
    assert [name for name, path in modules.items() if "# fmt:" in path.read_text()] == []


@pytest.mark.parametrize(
    ("function", "record"),
    [(Planner, FloorOptions), (Planner.plan, PlanOptions), (solve, TourOptions)],
)
def test_signatures_agree_with_the_declarations(function, record):
    arguments = inspect.signature(function).parameters
    for option in record.declared():
        assert arguments[option.name].default == option.default, option.name


@pytest.mark.parametrize("name", [*achci_planner.__all__, "Planner.plan"])
def test_help_explains_each_argument(name):
    thing = pydoc.locate(f"achci_planner.{name}")
    assert len(inspect.getdoc(thing)) > 40
    if name == "Deadline" or (inspect.isclass(thing) and issubclass(thing, Enum)):
        return
    for argument in inspect.signature(thing).parameters.keys() - {"self"}:
        assert f"    {argument}: " in inspect.getdoc(thing), argument
    assert "_SupportsArray" not in pydoc.render_doc(thing)


@pytest.mark.skipif(not find_spec("achci_planner.srv"), reason="built without ROS 2")
@pytest.mark.parametrize(
    "module", ["client", "planning.node", "driving.tour_server", "driving.follow_tour"]
)
def test_a_node_does_not_load_scipy(module):
    assert not heavy_imports(f"import achci_planner.ros.{module}")


@pytest.mark.parametrize("flags", [[], ["--zones", str(EXAMPLE / "zones.yaml")]])
def test_a_plain_plan_does_not_load_scipy(flags):
    words = ["plan", str(EXAMPLE / "warehouse.yaml"), str(EXAMPLE / "waypoints.yaml"), *flags]
    assert not heavy_imports(f"from achci_planner.cli.main import main; assert main({words}) == 0")


def test_the_source_folder_alone_says_what_to_do():
    code = f"import sys; sys.path.insert(0, {str(ROOT)!r}); import achci_planner"
    result = subprocess.run([sys.executable, "-IS", "-c", code], capture_output=True, text=True)
    assert "scripts/run" in result.stderr
