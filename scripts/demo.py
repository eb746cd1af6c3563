"""What scripts/demo runs."""

import argparse
import subprocess
import sys
from importlib.util import find_spec

from achci_planner import GridMap, Mission, Plan, Planner, PlanningError, Stop, WaypointStatus
from achci_planner.cli.plots import plot_plan
from achci_planner.cli.running import check_plot_name
from achci_planner.sim.isolation import keep_dds_local
from achci_planner.sim.warehouse import Warehouse, random_waypoints
from achci_planner.support.arrays import Floats


def through_the_node(grid: GridMap, waypoints: Floats) -> Plan:
    keep_dds_local()
    import rclpy

    from achci_planner import TourClient
    from achci_planner.ros.poses import planar_rows

    node = subprocess.Popen(["planner_node", "--ros-args", "-p", "robot_radius:=0.0"])
    try:
        rclpy.init()
        with TourClient(rclpy.create_node("demo")) as client:
            print(f"calling {client.service} with {len(waypoints)} waypoints", file=sys.stderr)
            reply = client.plan(waypoints, grid=grid)
    finally:
        rclpy.try_shutdown()
        node.terminate()
        try:
            node.wait(5)
        except subprocess.TimeoutExpired:
            node.kill()
    path = planar_rows(reply.path.poses)
    places = zip(reply.stop_waypoints, reply.stop_path_indices, strict=True)
    stops = [Stop(waypoint, tuple(path[index]), index) for waypoint, index in places]
    seconds = reply.planning_time.sec + reply.planning_time.nanosec / 1e9
    return Plan(
        list(reply.order),
        reply.cost,
        reply.achci_cost,
        reply.length,
        path,
        stops,
        [WaypointStatus(each.code, each.moved, each.reason) for each in reply.statuses],
        reply.timed_out,
        list(reply.warnings),
        {"all": seconds},
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo")
    parser.add_argument("picture", nargs="?", default="demo.png")
    picture = parser.parse_args().picture
    check_plot_name(picture)
    grid = Warehouse().grid()
    waypoints = random_waypoints(grid, 900)
    planner = Planner(grid)
    if find_spec("rclpy") and find_spec("achci_planner.srv"):
        plan, how = through_the_node(grid, waypoints), "through /plan_tour"
    else:
        plan, how = planner.plan(waypoints), "by the library alone, as there is no ROS 2 here"
    print(f"{len(plan.order)} waypoints planned {how} in {sum(plan.timings.values()):.2f} s")
    print(f"cost {plan.cost:.1f} (ACHCI alone: {plan.achci_cost:.1f}), path {plan.length:.1f} m")
    plot_plan(picture, planner, Mission(waypoints), plan)
    print(f"wrote {picture}")


if __name__ == "__main__":
    try:
        main()
    except PlanningError as error:
        sys.exit(f"demo: {error}")
