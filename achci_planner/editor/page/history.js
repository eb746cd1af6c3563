// Every change of the mission or the graph goes through here, so that it can be undone.

import { state, update } from "./state.js";

/** @import {Graph, Item, Mission} from "./types.js" */
/** @typedef {{mission?: Mission, graph?: Graph, selected: Item | null}} Step What it changes. */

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
  change({ mission, selected }, gesture);
}

/** The same for the lanes. @param {Graph} graph @param {Item | null} [selected] @param {unknown} [gesture] */
export function editGraph(graph, selected = state.selected, gesture = undefined) {
  change({ graph, selected }, gesture);
}

/** @param {Step} changes @param {unknown} gesture */
function change(changes, gesture) {
  const goesOn = gesture !== undefined && gesture === lastGesture;
  past.push({ ...present(changes), ...(goesOn && past.pop()) });
  if (past.length > MOST_STEPS) past.shift();
  future.length = 0;
  lastGesture = gesture;
  update(changes);
}

/** Takes back what a gesture has done so far. @param {unknown} gesture */
export function abandon(gesture) {
  if (gesture === lastGesture) move(past, []);
}

export const undo = () => move(past, future);
export const redo = () => move(future, past);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/** What the step would replace. @param {Step} step @returns {Step} */
const present = ({ mission, graph }) => ({
  ...(mission && { mission: state.mission }),
  ...(graph && { graph: state.graph }),
  selected: state.selected,
});

/** @param {Step[]} from @param {Step[]} to */
function move(from, to) {
  const step = from.pop();
  if (!step) return;
  to.push(present(step));
  lastGesture = undefined;
  update(step);
}
