#!/usr/bin/env python3
"""An example of the action do_task, which a tour calls at each stop that has a task."""

import contextlib

import rclpy
from achci_planner.action import DoTask
from rclpy.action import ActionServer
from rclpy.action.server import ServerGoalHandle
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node


class TaskServer(Node):
    def __init__(self) -> None:
        super().__init__("task_server")
        self._server = ActionServer(self, DoTask, "do_task", self._do)

    def _do(self, handle: ServerGoalHandle) -> DoTask.Result:
        """The robot stands at the stop until this returns."""
        goal = handle.request
        if goal.task != "photo":
            handle.abort()
            return DoTask.Result(success=False, message=f"there is no task {goal.task!r}")
        self.get_logger().info(f"taking a photo of {goal.name!r}")  # your work goes here
        handle.succeed()
        return DoTask.Result(success=True)


if __name__ == "__main__":
    rclpy.init()
    node = TaskServer()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)
    node.destroy_node()
    rclpy.try_shutdown()
