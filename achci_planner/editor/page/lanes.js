// The route graph on the map. It has a canvas to itself, as it can be large.

import { endsOf, lanesOf } from "./graph.js";
import { isCrowded, nodesInSight } from "./lane_picking.js";
import { blank, chevron, circle, colour, label, paint, trace } from "./pen.js";
import { isBlocked } from "./planning.js";
import { state, watch } from "./state.js";
import { toScreen } from "./view.js";

/** @import {Pen} from "./pen.js" */
/** @import {Edge, GraphNode} from "./types.js" */

/** Colours, by the state of a lane. Of its edges' states, a lane shows the first. */
const INKS = { slow: "slow", open: "lane", blocked: "bad", closed: "muted" };
const STATES = /** @type {(keyof typeof INKS)[]} */ (Object.keys(INKS));
const MOST_NAMES = 150;
const SHORTEST_ARROWED = 14; // pixels of a lane

export function followLanes() {
  watch(["view", "graph", "blocked"], () => {
    const pen = blank("lanes");
    pen.canvas.hidden = !state.graph.nodes.length;
    const nodes = nodesInSight();
    drawLanes(pen, isCrowded(nodes));
    if (!isCrowded(nodes)) drawNodes(pen, nodes);
  });
}

/** @param {Edge} edge */
function stateOf(edge) {
  if (edge.closed) return "closed";
  if (isBlocked(edge)) return "blocked";
  return edge.speed_limit || edge.speed_percent ? "slow" : "open";
}

/** A lane has arrows unless it is the same both ways. @param {Pen} pen @param {boolean} isThin */
function drawLanes(pen, isThin) {
  const { graph, view } = state;
  const [lines, arrows] = [0, 1].map(() => STATES.map(() => new Path2D()));
  for (const lane of lanesOf(graph.edges)) {
    const first = graph.edges[lane[0]];
    const [[x0, y0], [x1, y1]] = endsOf(graph, first).map(({ x, y }) => toScreen([x, y]));
    if (Math.max(x0, x1) < 0 || Math.min(x0, x1) > view.width) continue;
    if (Math.max(y0, y1) < 0 || Math.min(y0, y1) > view.height) continue;
    const ranks = [STATES.length, STATES.length]; // there, and back
    for (const index of lane) {
      const edge = graph.edges[index];
      const way = Number(edge.start !== first.start);
      ranks[way] = Math.min(ranks[way], STATES.indexOf(stateOf(edge)));
    }
    const line = lines[Math.min(...ranks)];
    line.moveTo(x0, y0);
    line.lineTo(x1, y1);
    const length = Math.hypot(x1 - x0, y1 - y0);
    if (ranks[0] === ranks[1] || length < SHORTEST_ARROWED) continue;
    ranks.forEach((rank, way) => {
      if (rank === STATES.length) return;
      const share = 0.5 + (way ? -1 : 1) * Math.min(0.25, 12 / length);
      const heading = Math.atan2(y0 - y1, x1 - x0) + way * Math.PI;
      const size = Math.min(13, length / 3);
      chevron(arrows[rank], [x0 + share * (x1 - x0), y0 + share * (y1 - y0)], heading, size);
    });
  }
  pen.lineCap = "butt";
  STATES.forEach((name, rank) => {
    const isOpen = name === "open" || name === "slow";
    // Wider than the tour, which lies on it. But a hairline is many times quicker.
    pen.lineWidth = isThin ? 1 / devicePixelRatio : 7;
    pen.strokeStyle = colour(INKS[name]) + (name === "open" ? "58" : isThin ? "" : "90");
    pen.setLineDash(isOpen || isThin ? [] : [6, 4]);
    pen.stroke(lines[rank]);
    pen.setLineDash([]);
    [pen.strokeStyle, pen.lineWidth] = [colour(INKS[name]), Math.min(pen.lineWidth, 2)];
    pen.stroke(arrows[rank]);
  });
}

/** @param {Pen} pen @param {GraphNode[]} nodes */
function drawNodes(pen, nodes) {
  for (const { x, y, charger } of nodes) {
    circle(pen, toScreen([x, y]), charger ? 7 : 4.5);
    paint(pen, colour(charger ? "charger" : "paper"), colour(charger ? "paper" : "lane"));
  }
  const named = nodes.filter(({ name }) => name);
  for (const { x, y, name = "" } of named.length > MOST_NAMES ? [] : named) {
    const at = toScreen([x, y]);
    label(pen, name, [at[0], at[1] - 19], colour("lane"));
  }
}

/** The selected node or lane, and the lane that a click would add. @param {Pen} pen */
export function drawLaneSelection(pen) {
  const { graph, selected, tool, pointer, dragging } = state;
  const place = (/** @type {GraphNode} */ { x, y }) => toScreen([x, y]);
  if (selected?.kind === "edges" && graph.edges[selected.index]) {
    trace(pen, endsOf(graph, graph.edges[selected.index]).map(place));
    paint(pen, "", `${colour("ink")}30`, 16);
  } else if (selected?.kind === "nodes" && graph.nodes[selected.index]) {
    const at = place(graph.nodes[selected.index]);
    circle(pen, at, 9);
    paint(pen, `${colour("lane")}48`, colour("lane"), 2);
    if (tool !== "lane" || !pointer || dragging) return;
    pen.setLineDash([2, 5]);
    trace(pen, [at, toScreen(pointer)]);
    paint(pen, "", colour("lane"), 2);
    pen.setLineDash([]);
  }
}
