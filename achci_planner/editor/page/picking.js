// What lies under the pointer, and where the handles of the selected thing are.

import { START, get, isShape } from "./mission.js";
import { towards } from "./pen.js";
import { state } from "./state.js";
import { toScreen } from "./view.js";

/** @import {Item, Point} from "./types.js" */

/**
 * A "heading" turns the item round `pivot`. A "midpoint" makes a corner at `item.corner`.
 * @typedef {{item: Item, part: "body" | "heading" | "midpoint", at: Point, pivot?: Point}} Grip
 */

const ARM = 40; // pixels from a thing to the handle of its heading
const SHORTEST_SPLIT = 44; // pixels of an edge that gets a midpoint

/** @param {Point} a @param {Point} b */
export const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {Point[]} points @returns {[Point, Point]} The least and the greatest x and y. */
export function box(points) {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  return [
    [Math.min(...xs), Math.min(...ys)],
    [Math.max(...xs), Math.max(...ys)],
  ];
}

/** @param {Point[]} points @returns {Point} */
export function centre(points) {
  const [[left, low], [right, high]] = box(points);
  return [(left + right) / 2, (low + high) / 2];
}

/** Those of the selected thing. @returns {Grip[]} */
export function handles() {
  const value = state.selected && get(state.mission, state.selected);
  if (!state.selected || !value) return [];
  const item = { ...state.selected, corner: undefined };
  /** @returns {Grip} */
  const knob = (/** @type {Point} */ pivot, heading = 0) => ({
    item,
    part: "heading",
    at: towards(pivot, heading, ARM),
    pivot,
  });
  if (!isShape(item)) return [knob(toScreen([value.x, value.y]), value.yaw ?? Math.PI / 2)];

  const corners = /** @type {Point[]} */ (value.polygon ?? []).map(toScreen);
  const grips = typeof value.one_way === "number" ? [knob(centre(corners), value.one_way)] : [];
  corners.forEach((at, corner) => {
    const next = corners[(corner + 1) % corners.length];
    grips.push({ item: { ...item, corner }, part: "body", at });
    if (between(at, next) < SHORTEST_SPLIT) return;
    grips.push({ item: { ...item, corner: corner + 1 }, part: "midpoint", at: centre([at, next]) });
  });
  return grips;
}

/** The start, the chargers and the stops, as they lie on each other. @returns {Grip[]} */
export function markers() {
  const { mission } = state;
  /** @type {Item[]} */
  const items = get(mission, START) ? [START] : [];
  for (const kind of /** @type {const} */ (["chargers", "waypoints"])) {
    for (const index of mission[kind].keys()) items.push({ kind, index });
  }
  return items.flatMap((item) => {
    const { x, y } = get(mission, item);
    return x === null || y === null ? [] : [{ item, part: "body", at: toScreen([x, y]) }];
  });
}

/** The nearest handle or marker within `reach` of a screen point. */
export function gripAt(/** @type {Point} */ point, /** @type {number} */ reach) {
  let nearest;
  for (const grip of [...markers(), ...handles()]) {
    if (between(grip.at, point) > reach) continue;
    [nearest, reach] = [grip, between(grip.at, point)];
  }
  return nearest;
}

/** The smallest zone or area round a point of the world. @returns {Item | null} */
export function shapeAt(/** @type {Point} */ point) {
  const found = /** @type {const} */ (["zones", "areas"]).flatMap((kind) =>
    state.mission[kind].flatMap(({ polygon }, index) =>
      polygon && isInside(point, polygon) ? { kind, index, size: between(...box(polygon)) } : [],
    ),
  );
  const [smallest] = found.sort((a, b) => a.size - b.size);
  return smallest ? { kind: smallest.kind, index: smallest.index } : null;
}

/** By the even-odd rule, as the planner has it. @param {Point} point @param {Point[]} polygon */
function isInside([x, y], polygon) {
  const crossed = polygon.filter(([x0, y0], corner) => {
    const [x1, y1] = polygon[(corner + 1) % polygon.length];
    return y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0);
  });
  return crossed.length % 2 === 1;
}
