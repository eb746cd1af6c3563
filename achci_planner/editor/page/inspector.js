// The fields of the selected thing.

import { remove } from "./actions.js";
import { byId, write } from "./dom.js";
import { field, form } from "./forms.js";
import { edit } from "./history.js";
import { changed, get, needsHalt, renumbered } from "./mission.js";
import { fateOf, faultOf } from "./planning.js";
import { state, watch } from "./state.js";
import { capitalised, sentence, zoneKind } from "./words.js";

/** @import {Field, Item} from "./types.js" */

const NAME = field("name", "text", "", "For rules, messages and pictures.");
const PLACE = ["x", "y"].map((axis) => field(axis, "number", undefined, "In the map's frame."));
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
const NOUNS = { waypoints: "Stop", chargers: "Charger", start: "Start", zones: "Zone" };

let built = "";
/** @type {(values: Record<string, any>) => void} */
let show = () => {};

export function followSelection() {
  watch(["selected", "mission", "tour"], render);
  byId("delete").onclick = () => remove();
}

function render() {
  const { selected, mission } = state;
  const value = selected && get(mission, selected);
  byId("inspector").hidden = !value;
  if (!selected || !value) return;
  const { kind, index, corner } = selected;
  if (built !== (built = String([kind, index, corner]))) {
    show = form(byId("details"), fieldsOf(selected), (name, to) => apply(selected, name, to));
  }
  const [x, y] = corner === undefined ? [value.x, value.y] : value.polygon[corner];
  show({ ...value, x, y, number: index, max_trip_cost: mission.max_trip_cost });
  byId("details").querySelector("[name=halt]")?.toggleAttribute("disabled", needsHalt(value));

  const title = kind === "zones" ? `${capitalised(zoneKind(value))} zone` : NOUNS[kind];
  write("selected", kind === "start" ? title : `${title} ${index}`);
  write("delete", corner === undefined ? "Delete" : "Delete corner");
  const remark = kind === "waypoints" ? fateOf(index).reason : "";
  write("remark", sentence(faultOf(selected) || remark || ""));
  byId("remark").className = faultOf(selected) ? "bad" : "note";
}

/** @param {Item} item @returns {Field[]} */
function fieldsOf({ kind, corner }) {
  const { waypoint, mission } = state.fields;
  if (kind === "zones") return corner === undefined ? ZONE : [...ZONE, ...PLACE];
  if (kind === "start") return POSE;
  if (kind === "chargers") {
    return [NAME, ...mission.filter(({ name }) => name === "max_trip_cost"), ...POSE];
  }
  return [NAME, NUMBER, ...POSE, ...waypoint.filter(({ name }) => name !== "name")];
}

/** @param {Item} item @param {string} name @param {any} value */
function apply(item, name, value) {
  const { mission } = state;
  if (!get(mission, item)) return;
  if (name === "number") {
    const index = Math.min(Math.round(value), mission.waypoints.length - 1);
    edit(renumbered(mission, item.index, index), { ...item, index });
  } else if (name === "max_trip_cost") {
    edit({ ...mission, [name]: value });
  } else if (item.corner !== undefined && (name === "x" || name === "y")) {
    const polygon = structuredClone(mission.zones[item.index].polygon);
    polygon[item.corner][name === "x" ? 0 : 1] = value;
    edit(changed(mission, item, { polygon }));
  } else {
    edit(changed(mission, item, { [name]: value }));
  }
}
