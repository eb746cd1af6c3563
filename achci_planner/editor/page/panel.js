// The side panel's tabs, its lists of stops, zones and areas, and the robot that is tried.

import { byId, enable, write } from "./dom.js";
import { form } from "./forms.js";
import { edit } from "./history.js";
import { List } from "./list.js";
import { START, get, isSame, isShape, itemsOf, reordered } from "./mission.js";
import { centre } from "./picking.js";
import { fateOf, faultOf } from "./planning.js";
import { state, update, watch } from "./state.js";
import { reveal } from "./view.js";
import { capitalised, clock, position, zoneKind } from "./words.js";

/** @import {Row} from "./list.js" */
/** @import {Item, Mission} from "./types.js" */

export function followPanel() {
  const tabs = [...byId("tabs").querySelectorAll("button")];
  for (const tab of tabs) tab.onclick = () => update({ tab: tab.value, selected: null });
  watch(["tab"], () => {
    for (const tab of tabs) {
      tab.ariaSelected = String(tab.value === state.tab);
      byId(`${tab.value}-tab`).hidden = tab.value !== state.tab;
    }
  });
  followList("stop-list", (mission) => [
    ...itemsOf(mission, "waypoints"),
    ...(get(mission, START) ? [START] : []),
    ...itemsOf(mission, "chargers"),
  ]);
  followList("zone-list", (mission) => itemsOf(mission, "zones"));
  followList("area-list", (mission) => itemsOf(mission, "areas"));
  watch(["mission", "tour"], () =>
    enable(
      "sort",
      asDriven().some((old, place) => old !== place),
    ),
  );
  byId("sort").onclick = () => edit(reordered(state.mission, asDriven()), null);
  followTrial();
}

/** @param {string} id @param {(mission: Mission) => Item[]} pick */
function followList(id, pick) {
  const list = new List(byId(id));
  watch(["mission", "tour", "selected"], () => {
    const { mission } = state;
    const items = pick(mission);
    list.show(items.length, (index) => rowOf(mission, items[index]));
  });
  watch(["selected"], () => {
    const index = pick(state.mission).findIndex((each) => isSame(each, state.selected));
    if (index >= 0) requestAnimationFrame(() => list.scrollTo(index)); // once the inspector is there
  });
}

/** @param {Mission} mission @param {Item} item @returns {Row} */
function rowOf(mission, item) {
  const value = get(mission, item);
  const row = {
    badge: item.kind === "start" ? "" : String(item.index),
    isSelected: isSame(item, state.selected),
    choose() {
      update({ selected: item, ...(isShape(item) && { tool: "select", sketch: [] }) });
      if (value.polygon !== null)
        reveal(value.polygon ? centre(value.polygon) : [value.x, value.y]);
    },
  };
  if (item.kind === "zones") {
    const tone = zoneKind(value);
    return {
      ...row,
      tone,
      text: value.name || `${capitalised(tone)} zone`,
      aside: value.name && tone,
    };
  }
  if (item.kind === "areas") {
    const text = value.name || (value.polygon || value.swaths.length ? "Area" : "The whole floor");
    if (faultOf(item)) return { ...row, text, tone: "bad", aside: "cannot be swept" };
    return { ...row, text, tone: "area", aside: `${value.width} m tool` };
  }
  const text = value.name || position(value);
  if (faultOf(item)) return { ...row, text, tone: "bad", aside: "cannot be served" };
  if (item.kind === "start") return { ...row, text, tone: "ink", aside: "start" };
  if (item.kind === "chargers") return { ...row, text, tone: "charger", aside: "charger" };
  const { arrival, usable } = fateOf(item.index);
  if (usable === false) return { ...row, text, tone: "muted", aside: "not chosen" };
  return { ...row, text, tone: "tour", aside: arrival === undefined ? "" : clock(arrival) };
}

/** The stops in the tour's order. Those that it leaves out follow, but a fixed end stays last. */
function asDriven() {
  const { mission, tour } = state;
  if (tour?.mission !== mission || !tour.arrivals.size) return [];
  const order = [...new Set([...tour.arrivals.keys(), ...mission.waypoints.keys()])];
  const fixed = (/** @type {number} */ index) =>
    index === order.length - 1 && mission.end === "last"
      ? 1
      : index === 0 && !mission.start
        ? -1
        : 0;
  return order.sort((a, b) => fixed(a) - fixed(b));
}

function followTrial() {
  /** @type {((values: Record<string, any>) => void) | undefined} */
  let show;
  byId("reset-trial").onclick = () => update({ trial: {} });
  watch(["site", "trial"], () => {
    const { site, trial } = state;
    if (!site) return;
    show ??= form(byId("trial"), site.robot_fields, (name, value) => {
      const tried = { ...state.trial, [name]: value };
      if (name === "robot_radius") tried.footprint = null;
      const changes = Object.entries(tried).filter(([key, to]) => to !== state.site?.robot[key]);
      update({ trial: Object.fromEntries(changes) });
    });
    show({ ...site.robot, ...trial });
    enable("reset-trial", Object.keys(trial).length > 0);
    write(
      "map-size",
      `The map has ${site.width} × ${site.height} cells of ${Number(site.resolution.toPrecision(4))} m.`,
    );
  });
}
