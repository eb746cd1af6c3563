// All that the page shows. Parts change it with `update`, and follow it with `watch`.

/** @import {Edge, EditedFile, Field, Graph, Item, Mission, Point} from "./types.js" */
/** @import {Outcome, Robot, Site, Sweep, Tour} from "./types.js" */

/** @type {Mission} */
const NOTHING = {
  waypoints: [],
  chargers: [],
  zones: [],
  areas: [],
  start: null,
  precedences: [],
  shipments: [],
};

/** @type {Graph} */
export const NO_GRAPH = { nodes: [], edges: [], frame_id: "", properties: "null" };

export const state = {
  mission: NOTHING,
  /** As the file holds it, or null if it does not. */
  saved: /** @type {Mission | null} */ (NOTHING),
  /** The version of the file that `mission` comes from. */
  version: "",
  /** The same three for the lanes. */
  graph: NO_GRAPH,
  graphSaved: /** @type {Graph | null} */ (NO_GRAPH),
  graphVersion: "",
  /** Whether the lanes that are drawn next run both ways. */
  twoWay: true,
  selected: /** @type {Item | null} */ (null),
  tool: "stop",
  tab: "stops",
  dragging: false,
  /** The corners of a zone or an area that is being drawn. */
  sketch: /** @type {Point[]} */ ([]),
  pointer: /** @type {Point | null} */ (null),
  /** The world's point in the middle of the canvas, pixels per metre, and the canvas's size. */
  view: { x: 0, y: 0, scale: 1, width: 0, height: 0 },
  /** Where the robot that is tried differs from the site's. */
  trial: /** @type {Record<string, any>} */ ({}),
  tour: /** @type {Tour | null} */ (null),
  /** The edges that the last plan could not use. */
  blocked: /** @type {Set<Edge>} */ (new Set()),
  /** When the server began what it works on, or 0; and the last stage that it has ended. */
  busySince: 0,
  stage: "",
  /** How often the socket has opened. */
  connections: 0,
  /** Why the server cannot be heard. Empty if it can. */
  offline: "Connecting…",
  /** Why there is no map yet. */
  waiting: "",
  fields: { waypoint: /** @type {Field[]} */ ([]), mission: /** @type {Field[]} */ ([]) },
  site: /** @type {Site | null} */ (null),
  file: /** @type {EditedFile | null} */ (null),
  graphFile: /** @type {EditedFile | null} */ (null),
  robot: /** @type {Robot | null} */ (null),
  /** The stops, the areas and the path of the tour that the robot drives, or drove last. */
  outcomes: /** @type {Outcome[]} */ ([]),
  sweeps: /** @type {Sweep[]} */ ([]),
  track: /** @type {number[]} */ ([]),
};

/** @typedef {keyof typeof state} Key */

/** @type {{keys: Key[], act: () => void, atOnce: boolean}[]} */
const watchers = [];
/** @type {Set<() => void>} */
const due = new Set();

/** @param {Partial<typeof state>} changes */
export function update(changes) {
  const changed = /** @type {Key[]} */ (Object.keys(changes)).filter(
    (key) => changes[key] !== state[key],
  );
  Object.assign(state, changes);
  for (const { keys, act, atOnce } of watchers) {
    if (!keys.some((key) => changed.includes(key))) continue;
    if (atOnce) act();
    else beforePaint(act);
  }
}

/**
 * Calls `act` before the first paint, and before each that follows a change of these keys.
 * @param {Key[]} keys
 * @param {() => void} act
 */
export function watch(keys, act) {
  watchers.push({ keys, act, atOnce: false });
  beforePaint(act);
}

/**
 * Calls `act` at each change, also while the page is hidden.
 * @param {Key[]} keys
 * @param {() => void} act
 */
export function react(keys, act) {
  watchers.push({ keys, act, atOnce: true });
}

/** @param {() => void} act */
export function beforePaint(act) {
  if (!due.size) {
    requestAnimationFrame(() => {
      const acts = [...due];
      due.clear();
      for (const each of acts) each();
    });
  }
  due.add(act);
}

export const isRunning = () => state.robot !== null && !["IDLE", ""].includes(state.robot.state);
