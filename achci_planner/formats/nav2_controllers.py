"""How a robot moves under each of Nav2's controllers. The defaults are those of their sources."""

import math

from .ros_params import Parameters

_LIMITS = ("speed", "turn_rate", "acceleration", "turn_acceleration")
_SMOOTHER = (0.5, 2.5, 2.5, 3.2)  # its defaults for those
_STEERED = 1.2  # radians; fitted to drives with DWB
_MPPI_APPROACH, _MPPI_TURN = 0.8, 0.6  # shares of its horizon; fitted to drives with it

Motion = dict[str, float]  # arguments of Planner


def motion_of(server: Parameters, smoother: Parameters) -> Motion:
    """The robot is as quick as the slower of its first controller and its velocity smoother."""
    plugin = server.plugin("controller_plugins", "FollowPath")
    motion = _controller(plugin)
    if smoother.fields:
        keys = [(name, index) for name in ("max_velocity", "max_accel") for index in (0, -1)]
        for name, (key, index), default in zip(_LIMITS, keys, _SMOOTHER, strict=True):
            value = smoother.number(key, default, index)
            if value > 0 or key == "max_velocity":
                motion[name] = min(motion.get(name, math.inf), value)
    if plugin.fields:
        if math.isinf(motion.get("acceleration", math.inf)):
            motion["acceleration"] = _SMOOTHER[2]  # every controller steers through bends
        checker = server.plugin("goal_checker_plugins", "goal_checker")
        for name in ("xy_goal_tolerance", "yaw_goal_tolerance"):
            motion[name] = checker.limit(name, default=0.25)
    return {name: value for name, value in motion.items() if math.isfinite(value)}


def turning_radius(server: Parameters, planner: Parameters) -> float | None:
    """None if the robot turns on the spot, and inf if it does not and no radius is given."""
    outer = server.plugin("controller_plugins", "FollowPath")
    plugin, kind = _primary(outer)
    radius = planner.plugin("planner_plugins", "GridBased").limit("minimum_turning_radius")
    model = plugin.fields["motion_model"].value if "motion_model" in plugin.fields else ""
    if "ackermann" in plugin.text("motion_model") + plugin.text(f"{model}.plugin"):
        return plugin.limit(
            "AckermannConstraints.min_turning_r", f"{model}.min_turning_r", default=0.2
        )
    if plugin.limit("min_turning_radius") < math.inf:
        return plugin.limit("min_turning_radius")
    if plugin.is_off("use_rotate_to_heading") and not _is_shim(outer):
        return radius
    return None if kind or math.isinf(radius) else radius


def _is_shim(plugin: Parameters) -> bool:
    return any(key.partition(".")[0] == "primary_controller" for key in plugin.fields)


def _primary(plugin: Parameters) -> tuple[Parameters, str]:
    """The controller itself and its class. Behind the rotation shim, its parameters lie among the
    shim's up to Kilted, and under `primary_controller` after that."""
    if (nested := plugin.under("primary_controller")).fields:
        return nested, nested.text("plugin") or plugin.text("primary_controller")
    return plugin, plugin.text("primary_controller") or plugin.text("plugin")


def _controller(outer: Parameters) -> Motion:
    plugin, kind = _primary(outer)
    known = {"regulatedpurepursuit": _pursuit, "dwb": _dwb, "mppi": _mppi, "graceful": _graceful}
    motion = next((read for name, read in known.items() if name in kind), _any)(plugin)
    if _is_shim(outer):
        motion |= _rotation(outer)
        if outer.text("rotate_to_goal_heading") == "true":
            motion.pop("turn_approach_time", None)
    return motion


def _rotation(plugin: Parameters) -> Motion:
    return {
        "turn_rate": plugin.limit("rotate_to_heading_angular_vel", default=1.8),
        "turn_acceleration": plugin.limit("max_angular_accel", default=3.2),
    }


def _pursuit(plugin: Parameters) -> Motion:
    speed = plugin.limit("desired_linear_vel", default=plugin.limit("max_linear_vel", default=0.5))
    motion = {
        "speed": speed,
        "approach_time": max(plugin.number("approach_velocity_scaling_dist", 0.6), 0) / speed,
    }
    if plugin.is_off("use_rotate_to_heading"):
        return motion | {"turn_rate": plugin.limit("max_angular_vel")}
    motion["steer_angle"] = plugin.limit("rotate_to_heading_min_angle", default=0.785)
    return motion | _rotation(plugin)


def _dwb(plugin: Parameters) -> Motion:
    """It picks the speeds that would bring it to its goal in `sim_time`."""
    horizon = plugin.limit("sim_time", default=1.7)
    return _any(plugin) | {
        "approach_time": horizon,
        "turn_approach_time": plugin.limit("RotateToGoal.lookahead_time", default=horizon),
        "steer_angle": _STEERED,
    }


def _mppi(plugin: Parameters) -> Motion:
    """It slows down once its goal is within the time that it looks ahead."""
    horizon = plugin.limit("time_steps", default=56) * plugin.limit("model_dt", default=0.05)
    return {
        "approach_time": _MPPI_APPROACH * horizon,
        "turn_approach_time": _MPPI_TURN * horizon,
        "speed": plugin.limit("vx_max", default=0.5),
        "turn_rate": plugin.limit("wz_max", default=1.9),
        "acceleration": plugin.limit("ax_max", default=3.0),
        "turn_acceleration": plugin.limit("az_max", default=3.5),
        "steer_angle": _STEERED,
    }


def _graceful(plugin: Parameters) -> Motion:
    speed = plugin.limit("v_linear_max", default=0.5)
    return {
        "speed": speed,
        "turn_rate": plugin.limit("v_angular_max", default=1.0),
        "approach_time": plugin.limit("slowdown_radius", default=1.5) / speed,
    }


def _any(plugin: Parameters) -> Motion:
    """By the names that controllers commonly give their limits."""
    speeds = ("max_vel_x", "max_speed_xy", "vx_max", "desired_linear_vel", "max_linear_vel")
    rates = ("max_vel_theta", "wz_max", "max_angular_vel", "rotate_to_heading_angular_vel")
    return {
        "speed": plugin.limit(*speeds, "v_linear_max"),
        "turn_rate": plugin.limit(*rates, "v_angular_max"),
        "acceleration": plugin.limit("acc_lim_x"),
        "turn_acceleration": plugin.limit("acc_lim_theta"),
    }
