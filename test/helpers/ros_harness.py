"""Real nodes as processes, and a test node that talks to them over DDS."""

import atexit
import json
import os
import signal
import subprocess
import threading
import time
from functools import cache

import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

import rclpy
from achci_planner.srv import PlanTour
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces.srv import SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter

from achci_planner import TourClient
from achci_planner.ros.conversions import grid_to_message
from achci_planner.ros.runtime import qos
from achci_planner.ros.runtime.process import avoid_type_lookup

PATIENCE = 60
avoid_type_lookup()  # for the tests' own nodes and the stand-ins


def wait_for(condition, seconds=PATIENCE):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.01)
    return result


class Process(subprocess.Popen):
    def __init__(self, command, log):
        self.log = log
        with open(log, "w") as file:
            super().__init__(command, stdout=file, stderr=subprocess.STDOUT)

    @property
    def output(self):
        return self.log.read_text()

    def says(self, text):
        wait_for(lambda: text in self.output or self.poll() is not None)
        assert text in self.output

    def end(self):
        self.send_signal(signal.SIGINT)
        try:
            self.wait(10)
        finally:
            self.kill()
            self.wait()


@cache
def shared_context():
    """One DDS participant for the whole run, which the idle node keeps alive between tests."""
    context = rclpy.Context()
    context.init()
    idle = rclpy.create_node(f"idle_{os.getpid()}", context=context)
    atexit.register(context.shutdown)
    atexit.register(idle.destroy_node)
    return context


class Harness:
    def __init__(self, namespace, folder):
        self.namespace, self.folder, self.processes = namespace, folder, []
        self.context = shared_context()
        self.node = rclpy.create_node("tester", namespace=namespace, context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.client = TourClient(self.node)
        self.service = self.node.create_client(PlanTour, "plan_tour", qos_profile=qos.CALLS)
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._spin, daemon=True)
        self._thread.start()

    def _spin(self):
        while not self._done.is_set():
            self.executor.spin_once(timeout_sec=0.05)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.end()
            print(process.output)
        self.client.__exit__()
        self._done.set()
        self._thread.join()
        self.executor.shutdown()
        self.node.destroy_node()
        assert not any("Traceback" in process.output for process in self.processes)

    def start(self, *command, below="", arguments=(), **parameters):
        command = [*command, "--ros-args", "-r", f"__ns:={self.namespace}{below}", *arguments]
        for name, value in parameters.items():
            command += ["-p", f"{name}:={json.dumps(value, default=str)}"]
        self.processes.append(Process(command, self.folder / f"{len(self.processes)}.log"))
        return self.processes[-1]

    def start_planner(self, **parameters):
        process = self.start("planner_node", **parameters)
        process.says("ready on")
        return process

    def ask(self, client, request):
        assert client.wait_for_service(PATIENCE)
        future = client.call_async(request)
        wait_for(future.done)
        return future.result()

    def call(self, request):
        return self.ask(self.service, request)

    def set(self, **values):
        client = self.node.create_client(
            SetParametersAtomically, "achci_planner/set_parameters_atomically"
        )
        parameters = [
            Parameter(name, value=value).to_parameter_msg() for name, value in values.items()
        ]
        return self.ask(client, SetParametersAtomically.Request(parameters=parameters)).result

    def listen(self, kind, topic, profile=qos.LATCHED):
        heard = []
        self.node.create_subscription(kind, topic, heard.append, profile)
        return heard

    def publish_grid(self, grid, topic="map", profile=qos.LATCHED, frame="map"):
        publisher = self.node.create_publisher(OccupancyGrid, topic, profile)
        publisher.publish(grid_to_message(grid, frame))
        return publisher
