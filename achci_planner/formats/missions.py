"""Mission files: which reader a file gets."""

import re
from dataclasses import replace

from ..errors import ErrorCode
from ..graph.record import RouteGraph, checked_graph
from ..limits import DEFAULT_LIMITS, Limits, checked_limits
from ..mission import Mission
from .contents import Contents
from .layouts.columns import parse_columns
from .layouts.comments import mentions_degrees, names_in_comments
from .layouts.document import read_waypoint_document
from .layouts.table import read_waypoint_table
from .mapf import read_scenario
from .source import PathLike, Source
from .waypoint_output import save_mission as save_mission

_DOCUMENTS = (".yaml", ".yml", ".json", ".jsonc", ".geojson", ".xml")
_LINES_SAMPLED = 40
_JSON_START = re.compile(r'\{\s*("|$)|\[\s*([\[{]|$)')
_YAML_LINE = re.compile(r"---$|- |[\w/*.-]+:(\s+[^\s,;]+|\s+[\[{].*)?$")


def load_mission(
    path: PathLike,
    columns: str | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    graph: RouteGraph | None = None,
) -> Mission:
    """Read the waypoints and rules of a file. A warning in the log says what was in doubt.

    Args:
        path: A table such as CSV, a YAML or JSON document, or a MAPF .scen file.
        columns: What the values mean: in their order, as in "id,x,y,yaw_deg", or by key, as in
            "x=east,y=north". "list=patrol" chooses among several lists.
        limits: The largest problem to take on.
        graph: Lets a document name its nodes. A mission with a range and no chargers gets those
            of the graph.

    Raises:
        PlanningError: The message names the file, the line and the cause.
    """
    mission = read_contents(path, columns, limits, may_be_empty=True, graph=graph).mission()
    return graph.add_chargers(mission) if graph else mission


def read_contents(
    path: PathLike,
    columns: str | None,
    limits: Limits,
    may_be_empty: bool = False,
    graph: RouteGraph | None = None,
) -> Contents:
    """Only a document `may_be_empty`, as only that can say so."""
    source, limits, meaning = Source(path), checked_limits(limits), parse_columns(columns)
    if source.suffix == ".scen":
        if columns:
            raise source.refuse("is a MAPF scenario, whose columns are fixed; leave out columns")
        contents, is_document = read_scenario(source, limits), False
    else:
        head = source.head(_LINES_SAMPLED)
        is_document = source.suffix in _DOCUMENTS or _begins_as_document(head)
        meaning = replace(meaning, hints=names_in_comments(head), degrees=mentions_degrees(head))
        if is_document:
            contents = read_waypoint_document(
                source, limits, meaning, graph and checked_graph(graph)
            )
        else:
            contents = read_waypoint_table(source, limits, meaning)
    has_work = contents.waypoints or contents.rules.get("areas")
    if not has_work and not (may_be_empty and is_document):
        raise source.refuse("holds no waypoints; give at least one", code=ErrorCode.NO_WAYPOINTS)
    with source.blamed():
        limits.check_waypoints(len(contents.waypoints))
    return contents


def _begins_as_document(head: list[str]) -> bool:
    """A table may have a title with a colon, and even two, so three lines have to agree."""
    lines = [line.strip() for line in head]
    lines = [line for line in lines if line and not line.startswith("#")]
    if lines and _JSON_START.match(lines[0]):
        return True
    return (
        bool(lines)
        and all(map(_YAML_LINE.match, lines[:3]))
        and all(":" in line or line[0] in "-[]{}" or line.endswith((",", "]")) for line in lines)
    )
