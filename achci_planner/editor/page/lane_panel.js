// The lanes in the side panel: their tab, and the fields of a node and of a lane.

import { byId, write } from "./dom.js";
import { PLACE, field, form } from "./forms.js";
import { directed, endsOf, laneChanged, laneIndex, laneOf, lanesOf, nodeChanged } from "./graph.js";
import { editGraph } from "./history.js";
import { moveNode } from "./lane_actions.js";
import { List } from "./list.js";
import { isSame } from "./mission.js";
import { centre } from "./picking.js";
import { isBlocked } from "./planning.js";
import { state, update, watch } from "./state.js";
import { reveal } from "./view.js";
import { counted, nodeName, position } from "./words.js";

/** @import {Subject} from "./inspector.js" */
/** @import {Row} from "./list.js" */
/** @import {Edge, Graph, Item} from "./types.js" */

const TWO_WAY = field("twoWay", "flag", true, "Otherwise they run the way that you draw.");
const NODE = [
  field("name", "text", "", "By which a mission file may ask for it."),
  ...PLACE,
  field("charger", "flag", false, "For a mission with a range and no chargers of its own."),
];
const NONE = { low: 0.001, high: 1e6, unset: "none" };
const SHARED = [
  field("speed_limit", "number", null, "Nav2's abs_speed_limit.", NONE),
  field("speed_percent", "number", null, "Of the robot's speed: Nav2's speed_limit.", NONE),
  field("cost", "number", null, "Whatever its length and limits.", { ...NONE, high: 1e12 }),
  field("closed", "flag", false, "It stays in the file, but neither tours nor Nav2 use it."),
];
const BLOCKED = "An obstacle or a zone blocks it for this robot";

export function followLanePanel() {
  const show = form(byId("lane-settings"), [TWO_WAY], (_, twoWay) => update({ twoWay }));
  show(state);
  const list = new List(byId("lane-list"));
  watch(["graph", "graphFile", "blocked", "selected", "tab"], () => {
    const { graph, graphFile, tab } = state;
    if (tab !== "lanes") return;
    const lanes = lanesOf(graph.edges);
    const isShut = (index = 0) => graph.edges[index].closed || isBlocked(graph.edges[index]);
    const shut = lanes.filter((lane) => lane.some(isShut));
    const counts = `${counted(graph.nodes.length, "node")}, ${counted(lanes.length, "lane")}`;
    write("lane-count", `${graphFile?.name ?? ""}: ${counts}`);
    list.show(shut.length + graph.nodes.length, (row) =>
      row < shut.length ? laneRow(graph, shut[row]) : nodeRow(graph, row - shut.length),
    );
  });
}

/** @param {Item} item @param {{x: number, y: number}[]} places */
const choosing = (item, places) => ({
  isSelected: isSame(item, state.selected),
  choose() {
    update({ selected: item, tool: "select", sketch: [] });
    reveal(centre(places.map(({ x, y }) => [x, y])));
  },
});

/** @param {Graph} graph @param {number[]} lane @returns {Row} */
function laneRow(graph, lane) {
  const ends = endsOf(graph, graph.edges[lane[0]]);
  const isClosed = lane.some((index) => graph.edges[index].closed);
  return {
    ...choosing({ kind: "edges", index: lane[0] }, ends),
    badge: "✕",
    tone: isClosed ? "muted" : "bad",
    text: `Lane ${ends.map(nodeName).join(" – ")}`,
    aside: isClosed ? "closed" : "blocked",
  };
}

/** @param {Graph} graph @param {number} index @returns {Row} */
function nodeRow(graph, index) {
  const node = graph.nodes[index];
  return {
    ...choosing({ kind: "nodes", index }, [node]),
    badge: String(node.id),
    tone: node.charger ? "charger" : "lane",
    text: node.name || position(node),
    aside: node.charger ? "charger" : "",
  };
}

/** @param {Item} item @returns {Subject} */
export function nodeSubject(item) {
  const node = state.graph.nodes[item.index];
  return {
    title: `Node ${node.id}`,
    fields: NODE,
    values: { charger: false, ...node },
    apply(name, value) {
      if (name === "x") moveNode(item, [value, node.y]);
      else if (name === "y") moveNode(item, [node.x, value]);
      else editGraph(nodeChanged(state.graph, item.index, { [name]: value }));
    },
  };
}

/** @param {Item} item @returns {Subject} */
export function laneSubject(item) {
  const { graph } = state;
  const edge = graph.edges[item.index];
  const lane = /** @type {(Edge & Record<string, any>)[]} */ (laneOf(graph, edge));
  const [low, high] = endsOf(graph, edge).sort((a, b) => a.id - b.id);
  const [from, to] = [low, high].map(nodeName);
  /** @type {Record<string, number[]>} */
  const starts = { both: [low.id, high.id], forth: [low.id], back: [high.id] };
  const labels = { both: "Both ways", forth: `${from} → ${to}`, back: `${to} → ${from}` };
  const choices = { choices: Object.keys(starts), labels };
  const has = (id = 0) => lane.some(({ start }) => start === id);
  const direction = has(low.id) ? (has(high.id) ? "both" : "forth") : "back";
  const ownOf = (name = "") => lane.map((each) => each[name] || null);
  const values = SHARED.map(({ name }) => [name, ownOf(name).find(Boolean) ?? null]);
  const differs = SHARED.some(({ name }) => new Set(ownOf(name)).size > 1);
  const blocked = lane.filter((each) => !each.closed && isBlocked(each)).length;
  return {
    title: `Lane ${from} – ${to}`,
    fields: [field("direction", "choice", "both", "Which way it is driven.", choices), ...SHARED],
    values: { direction, ...Object.fromEntries(values) },
    fault: blocked ? `${BLOCKED}${blocked < lane.length ? ", in one direction" : ""}.` : "",
    remark: differs ? "Its directions differ. A value that you change holds for both." : "",
    apply(name, value) {
      const changed =
        name === "direction"
          ? directed(graph, edge, starts[value])
          : laneChanged(graph, edge, (each) => ({ ...each, [name]: value || undefined }));
      editGraph(changed, { kind: "edges", index: laneIndex(changed, edge) });
    },
  };
}
