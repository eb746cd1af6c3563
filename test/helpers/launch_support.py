"""What the launch_testing tests share."""

import secrets
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

pytest.importorskip("launch_testing", reason="launch_testing is not installed")

from ament_index_python.packages import get_package_share_path
from launch.actions import GroupAction, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_testing.actions import ReadyToTest
from launch_testing.util import KeepAliveProc
from ros_harness import Harness

from launch import LaunchDescription


def including(name, beside=lambda namespace: [], **arguments):
    """The installed launch file, in a group and in a fresh namespace, which the tests get as
    `namespace`. `beside` makes further actions."""
    namespace = f"/test_{secrets.token_hex(4)}"
    source = PythonLaunchDescriptionSource(
        str(get_package_share_path("achci_planner") / "launch" / name)
    )
    given = [(key, str(value)) for key, value in (arguments | {"namespace": namespace}).items()]
    group = GroupAction([IncludeLaunchDescription(source, launch_arguments=given)])
    actions = [*beside(namespace), group, KeepAliveProc(), ReadyToTest()]
    return LaunchDescription(actions), {"namespace": namespace}


def exit_status(proc_info, executable):
    (name,) = (each for each in proc_info.process_names() if each.startswith(executable))
    return proc_info[name].returncode


@contextmanager
def harness(namespace):
    with tempfile.TemporaryDirectory() as folder, Harness(namespace, Path(folder)) as ros:
        yield ros
