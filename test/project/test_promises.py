"""What was written against a release keeps working, and what it stored keeps opening.

Each folder of `releases/` was made from that release, and is never edited.
"""

import json
import math
import shlex
import shutil
import subprocess

import pytest
import yaml
from interface import arguments_of, definition_of, flags_of, members_of, resolve
from scenes import ROOT

import achci_planner
from achci_planner import load_nav2_params, load_waypoints, load_zones
from achci_planner.cli.arguments import make_parser
from achci_planner.cli.main import main
from achci_planner.ros import node_options

RELEASES = sorted((ROOT / "test" / "project" / "releases").iterdir())
PROGRESS_FILES = [path for folder in RELEASES for path in sorted(folder.glob("progress/*.json"))]


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, monkeypatch):
    monkeypatch.chdir(request.param)
    return json.loads((request.param / "interface.json").read_text())


def still_takes(old, new):
    """An argument may gain a default or a place, and a record as its default may gain fields."""
    (name, kind, default), (new_name, new_kind, new_default) = old, new
    gained = bool(default and new_default) and new_default.startswith(f"{default[:-1]}, ")
    same_default = default in (None, new_default) or gained
    return name == new_name and new_kind in (kind, "POSITIONAL_OR_KEYWORD") and same_default


def broken_calls(old, new):
    """How a call that fitted the arguments `old` could fail or change with `new`."""
    faults = []
    for place, argument in enumerate(old):
        placed = argument[1] not in ("KEYWORD_ONLY", "VAR_KEYWORD")
        candidates = new[place : place + 1] if placed else new
        if not any(still_takes(argument, each) for each in candidates):
            faults.append(f"{argument[0]} has changed")
    known = {name for name, _, _ in old}
    return faults + [
        f"{name} is required"
        for name, kind, default in new
        if name not in known and default is None and not kind.startswith("VAR_")
    ]


def spelt_out(arguments, passed_to):
    """With `*` and `**` replaced by the arguments of the function that they are passed to."""
    own = [each for each in arguments if not each[1].startswith("VAR_")]
    names = {name for name, _, _ in own}
    merged = own + [each for each in passed_to if each[0] not in names]
    return sorted(merged, key=lambda each: each[1] == "KEYWORD_ONLY")


def lost_from(old, new, where=""):
    """The keys of stored JSON that new output lacks, or holds as another type."""
    if isinstance(old, dict) and isinstance(new, dict):
        missing = [f"{where}/{key}" for key in old.keys() - new.keys()]
        shared = old.keys() & new.keys()
        return missing + [x for k in shared for x in lost_from(old[k], new[k], f"{where}/{k}")]
    if isinstance(old, list) and isinstance(new, list):
        return lost_from(old[0], new[0], where) if old and new else []
    return [] if type(old) is type(new) else [where]


def check_python(part):
    for name, old in part["calls"].items():
        assert broken_calls(old, arguments_of(resolve(name))) == [], name
    for name, old in part["classes"].items():
        assert old.items() <= members_of(resolve(name)).items(), name


def test_the_comparisons_can_fail():
    old = arguments_of(lambda a, b=1, *, c=2: None)
    assert not broken_calls(old, arguments_of(lambda a, b=1, *, d=0, c=2: None))
    assert not broken_calls(old, arguments_of(lambda a=(), b=1, c=2: None))
    for new in [
        lambda a, *, b=1, c=2: None,
        lambda a, b, *, c=2: None,
        lambda b, a=1, *, c=2: None,
        lambda a, b=3, *, c=2: None,
        lambda a, b=1: None,
        lambda a, b=1, *, c=2, d: None,
    ]:
        assert broken_calls(old, arguments_of(new))
    assert lost_from({"a": [{"b": 1}], "c": 1}, {"a": [{}], "c": "1"}) in (
        ["/a/b", "/c"],
        ["/c", "/a/b"],
    )


def test_python_names_and_arguments(release):
    assert set(release["exports"]) <= set(achci_planner.__all__)
    check_python(release["library"])


def test_the_client(release):
    pytest.importorskip("achci_planner.srv", reason="built without ROS 2")
    calls, home = release["client"]["calls"], "achci_planner.ros.client"
    old_request = calls[f"{home}:make_request"]
    for name in (f"{home}:TourClient.plan", f"{home}:TourClient.plan_async"):
        now = arguments_of(resolve(name))
        if any(kind == "VAR_KEYWORD" for _, kind, _ in now):
            now = spelt_out(now, arguments_of(resolve(f"{home}:make_request")))
        assert broken_calls(spelt_out(calls.pop(name), old_request), now) == [], name
    check_python(release["client"])


def test_flags(release):
    now = flags_of(make_parser())
    for command, flags in release["flags"].items():
        assert now[command]["files"] == flags.pop("files")
        for flag, old in flags.items():
            assert now[command][flag]["default"] == old["default"], flag
            assert set(old["choices"]) <= set(now[command][flag]["choices"]), flag


def test_parameters(release):
    for node, parameters in release["parameters"].items():
        now = {each.name: each for each in getattr(node_options, node.upper())}
        for name, old in parameters.items():
            assert repr(now[name].default) == repr(old["default"]), name
            assert set(old["choices"]) <= set(now[name].choices), name
            assert now[name].low <= old["low"] and now[name].high >= old["high"], name


def test_messages_only_gain_fields_at_the_end(release):
    for path, parts in release["messages"].items():
        for old, new in zip(parts, definition_of(path), strict=True):
            assert set(old["constants"]) <= set(new["constants"]), path
            assert new["fields"][: len(old["fields"])] == old["fields"], path


def test_executables_and_installed_files(release):
    assert all((ROOT / path).is_file() for path in release["files"])
    pytest.importorskip("achci_planner.srv", reason="built without ROS 2")
    assert all(shutil.which(name) for name in release["executables"])


@pytest.mark.skipif(not shutil.which("ros2"), reason="the ros2 command is not installed")
def test_launch_arguments(release):
    for name, arguments in release["launch_arguments"].items():
        command = ["ros2", "launch", "achci_planner", name, "--show-args"]
        shown = subprocess.check_output(command, text=True, timeout=120)
        assert [each for each in arguments if f"'{each}':" not in shown] == [], name


@pytest.mark.parametrize("executable", ["planner_node", "simulator", "tour_server"])
def test_topics_and_services(release, ros, executable):
    from ros_harness import wait_for
    from stand_in_site import stand_in_command

    if not (graph := release["graph"].get(executable)):
        pytest.skip(f"this release had no {executable}")
    needs_nav2 = executable == "tour_server"
    ros.start(*([*stand_in_command(), executable, "jazzy"] if needs_nav2 else [executable]))
    wait_for(lambda: (graph["node"], ros.namespace) in ros.node.get_node_names_and_namespaces())
    for role in ("publisher", "subscriber", "service"):
        look = getattr(ros.node, f"get_{role}_names_and_types_by_node")
        wanted = [(ros.node.resolve_topic_name(name), [kind]) for name, kind in graph[role].items()]
        if role == "subscriber":  # no program depends on a client's hearing an action's feedback
            wanted = [each for each in wanted if not each[0].endswith("/_action/feedback")]
        wait_for(lambda: all(each in look(graph["node"], ros.namespace) for each in wanted))  # noqa: B023


def test_stored_waypoints(release):
    for name, old in release["waypoints"].items():
        now = json.loads(json.dumps({key: getattr(load_waypoints(name), key) for key in old}))
        for key in old.keys() & {"poses", "chargers"}:
            assert now.pop(key) == [pytest.approx(pose) for pose in old.pop(key)], name
        assert now == old, name


def test_stored_zones(release):
    for name, old in release["zones"].items():
        now = [{key: getattr(zone, key) for key in old[0]} for zone in load_zones(name)]
        assert json.loads(json.dumps(now)) == old, name


def test_stored_nav2_parameters(release):
    for name, old in release.get("nav2_params", {}).items():
        now = json.loads(json.dumps(load_nav2_params(name)))
        assert {key: now[key] for key in old} == old, name


def test_stored_parameters(release, ros):
    node = ros.start_planner(arguments=["--params-file", "planner.yaml"])
    with open("planner.yaml") as file:
        stored = yaml.safe_load(file)["/**"]["ros__parameters"]
    assert stored.keys() == release["parameters"]["planner"].keys()
    assert ros.client.plan([(1.4, 1.1), (6.1, 3.3)]).length > math.dist((1.4, 1.1), (6.1, 3.3))
    assert "WARN" not in node.output


def test_json_output_keeps_its_keys_and_its_tour(release, capsys):
    for name, command in release["outputs"].items():
        main(shlex.split(command))
        with open(name) as file:
            old, now = json.load(file), json.loads(capsys.readouterr().out)
        assert lost_from(old, now) == [], name
        for key in old.keys() & {"order", "route", "names", "error_code"}:
            assert now[key] == old[key], name
        if "--nav2-params" in command:  # the cost is in seconds, to which each halt now adds
            assert old["cost"] <= now["cost"] <= 1.1 * old["cost"], name
        else:
            assert now.get("cost", 0) == pytest.approx(old.get("cost", 0), rel=1e-6), name


def test_written_files_hold_the_same_stops(release, tmp_path):
    for name, command in release.get("written", {}).items():
        assert main([*shlex.split(command), "--output", str(tmp_path / name)]) == 0
        old, now = load_waypoints(name), load_waypoints(tmp_path / name)
        # A stop without a yaw is written with its heading of arrival, which follows the path.
        assert [at[:2] for at in now.poses] == [pytest.approx(at[:2]) for at in old.poses], name
        assert now.names == old.names, name


@pytest.mark.parametrize("path", PROGRESS_FILES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_a_saved_tour_resumes_with_what_was_left(ros, path):
    """The record has what the release itself did. Each tour has one best way to go on."""
    from saved_tours import resumed

    old = json.loads((path.parents[1] / "interface.json").read_text())["progress"][path.name]
    for stop in old["stops"]:
        stop[1] = stop[1] or "map"  # an empty frame is the map's, which a result may name
    now = resumed(ros, path, old.pop("robot"))
    assert {key: now[key] for key in old} == old
