"""A stand-in for Nav2's costmap and filter info server, and the real planner with their types.

`serve` offers a costmap of 3 x 3 cells, whose latched grid is empty and out of date, and a speed
mask. Each line of the file that it is given is an update to send, as [x, y, width, costs...].
"""

import json
import signal
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})

if not (find_spec("map_msgs") and find_spec("nav2_msgs")):
    from stand_in_msgs import msg, srv

    sys.modules["map_msgs.msg"] = SimpleNamespace(OccupancyGridUpdate=msg.GridUpdate)
    sys.modules["nav2_msgs.msg"] = SimpleNamespace(CostmapFilterInfo=msg.FilterInfo)
    sys.modules["nav2_msgs.srv"] = SimpleNamespace(GetCostmap=srv.GetCosts)

import rclpy  # noqa: E402
from map_msgs.msg import OccupancyGridUpdate  # noqa: E402
from nav2_msgs.msg import CostmapFilterInfo  # noqa: E402
from nav2_msgs.srv import GetCostmap  # noqa: E402
from nav_msgs.msg import OccupancyGrid  # noqa: E402

from achci_planner import GridMap  # noqa: E402
from achci_planner.ros import entry  # noqa: E402
from achci_planner.ros.conversions import grid_to_message  # noqa: E402
from achci_planner.ros.runtime import qos  # noqa: E402

PUBLISHED = {0: 0, 252: 98, 254: 100}


def serve(orders, latches):
    rclpy.init()
    node, costs, sent = rclpy.create_node("stand_in_costmap"), [0, 254, 0, 0, 254, 0, 0, 0, 0], 0

    def latch(kind, topic, message):
        node.create_publisher(kind, topic, qos.LATCHED).publish(message)

    def answer(_, reply):
        print("asked", flush=True)
        reply.map.data, extent = costs, reply.map.metadata
        extent.size_x, extent.size_y, extent.resolution = 3, 3, 1.0
        return reply

    if latches:
        latch(OccupancyGrid, "global/costmap", grid_to_message(GridMap([[0] * 3] * 3, 1), "map"))
    latch(OccupancyGrid, "limits", grid_to_message(GridMap([[20]], 9), "map"))
    info = CostmapFilterInfo(type=2, filter_mask_topic="limits", base=0.05, multiplier=0.01)
    latch(CostmapFilterInfo, "limits_info", info)
    node.create_service(GetCostmap, "global/get_costmap", answer)
    updates = node.create_publisher(OccupancyGridUpdate, "global/costmap_updates", qos.LATCHED)
    print("serving", flush=True)
    while not signal.sigpending():
        rclpy.spin_once(node, timeout_sec=0.02)
        lines = orders.read_text().split("\n")[sent:-1] if updates.get_subscription_count() else []
        for x, y, width, *values in map(json.loads, lines):
            if y < 3:
                costs[3 * y + x : 3 * y + x + width] = values
            data = [PUBLISHED[each] for each in values]
            updates.publish(OccupancyGridUpdate(x=x, y=y, width=width, height=1, data=data))
            sent += 1
    node.destroy_node()


if __name__ == "__main__":
    role = sys.argv.pop(1)
    if role == "planner":
        entry.planner_node()
    serve(Path(sys.argv[1]), latches=role == "serve")
