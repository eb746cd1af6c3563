// The fields of the selected thing.

import { remove } from "./actions.js";
import { byId, write } from "./dom.js";
import { PLACE, field, form } from "./forms.js";
import { edit } from "./history.js";
import { laneSubject, nodeSubject } from "./lane_panel.js";
import { changed, get, needsHalt, renumbered } from "./mission.js";
import { fateOf, faultOf } from "./planning.js";
import { state, watch } from "./state.js";
import { capitalised, sentence, zoneKind } from "./words.js";

/** @import {Field, Item, Waypoint} from "./types.js" */

/**
 * What the inspector shows of a thing.
 * @typedef {object} Subject
 * @property {string} title
 * @property {Field[]} fields
 * @property {Record<string, any>} values
 * @property {string} [fault]
 * @property {string} [remark]
 * @property {(name: string, value: any) => void} apply
 */

const NAME = field("name", "text", "", "For rules, messages and pictures.");
const POSE = [
  ...PLACE,
  field("yaw", "number", null, "0 is along x, 90 along y.", { unset: "any" }),
];
const NUMBER = field("number", "number", undefined, "Its place in the list.", { low: 0 });
const ZONE = [
  NAME,
  field("one_way", "number", null, "The heading that travel keeps to.", { unset: "any way" }),
  field("cost_factor", "number", 1, "Multiplies the cost of travel.", { low: 1, high: 1e6 }),
  field("keep_out", "flag", false, "The robot stays out."),
];
const AREA = [NAME, field("width", "number", undefined, "Of the swaths.", { low: 0, above: true })];
const NOUNS = { waypoints: "Stop", chargers: "Charger", start: "Start", areas: "Area" };
const OWN_SWATHS = "The file gives it swaths of its own, which are swept whatever its shape.";

let built = "";
/** @type {(values: Record<string, any>) => void} */
let show = () => {};

export function followSelection() {
  watch(["selected", "mission", "graph", "tour"], render);
  byId("delete").onclick = () => remove();
}

function render() {
  const { selected } = state;
  const subject = selected && subjectOf(selected);
  byId("inspector").hidden = !subject;
  if (!selected || !subject) return;
  const { title, fields, values, fault, remark } = subject;
  if (built !== (built = JSON.stringify([selected, fields]))) {
    show = form(byId("details"), fields, (name, to) => subjectOf(selected)?.apply(name, to));
  }
  show(values);
  const halt = byId("details").querySelector("[name=halt]");
  halt?.toggleAttribute("disabled", needsHalt(/** @type {Waypoint} */ (values)));
  write("selected", title);
  write("delete", selected.corner === undefined ? "Delete" : "Delete corner");
  write("remark", sentence(fault || remark || ""));
  byId("remark").className = fault ? "bad" : "note";
}

/** @param {Item} item @returns {Subject | undefined} */
function subjectOf(item) {
  const { mission, graph } = state;
  const { kind, index, corner } = item;
  if (kind === "nodes") return graph.nodes[index] && nodeSubject(item);
  if (kind === "edges") return graph.edges[index] && laneSubject(item);
  const value = get(mission, item);
  if (!value) return undefined;
  const [x, y] = corner === undefined ? [value.x, value.y] : value.polygon[corner];
  const noun = kind === "zones" ? `${capitalised(zoneKind(value))} zone` : NOUNS[kind];
  return {
    title: kind === "start" ? noun : `${noun} ${index}`,
    fields: fieldsOf(item),
    values: { ...value, x, y, number: index, max_trip_cost: mission.max_trip_cost },
    fault: faultOf(item),
    remark: kind === "waypoints" ? fateOf(index).reason : value.swaths?.length ? OWN_SWATHS : "",
    apply: (name, to) => apply(item, name, to),
  };
}

/** @param {Item} item @returns {Field[]} */
function fieldsOf({ kind, corner }) {
  const { waypoint, mission } = state.fields;
  if (kind === "zones") return corner === undefined ? ZONE : [...ZONE, ...PLACE];
  if (kind === "areas") return corner === undefined ? AREA : [...AREA, ...PLACE];
  if (kind === "start") return POSE;
  if (kind === "chargers") {
    return [NAME, ...mission.filter(({ name }) => name === "max_trip_cost"), ...POSE];
  }
  return [NAME, NUMBER, ...POSE, ...waypoint.filter(({ name }) => name !== "name")];
}

/** @param {Item} item @param {string} name @param {any} value */
function apply(item, name, value) {
  const { mission } = state;
  if (name === "number") {
    const index = Math.min(Math.round(value), mission.waypoints.length - 1);
    edit(renumbered(mission, item.index, index), { ...item, index });
  } else if (name === "max_trip_cost") {
    edit({ ...mission, [name]: value });
  } else if (item.corner !== undefined && (name === "x" || name === "y")) {
    const polygon = structuredClone(get(mission, item).polygon);
    polygon[item.corner][name === "x" ? 0 : 1] = value;
    edit(changed(mission, item, { polygon }));
  } else {
    edit(changed(mission, item, { [name]: value }));
  }
}
