"""Stand-in action servers, which drive a virtual robot and are not Nav2.

`serve RELEASE SCRIPT` prints what happens as lines of JSON. `follow_tour RELEASE` and
`tour_server RELEASE` run those real nodes with the stand-in types. `operate RELEASE PLACE`
sends a goal as another client.
"""

import json
import os
import signal
import sys
import time
from functools import partial
from types import SimpleNamespace

signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})

import numpy as np  # noqa: E402
import rclpy  # noqa: E402
from geometry_msgs.msg import PoseWithCovarianceStamped  # noqa: E402
from lifecycle_msgs.msg import State  # noqa: E402
from lifecycle_msgs.srv import GetState  # noqa: E402
from nav_msgs.msg import OccupancyGrid  # noqa: E402
from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse  # noqa: E402
from rclpy.callback_groups import ReentrantCallbackGroup  # noqa: E402
from rclpy.executors import SingleThreadedExecutor  # noqa: E402
from rclpy.task import Future  # noqa: E402
from rosidl_parser.definition import NamespacedType  # noqa: E402
from sensor_msgs.msg import BatteryState  # noqa: E402
from stand_in_types import actions_of  # noqa: E402
from std_srvs.srv import Empty  # noqa: E402
from virtual_robot import VirtualRobot  # noqa: E402

from achci_planner.grid.gridmap import GridMap  # noqa: E402
from achci_planner.ros.conversions import grid_to_message  # noqa: E402
from achci_planner.ros.poses import planar_pose, stamped_poses, to_transform  # noqa: E402
from achci_planner.ros.runtime import qos  # noqa: E402

PERIOD = 0.04
ERRORS = {"": 0, "INVALID_PATH": 103, "PATIENCE_EXCEEDED": 104, "FAILED_TO_MAKE_PROGRESS": 105}


def pose_of(stamped):
    return tuple(round(each, 6) for each in to_transform(stamped.pose).planar())


def tell(event, value=None):
    print(json.dumps([event, value]), flush=True)


class StandInNav2:
    """The script is the constructor's keywords.

    It always fails just before the places in `fail`, and stalls once on its way to each entry of
    `stall`. It is inactive for its first `reject` goals, and takes `slow` seconds to accept a goal
    and as long to stop. `box` is a square metre that the costmap shows once the robot is near. With
    `drain`, each metre takes that much of a battery, whose `scale` is 1 or 100. It does not move
    while the file `brake` exists. Its first pose comes `pose_delay` seconds after a subscriber.
    """

    def __init__(
        self,
        actions,
        place=(0, 0),
        fail=(),
        stall=(),
        stop_on_failure=True,
        reject=0,
        slow=0.0,
        box=None,
        drain=0.0,
        scale=1,
        brake="",
        speedup=10,
        pose_delay=0.0,
    ):
        self.stall, self.brake, self.stop_on_failure = stall, brake, stop_on_failure
        self.reject, self.slow, self.scale, self.speedup = reject, slow, scale, speedup
        self.robot = robot = VirtualRobot(place, drain, has_docks=bool(drain))
        self.fail, robot.boxes = fail, {tuple(box)} if box else set()
        robot.stop_seconds, robot.tell = slow * self.speedup, self.tell
        self.handles, self.stalled = {}, None
        self.pose_delay, self.unheard = pose_delay, time.monotonic()
        self.node = node = rclpy.create_node("stand_in_nav2")
        self.pose = node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", qos.LATCHED)
        self.battery = node.create_publisher(BatteryState, "battery", 1)
        self.costmap = node.create_publisher(OccupancyGrid, "global_costmap/costmap", qos.LATCHED)
        node.create_service(GetState, "~/get_state", self.state)
        node.create_service(Empty, "global_costmap/clear_entirely_global_costmap", self.clear)
        node.create_timer(PERIOD, self.tick)
        node.create_timer(0.2, self.publish)
        served = {"follow_waypoints": "FollowWaypoints", "follow_path": "FollowPath"}
        served |= {"backup": "BackUp"} if hasattr(actions, "BackUp") else {}
        served |= {"dock_robot": "DockRobot", "undock_robot": "UndockRobot"} if drain else {}
        self.servers = [
            ActionServer(
                node,
                getattr(actions, kind),
                name,
                partial(self.execute, name, getattr(actions, kind)),
                callback_group=ReentrantCallbackGroup(),
                goal_callback=self.admit,
                result_timeout=10,
                cancel_callback=lambda _: CancelResponse.ACCEPT,
            )
            for name, kind in served.items()
        ]
        self.publish()

    def tell(self, event, value=None):
        """The tests' places are whole numbers. A goal that ends elsewhere is a part of a leg."""
        if event != "at" or all(each == round(each) for each in value):
            tell(event, value)

    def admit(self, goal):
        tell("asked")
        time.sleep(self.slow)
        self.reject -= 1
        unknown_id = getattr(goal, "path_handler_id", "") not in ("", "feasible")  # as on Lyrical
        return GoalResponse.REJECT if self.reject >= 0 or unknown_id else GoalResponse.ACCEPT

    def state(self, _, reply):
        active = self.reject <= 0
        reply.current_state.id = (
            State.PRIMARY_STATE_ACTIVE if active else State.PRIMARY_STATE_INACTIVE
        )
        return reply

    def clear(self, _, reply):
        self.robot.clear_costmaps()
        return reply

    def publish(self):
        self.publish_pose()
        if self.robot.per_metre:
            self.battery.publish(BatteryState(percentage=self.robot.level * self.scale))
        if self.robot.boxes:
            cells = np.zeros((21, 21), np.int8)
            for x, y in self.robot.marks:
                cells[y + 10, x + 10] = 100
            self.costmap.publish(grid_to_message(GridMap(cells, 1.0, (-10.5, -10.5)), "map"))

    def publish_pose(self):
        if not self.pose.get_subscription_count():
            self.unheard = time.monotonic()
        if time.monotonic() < self.unheard + self.pose_delay:
            return
        message = PoseWithCovarianceStamped()
        message.header.frame_id = "map"
        message.pose.pose = planar_pose((*self.robot.at, self.robot.yaw))
        self.pose.publish(message)

    def tick(self):
        robot, before = self.robot, self.robot.at
        robot.is_held = self.stalled in robot.running or os.path.exists(self.brake)
        for goal, (handle, _) in self.handles.items():
            goal.progressed = robot.time  # it never gives up on a robot that is held
            if handle.is_cancel_requested:
                robot.cancel(goal.id)
        robot.tick(PERIOD * self.speedup)
        if robot.at != before:
            self.publish_pose()
        for goal in [each for each in self.handles if each.result]:
            self.handles.pop(goal)[1].set_result(None)

    async def execute(self, name, kind, handle):
        order, ended = self.order_of(name, handle.request), Future()
        goal = self.robot.accept(name, bytes(handle.goal_id.uuid).hex(), order)
        self.handles[goal] = handle, ended
        end = list(order[-1][:2]) if name.startswith("follow") else None
        self.robot.traps = [end] if end in self.fail else []
        if end in self.stall:
            self.stall.remove(end)
            self.stalled = goal
            tell("stalled")
        await ended
        (status, error), result = goal.result, kind.Result()
        if name == "follow_waypoints" and error:
            result.missed_waypoints.append(miss(kind, ERRORS[error]))
            status = status if self.stop_on_failure else "succeeded"
        elif hasattr(result, "error_code"):
            result.error_code = ERRORS[error]
        {"succeeded": handle.succeed, "aborted": handle.abort, "canceled": handle.canceled}[
            status
        ]()
        return result

    def order_of(self, name, goal):
        if name == "follow_path":
            tell("controller", goal.controller_id)
            return [pose_of(each) for each in goal.path.poses]
        if name == "follow_waypoints":
            tell("yaw", pose_of(goal.poses[0])[2])
            return [pose_of(each) for each in goal.poses]
        if name == "backup":
            return goal.target.x
        tell("dock type", goal.dock_type)
        return (goal.dock_id, pose_of(goal.dock_pose)) if name == "dock_robot" else None


def miss(action, code):
    entry = action.Result.SLOT_TYPES[0].value_type
    if not isinstance(entry, NamespacedType):
        return 0
    kind = getattr(__import__(".".join(entry.namespaces), fromlist=[entry.name]), entry.name)
    return kind(error_code=code)


def operate(action, place):
    node, goal = rclpy.create_node("operator"), action.Goal()
    goal.path.poses = stamped_poses(np.linspace((0, 0, 0), (*place, 0), 100), "map")
    client = ActionClient(node, action, "follow_path")
    client.wait_for_server()
    rclpy.spin_until_future_complete(node, client.send_goal_async(goal), timeout_sec=10)
    os._exit(0)


def run_node(name, release):
    sys.modules["nav2_msgs.srv"] = SimpleNamespace(ClearEntireCostmap=Empty)
    from achci_planner.ros.driving.follow_tour import FollowTour
    from achci_planner.ros.driving.tour_server import TourServer

    del sys.argv[1:3]
    (FollowTour if name == "follow_tour" else TourServer).main(actions_of(release))


if __name__ == "__main__":
    if sys.argv[1] not in ("serve", "operate"):
        run_node(*sys.argv[1:3])
    rclpy.init()
    if sys.argv[1] == "operate":
        operate(actions_of(sys.argv[2]).FollowPath, json.loads(sys.argv[3]))
    executor = SingleThreadedExecutor()
    server = StandInNav2(actions_of(sys.argv[2]), **json.loads(sys.argv[3]))
    executor.add_node(server.node)
    tell("serving")
    while not signal.sigpending():
        executor.spin_once(timeout_sec=0.05)
    server.node.destroy_node()
    os._exit(0)
