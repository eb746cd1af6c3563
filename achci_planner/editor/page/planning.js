// Keeps `state.tour` up with the mission.

import { ask } from "./connection.js";
import { isRunning, react, state, update } from "./state.js";

/** @import {Item, Remark, Tour} from "./types.js" */

// The server cancels a plan when it is asked for the next. During a drag none would ever finish,
// so each gets this long.
const PATIENCE_MS = 500;
const ROBOT_MOVED = 0.1;

/** @type {unknown[]} */
let asked = [];
/** @type {Promise<unknown> | null} */
let latest = null;
let askedAt = 0;
let timer = 0;
/** @type {number[] | null} */
let here = null;

export function followMission() {
  react(["mission", "trial", "site", "dragging", "offline", "robot"], plan);
}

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

/** Why a stop, a charger or the start cannot be used. Empty if it can. @param {Item} item */
export function faultOf({ kind, index }) {
  const { tour } = state;
  if (kind === "start") return tour?.code === "BAD_START" ? (tour.refusal ?? "") : "";
  if (kind === "chargers") {
    const warning = tour?.warnings.find((each) => each.startsWith(`charger ${index} `));
    return warning?.endsWith("it is not used") ? warning : "";
  }
  const fate = kind === "waypoints" ? fateOf(index) : {};
  return fate.refused ? (fate.reason ?? "") : "";
}

async function plan() {
  const { mission, trial, site, offline, dragging } = state;
  if (offline || !site) {
    asked = [];
    return;
  }
  followRobot();
  const wanted = [mission, trial, site, here];
  if (wanted.every((each, index) => each === asked[index])) return;
  clearTimeout(timer);
  const patience = askedAt + PATIENCE_MS - performance.now();
  if (latest && dragging && patience > 0) {
    timer = setTimeout(plan, patience);
    return;
  }
  [asked, askedAt] = [wanted, performance.now()];
  const request = (latest = ask("plan", { mission, trial, here }));
  const answer = await request.catch((error) => ({ refusal: error.message }));
  if (request !== latest) return;
  latest = null;
  plan();
  if (!state.offline) update({ tour: { ...asTour(answer), mission } });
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
    ...{ path: [], tight: [], warnings: [], radius: 0, ...rest },
    remarks: new Map(statuses.map((/** @type {Remark} */ each) => [each.index, each])),
    arrivals: new Map(
      arrivals.map((/** @type {number} */ at, /** @type {number} */ place) => [order[place], at]),
    ),
  };
}
