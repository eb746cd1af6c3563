// What the buttons, the keys and the pointer can do to the mission.

import { isOfGraph } from "./graph.js";
import { edit } from "./history.js";
import { moveNode, removeFromGraph } from "./lane_actions.js";
import { START, changed, rounded, shifted, without } from "./mission.js";
import { state, update } from "./state.js";

/** @import {GraphNode, Item, Point} from "./types.js" */

/** @type {Record<string, Item["kind"]>} */
export const PLACED_BY = { stop: "waypoints", start: "start", charger: "chargers" };
export const SHAPE_TOOLS = ["keep-out", "one-way", "slow", "area"];
/** The tab that a tool brings up. @type {Record<string, string>} */
const TABS = { area: "areas", lane: "lanes" };
const USUAL_WIDTH = 0.5;

/** @param {string} tool */
export const useTool = (tool) => update({ tool, sketch: [], tab: TABS[tool] ?? state.tab });

/** @param {number[]} pose */
export function newStop([x, y, yaw]) {
  const details = state.fields.waypoint.map((each) => [each.name, each.default]);
  const pose = { x: rounded(x), y: rounded(y), yaw: yaw === undefined ? null : rounded(yaw) };
  return { ...pose, ...Object.fromEntries(details) };
}

/**
 * Adds a stop or a charger, or puts the start somewhere, and selects it.
 * @param {Item["kind"]} kind
 * @param {number[]} pose
 * @param {unknown} [gesture]
 * @param {GraphNode} [node] To put it on, and to name it after.
 */
export function place(kind, pose, gesture, node) {
  const { mission } = state;
  const item = kind === "start" ? START : { kind, index: mission[kind].length };
  const onNode = node && { x: node.x, y: node.y, name: node.name ?? "" };
  edit(changed(mission, item, { ...newStop(pose), ...onNode }), item, gesture);
}

/** As wide as the last one, or else as the robot. @param {Point[] | null} polygon */
export function addArea(polygon) {
  const { mission, tour, site } = state;
  const ofRobot = Math.max(rounded(2 * (tour?.radius ?? 0)) || USUAL_WIDTH, site?.resolution ?? 0);
  const area = { polygon, width: mission.areas.at(-1)?.width ?? ofRobot, name: "", swaths: [] };
  /** @type {Item} */
  const item = { kind: "areas", index: mission.areas.length };
  edit(changed(mission, item, area), item);
  useTool("select");
}

/** Makes the sketch a zone or an area. A one-way zone runs along its first edge. */
export function finishShape() {
  const { mission, sketch, tool } = state;
  if (sketch.length < 3) return;
  const polygon = sketch.map((corner) => /** @type {Point} */ (corner.map(rounded)));
  if (tool === "area") return addArea(polygon);
  const [[x0, y0], [x1, y1]] = sketch;
  const zone = {
    polygon,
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

/** A selected corner goes, and otherwise the whole thing. */
export function remove(item = state.selected) {
  if (!item) return;
  if (isOfGraph(item)) return removeFromGraph(item);
  const rest = without(state.mission, item);
  const selected = item.corner === undefined ? null : { ...item, corner: undefined };
  if (rest !== state.mission) edit(rest, selected);
}

/** @param {Point} by */
export function nudge(by) {
  const { mission, graph, selected } = state;
  if (selected?.kind === "nodes") {
    const { x, y } = graph.nodes[selected.index];
    moveNode(selected, [x + by[0], y + by[1]], selected);
  } else if (selected && !isOfGraph(selected)) {
    edit(shifted(mission, selected, by), selected, selected);
  }
}
