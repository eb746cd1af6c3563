// Covering the whole floor: by a sweep, or by stops from which it is seen.

import { addArea, newStop } from "./actions.js";
import { choose, dismiss, notify } from "./dialogs.js";
import { byId, element, enable } from "./dom.js";
import { field, form } from "./forms.js";
import { edit } from "./history.js";
import { askPlanner } from "./planning.js";
import { state, update, watch } from "./state.js";
import { counted, percent, sentence } from "./words.js";

const SIGHT = field("sight", "number", undefined, "How far the sensor sees, all round.", {
  low: 0,
  above: true,
});

let sight = 4;

export function followAreas() {
  byId("whole-floor").onclick = () => addArea(null);
  byId("viewpoints").onclick = addViewpoints;
  watch(["mission"], () => {
    enable(
      "whole-floor",
      state.mission.areas.every((each) => each.polygon || each.swaths.length),
    );
  });
}

async function addViewpoints() {
  const inputs = element("span", { className: "form" });
  form(inputs, [SIGHT], (_, value) => (sight = value))({ sight });
  const text = "These are few stops from which a sensor sees the floor that the robot reaches.";
  dismiss("viewpoints");
  if (!(await choose("Add viewpoints?", [text, inputs], ["Add"]))) return;
  try {
    if (inputs.querySelector(":invalid")) throw new Error("the sight must be above 0");
    const { places, seen } = await askPlanner("viewpoints", { sight });
    const { mission } = state;
    edit({ ...mission, waypoints: [...mission.waypoints, ...places.map(newStop)] }, null);
    update({ tab: "stops" });
    notify(
      "viewpoints",
      `Added ${counted(places.length, "stop")}, for ${percent(seen)} of what can be seen.`,
    );
  } catch (error) {
    notify("viewpoints", sentence(`no stops were added: ${/** @type {Error} */ (error).message}`));
  }
}
