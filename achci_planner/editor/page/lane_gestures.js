// What a press means to the lanes.

import { dismiss, notify } from "./dialogs.js";
import { split, withLane, withNode } from "./graph.js";
import { abandon, editGraph } from "./history.js";
import { moveNode } from "./lane_actions.js";
import { isCrowded } from "./lane_picking.js";
import { isSame } from "./mission.js";
import { state, update } from "./state.js";
import { toWorld } from "./view.js";

/** @import {Gesture} from "./gestures.js" */
/** @import {Item, Point} from "./types.js" */

/** @param {Item} item @param {Point} at @returns {Gesture} */
export function movingNode(item, at) {
  const before = { graph: state.graph, mission: state.mission };
  const [node, [x0, y0]] = [before.graph.nodes[item.index], toWorld(at)];
  const gesture = {
    drag(/** @type {Point} */ to) {
      const [x, y] = toWorld(to);
      moveNode(item, [node.x + x - x0, node.y + y - y0], gesture, before);
    },
    cancel: () => abandon(gesture),
  };
  return gesture;
}

/**
 * A click with the lane tool finds or makes a node, and leads a lane there from the selected one.
 * @param {Point} place In the world.
 * @param {Item} [hit] The node or the lane that is there.
 */
export function extendLane(place, hit) {
  const { selected, twoWay } = state;
  let { graph } = state;
  if (isCrowded()) return notify("lanes", "Zoom in to change the lanes.");
  dismiss("lanes");
  if (hit?.kind === "nodes" && isSame(hit, selected)) return update({ selected: null });
  /** @type {Item} */
  const item = hit?.kind === "nodes" ? hit : { kind: "nodes", index: graph.nodes.length };
  if (!hit) graph = withNode(graph, place);
  else if (hit.kind === "edges") graph = split(graph, graph.edges[hit.index], place);
  if (selected?.kind === "nodes") {
    const [start, end] = [selected, item].map(({ index }) => graph.nodes[index].id);
    graph = withLane(graph, { start, end }, twoWay);
  }
  if (graph === state.graph) update({ selected: item });
  else editGraph(graph, item);
}
