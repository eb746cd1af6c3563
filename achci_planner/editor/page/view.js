// Which part of the world the canvas shows. Screen points are CSS pixels from its top left.

import { byId } from "./dom.js";
import { react, state, update } from "./state.js";

/** @import {Point, Site} from "./types.js" */

const MARGIN = { left: 88, right: 28, top: 24, bottom: 52 }; // for the tools and the scale
let isFitted = true;

export function followSize() {
  new ResizeObserver(([{ contentRect }]) => {
    update({ view: { ...state.view, width: contentRect.width, height: contentRect.height } });
    if (isFitted) fit();
  }).observe(byId("map"));
  react(["site"], () => isFitted && fit());
}

/** @param {Point} point @returns {Point} */
export function toScreen([x, y]) {
  const { view } = state;
  return [view.width / 2 + (x - view.x) * view.scale, view.height / 2 - (y - view.y) * view.scale];
}

/** @param {number[]} line x, y, x, y and so on. */
export function lineOnScreen(line) {
  /** @type {Point[]} */
  const points = [];
  for (let at = 0; at < line.length; at += 2) points.push(toScreen([line[at], line[at + 1]]));
  return points;
}

/** @param {Point} point @returns {Point} */
export function toWorld([x, y]) {
  const { view } = state;
  return [view.x + (x - view.width / 2) / view.scale, view.y - (y - view.height / 2) / view.scale];
}

/** @param {Point} point On the screen. @param {number} margin */
export function isVisible([x, y], margin) {
  const { width, height } = state.view;
  return x > -margin && x < width + margin && y > -margin && y < height + margin;
}

/** From a site's cells to the screen. @param {Site} site */
export function cellsToScreen({ origin: [x, y, yaw], resolution }) {
  const { scale } = state.view;
  return new DOMMatrix()
    .translate(...toScreen([x, y]))
    .scale(scale * resolution, -scale * resolution)
    .rotate((yaw * 180) / Math.PI);
}

/**
 * Zooms by `factor`, and brings what was at the screen point `from` to `to`.
 * @param {Point} from @param {Point} to
 */
export function moveView(from, to, factor = 1) {
  const { view, site } = state;
  if (!site) return;
  const [least, most] = [40 / Math.max(site.width, site.height), 200];
  const scale =
    Math.min(Math.max(view.scale * factor * site.resolution, least), most) / site.resolution;
  const [x, y] = toWorld(from);
  const [dx, dy] = [(to[0] - view.width / 2) / scale, (to[1] - view.height / 2) / scale];
  isFitted = false;
  update({ view: { ...view, scale, x: x - dx, y: y + dy } });
}

/** @param {number} factor */
export const zoom = (factor) => moveView(middle(), middle(), factor);

/** Pans, if the world's `point` is out of sight. @param {Point} point */
export function reveal(point) {
  if (!isVisible(toScreen(point), -20)) moveView(toScreen(point), middle());
}

export function fit() {
  const { view, site } = state;
  if (!site || !view.width) return;
  const [[left, bottom], [right, top]] = site.bounds;
  const across = Math.max(view.width - MARGIN.left - MARGIN.right, 1);
  const down = Math.max(view.height - MARGIN.top - MARGIN.bottom, 1);
  const scale = Math.min(across / (right - left), down / (top - bottom));
  const centre = {
    x: (left + right + (MARGIN.right - MARGIN.left) / scale) / 2,
    y: (bottom + top + (MARGIN.top - MARGIN.bottom) / scale) / 2,
  };
  isFitted = true;
  update({ view: { ...view, ...centre, scale } });
}

/** @returns {Point} */
const middle = () => [state.view.width / 2, state.view.height / 2];
