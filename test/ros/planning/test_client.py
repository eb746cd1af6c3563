"""The Python clients as guests in a mission node's process."""

import threading
from functools import partial

import pytest

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

import rclpy
from rclpy.executors import SingleThreadedExecutor
from ros_harness import PATIENCE, wait_for
from scenes import refused

from achci_planner import TourClient, TourServerClient


@pytest.mark.parametrize(("timeout", "error"), [(0.3, "TIMEOUT"), (PATIENCE, "CANCELLED")])
def test_the_end_of_a_call_ends_the_owners_spin(ros, timeout, error):
    """Humble's spin_until_future_complete is this loop, which only a callback brings round."""
    node = rclpy.create_node("mission", namespace=ros.namespace, context=ros.context)
    executor = SingleThreadedExecutor(context=ros.context)
    executor.add_node(node)

    def spin():
        while not future.done():
            executor.spin_once()

    with TourClient(node, "nobody") as client:
        future = client.plan_async([(0, 0)], timeout=timeout)
        spinner = threading.Thread(target=spin, daemon=True)
        spinner.start()
        spinner.join(0.5)
    spinner.join(PATIENCE / 4)
    assert not spinner.is_alive()
    with refused(error):
        future.result()
    executor.shutdown()
    node.destroy_node()


def test_the_hidden_nodes_offer_no_service(ros):
    """A security policy would have to list it, and their names are random."""

    def hidden():
        nodes = ros.node.get_node_names_and_namespaces()
        return [each for each in nodes if each[1] == ros.namespace and each[0] != "tester"]

    with TourServerClient(ros.node):  # beside the harness's TourClient
        wait_for(lambda: len(hidden()) == 2)
        for name in hidden():
            assert wait_for(partial(ros.node.get_client_names_and_types_by_node, *name))
            assert ros.node.get_service_names_and_types_by_node(*name) == []
