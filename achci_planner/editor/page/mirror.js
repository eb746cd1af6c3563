// Keeps the server's copy of the graph up with the page's. Only what has changed is sent.

import { ask } from "./connection.js";
import { NO_GRAPH, react, state } from "./state.js";

/** @import {Graph} from "./types.js" */

const MOST_PIECES = 2000; // in a message, whose size is limited

let sent = NO_GRAPH;

export function followMirror() {
  react(["connections"], () => (sent = NO_GRAPH));
}

/** For the requests that follow. */
export function sendGraph(/** @type {Graph} */ graph = state.graph) {
  if (graph === sent) return;
  const { nodes, edges, ...rest } = graph;
  const parts = { nodes: piecesOf(nodes, sent.nodes), edges: piecesOf(edges, sent.edges) };
  const send = (change = {}) => ask("graph", change).catch(() => {}); // the next request tells
  for (const [part, pieces] of Object.entries(parts)) {
    for (let first = 0; first < pieces.length; first += MOST_PIECES) {
      send({ [part]: pieces.slice(first, first + MOST_PIECES) });
    }
  }
  send({ rest });
  sent = graph;
}

/** Each is a new entry, or a run [first, end] of `old`. @param {object[]} list @param {object[]} old */
function piecesOf(list, old) {
  if (list === old) return [[0, old.length]];
  const places = new Map(old.map((each, index) => [each, index]));
  /** @type {object[]} */
  const pieces = [];
  for (const entry of list) {
    const [place, last] = [places.get(entry), pieces.at(-1)];
    if (place === undefined) pieces.push(entry);
    else if (Array.isArray(last) && last[1] === place) last[1]++;
    else pieces.push([place, place + 1]);
  }
  return pieces;
}
