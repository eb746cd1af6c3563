// What the pointer, the keys and the side panel can do to the lanes.

import { laneChanged, nodeChanged, withoutNode } from "./graph.js";
import { edit, editGraph } from "./history.js";
import { START, changed, get, itemsOf, rounded } from "./mission.js";
import { state } from "./state.js";

/** @import {Graph, Item, Mission, Point} from "./types.js" */

/**
 * The stops, chargers and start that were on the node go with it.
 * @param {Item} item
 * @param {Point} to
 * @param {unknown} gesture
 * @param {{graph: Graph, mission: Mission}} before
 */
export function moveNode(item, to, gesture = {}, before = state) {
  const [node, [x, y]] = [before.graph.nodes[item.index], to.map(rounded)];
  const graph = nodeChanged(before.graph, item.index, { x, y });
  let { mission } = before;
  for (const each of [START, ...itemsOf(mission, "waypoints"), ...itemsOf(mission, "chargers")]) {
    const place = get(mission, each);
    if (place?.x === node.x && place.y === node.y) mission = changed(mission, each, { x, y });
  }
  editGraph(graph, item, gesture);
  edit(mission, item, gesture);
}

/** @param {Item} item */
export function removeFromGraph({ kind, index }) {
  const { graph } = state;
  const rest =
    kind === "nodes" ? withoutNode(graph, index) : laneChanged(graph, graph.edges[index], () => []);
  editGraph(rest, null);
}
