"""A node as a process that always ends when it is told to."""

import logging
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import rclpy
from rclpy.exceptions import ParameterException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.utilities import remove_ros_args

from ...errors import ErrorCode, PlanningError
from ...support.text import LOGGER, plain
from .replies import PatientReplies
from .signals import STOP_SIGNALS

_SHUTDOWN_SECONDS = 0.5
_PROFILES = "FASTDDS_DEFAULT_PROFILES_FILE"  # Fast DDS 2 and other middleware do not read it
_OLDER_PROFILES = "FASTRTPS_DEFAULT_PROFILES_FILE"


class Stopped(Exception):
    """A signal has asked the node to end."""


class WorkingNode(Node):
    """One thread runs callbacks, one runs `work`, and the main thread waits for a signal."""

    grace = 1.0  # seconds that `work` gets to finish after a signal
    status_when_stopped = 128 + signal.SIGINT

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.stopping = threading.Event()
        LOGGER.addHandler(_ToRosLog(self))

    def work(self) -> int:
        """What the node does. Returns the exit status."""
        raise NotImplementedError

    def stop(self) -> None:
        self.stopping.set()

    def seconds(self) -> float:
        """The node's time, which is a simulation's under use_sim_time."""
        return float(self.get_clock().now().nanoseconds) * 1e-9

    def wait_until(self, ready: Callable[[], Any], timeout: float = float("inf")) -> bool:
        """For `work`. False if the time runs out. Raises Stopped after a signal."""
        end, nap = time.monotonic() + timeout, 0.001
        while True:
            self.attend()
            if ready():
                return True
            if time.monotonic() >= end:
                return False
            if self.stopping.wait(nap):
                raise Stopped
            nap = min(1.5 * nap, 0.02)

    def attend(self) -> None:
        """Called all the while that `work` waits. It may raise to end the wait."""

    def on_executor(self, call: Callable[[], Any]) -> Any:
        """For `work`: the result of `call`, made on the thread that runs the callbacks."""
        task = self.executor.create_task(call)
        while not task.done():
            time.sleep(0.001)
        return task.result()

    @classmethod
    def main(cls, *arguments: Any) -> NoReturn:
        """The caller has blocked the signals. `arguments` go to the constructor."""
        avoid_type_lookup()
        try:
            rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
            if stray := remove_ros_args(sys.argv)[1:]:
                message = f"{stray[0]!r} is no argument; set parameters with --ros-args -p NAME:=X"
                raise PlanningError(ErrorCode.INVALID_INPUT, message)
            node = cls(*arguments)
        except (PlanningError, ParameterException, RuntimeError) as error:  # bad ROS arguments too
            print(f"[ERROR] cannot start: {plain(str(error))}", file=sys.stderr)
            _exit(2)
        PatientReplies(node)
        executor, finished = SingleThreadedExecutor(), threading.Event()
        executor.add_node(node)
        status = [cls.status_when_stopped]
        spinner = _start(node._spin, executor, finished)
        worker = _start(node._work_safely, status)
        while worker.is_alive() and not signal.sigpending() & STOP_SIGNALS:
            worker.join(0.05)  # sigtimedwait would also return after SIGSTOP and SIGCONT
        node.stop()
        worker.join(cls.grace)

        def leave_the_graph() -> None:
            executor.create_task(finished.set)  # a mere wake-up does not end spin_once
            spinner.join()
            worker.join()
            node.destroy_node()
            rclpy.try_shutdown()

        _start(leave_the_graph).join(_SHUTDOWN_SECONDS)
        _exit(status[0])

    def _spin(self, executor: SingleThreadedExecutor, finished: threading.Event) -> None:
        while not finished.is_set():
            try:
                executor.spin_once()
            except Exception:  # Humble, for one, raises when a reply's client has gone
                self.get_logger().error(traceback.format_exc())
                finished.wait(0.01)

    def _work_safely(self, status: list[int]) -> None:
        try:
            status[0] = self.work()
        except Stopped:
            pass
        except PlanningError as error:
            status[0] = 2
            self.get_logger().error(plain(error.message))
        except Exception:
            status[0] = 2
            self.get_logger().error(traceback.format_exc())


class _ToRosLog(logging.Handler):
    def __init__(self, node: Node) -> None:
        super().__init__()
        self._log = node.get_logger()

    def emit(self, record: logging.LogRecord) -> None:
        self._log.warning(record.getMessage())


def avoid_type_lookup() -> None:
    """Fast DDS 3's type lookup can crash a process that meets new types. Call this before ROS
    starts. Profiles that the user has named stay in force."""
    if not (os.environ.get(_PROFILES) or os.environ.get(_OLDER_PROFILES)):
        os.environ[_PROFILES] = str(Path(__file__).parents[1] / "fastdds.xml")


def _start(target: Callable[..., None], *arguments: Any) -> threading.Thread:
    thread = threading.Thread(target=target, args=arguments, daemon=True)
    thread.start()
    return thread


def _exit(status: int) -> NoReturn:
    """Without the interpreter's teardown, which can wait for ever on a thread inside DDS."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
