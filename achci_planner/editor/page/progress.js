// Says that a plan is taking its time, and lets one cancel it.

import { byId, write } from "./dom.js";
import { abandonPlan, planAgain } from "./planning.js";
import { state, watch } from "./state.js";

const QUIET_MS = 700;
/** What follows the stage that has ended. @type {Record<string, string>} */
const NEXT = { swaths: "Ordering the swaths", costs: "Ordering", ordering: "Tracing the path" };

export function followProgress() {
  byId("abandon").onclick = abandonPlan;
  byId("again").onclick = planAgain;
  watch(["busySince", "tour"], render);
  setInterval(() => state.busySince && render(), 250);
}

function render() {
  const { busySince, stage, mission, tour } = state;
  const taken = busySince && performance.now() - busySince;
  byId("again").hidden = Boolean(busySince) || tour?.code !== "CANCELLED";
  byId("progress").hidden = taken < QUIET_MS;
  const doing = stage === "placing" && mission.areas.length ? "Laying swaths" : NEXT[stage];
  write("doing", `${doing ?? "Planning"}… ${Math.round(taken / 1000)} s`);
}
