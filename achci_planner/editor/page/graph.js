// Changes to a route graph, and looking things up in one. Each change gives a new graph.
// A lane is all the edges between two nodes, in either direction.

import { rounded } from "./mission.js";

/** @import {Edge, Graph, GraphNode, Item, Point} from "./types.js" */

const FIRST_IDS = { nodes: 0, edges: 10000 };

/** @param {Item | null} item */
export const isOfGraph = (item) => item?.kind === "nodes" || item?.kind === "edges";

/**
 * Works something out once for each list, as lists are never changed.
 * @template {object} List, Result
 * @param {(list: List) => Result} work
 * @returns {(list: List) => Result}
 */
function remembering(work) {
  const known = new WeakMap();
  return (list) => known.get(list) ?? known.set(list, work(list)).get(list);
}

/** Where each id is. */
const indices = remembering(
  (/** @type {GraphNode[]} */ nodes) => new Map(nodes.map(({ id }, index) => [id, index])),
);

/** The indices of each lane's edges. */
export const lanesOf = remembering((/** @type {Edge[]} */ edges) => {
  /** @type {Map<string, number[]>} */
  const lanes = new Map();
  edges.forEach(({ start, end }, index) => {
    const key = start < end ? `${start} ${end}` : `${end} ${start}`;
    if (!lanes.get(key)?.push(index)) lanes.set(key, [index]);
  });
  return [...lanes.values()];
});

/** @param {Graph} graph @param {Edge} edge @returns {GraphNode[]} */
export function endsOf({ nodes }, { start, end }) {
  const places = indices(nodes);
  return [nodes[places.get(start) ?? 0], nodes[places.get(end) ?? 0]];
}

/** @param {Edge} edge @param {number} a @param {number} b */
const joins = ({ start, end }, a, b) => (start === a && end === b) || (start === b && end === a);

/** The edges of the lane that this one is of. @param {Graph} graph @param {Edge} edge */
export const laneOf = ({ edges }, { start, end }) =>
  edges.filter((each) => joins(each, start, end));

/** The first edge between the same nodes as this one. @param {Graph} graph @param {Edge} edge */
export const laneIndex = ({ edges }, { start, end }) =>
  edges.findIndex((each) => joins(each, start, end));

/** Ids that neither a node nor an edge has. @param {Graph} graph @param {"nodes" | "edges"} part */
function unusedIds(graph, part) {
  const ids = (/** @type {{id?: number}[]} */ list) => list.map(({ id }) => id ?? -1);
  const taken = new Set(ids(part === "nodes" ? graph.edges : graph.nodes));
  let last = ids(graph[part]).reduce((a, b) => Math.max(a, b), FIRST_IDS[part] - 1);
  return () => {
    do last++;
    while (taken.has(last));
    return last;
  };
}

/** It comes last. @param {Graph} graph @param {Point} place @returns {Graph} */
export function withNode(graph, [x, y]) {
  const node = { id: unusedIds(graph, "nodes")(), x: rounded(x), y: rounded(y) };
  return { ...graph, nodes: [...graph.nodes, node] };
}

/** @param {Graph} graph @param {number} index @param {Partial<GraphNode>} changes */
export function nodeChanged(graph, index, changes) {
  const nodes = [...graph.nodes];
  nodes[index] = { ...nodes[index], ...changes };
  return { ...graph, nodes };
}

/** With its edges. @param {Graph} graph @param {number} index @returns {Graph} */
export function withoutNode(graph, index) {
  const { id } = graph.nodes[index];
  return {
    ...graph,
    nodes: graph.nodes.filter((each) => each.id !== id),
    edges: graph.edges.filter(({ start, end }) => start !== id && end !== id),
  };
}

/** The same graph if there is such a lane already. @param {Graph} graph @param {Edge} edge */
export function withLane(graph, edge, isTwoWay = true) {
  if (edge.start === edge.end || laneIndex(graph, edge) >= 0) return graph;
  const next = unusedIds(graph, "edges");
  const added = (isTwoWay ? [edge, turned(edge)] : [edge]).map((each) => ({ ...each, id: next() }));
  return { ...graph, edges: [...graph.edges, ...added] };
}

/** @param {Edge} edge @returns {Edge} */
const turned = (edge) => ({ ...edge, start: edge.end, end: edge.start });

/**
 * Puts what `change` gives in the place of each edge of a lane.
 * @param {Graph} graph
 * @param {Edge} edge
 * @param {(edge: Edge) => Edge | Edge[]} change
 * @returns {Graph}
 */
export function laneChanged(graph, { start, end }, change) {
  const edges = graph.edges.flatMap((each) => (joins(each, start, end) ? change(each) : each));
  return { ...graph, edges };
}

/**
 * A direction that the lane lacks takes after the one that it has.
 * @param {Graph} graph
 * @param {Edge} edge
 * @param {number[]} starts The nodes from which the lane is to be driven.
 */
export function directed(graph, edge, starts) {
  const lane = laneOf(graph, edge);
  const isLacking = starts.some((id) => lane.every(({ start }) => start !== id));
  const next = unusedIds(graph, "edges");
  return laneChanged(graph, edge, (each) => {
    if (!starts.includes(each.start)) return isLacking ? turned(each) : [];
    return isLacking ? [each, { ...turned(each), id: next() }] : each;
  });
}

/**
 * With a new node in a lane. A fixed cost is shared out, and what else an edge has, such as its
 * operations, stays with its first part.
 * @param {Graph} graph @param {Edge} edge @param {Point} place
 */
export function split(graph, edge, place) {
  const [more, next] = [withNode(graph, place), unusedIds(graph, "edges")];
  const { id, x, y } = more.nodes[graph.nodes.length];
  return laneChanged(more, edge, (each) => {
    const [before, after] = endsOf(graph, each).map((end) => Math.hypot(end.x - x, end.y - y));
    const costOf = (part = 0) => each.cost && (each.cost * part) / (before + after);
    return [
      { ...each, end: id, cost: costOf(before) },
      { ...each, start: id, cost: costOf(after), id: next(), properties: undefined },
    ];
  });
}
