"""Stand-ins for Nav2's interfaces: types of our own with the fields that each release has."""

import fcntl
import hashlib
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

PACKAGE = "stand_in_msgs"
_POSES = "geometry_msgs/PoseStamped[] poses\n"
_LOOPS = "uint32 number_of_loops\nuint32 goal_index\n"
_ERROR = "uint16 error_code\nstring error_msg\n"
_PROGRESS = "---\nuint32 current_waypoint\n"
_PATH = "nav_msgs/Path path\nstring controller_id\nstring goal_checker_id\n"
_CHECKER = "string progress_checker_id\n"
_CODES = "uint16 INVALID_CONTROLLER=101\nuint16 PATIENCE_EXCEEDED=104\n"
_DISTANCE = "---\nfloat32 distance_to_goal\n"
_SIZE, _LINE = "uint32 size_x\nuint32 size_y\n", "float32 base\nfloat32 multiplier\n"
INTERFACES = {
    "msg/JazzyMiss.msg": "uint32 index\nuint16 error_code\n",
    "msg/KiltedMiss.msg": f"uint8 waypoint_status\nuint32 waypoint_index\n{_ERROR}",
    "action/HumbleWaypoints.action": f"{_POSES}---\nint32[] missed_waypoints\n{_PROGRESS}",
    **{
        f"action/{release}Waypoints.action": (
            f"{_LOOPS}{_POSES}---\n{release}Miss[] missed_waypoints\n{_ERROR}{_PROGRESS}"
        )
        for release in ("Jazzy", "Kilted")
    },
    "action/HumblePath.action": f"{_PATH}---\n{_DISTANCE}",
    "action/LaterPath.action": f"{_PATH}{_CHECKER}---\n{_CODES}{_ERROR}{_DISTANCE}",
    "msg/Tracking.msg": "float32 remaining_path_length\n",
    "action/LyricalPath.action": (
        f"{_PATH}{_CHECKER}string path_handler_id\n---\n{_CODES}{_ERROR}"
        "---\nTracking tracking_feedback\n"
    ),
    "msg/GridUpdate.msg": "int32 x\nint32 y\nuint32 width\nuint32 height\nint8[] data\n",
    "msg/Extent.msg": f"float32 resolution\n{_SIZE}geometry_msgs/Pose origin\n",
    "msg/Costs.msg": "std_msgs/Header header\nExtent metadata\nuint8[] data\n",
    "srv/GetCosts.srv": "---\nCosts map\n",
    "msg/FilterInfo.msg": f"uint8 type\nstring filter_mask_topic\n{_LINE}",
    # One type serves for docking, undocking and backing up.
    "action/Dock.action": (
        "bool use_dock_id\nstring dock_id\ngeometry_msgs/PoseStamped dock_pose\nstring dock_type\n"
        "geometry_msgs/Point target\nfloat32 speed\nbuiltin_interfaces/Duration time_allowance\n"
        f"---\n{_ERROR}---\n"
    ),
}
FILES = INTERFACES | {
    "package.xml": f"""<package format="3"><name>{PACKAGE}</name><version>0.0.0</version>
        <description>Test types</description><license>Apache-2.0</license>
        <maintainer email="maintainers@achci-planner.example">The maintainers</maintainer>
        <member_of_group>rosidl_interface_packages</member_of_group>
        <export><build_type>ament_cmake</build_type></export></package>""",
    "CMakeLists.txt": f"""cmake_minimum_required(VERSION 3.20)
        project({PACKAGE})
        foreach(name ament_cmake rosidl_default_generators action_msgs geometry_msgs nav_msgs)
          find_package(${{name}} REQUIRED)
        endforeach()
        rosidl_generate_interfaces({PACKAGE} {" ".join(INTERFACES)}
          DEPENDENCIES action_msgs geometry_msgs nav_msgs std_msgs)
        set_target_properties({PACKAGE}__rosidl_generator_c PROPERTIES UNITY_BUILD OFF)
        ament_package()""",
}


def build(cache):
    """Once for each environment. Returns the variables that make the types importable."""
    key = hashlib.sha256(repr((FILES, sys.prefix, os.environ.get("ROS_DISTRO"))).encode())
    home = Path(cache) / key.hexdigest()[:12]
    home.mkdir(parents=True, exist_ok=True)
    with open(home / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # tests run side by side
        if not (home / "built").exists():
            _compile(home)
    (package,) = home.glob(f"install/**/*-packages/{PACKAGE}")
    added = {"PYTHONPATH": package.parent, "LD_LIBRARY_PATH": home / "install" / "lib"}
    return [f"{name}={path}:{os.environ.get(name, '')}".rstrip(":") for name, path in added.items()]


def _compile(home):
    for name, text in FILES.items():
        (home / "src" / name).parent.mkdir(parents=True, exist_ok=True)
        (home / "src" / name).write_text(text)
    flags = ["-DBUILD_TESTING=OFF", f"-DPython3_EXECUTABLE={sys.executable}"]
    flags += [
        "-DCMAKE_UNITY_BUILD=ON",
        "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0",
    ]  # several times as quick
    command = ["colcon", "build", "--merge-install", "--cmake-args", *flags]
    subprocess.run(command, cwd=home, check=True, timeout=1500)
    (home / "built").touch()


def actions_of(release):
    """For "installed", Nav2's own."""
    if release == "installed":
        return import_module("nav2_msgs.action")
    module = import_module(f"{PACKAGE}.action")
    if release == "humble":
        return SimpleNamespace(FollowWaypoints=module.HumbleWaypoints, FollowPath=module.HumblePath)
    return SimpleNamespace(
        FollowWaypoints=module.JazzyWaypoints if release == "jazzy" else module.KiltedWaypoints,
        FollowPath=module.LyricalPath if release == "lyrical" else module.LaterPath,
        BackUp=module.Dock,
        DockRobot=module.Dock,
        UndockRobot=module.Dock,
    )
