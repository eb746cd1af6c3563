// What the buttons, the keys and the pointer can do to the mission.

import { edit } from "./history.js";
import { START, changed, rounded, shifted, without } from "./mission.js";
import { state, update } from "./state.js";

/** @import {Item, Point} from "./types.js" */

/** @type {Record<string, Item["kind"]>} */
export const PLACED_BY = { stop: "waypoints", start: "start", charger: "chargers" };
export const ZONE_TOOLS = ["keep-out", "one-way", "slow"];

/** @param {string} tool */
export const useTool = (tool) => update({ tool, sketch: [] });

/**
 * Adds a stop or a charger, or puts the start somewhere, and selects it.
 * @param {Item["kind"]} kind
 * @param {number[]} pose
 * @param {unknown} [gesture]
 */
export function place(kind, [x, y, yaw], gesture) {
  const { mission, fields } = state;
  const item = kind === "start" ? START : { kind, index: mission[kind].length };
  const details = Object.fromEntries(fields.waypoint.map((each) => [each.name, each.default]));
  const pose = { x: rounded(x), y: rounded(y), yaw: yaw === undefined ? null : rounded(yaw) };
  edit(changed(mission, item, { ...pose, ...details }), item, gesture);
}

/** Makes the sketch a zone. A one-way zone runs along its first edge. */
export function finishZone() {
  const { mission, sketch, tool } = state;
  if (sketch.length < 3) return;
  const [[x0, y0], [x1, y1]] = sketch;
  const zone = {
    polygon: sketch.map((corner) => /** @type {Point} */ (corner.map(rounded))),
    keep_out: tool === "keep-out",
    one_way: tool === "one-way" ? tidyHeading(Math.atan2(y1 - y0, x1 - x0)) : null,
    cost_factor: tool === "slow" ? 2 : 1,
    name: "",
  };
  /** @type {Item} */
  const item = { kind: "zones", index: mission.zones.length };
  edit(changed(mission, item, zone), item);
  useTool("select");
}

/** In whole degrees, and drawn to the nearest eighth of a turn. @param {number} heading */
export function tidyHeading(heading) {
  const degrees = (heading * 180) / Math.PI;
  const eighth = 45 * Math.round(degrees / 45);
  const tidy = Math.abs(degrees - eighth) < 4 ? eighth : Math.round(degrees);
  return Number((((tidy === -180 ? 180 : tidy) * Math.PI) / 180).toFixed(5)) + 0;
}

/** A zone's selected corner goes, and otherwise the whole thing. */
export function remove(item = state.selected) {
  if (!item) return;
  const rest = without(state.mission, item);
  const selected = item.corner === undefined ? null : { ...item, corner: undefined };
  if (rest !== state.mission) edit(rest, selected);
}

/** @param {Point} by */
export function nudge(by) {
  const { mission, selected } = state;
  if (selected) edit(shifted(mission, selected, by), selected, selected);
}
