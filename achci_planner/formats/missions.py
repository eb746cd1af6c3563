"""Mission files."""

from ..limits import DEFAULT_LIMITS, Limits
from ..mission import Mission
from ..planning.arguments import mission_from
from .source import PathLike
from .waypoints import load_waypoints


def load_mission(
    path: PathLike, columns: str | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> Mission:
    """Read all that a waypoint file says."""
    file = load_waypoints(path, limits, columns=columns)
    said = {"waypoints": file.poses, "objective": file.objective or "distance"}
    return mission_from(vars(file) | said, limits)
