// Every change of the mission goes through here, so that it can be undone.

import { state, update } from "./state.js";

/** @import {Item, Mission} from "./types.js" */
/** @typedef {{mission: Mission, selected: Item | null}} Step */

const MOST_STEPS = 500;

/** @type {Step[]} */
const past = [];
/** @type {Step[]} */
const future = [];
/** @type {unknown} */
let lastGesture;

/**
 * @param {Mission} mission
 * @param {Item | null} [selected]
 * @param {unknown} [gesture] Edits in a row that have the same one are undone together.
 */
export function edit(mission, selected = state.selected, gesture = undefined) {
  if (gesture === undefined || gesture !== lastGesture) past.push(present());
  if (past.length > MOST_STEPS) past.shift();
  future.length = 0;
  lastGesture = gesture;
  update({ mission, selected });
}

/** Takes back what a gesture has done so far. @param {unknown} gesture */
export function abandon(gesture) {
  if (gesture === lastGesture) move(past, []);
}

export const undo = () => move(past, future);
export const redo = () => move(future, past);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

const present = () => ({ mission: state.mission, selected: state.selected });

/** @param {Step[]} from @param {Step[]} to */
function move(from, to) {
  const step = from.pop();
  if (!step) return;
  to.push(present());
  lastGesture = undefined;
  update(step);
}
