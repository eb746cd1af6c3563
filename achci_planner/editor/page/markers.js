// The stops, the chargers and the start, with their names and faults.

import { get, isPassed, isSame } from "./mission.js";
import { circle, colour, label, paint, towards, trace, useFont } from "./pen.js";
import { markers } from "./picking.js";
import { fateOf, faultOf } from "./planning.js";
import { state } from "./state.js";
import { isVisible } from "./view.js";
import { sentence } from "./words.js";

/** @import {Pen} from "./pen.js" */
/** @import {Grip} from "./picking.js" */
/** @import {Point} from "./types.js" */

const RADIUS = 11;
const CROWD = 150; // markers in sight, beyond which they are dots
const MOST_FAULTS = 8; // that are spelt out at once
/** @type {Record<string, string>} */
const INKS = { waypoints: "tour", chargers: "charger", start: "ink" };
const SIGNS = {
  chargers: new Path2D("M1.5-7-4.5 1h4l-1 6 6-8h-4z"),
  start: new Path2D("M0-6.5-6.5 0H-4.5v5.5h3V2h3v3.5h3V0h2z"),
};

/** @param {Pen} pen */
export function drawMarkers(pen) {
  const all = markers().filter(({ at }) => isVisible(at, 30));
  const selected = all.filter(({ item }) => isSame(item, state.selected));
  const faulty = all.filter(({ item }) => faultOf(item));
  let inFull = all;
  if (all.length > CROWD) {
    for (const { item, at } of all) {
      pen.fillStyle = colour(faultOf(item) ? "bad" : "tour");
      pen.fillRect(at[0] - 2, at[1] - 2, 4, 4);
    }
    inFull = [...all.filter(({ item }) => item.kind !== "waypoints"), ...faulty.slice(0, CROWD)];
  }
  for (const grip of [...inFull, ...selected]) drawName(pen, grip);
  for (const grip of [...inFull, ...selected]) drawMarker(pen, grip);
  for (const { item, at } of new Set([...faulty.slice(0, MOST_FAULTS), ...selected])) {
    if (faultOf(item)) drawFault(pen, at, sentence(faultOf(item)));
  }
}

/** @param {Pen} pen @param {Grip} grip */
function drawMarker(pen, { item, at }) {
  const value = get(state.mission, item);
  const isLeftOut = item.kind === "waypoints" && fateOf(item.index).usable === false;
  const ink = colour(faultOf(item) ? "bad" : isLeftOut ? "muted" : INKS[item.kind]);
  const [fill, rim] = isPassed(value) ? [colour("paper"), ink] : [ink, colour("paper")];
  if (isSame(item, state.selected)) {
    circle(pen, at, RADIUS + 7);
    paint(pen, `${ink}38`);
  }
  if (value.yaw !== null) {
    const side = (/** @type {number} */ turn) => towards(at, value.yaw + turn, RADIUS);
    trace(pen, [side(0.8), towards(at, value.yaw, RADIUS + 10), side(-0.8)]);
    paint(pen, ink, colour("paper"));
  }
  circle(pen, at, RADIUS);
  paint(pen, fill, rim, 2);
  pen.fillStyle = rim;
  if (item.kind === "chargers" || item.kind === "start") {
    pen.save();
    pen.translate(...at);
    pen.fill(SIGNS[item.kind]);
    pen.restore();
  } else {
    useFont(pen, item.index < 100 ? 11.5 : 9, "center", 700);
    pen.fillText(String(item.index), at[0], at[1] + 0.5, 2 * RADIUS - 4);
  }
}

/** Under the marker, or over it if the heading points down. @param {Pen} pen @param {Grip} grip */
function drawName(pen, { item, at: [x, y] }) {
  const { name, yaw } = get(state.mission, item);
  if (name) label(pen, name, [x, y + (RADIUS + 11) * (Math.sin(yaw) < -0.5 ? -1 : 1)]);
}

/** @param {Pen} pen @param {Point} at @param {string} text */
function drawFault(pen, [x, y], text) {
  useFont(pen, 12, "left", 500);
  const lines = [""];
  for (const word of text.slice(0, 240).split(" ")) {
    const longer = `${lines.at(-1)} ${word}`.trim();
    if (pen.measureText(longer).width > 220) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  const width = 16 + Math.max(...lines.map((each) => pen.measureText(each).width));
  const height = 10 + 16 * lines.length;
  const left = x + 22 + width < state.view.width ? x + 22 : x - 22 - width;
  pen.beginPath();
  pen.roundRect(left, y - height / 2, width, height, 6);
  paint(pen, colour("bad-tint"), colour("bad"), 1);
  pen.fillStyle = colour("bad");
  lines.forEach((line, row) => pen.fillText(line, left + 8, y - height / 2 + 13.5 + 16 * row));
}
