"""`achci edit`."""

import os
import signal
import sys
import threading
import webbrowser
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from ..editor.graph_file import GraphFile
from ..editor.mission_file import MissionFile
from ..editor.site import Site
from ..editor.workspace import Workspace
from ..formats.missions import load_mission
from ..formats.zones import load_zones
from ..mission import Mission
from ..support.options import SAMPLE_RADIUS, SEARCH_OPTIONS, SERVER
from ..support.text import plain
from . import inputs

_EXAMPLE = Path(__file__).parents[1] / "example"


def run(args: Namespace) -> int:
    from ..editor.server import Server  # which refuses if Tornado is missing

    host, port = (each.checked(getattr(args, each.name)) for each in SERVER)
    search = {each.name: each.checked(getattr(args, each.name)) for each in SEARCH_OPTIONS}
    path = args.waypoints or ("mission.yaml" if args.map else "example_mission.yaml")
    template = Mission() if args.map else _use_the_example(args)
    args.lanes = None  # the page brings them, and their file need not exist yet
    planner = inputs.planner_of(args, None)
    graph = GraphFile(inputs.graph_path(args), args.graph_level, planner.limits, beside=path)
    file = MissionFile(path, planner.limits, args.columns, template, graph)
    server = Server(Workspace(file, graph, Site(planner, search)), host, port)

    stopping = threading.Event()
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda *_: stopping.set())
    print(server.address, flush=True)
    print(f"achci: editing {plain(path)}; Ctrl-C ends it", file=sys.stderr)
    if args.graph and not graph.held.edges:
        print(f"achci: {plain(args.graph[0])} has no lanes yet", file=sys.stderr)
    if not args.no_browser and _has_a_screen():
        threading.Thread(target=webbrowser.open, args=[server.ticket], daemon=True).start()
    server.serve(stopping)
    return 0


def _use_the_example(args: Namespace) -> Mission:
    args.map = _EXAMPLE / "warehouse.yaml"
    if not (args.robot_radius or args.footprint or args.nav2_params):
        args.robot_radius = SAMPLE_RADIUS
    zones = load_zones(_EXAMPLE / "zones.yaml")
    return replace(load_mission(_EXAMPLE / "waypoints.yaml"), zones=tuple(zones))


def _has_a_screen() -> bool:
    """Without one, Python would start a text browser in this terminal."""
    return sys.platform != "linux" or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
