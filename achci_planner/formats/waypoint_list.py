"""What `load_waypoints` returns."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class WaypointList:
    """The fields of a Mission and its Waypoints, as lists. Those that the file lacks are empty.

    `groups` are lists of indices, and `map_size` is the width and height of a MAPF scenario's map.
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
