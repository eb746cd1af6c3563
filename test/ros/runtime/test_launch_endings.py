"""A launch whose node dies fails."""

import os
import re
import shutil
import signal

import pytest

pytestmark = pytest.mark.skipif(
    not shutil.which("ros2"), reason="the ros2 command is not installed"
)


@pytest.mark.parametrize("shutdown", [True, False])
def test_a_planner_that_is_killed(ros, shutdown):
    from ros_harness import Process, wait_for

    arguments = [f"namespace:={ros.namespace}", f"shutdown:={shutdown}"]
    command = ["ros2", "launch", "achci_planner", "planner.launch.py", *arguments]
    launch = Process(command, ros.folder / "launch.log")
    try:
        launch.says("ready on")
        started = wait_for(lambda: re.search(r"process started with pid \[(\d+)", launch.output))
        os.kill(int(started[1]), signal.SIGKILL)
        assert launch.wait(30) == shutdown
    finally:
        launch.end()
