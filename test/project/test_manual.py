"""The manual's examples run, and its tables are true."""

import inspect
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from ast import literal_eval

import pytest
import yaml
from scenes import EXAMPLE, ROOT

from achci_planner import ErrorCode, Mission, Planner, Status
from achci_planner.cli.arguments import parse_arguments
from achci_planner.cli.main import main
from achci_planner.ros.node_options import FOLLOW_TOUR, PLANNER, SIMULATOR, TOUR_SERVER

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text(), re.DOTALL)
    return [textwrap.dedent(block) for block in found]


def commands(page, beginning):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True) for line in lines if line.startswith(beginning)]


def table(page, heading):
    """The rows of the table whose first column has this heading."""
    text = PAGES[page].read_text().split(f"\n| {heading} |")[1].split("\n\n")[0]
    lines = text.splitlines()[2:]
    return [[cell.strip().strip("`") for cell in line.split("|")[1:-1]] for line in lines]


def programs(with_ros):
    pages = PAGES.keys() - {"patrols.md"}  # its program runs with tour_server's tests
    found = [(page, code) for page in sorted(pages) for code in blocks(page, "python")]
    return [pytest.param(code, id=page) for page, code in found if ("rclpy" in code) == with_ros]


@pytest.fixture
def example(tmp_path, monkeypatch):
    """The example's folder, with the files that the manual shows."""
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    manual = "".join(page.read_text() for page in PAGES.values())
    shown = re.findall(r"`(\w+\.\w+)`:\n\n```(?:csv|yaml)\n(.*?)```", manual, re.DOTALL)
    for name, text in shown:
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "command", [c for page in PAGES for c in commands(page, "achci ")], ids=str
)
def test_commands(example, command):
    if command[1] == "edit":  # which would run until it is interrupted
        assert os.path.exists(parse_arguments(command[1:]).map or ".")
    else:
        assert main(command[1:]) == 0


def test_the_output_that_is_shown(example, achci):
    (shown,) = blocks("getting-started.md", "text")
    printed = achci(*commands("getting-started.md", "achci plan")[0][1:])
    assert set(shown.splitlines()) - set(printed.splitlines()) == {"  ..."}


@pytest.mark.parametrize("code", programs(with_ros=False))
def test_library_examples(example, code):
    assert subprocess.run([sys.executable, "-c", code], timeout=120).returncode == 0


@pytest.mark.parametrize("code", programs(with_ros=True))
def test_mission_nodes(ros, code):
    planner = ros.start_planner(map_file=EXAMPLE / "warehouse.yaml", robot_radius=0.22)
    assert ros.start(sys.executable, "-c", code).wait(120) == 0
    planner.says("planned")


@pytest.mark.skipif(not shutil.which("ros2"), reason="the ros2 command is not installed")
def test_the_service_call(ros):
    ros.start_planner(map_file=EXAMPLE / "warehouse.yaml", robot_radius=0.22)
    (command,) = commands("README.md", "ros2 service call")
    command[3] = ros.namespace + command[3]
    output = subprocess.check_output(command, text=True, timeout=120)
    assert "error_code=0, error_msg='', order=[0, 1]" in output


def test_each_parameter_is_listed_once():
    rows = [
        *table("service.md", "Parameter"),
        *table("nav2.md", "Of both nodes"),
        *table("nav2.md", "Of `follow_tour`"),
        *table("patrols.md", "Parameter"),
        *table("simulation.md", "Parameter"),
    ]
    expected = {}
    for option in (*PLANNER, *FOLLOW_TOUR, *TOUR_SERVER, *SIMULATOR):
        choices = ", ".join(f"`{each}`" for each in option.choices)
        meaning = option.description + f" One of {choices}." * bool(choices)
        expected.setdefault(option.name, [option.name, json.dumps(option.default), meaning])
    assert sorted(rows) == sorted(expected.values())


@pytest.mark.parametrize(
    ("page", "options", "tables"),
    [
        ("nav2.md", FOLLOW_TOUR, []),
        ("patrols.md", TOUR_SERVER, [("nav2.md", "Of both nodes")]),
        ("simulation.md", SIMULATOR, []),
    ],
)
def test_a_page_names_the_parameters_that_are_listed_elsewhere(page, options, tables):
    section = PAGES[page].read_text().split("\n## Parameters\n")[1]
    named = {*re.findall(r"`(\w+)`", section), *(row[0] for at in tables for row in table(*at))}
    assert {option.name for option in options} <= named


def test_the_parameter_file():
    text = (ROOT / "config" / "planner.yaml").read_text()
    values = yaml.safe_load(text)["/**"]["ros__parameters"]
    assert values == {option.name: option.default for option in PLANNER} | {"robot_radius": 0.22}
    assert all(option.description in text for option in PLANNER)


def test_the_fields_of_a_mission():
    listed = {row[0]: literal_eval(row[1]) for row in table("python.md", "Field of `Mission`")}
    declared = inspect.signature(Mission).parameters
    assert listed == {name: each.default for name, each in declared.items()}


def test_the_arguments_of_plan():
    asked = {"self", *inspect.signature(Mission).parameters, "names", "waits", "loads", "groups"}
    named = re.findall(r"`(\w+)`", PAGES["python.md"].read_text())
    assert inspect.signature(Planner.plan).parameters.keys() - asked <= set(named)


@pytest.mark.parametrize(
    ("file", "codes"), [("msg/WaypointStatus.msg", Status), ("srv/PlanTour.srv", ErrorCode)]
)
def test_the_message_files_explain_the_codes(file, codes):
    explained = re.findall(r"(?m)^uint\d+ (\w+)=\d+ +# \w", (ROOT / file).read_text())
    assert set(list(codes.__members__)[1:]) <= set(explained)


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page].read_text()):
        target = PAGES[page].parent / (name or page)
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
