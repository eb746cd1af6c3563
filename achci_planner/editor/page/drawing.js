// The zones, the areas, the tour and the handles, over the floor.

import { drawLaneSelection } from "./lanes.js";
import { drawMarkers } from "./markers.js";
import { get, pairs } from "./mission.js";
import { blank, chevron, circle, colour, paint, towards, trace } from "./pen.js";
import { box, handles } from "./picking.js";
import { isRunning, react, state, watch, beforePaint } from "./state.js";
import { drawAreas } from "./sweep.js";
import { isVisible, lineOnScreen, toScreen } from "./view.js";
import { zoneKind } from "./words.js";

/** @import {Pen} from "./pen.js" */
/** @import {Point, Tour, Zone} from "./types.js" */

const ARROW_SPACING = 90;
const MANY_BENDS = 2000; // beyond which a line is drawn thin, as that is many times quicker

export function followDrawing() {
  watch(["view", "site", "mission", "graph", "selected", "tool", "tour", "sketch", "track"], draw);
  const followsPointer = () => state.sketch.length || (state.tool === "lane" && state.selected);
  react(["pointer"], () => followsPointer() && beforePaint(draw));
  let wasRunning = false;
  react(["robot"], () => {
    if (wasRunning !== isRunning()) beforePaint(draw);
    wasRunning = isRunning();
  });
}

function draw() {
  const { site, mission, tour, track } = state;
  const pen = blank("drawing");
  if (!site) return;
  for (const zone of site.zones) drawZone(pen, zone, 0);
  for (const zone of mission.zones) drawZone(pen, zone, tour?.radius ?? 0);
  drawAreas(pen);
  if (tour) drawTour(pen, tour, isRunning() ? "40" : "");
  if (isRunning()) drawLines(pen, [track], colour("robot"));
  for (const place of tour?.tight ?? []) {
    circle(pen, toScreen(place), 7);
    paint(pen, `${colour("slow")}50`, colour("slow"));
  }
  drawRules(pen);
  drawLaneSelection(pen);
  drawSketch(pen);
  drawHandles(pen);
  drawMarkers(pen);
}

/** A keep-out also bars the robot's centre from a rim of `radius`. */
function drawZone(/** @type {Pen} */ pen, /** @type {Zone} */ zone, radius = 0) {
  const { selected, mission, view } = state;
  const [ink, corners] = [colour(zoneKind(zone)), zone.polygon.map(toScreen)];
  const isSelected = selected !== null && get(mission, selected) === zone;
  trace(pen, corners, true);
  if (zone.keep_out && radius) paint(pen, "", `${ink}20`, 2 * radius * view.scale);
  paint(
    pen,
    ink + (zone.keep_out ? "40" : "1c"),
    isSelected ? ink : `${ink}90`,
    isSelected ? 2 : 1,
  );
  if (zone.one_way === null) return;

  const [[left, top], [right, bottom]] = box(corners);
  pen.save();
  pen.clip("evenodd");
  pen.beginPath();
  for (const y of spaced(top, bottom, view.height)) {
    for (const x of spaced(left, right, view.width)) {
      chevron(pen, towards([x, y], zone.one_way, 4), zone.one_way, 11);
    }
  }
  paint(pen, "", `${ink}60`, 2.5);
  pen.restore();
}

/** Evenly spread from `low` to `high`, as far as that is on a screen of this `size`. */
function* spaced(low = 0, high = 0, size = 0) {
  const step = (high - low) / Math.max(1, Math.round((high - low) / 56)) || 1;
  const first = low + step * (Math.max(0, Math.floor(-low / step)) + 0.5);
  for (let at = first; at < Math.min(high, size + step); at += step) yield at;
}

/** With areas, the drives between the swaths are dashed. @param {Pen} pen @param {Tour} tour */
function drawTour(pen, { path, swaths, drives }, opacity = "") {
  if (!swaths.length) return drawLines(pen, [path], colour("tour") + opacity);
  drawLines(pen, swaths.flat(), colour("area") + opacity, {
    arrows: state.view.scale > 35,
    width: 2,
  });
  drawLines(pen, drives, colour("tour") + opacity, { dashes: [5, 4], width: 1.5 });
}

/**
 * @param {Pen} pen
 * @param {number[][]} paths
 * @param {string} ink
 * @param {{arrows?: boolean, dashes?: number[], width?: number}} style
 */
function drawLines(pen, paths, ink, { arrows = true, dashes = [], width = 2.5 } = {}) {
  const lines = paths.map(lineOnScreen);
  const bends = lines.reduce((sum, { length }) => sum + length, 0);
  if (bends > MANY_BENDS && state.view.scale < 30) width = 1;
  pen.beginPath();
  for (const points of lines) {
    points.forEach((point, index) => (index ? pen.lineTo(...point) : pen.moveTo(...point)));
  }
  pen.setLineDash(dashes);
  paint(pen, "", ink, width);
  pen.setLineDash([]);

  pen.beginPath();
  for (const points of arrows ? lines : []) addArrows(pen, points, 4 + 1.5 * width);
  paint(pen, ink, ink, width);
}

/** @param {Pen} pen @param {Point[]} points @param {number} size */
function addArrows(pen, points, size) {
  let ahead = ARROW_SPACING / 2;
  for (let index = 1; index < points.length; index++) {
    const [[x0, y0], [x1, y1]] = [points[index - 1], points[index]];
    const [length, heading] = [Math.hypot(x1 - x0, y1 - y0), Math.atan2(y0 - y1, x1 - x0)];
    for (; ahead < length; ahead += ARROW_SPACING) {
      const tip = towards([x0, y0], heading, ahead);
      if (isVisible(tip, 10)) chevron(pen, tip, heading, size);
    }
    ahead -= length;
  }
}

/** An arrow for each precedence or shipment of the selected stop. @param {Pen} pen */
function drawRules(pen) {
  const { mission, selected } = state;
  if (selected?.kind !== "waypoints") return;
  for (const pair of pairs(mission).filter((each) => each.includes(selected.index))) {
    const [from, to] = pair.map((each) =>
      toScreen([mission.waypoints[each].x, mission.waypoints[each].y]),
    );
    const heading = Math.atan2(from[1] - to[1], to[0] - from[0]);
    pen.setLineDash([2, 5]);
    trace(pen, [from, to]);
    paint(pen, "", colour("muted"));
    pen.setLineDash([]);
    pen.beginPath();
    chevron(pen, towards(to, heading, -18), heading);
    paint(pen, "", colour("muted"));
  }
}

/** @param {Pen} pen */
function drawSketch(pen) {
  const { sketch, pointer, tool, dragging } = state;
  if (!sketch.length) return;
  const corners = sketch.map(toScreen);
  trace(pen, pointer && !dragging ? [...corners, toScreen(pointer)] : corners, dragging);
  paint(pen, `${colour(tool)}28`, colour(tool), 2);
  for (const corner of corners) {
    circle(pen, corner, corner === corners[0] && !dragging ? 7 : 4);
    paint(pen, colour("paper"), colour(tool), 2);
  }
}

/** @param {Pen} pen */
function drawHandles(pen) {
  for (const { item, part, at, pivot } of handles()) {
    const value = get(state.mission, item);
    const ink = colour(
      item.kind === "zones" ? zoneKind(value) : item.kind === "areas" ? "area" : "tour",
    );
    const isChosen = part === "body" && item.corner === state.selected?.corner;
    const isSolid = isChosen || (pivot && value.yaw !== null);
    if (pivot) {
      pen.setLineDash(isSolid ? [] : [2, 4]);
      trace(pen, [pivot, at]);
      paint(pen, "", ink);
      pen.setLineDash([]);
    }
    circle(pen, at, part === "midpoint" ? 3.5 : 6);
    paint(pen, isSolid ? ink : colour("paper"), ink, part === "midpoint" ? 1 : 2);
  }
}
