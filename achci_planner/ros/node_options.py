"""Each node's parameters. Launch files and the tests of the docs read them without ROS."""

from dataclasses import replace

from ..execution.settings import BatteryOptions, DrivingOptions
from ..limits import Limits
from ..support.options import (
    COLUMNS,
    ENDS,
    GRAPH,
    MAP_KINDS,
    PASS_THROUGH,
    ROBOT,
    SEARCH_OPTIONS,
    SERVER,
    SITE,
    FloorOptions,
)
from ..support.records import Option

PLANNER = (
    Option("map_file", "", "A map file to plan on, instead of the map topic."),
    Option("map_frame", "map", "The frame of files, and of grids that name none."),
    *(each.as_parameter() for each in FloorOptions.declared()),
    *SITE,
    Option("keepout_topic", "", "A topic with a keep-out mask. Calls fail until one has come."),
    Option(
        "speed_info_topic", "", "The topic with the filter info of Nav2's speed mask. Likewise."
    ),
    *(each.as_parameter() for each in SEARCH_OPTIONS),
    PASS_THROUGH,
    Option("time_limit", 60.0, "Seconds for a request that sets none; 0 means no limit."),
    Option("robot_base_frame", "base_link", "The robot's frame, for START_AT_ROBOT."),
    Option("input_timeout", 2.0, "Seconds to wait for a first map, mask or transform.", high=600),
    *Limits.declared(),
)
NAV2_PLUGINS = (
    Option("controller_id", "", "For follow_path; empty means Nav2's only one."),
    Option("goal_checker_id", "", "For follow_path; empty means Nav2's only one."),
    Option("progress_checker_id", "", "For follow_path, from Jazzy on."),
    Option("path_handler_id", "", "For follow_path, from Lyrical on."),
)
_MODES = ("follow_waypoints", "follow_path")
_DRIVING = (
    PASS_THROUGH,
    *DrivingOptions.declared(),
    Option(
        "costmap_topic",
        "global_costmap/costmap",
        "For follow_path, where obstacles are seen; empty means nowhere.",
    ),
    Option(
        "pose_topic",
        "",
        "A latched topic with the robot's pose, such as amcl_pose, in place of tf2.",
    ),
    Option("timeout", 90.0, "Seconds to wait for the planner, Nav2 and the task server.", 0.1),
    *NAV2_PLUGINS,
    replace(GRAPH[0], description="The planner's graph, for its names. It sets mode follow_path."),
    GRAPH[1],
    COLUMNS,
    Limits.declared()[0],
)
FOLLOW_TOUR = (
    Option("waypoints", "", "The waypoint file."),
    Option("mode", "follow_waypoints", "The Nav2 action.", choices=_MODES),
    Option("start", "robot", "Where the tour starts.", choices=("robot", "first_waypoint")),
    Option("end", "start", "Where the tour ends.", choices=ENDS),
    Option("laps", 1, "How often the tour is driven.", 1, 2**31 - 1),
    Option("forever", False, "Drive laps until a signal comes."),
    Option("skip_unreachable", False, "Leave out bad waypoints instead of failing."),
    Option("max_trip_cost", 0.0, "The range; 0 means the file's, if it has one."),
    Option("replan", True, "After a failed stop, plan the rest again from where the robot is."),
    *_DRIVING,
)
TOUR_SERVER = (
    Option("places", "", "A waypoint file with the places that goals may name."),
    Option("mode", "follow_path", "The Nav2 action.", choices=_MODES),
    Option("progress_file", "", "Where progress is saved; empty means in ~/.ros/achci_planner."),
    Option("check_map", True, "Refuse to resume on a map that has changed."),
    Option("battery_topic", "", "A sensor_msgs/BatteryState topic; empty means none."),
    Option(
        "battery_scale", 0.0, "Its percentage when full, 1 or 100; 0 means 100 once it is over 1.2."
    ),
    *BatteryOptions.declared(),
    Option("dock", True, "With battery_topic, dock at chargers where Nav2 offers that."),
    Option("dock_ids", "", "Nav2's docks at the start and at each charger, with commas between."),
    Option(
        "dock_type",
        "",
        "Their plugin, or one for each with commas between; empty means Nav2's only one.",
    ),
    *_DRIVING,
)
_OF_ROBOT = ("pose_topic", "battery_topic", "battery_timeout", "battery_scale")
EDITOR = (
    Option("mission", "mission.yaml", "The file that the page opens and saves."),
    COLUMNS,
    replace(
        GRAPH[0], description="The lanes that the page opens and saves; empty is the planner's."
    ),
    GRAPH[1],
    *SERVER,
    Option("planner_node", "achci_planner", "The node whose robot, zones and masks are shown."),
    Option("map_kind", "map", "What the map topic's values mean.", choices=MAP_KINDS),
    *(each for each in TOUR_SERVER if each.name in _OF_ROBOT),
)
SIMULATOR = (
    Option("map", "", "The map; empty means a generated warehouse."),
    Option("scenario", "", "A MAPF scenario or waypoint file; empty means 100 random cells."),
    COLUMNS,
    Option("robot_radius", 0.0, "Metres from the robot's centre to its rim."),
    *(each.as_parameter() for each in FloorOptions.declared() if each.name == "footprint"),
    *ROBOT,
    Option("speedup", 200.0, "Simulated seconds for each real one.", 1e-3),
    Option("odom_subscribers", 0, "How many subscribers to odom to wait for.", high=100),
    Option("report", "", "A file for the result as JSON."),
    Option("timeout", 90.0, "Seconds to wait for the planner, the path and subscribers.", 0.1),
)
