"""From the arguments to a planner and a mission: what the commands on a map share."""

import os
from argparse import Namespace
from typing import Any

from ..errors import ErrorCode, PlanningError
from ..formats.contents import Contents
from ..formats.graphs import load_graph
from ..formats.maps import image_of, load_map
from ..formats.missions import read_contents
from ..formats.nav2_params import load_nav2_params, with_nav2_params
from ..formats.source import Source
from ..formats.zones import load_zones
from ..graph.record import RouteGraph
from ..grid.gridmap import GridMap
from ..limits import Limits
from ..mission import Mission
from ..planner import Planner
from ..support.options import FloorOptions
from ..support.records import pick
from ..support.text import LOGGER
from .rules import with_flags

# The arguments that name files. A command has some of each.
_INPUTS = ("map", "waypoints", "keepout", "speed_mask", "zones", "graph", "nav2_params")
_MAPS = ("map", "keepout", "speed_mask")
_OUTPUTS = ("plot", "gif", "output")


def mission_of(args: Namespace) -> tuple[Mission, Contents]:
    graph = graph_of(args)
    file = read_contents(args.waypoints, args.columns, Limits.picked_from(vars(args)), graph=graph)
    mission = args.mission = file.mission()
    if args.map and mission.frame_id.lstrip("/") not in ("", "map"):
        cause = f"is in the frame {mission.frame_id!r}, and the command knows only 'map'"
        raise file.source.refuse(f"{cause}; use the node, or remove the frame")
    mission = with_flags(mission, args, graph)
    return graph.add_chargers(mission) if graph else mission, file


def graph_of(args: Namespace) -> RouteGraph | None:
    """It is read once, for the mission and the planner."""
    if "lanes" not in args:
        path, limits = graph_path(args), Limits.picked_from(vars(args))
        args.lanes = load_graph(path, args.graph_level, limits=limits) if path else None
    return args.lanes


def graph_path(args: Namespace) -> str:
    path = _one_file(args, "graph", "one file")
    if args.graph_level and not path:
        raise PlanningError(ErrorCode.INVALID_INPUT, "--graph-level needs --graph")
    return path or ""


def planner_of(args: Namespace, file: Contents | None) -> Planner:
    limits = Limits.picked_from(vars(args))
    planner = Planner(
        load_map(args.map, limits),
        keepout=_mask_of(args, "keepout"),
        speed_mask=_mask_of(args, "speed_mask"),
        zones=[zone for path in args.zones for zone in load_zones(path)],
        limits=limits,
        graph=graph_of(args),
        **_robot_of(args),
    )
    if file:
        file.check_fits(planner.grid)
        warn_of_no_size(args)
    return planner


def warn_of_no_size(args: Namespace) -> None:
    if args.map_kind == "map" and not args.given & {"robot_radius", "footprint", "nav2_params"}:
        remedy = "give --robot-radius, --footprint or --nav2-params"
        LOGGER.warning("the robot has no size, and is taken for a point; %s", remedy)


def _mask_of(args: Namespace, name: str) -> GridMap | None:
    path = _one_file(args, name, "one mask; merge them")
    return load_map(path, Limits.picked_from(vars(args))) if path else None


def _robot_of(args: Namespace) -> dict[str, Any]:
    values = pick(vars(args), FloorOptions.declared())
    if path := _one_file(args, "nav2_params", "one file"):
        given = [name for name, value in values.items() if value != args.defaults[name]]
        return with_nav2_params(path, load_nav2_params(path), values, given)
    return values


def _one_file(args: Namespace, name: str, what: str) -> str | None:
    paths = getattr(args, name)
    if len(paths) > 1:
        raise PlanningError(ErrorCode.INVALID_INPUT, f"--{name.replace('_', '-')} takes {what}")
    return paths[0] if paths else None


def protect_inputs(args: Namespace) -> None:
    """Refuse an output that is an input under any name, or the image of a map."""
    for output in _files(args, _OUTPUTS):
        if any(output.path.samefile(each.path) for each in _files(args, _INPUTS)):
            raise output.refuse("is an input of this command; choose another name")
        for image in (image_of(each.path) for each in _files(args, _MAPS)):
            if image and os.path.isfile(image.path) and image.path.samefile(output.path):
                raise output.refuse("is the image of a map in use; choose another name")


def _files(args: Namespace, names: tuple[str, ...]) -> list[Source]:
    """The regular files that these arguments name. A pipe cannot be read again."""
    paths = []
    for name in names:
        value = getattr(args, name, None) or []
        paths += value if isinstance(value, list) else [value]
    return [source for source in map(Source, paths) if os.path.isfile(source.path)]
