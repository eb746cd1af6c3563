// The real robot on the map, and what became of its stops. It has a canvas to itself, as it moves.

import { blank, circle, colour, paint, towards, trace, useFont } from "./pen.js";
import { signOf } from "./robot.js";
import { isRunning, state, watch } from "./state.js";
import { drawMissed } from "./sweep.js";
import { isVisible, toScreen } from "./view.js";

/** @import {Pen} from "./pen.js" */

const CROWD = 150; // stops in sight, beyond which they are dots

export function followLive() {
  watch(["view", "robot", "outcomes", "sweeps", "offline", "tab"], () => {
    if (!state.robot || !state.site) return;
    const pen = blank("live");
    pen.canvas.hidden = false;
    if (isRunning() || state.tab === "drive") {
      drawMissed(pen);
      drawOutcomes(pen);
    }
    drawRobot(pen);
  });
}

/** A ring round each stop, which may be no stop of this page's mission. @param {Pen} pen */
function drawOutcomes(pen) {
  const stops = state.outcomes.filter(({ x, y }) => isVisible(toScreen([x, y]), 20));
  useFont(pen, 10, "center", 700);
  for (const { x, y, outcome } of stops) {
    const [at, [sign, tone]] = [toScreen([x, y]), signOf(outcome)];
    circle(pen, at, stops.length > CROWD ? 3 : 14);
    paint(pen, "", colour(tone), 2);
    if (!sign || stops.length > CROWD) continue;
    circle(pen, [at[0] + 11, at[1] - 11], 7.5);
    paint(pen, colour(tone), colour("paper"));
    pen.fillStyle = colour("paper");
    pen.fillText(sign, at[0] + 11, at[1] - 10.5);
  }
}

/** Grey, and marked, where it was last seen if that is not now. @param {Pen} pen */
function drawRobot(pen) {
  const { robot, offline, site, view } = state;
  if (!robot?.pose) return;
  const [x, y, yaw] = robot.pose;
  const [at, isStale] = [toScreen([x, y]), offline || robot.stale.pose];
  const ink = colour(isStale ? "muted" : "robot");
  circle(pen, at, Math.max(site?.robot.robot_radius * view.scale, 20));
  paint(pen, `${ink}30`, ink, 1);
  const outline = [
    [0, 15],
    [2.45, 13],
    [Math.PI, 5],
    [-2.45, 13],
  ];
  trace(
    pen,
    outline.map(([turn, length]) => towards(at, yaw + turn, length)),
    true,
  );
  paint(pen, ink, colour("paper"), 2);
  if (!isStale) return;
  useFont(pen, 12, "center");
  pen.fillStyle = colour("bad");
  pen.fillText("last seen", at[0], at[1] - 30);
}
