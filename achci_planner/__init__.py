"""Order waypoints on an occupancy grid and plan the path between them.

Names load on first use: importing `achci_planner.srv` runs this file, and a mission node should not
pay for the planner.
"""

from importlib import import_module
from importlib.util import find_spec
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .cover.area import Area as Area
    from .deadline import Deadline as Deadline
    from .errors import ErrorCode as ErrorCode
    from .errors import PlanningError as PlanningError
    from .formats.graphs import load_graph as load_graph
    from .formats.graphs import save_graph as save_graph
    from .formats.maps import load_map as load_map
    from .formats.matrices import load_instance as load_instance
    from .formats.missions import load_mission as load_mission
    from .formats.missions import save_mission as save_mission
    from .formats.nav2_params import load_nav2_params as load_nav2_params
    from .formats.waypoints import load_waypoints as load_waypoints
    from .formats.zones import load_zones as load_zones
    from .graph.record import GraphEdge as GraphEdge
    from .graph.record import GraphNode as GraphNode
    from .graph.record import RouteGraph as RouteGraph
    from .grid.gridmap import GridMap as GridMap
    from .grid.zones import Zone as Zone
    from .limits import Limits as Limits
    from .mission import Mission as Mission
    from .mission import Shipment as Shipment
    from .mission import Waypoint as Waypoint
    from .planner import Planner as Planner
    from .results import Leg as Leg
    from .results import Plan as Plan
    from .results import Stop as Stop
    from .results import TightPlace as TightPlace
    from .ros.client import TourClient as TourClient
    from .ros.server_client import TourServerClient as TourServerClient
    from .status import Status as Status
    from .status import WaypointStatus as WaypointStatus
    from .tour.solver import Tour as Tour
    from .tour.solver import solve as solve
    from .tour.twins import from_twin_cycle as from_twin_cycle
    from .tour.twins import jonker_volgenant as jonker_volgenant

_NAMES = {
    "_core": ["__version__"],
    "cover.area": ["Area"],
    "deadline": ["Deadline"],
    "errors": ["ErrorCode", "PlanningError"],
    "formats.graphs": ["load_graph", "save_graph"],
    "formats.maps": ["load_map"],
    "formats.matrices": ["load_instance"],
    "formats.missions": ["load_mission", "save_mission"],
    "formats.nav2_params": ["load_nav2_params"],
    "formats.waypoints": ["load_waypoints"],
    "formats.zones": ["load_zones"],
    "graph.record": ["GraphEdge", "GraphNode", "RouteGraph"],
    "grid.gridmap": ["GridMap"],
    "grid.zones": ["Zone"],
    "limits": ["Limits"],
    "mission": ["Mission", "Shipment", "Waypoint"],
    "planner": ["Planner"],
    "results": ["Leg", "Plan", "Stop", "TightPlace"],
    "ros.client": ["TourClient"],
    "ros.server_client": ["TourServerClient"],
    "status": ["Status", "WaypointStatus"],
    "tour.solver": ["Tour", "solve"],
    "tour.twins": ["from_twin_cycle", "jonker_volgenant"],
}
_HOMES = {name: home for home, names in _NAMES.items() for name in names}
# A star import has to work without ROS.
__all__ = sorted(_HOMES.keys() - {"TourClient", "TourServerClient", "__version__"})

if find_spec(f"{__name__}._core") is None:
    # This is the source folder, which shadows the built package from the repository root.
    __path__ = extend_path(__path__, __name__)
    if find_spec(f"{__name__}._core") is None:
        raise ImportError(
            f"{__path__[0]} holds the sources of achci_planner, and no built package was found. "
            "Run `scripts/run python3`, or `pip install .`, or source a colcon workspace."
        )


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
