"""Mission files."""

from ..limits import DEFAULT_LIMITS, Limits
from ..mission import Mission, as_waypoint
from .source import PathLike
from .waypoints import load_waypoints


def load_mission(
    path: PathLike, columns: str | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> Mission:
    """Read all that a waypoint file says."""
    file = load_waypoints(path, limits, columns=columns)
    groups = {stop: str(number) for number, group in enumerate(file.groups, 1) for stop in group}
    lists = {"name": file.names, "wait": file.waits, "task": file.tasks, "load": file.loads}
    waypoints = [
        as_waypoint(pose, "", group=groups.get(at, ""), **{k: v[at] for k, v in lists.items() if v})
        for at, pose in enumerate(file.poses)
    ]
    rules = (
        "precedences",
        "max_trip_cost",
        "capacity",
        "charge",
        "chargers",
        "frame_id",
        "objective",
    )
    return Mission(waypoints, **{k: v for k in rules if (v := getattr(file, k)) not in (None, "")})
