// The mouse, a pen and fingers on the map, as gestures. Two fingers or the wheel zoom.

import { byId } from "./dom.js";
import { gestureAt, panning } from "./gestures.js";
import { between, centre, gripAt } from "./picking.js";
import { state, update } from "./state.js";
import { moveView, toWorld } from "./view.js";

/** @import {Gesture} from "./gestures.js" */
/** @import {Point} from "./types.js" */

const canvas = byId("drawing");
/** @type {Map<number, Point>} */
const pressed = new Map();
/** @type {{gesture: Gesture, at: Point} | null} */
let press = null;

export function followPointer() {
  canvas.onpointerdown = onDown;
  canvas.onpointermove = onMove;
  canvas.onpointerup = canvas.onpointercancel = onUp;
  canvas.onpointerleave = (event) => event.pointerType === "touch" || update({ pointer: null });
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

/** Gives up the press, if there is one, and says whether there was. */
export function cancelPress() {
  const was = press;
  press = null;
  was?.gesture.cancel?.();
  update({ dragging: false });
  return was !== null;
}

/** @param {MouseEvent} event @returns {Point} */
const placeOf = (event) => {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
};

/** @param {PointerEvent} event */
const reachOf = (event) => (event.pointerType === "touch" ? 22 : 13);

/** @param {PointerEvent} event */
function onDown(event) {
  if (!state.site) return;
  canvas.focus(); // a field that is being typed in belongs to what was selected until now
  const at = placeOf(event);
  canvas.setPointerCapture(event.pointerId);
  pressed.set(event.pointerId, at);
  cancelPress();
  update({ pointer: toWorld(at) });
  if (pressed.size > 1) return;
  press = {
    at,
    gesture: event.button ? panning(at) : gestureAt(at, reachOf(event), event.shiftKey),
  };
}

/** @param {PointerEvent} event */
function onMove(event) {
  const at = placeOf(event);
  const before = [...pressed.values()];
  if (pressed.has(event.pointerId)) pressed.set(event.pointerId, at);
  if (pressed.size === 2) {
    const now = [...pressed.values()];
    const factor = between(now[0], now[1]) / between(before[0], before[1]);
    moveView(centre(before), centre(now), Number.isFinite(factor) ? factor : 1);
  } else if (press && (state.dragging || between(press.at, at) > reachOf(event) / 3)) {
    update({ dragging: true });
    press.gesture.drag(at);
  } else if (!press) {
    canvas.classList.toggle("over-grip", gripAt(at, reachOf(event)) !== undefined);
  }
  update({ pointer: toWorld(at) });
}

/** @param {PointerEvent} event */
function onUp(event) {
  pressed.delete(event.pointerId);
  if (event.type === "pointerup" && press) {
    if (state.dragging) press.gesture.drop?.();
    else press.gesture.click?.();
    press = null;
  }
  cancelPress();
}

/** A touchpad's pinch comes as a wheel with Ctrl. @param {WheelEvent} event */
function onWheel(event) {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
  moveView(placeOf(event), placeOf(event), Math.exp(-Math.max(-300, Math.min(pixels, 300)) / 500));
}
