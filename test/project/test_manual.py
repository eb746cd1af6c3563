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


@pytest.mark.parametrize(
    ("page", "options"),
    [
        ("service.md", PLANNER),
        ("nav2.md", FOLLOW_TOUR),
        ("patrols.md", TOUR_SERVER),
        ("simulation.md", SIMULATOR),
    ],
)
def test_parameter_tables(page, options):
    for row, option in zip(table(page, "Parameter"), options, strict=True):
        choices = ", ".join(f"`{each}`" for each in option.choices)
        meaning = option.description + f" One of {choices}." * bool(choices)
        assert row == [option.name, json.dumps(option.default), meaning]


def test_the_parameter_file():
    text = (ROOT / "config" / "planner.yaml").read_text()
    values = yaml.safe_load(text)["/**"]["ros__parameters"]
    assert values == {option.name: option.default for option in PLANNER} | {"robot_radius": 0.22}
    assert all(option.description in text for option in PLANNER)


def test_the_fields_of_a_mission_and_the_arguments_of_plan():
    def defaults(function):
        return {name: each.default for name, each in inspect.signature(function).parameters.items()}

    def listed(heading):
        return {row[0]: literal_eval(row[1]) for row in table("python.md", heading)}

    assert listed("Field of `Mission`") == defaults(Mission)
    asked = {"self", *defaults(Mission), "names", "waits", "loads", "groups"}
    search = {name: value for name, value in defaults(Planner.plan).items() if name not in asked}
    assert listed("Argument of `plan`") == search


def test_codes():
    assert [row[0] for row in table("service.md", "Status")] == list(Status.__members__)
    assert [row[0] for row in table("service.md", "Error")] == list(ErrorCode.__members__)[1:]


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page].read_text()):
        target = PAGES[page].parent / (name or page)
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
