"""What `load_waypoints` returns."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class WaypointList:
    """What `load_waypoints` returns.

    Attributes:
        poses: (x, y) or (x, y, yaw), in metres and radians.
        names: One for each waypoint. It may be empty.
        precedences: Pairs of waypoints (before, after).
        max_trip_cost: The range, if the file gives one.
        frame_id: The frame of all poses, if the file names one.
        map_size: The width and height that a MAPF scenario is for.
        waits: Seconds at each waypoint. Empty if the file gives none.
        loads: What is picked up at each waypoint. Empty if the file gives none.
        tasks: What to do at each waypoint. Empty if the file gives none.
        groups: Lists of waypoints, of which one each is to be visited.
        chargers: Poses where the range is refilled. They are not among `poses`.
        capacity: The most load that the robot carries, if the file gives one.
        charge: The range left at the outset, if the file gives one.
        objective: "distance" or "time", or empty if the file does not say.
    """

    poses: list[tuple[float, ...]]
    names: list[str]
    precedences: list[tuple[int, int]] = field(default_factory=list)
    max_trip_cost: float | None = None
    frame_id: str = ""
    map_size: tuple[int, int] | None = None
    waits: list[float] = field(default_factory=list)
    loads: list[float] = field(default_factory=list)
    tasks: list[str] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)
    chargers: list[tuple[float, ...]] = field(default_factory=list)
    capacity: float | None = None
    charge: float | None = None
    objective: str = ""
