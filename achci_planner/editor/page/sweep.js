// Areas on the map, with the floor that the plan sweeps and the floor that it leaves.

import { get } from "./mission.js";
import { blank, colour, label, paint, trace } from "./pen.js";
import { box } from "./picking.js";
import { state, watch } from "./state.js";
import { cellsToScreen, lineOnScreen, toScreen } from "./view.js";

/** @import {Pen} from "./pen.js" */

/** What a plan leaves goes on a canvas of its own, as that can be many cells. */
export function followSweep() {
  let wasEmpty = true;
  watch(["view", "tour"], () => {
    const { tour, site } = state;
    if (!site || (wasEmpty && !tour?.swaths.length)) return;
    const pen = blank("sweep");
    pen.canvas.hidden = wasEmpty = !tour?.swaths.length;
    const { a, b, c, d, e, f } = cellsToScreen(site);
    pen.transform(a, b, c, d, e, f);
    for (const kind of /** @type {const} */ (["beyond", "missed"])) {
      const runs = tour?.[kind] ?? [];
      pen.beginPath();
      for (let at = 0; at < runs.length; at += 3) pen.rect(runs[at + 1], runs[at], runs[at + 2], 1);
      paint(pen, colour(kind));
    }
  });
}

/** @param {Pen} pen */
export function drawAreas(pen) {
  const { mission, selected } = state;
  const ink = colour("area");
  for (const area of mission.areas) {
    if (!area.polygon) continue;
    const isSelected = selected !== null && get(mission, selected) === area;
    const corners = area.polygon.map(toScreen);
    trace(pen, corners, true);
    paint(pen, `${ink}14`, isSelected ? ink : `${ink}90`, isSelected ? 2 : 1);
    const [[left, top], [right]] = box(corners);
    label(pen, area.name, [(left + right) / 2, top - 12], ink);
  }
}

/** The parts of the running tour's swaths that the robot had to leave out. @param {Pen} pen */
export function drawMissed(pen) {
  for (const { missed } of state.sweeps) {
    for (const { line } of missed) {
      trace(pen, lineOnScreen(line));
      paint(pen, "", colour("bad"), 5);
    }
  }
}
