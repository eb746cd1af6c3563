// Shapes on a canvas, in screen points.

import { byId } from "./dom.js";
import { state } from "./state.js";

/** @import {Point} from "./types.js" */
/** @typedef {CanvasRenderingContext2D} Pen */

const style = getComputedStyle(document.documentElement);
/** @type {Record<string, string>} */
const colours = {};
const FAMILY = style.fontFamily;
/** @type {Map<Pen, string>} */
const fonts = new Map();

/** One of the style sheet's, as #rrggbb. @param {string} name */
export const colour = (name) => (colours[name] ||= style.getPropertyValue(`--${name}`).trim());

/** The canvas with this id, emptied and at the screen's resolution. @param {string} id */
export function blank(id, background = "") {
  const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
  const width = Math.round(state.view.width * devicePixelRatio);
  const height = Math.round(state.view.height * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = /** @type {Pen} */ (canvas.getContext("2d", { alpha: !background }));
  fonts.delete(pen);
  pen.resetTransform();
  pen.fillStyle = background;
  if (background) pen.fillRect(0, 0, width, height);
  else pen.clearRect(0, 0, width, height);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = pen.lineCap = "round";
  pen.textBaseline = "middle";
  return pen;
}

/** @param {Pen} pen @param {Point[]} points */
export function trace(pen, points, isClosed = false) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  if (isClosed) pen.closePath();
}

/** @param {Pen} pen @param {Point} centre @param {number} radius */
export function circle(pen, [x, y], radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

/** Fills and outlines the path; an empty colour leaves that out. @param {Pen} pen */
export function paint(pen, fill = "", stroke = "", width = 1.5) {
  if (fill) {
    pen.fillStyle = fill;
    pen.fill("evenodd");
  }
  if (stroke) {
    [pen.strokeStyle, pen.lineWidth] = [stroke, width];
    pen.stroke();
  }
}

/** `length` pixels on from a point, along a heading in the world. */
export function towards(/** @type {Point} */ [x, y], heading = 0, length = 0) {
  return /** @type {Point} */ ([x + length * Math.cos(heading), y - length * Math.sin(heading)]);
}

/** Adds a > to the path. @param {CanvasPath} pen @param {Point} tip */
export function chevron(pen, tip, heading = 0, size = 7) {
  pen.moveTo(...towards(tip, heading + 2.5, size));
  pen.lineTo(...tip);
  pen.lineTo(...towards(tip, heading - 2.5, size));
}

/** A name, with a light rim. @param {Pen} pen @param {string} name @param {Point} centre */
export function label(pen, name, [x, y], ink = colour("ink")) {
  const text = name.length > 24 ? `${name.slice(0, 23)}…` : name;
  useFont(pen, 12, "center");
  [pen.strokeStyle, pen.lineWidth, pen.fillStyle] = [colour("paper"), 3.5, ink];
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** @param {Pen} pen @param {number} size @param {CanvasTextAlign} align */
export function useFont(pen, size, align, weight = 600) {
  const font = `${weight} ${size}px ${FAMILY}`;
  if (fonts.get(pen) !== font) pen.font = font; // which is slow
  fonts.set(pen, font);
  pen.textAlign = align;
}
