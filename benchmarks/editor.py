"""The page in Chromium: how soon the tour follows a drag, and how it bears large missions."""

import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from measure import Targets, parser_with_data, row, table, timed
from workloads import RADIUS, nav2_warehouse, passable, stops_on

from achci_planner import GridMap, Mission, Planner, RouteGraph, save_graph, save_mission
from achci_planner.support.arrays import Floats
from achci_planner.support.text import LOGGER

sys.path.append(str(Path(__file__).parents[1] / "test" / "helpers"))
from editor_page import Editor, Page, chromium
from graph_scenes import lanes
from scenes import open_floor, save_map

MOVES = 120
# For each move of the pointer, the milliseconds until a frame has been painted with the stop there
# or further on, and until one has with the tour for that.
STOPWATCH = """async () => {
  const { state, watch } = await import("/page/state.js");
  const moves = [], lags = (window.lags = { stop: [], tour: [] });
  addEventListener("pointermove", ({ timeStamp }) => {
    if (state.dragging) moves.push({ timeStamp, mission: state.mission });
  });
  const time = (list, mission) => {
    const count = moves.findLastIndex((move) => move.mission === mission) + 1;
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      while (list.length < count) list.push(performance.now() - moves[list.length].timeStamp);
    };
    port2.postMessage(null);
  };
  watch(["mission"], () => time(lags.stop, state.mission));
  watch(["tour"], () => time(lags.tour, state.tour.mission));
}"""


def measure(
    browser: Any, grid: GridMap, stops: Floats, graph: RouteGraph | None = None
) -> dict[str, float]:
    """In milliseconds. The pointer goes round and round, as fast as the page takes its moves.

    On a graph, it drags the node that the last stop is on.
    """
    planner = Planner(grid, RADIUS, graph=graph)
    planner.plan(stops)
    _, planning = timed(lambda: planner.plan(stops), repeats=9 if len(stops) < 100 else 1)
    with tempfile.TemporaryDirectory() as folder:
        save_mission(Mission(stops), Path(folder, "mission.yaml"))
        if graph:
            save_graph(graph, Path(folder, "lanes.geojson"))
        site, began = save_map(Path(folder), grid), time.perf_counter()
        editor = Editor(site, "--robot-radius", RADIUS, "--graph", "lanes.geojson", folder=folder)
        try:
            page = Page(browser, editor.address)
            opening = time.perf_counter() - began
            page.tab.evaluate(STOPWATCH)
            if graph:
                page.tool("lane")
                for _ in range(4):
                    page.button("Zoom in")
            x, y = page.at(stops[-1])
            page.mouse.move(x, y)
            page.mouse.down()
            for angle in np.arange(MOVES) / 4:
                page.mouse.move(x + 8 * np.cos(angle), y + 8 * np.sin(angle))
            page.mouse.up()
            page.settle()
            lags = page.tab.evaluate("new Promise(done => setTimeout(() => done(lags), 100))")
            assert len(lags["tour"]) == MOVES and not page.state("tour").get("refusal")
            page.button("Show the whole map")
            page.mouse.move(x + 60, y)
            page.mouse.down(button="middle")
            _, panning = timed(lambda: page.mouse.move(x + 160, y + 50, steps=50))
            page.context.close()
        finally:
            editor.end()
    return {
        "opening": 1000 * opening,
        "planning": 1000 * planning,
        "stop": statistics.median(lags["stop"]),
        "tour": statistics.median(lags["tour"]),
        "last": lags["tour"][-1],
        "panning": 1000 * panning / 50,
    }


def on_a_lattice() -> tuple[GridMap, Floats, RouteGraph]:
    """50 stops, of which the last is in the middle."""
    places = np.mgrid[-50:50, -50:50].reshape(2, -1).T / 2
    pairs = [(at, at + 1) for at in range(10_000) if at % 100 < 99]
    graph = lanes(places, two_way=pairs + [(at, at + 100) for at in range(9900)])
    return open_floor(1101, 0.05), places[[*range(7, 9800, 203), 5050]], graph


def main() -> int:
    data = parser_with_data(__doc__).parse_args().data
    LOGGER.disabled = True
    warehouse, many = nav2_warehouse(data, 2000)
    large = GridMap(warehouse.occupancy.repeat(3, 0).repeat(4, 1)[:, :3400], warehouse.resolution)
    cases: dict[str, tuple[Any, ...]] = {
        "50 stops": nav2_warehouse(data, 50),
        "2,000 stops": (warehouse, many),
        "17 million cells": (large, stops_on(large, passable(large, RADIUS), 50)),
        "10,000 nodes": on_a_lattice(),
    }
    assert large.occupancy.size > 17e6
    targets = Targets()
    headings = "To open", "A plan", "Move to stop", "Move to tour", "Last move to tour", "Pan"
    table("Milliseconds", *headings)
    with chromium() as browser:
        for name, case in cases.items():
            took = measure(browser, *case)
            row(name, *took.values())
            bound = 2 * took["planning"] + 30
            if name == "50 stops":
                targets.at_most(f"{name}: from a move to its tour, ms", took["tour"], bound)
            else:
                targets.at_most(f"{name}: from the last move to its tour, ms", took["last"], bound)
            targets.at_most(f"{name}: from a move to its stop, ms", took["stop"], 100)
            targets.at_most(f"{name}: a frame of panning, ms", took["panning"], 100)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
