import os
import secrets
from pathlib import Path

import pytest

# Before anything loads ROS: DDS stays on this machine, in a domain of this run's own.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ["ROS_DOMAIN_ID"] = str(20 + os.getpid() % 80)
os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"
if os.environ.get("ROS_DISTRO") == "humble":
    os.environ["ROS_LOCALHOST_ONLY"] = "1"
pytest.register_assert_rewrite("oracles", "ros_checks")


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("ACHCI_DATA", default))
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
