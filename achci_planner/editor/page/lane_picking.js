// Which node or lane lies under the pointer.

import { endsOf, lanesOf } from "./graph.js";
import { state } from "./state.js";
import { isVisible, toScreen, toWorld } from "./view.js";

/** @import {Item, Point} from "./types.js" */

const CROWD = 1200; // nodes in sight, beyond which they lie too close to be shown or picked

export const nodesInSight = () =>
  state.graph.nodes.filter(({ x, y }) => isVisible(toScreen([x, y]), 20));

export const isCrowded = (nodes = nodesInSight()) => nodes.length > CROWD;

/**
 * The nearest node within `reach` of a screen point, or else the nearest lane.
 * @param {Point} point
 * @param {number} reach
 * @returns {{item: Item, place: Point} | undefined} `place` is on it, in the world.
 */
export function laneAt(point, reach) {
  if (isCrowded()) return undefined;
  const { graph, view } = state;
  const [x, y] = toWorld(point);
  /** @type {{item: Item, place: Point} | undefined} */
  let nearest;
  let least = (0.8 * reach) / view.scale;
  /** @param {Item["kind"]} kind @param {number} index @param {Point} place */
  const consider = (kind, index, place) => {
    const gap = Math.hypot(place[0] - x, place[1] - y);
    if (gap <= least) [nearest, least] = [{ item: { kind, index }, place }, gap];
  };
  graph.nodes.forEach((node, index) => consider("nodes", index, [node.x, node.y]));
  if (nearest) return nearest;
  least /= 1.5;
  for (const [index] of lanesOf(graph.edges)) {
    const [from, to] = endsOf(graph, graph.edges[index]);
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const share = ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy);
    if (share > 0 && share < 1)
      consider("edges", index, [from.x + share * dx, from.y + share * dy]);
  }
  return nearest;
}
