import json
import os
import secrets
import sys
from pathlib import Path

import pytest

from achci_planner.sim.isolation import keep_dds_local
from achci_planner.support.text import LOGGER

ROOT = Path(__file__).resolve().parents[1]
sys.path += [str(ROOT / "test" / "helpers"), str(ROOT / "benchmarks")]
keep_dds_local()
LOGGER.propagate = True  # for caplog. Once launch_testing is loaded, new loggers do not.
os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"
pytest.register_assert_rewrite("oracles", "ros_checks")


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files."""
    folder = Path(os.environ.get("ACHCI_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public benchmark files are not here; set ACHCI_DATA")
    return folder


@pytest.fixture
def write(tmp_path):
    def write(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def achci(capsys):
    """Runs the command. Returns its JSON, or else what it printed."""
    from achci_planner.cli.main import main

    def achci(*arguments, status=0):
        assert main([str(each) for each in arguments]) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in arguments else out + err

    return achci


@pytest.fixture
def ros(tmp_path):
    """A node in a namespace of its own, and a way to start processes there."""
    from ros_harness import Harness

    with Harness(f"/test_{secrets.token_hex(4)}", tmp_path) as harness:
        yield harness


@pytest.fixture(scope="module")
def shared_ros(tmp_path_factory):
    """The same with a planner, for the tests of one file that leave it as they found it."""
    from ros_harness import Harness

    with Harness(f"/test_{secrets.token_hex(4)}", tmp_path_factory.mktemp("ros")) as harness:
        harness.start_planner(input_timeout=0.2)
        yield harness
