// Keeps `state.tour` up with the mission and the graph.

import { ask } from "./connection.js";
import { sendGraph } from "./mirror.js";
import { isRunning, react, state, update } from "./state.js";

/** @import {Edge, Graph, Item, Remark, Tour} from "./types.js" */

// The server cancels a plan when it is asked for the next. During a drag none would ever finish,
// so each gets this long.
const PATIENCE_MS = 500;
const ROBOT_MOVED = 0.1;
const CANCELLED = "planning was cancelled";

/** @type {unknown[]} */
let asked = [];
/** @type {Promise<unknown> | null} */
let latest = null;
let askedAt = 0;
let timer = 0;
/** @type {number[] | null} */
let here = null;

export function followMission() {
  react(["mission", "graph", "trial", "site", "dragging", "offline", "robot"], plan);
}

export const abandonPlan = () => ask("abandon").catch(() => {});

export function planAgain() {
  asked = [];
  plan();
}

/** For other work than a plan. It is shown and cancelled as one is. @param {string} kind */
export async function askPlanner(kind, more = {}) {
  const { mission, trial } = state;
  const request = (latest = ask(kind, { mission, trial, here, ...more }));
  update({ busySince: performance.now(), stage: "" });
  try {
    return await request;
  } finally {
    if (request === latest) planAgain();
  }
}

/** @param {Edge} edge */
export const isBlocked = (edge) => state.blocked.has(edge);

/**
 * What the last plan says of a waypoint, if it is still the same one.
 * @param {number} index
 * @returns {Partial<Remark & {arrival: number}>}
 */
export function fateOf(index) {
  const { tour, mission, selected } = state;
  const [then, now] = [tour?.mission.waypoints ?? [], mission.waypoints];
  const isEdited = selected?.kind === "waypoints" && selected.index === index;
  const holds = then[index] === now[index] || (isEdited && then.length === now.length);
  return holds ? { ...tour?.remarks.get(index), arrival: tour?.arrivals.get(index) } : {};
}

/** Why a stop, a charger, an area or the start cannot be used. Empty if it can. @param {Item} item */
export function faultOf({ kind, index }) {
  const { tour } = state;
  if (kind === "start") return tour?.code === "BAD_START" ? (tour.refusal ?? "") : "";
  if (kind === "chargers") {
    const warning = tour?.warnings.find((each) => each.startsWith(`charger ${index} `));
    return warning?.endsWith("it is not used") ? warning : "";
  }
  if (kind === "areas") {
    return new RegExp(`(^|of )area ${index} `).test(tour?.refusal ?? "")
      ? (tour?.refusal ?? "")
      : warningOn(index);
  }
  const fate = kind === "waypoints" ? fateOf(index) : {};
  return fate.refused ? (fate.reason ?? "") : "";
}

/** Of an area that gets no swath. @param {number} index */
function warningOn(index) {
  const { tour } = state;
  const warning = tour?.warnings.find((each) => each.startsWith(`area ${index} `));
  return tour?.swaths[index]?.length ? "" : (warning ?? "");
}

async function plan() {
  const { mission, graph, trial, site, offline, dragging } = state;
  if (offline || !site) {
    asked = [];
    return;
  }
  followRobot();
  const wanted = [mission, graph, trial, site, here];
  if (wanted.every((each, index) => each === asked[index])) return;
  clearTimeout(timer);
  const patience = askedAt + PATIENCE_MS - performance.now();
  if (latest && dragging && patience > 0) {
    timer = setTimeout(plan, patience);
    return;
  }
  [asked, askedAt] = [wanted, performance.now()];
  sendGraph();
  const request = (latest = ask("plan", { mission, trial, here }));
  update({ busySince: askedAt, stage: "" });
  const { closed, ...answer } = await request.catch((error) => ({ refusal: error.message }));
  if (request !== latest) return;
  latest = null;
  update({ busySince: 0 });
  plan();
  if (state.offline) return;
  if (answer.refusal === CANCELLED) answer.code = "CANCELLED";
  update({ tour: { ...asTour(answer), mission, graph }, blocked: blockedOf(graph, closed) });
}

/** The same set as before if nothing has changed. @param {Graph} graph @param {number[]} [closed] */
function blockedOf({ edges }, closed) {
  const now = closed?.map((index) => edges[index]);
  const isSame = !now || (now.length === state.blocked.size && now.every(isBlocked));
  return isSame ? state.blocked : new Set(now);
}

/** A mission without a start of its own begins where the robot stands. */
function followRobot() {
  const pose = state.robot?.pose;
  if (!pose || (here && isRunning())) return;
  if (!here || Math.hypot(pose[0] - here[0], pose[1] - here[1]) > ROBOT_MOVED) here = pose;
}

/** @param {any} answer @returns {Tour} */
function asTour({ statuses = [], order = [], arrivals = [], ...rest }) {
  return {
    ...{
      path: [],
      swaths: [],
      drives: [],
      missed: [],
      beyond: [],
      tight: [],
      warnings: [],
      radius: 0,
      ...rest,
    },
    remarks: new Map(statuses.map((/** @type {Remark} */ each) => [each.index, each])),
    arrivals: new Map(
      arrivals.map((/** @type {number} */ at, /** @type {number} */ place) => [order[place], at]),
    ),
  };
}
