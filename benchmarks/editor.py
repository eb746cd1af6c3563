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

from achci_planner import GridMap, Mission, Planner, save_mission
from achci_planner.support.arrays import Floats
from achci_planner.support.text import LOGGER

sys.path.append(str(Path(__file__).parents[1] / "test" / "helpers"))
from editor_page import Editor, Page, chromium
from scenes import save_map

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


def measure(browser: Any, grid: GridMap, stops: Floats) -> dict[str, float]:
    """In milliseconds. The pointer goes round and round, as fast as the page takes its moves."""
    planner = Planner(grid, RADIUS)
    planner.plan(stops)
    _, planning = timed(lambda: planner.plan(stops), repeats=9 if len(stops) < 100 else 1)
    with tempfile.TemporaryDirectory() as folder:
        save_mission(Mission(stops), Path(folder, "mission.yaml"))
        site, began = save_map(Path(folder), grid), time.perf_counter()
        editor = Editor(site, "--robot-radius", RADIUS, folder=folder)
        try:
            page = Page(browser, editor.address)
            opening = time.perf_counter() - began
            page.tab.evaluate(STOPWATCH)
            x, y = page.at(stops[-1])
            page.mouse.move(x, y)
            page.mouse.down()
            for angle in np.arange(MOVES) / 4:
                page.mouse.move(x + 8 * np.cos(angle), y + 8 * np.sin(angle))
            page.mouse.up()
            page.settle()
            lags = page.tab.evaluate("new Promise(done => setTimeout(() => done(lags), 100))")
            assert len(lags["tour"]) == MOVES and not page.state("tour").get("refusal")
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


def main() -> int:
    data = parser_with_data(__doc__).parse_args().data
    LOGGER.disabled = True
    warehouse, many = nav2_warehouse(data, 2000)
    large = GridMap(warehouse.occupancy.repeat(3, 0).repeat(4, 1)[:, :3400], warehouse.resolution)
    cases = {
        "50 stops": nav2_warehouse(data, 50),
        "2,000 stops": (warehouse, many),
        "17 million cells": (large, stops_on(large, passable(large, RADIUS), 50)),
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
