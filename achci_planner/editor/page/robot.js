// The real robot in the side panel: what it does, and the buttons that steer it.

import { place } from "./actions.js";
import { ask } from "./connection.js";
import { choose, dismiss, notify } from "./dialogs.js";
import { byId, element, enable, write } from "./dom.js";
import { field, form } from "./forms.js";
import { List } from "./list.js";
import { isRunning, state, update, watch } from "./state.js";
import { reveal } from "./view.js";
import { capitalised, clock, counted, distance, position, sentence } from "./words.js";

/** @import {Row} from "./list.js" */
/** @import {Robot, Sweep} from "./types.js" */

/** An outcome's sign and colour. @type {Record<string, [string, string]>} */
const OUTCOMES = { OPEN: ["", "robot"], DONE: ["✓", "charger"], NOT_CHOSEN: ["–", "muted"] };
const LAPS = field("laps", "number", null, "How often the tour is driven.", {
  low: 1,
  high: 2 ** 31 - 1,
  unset: "until stopped",
});

/** @param {string} outcome */
export const signOf = (outcome) => OUTCOMES[outcome] ?? ["✕", "bad"];

export function followRobot() {
  byId("run").onclick = run;
  for (const kind of ["pause", "resume", "cancel"]) byId(kind).onclick = () => command(kind);
  byId("add-here").onclick = () => state.robot?.pose && place("waypoints", state.robot.pose);
  watch(["robot", "sweeps", "offline", "mission"], render);

  const list = new List(byId("outcome-list"));
  watch(["outcomes", "sweeps", "robot"], () => {
    const { outcomes, sweeps, robot } = state;
    const ofAreas = sweeps.flatMap(sweepRows);
    list.show(ofAreas.length + outcomes.length, (row) => {
      if (row < ofAreas.length) return ofAreas[row];
      const index = row - ofAreas.length;
      const { name, x, y, outcome, reason } = outcomes[index];
      const [badge, tone] = signOf(outcome);
      const isNext = isRunning() && index === robot?.stop;
      const aside = isNext ? "now" : outcome.toLowerCase().replaceAll("_", " ");
      const text = [name || position({ x, y }), reason].filter(Boolean).join(": ");
      const show = () => {
        reveal([x, y]);
        if (reason) notify("outcome", text);
      };
      return { badge, tone, text, aside, isSelected: isNext, choose: show };
    });
  });
}

/** An area, and each part of it that was missed. @param {Sweep} sweep @param {number} index @returns {Row[]} */
function sweepRows({ name, swept, left, missed }, index) {
  const [badge, tone] = signOf(
    left || !(swept || missed.length) ? "OPEN" : missed.length ? "" : "DONE",
  );
  const aside = `${distance(swept)} swept${left ? `, ${distance(left)} left` : ""}`;
  const parts = missed.map(({ line: [x, y], reason }) => ({
    ...{ badge: "", tone: "bad", text: `${position({ x, y })}: ${reason}`, aside: "missed" },
    choose() {
      reveal([x, y]);
      notify("outcome", sentence(reason));
    },
  }));
  return [{ badge, tone, text: name || `Area ${index}`, aside, choose() {} }, ...parts];
}

function render() {
  const { robot, offline, mission } = state;
  byId("robot").hidden = byId("drive").hidden = !robot;
  if (!robot) return;
  const { stale, battery } = robot;
  const isHeard = !offline && !stale.tour;
  const faults = offline ? ["No connection: the robot may be moving."] : Object.values(stale);
  write("stale", faults.filter(Boolean).map(capitalised).join("\n"));
  write(
    "robot-state",
    isHeard ? capitalised(robot.state.toLowerCase().replace("_", " a ")) : "Unknown",
  );
  byId("robot").dataset.state = isHeard ? robot.state : "";
  write("robot-detail", isHeard ? detailOf(robot) : "");
  const level = battery === null ? "" : `${Math.round(100 * battery)}%`;
  write("battery", stale.battery || (level && offline) ? "?" : level);
  byId("battery").style.setProperty("--level", offline || stale.battery ? "0%" : level);

  const isPaused = robot.state === "PAUSED";
  enable("run", isHeard && !isRunning() && mission.waypoints.length + mission.areas.length > 0);
  enable("resume", isHeard && isPaused);
  enable("add-here", !offline && !stale.pose);
  // Whatever is in doubt, one may always try to halt the robot.
  enable("pause", !isHeard || (isRunning() && !isPaused));
  enable("cancel", !isHeard || isRunning());
}

/** @param {Robot} robot */
function detailOf({ lap, stop_name, stops_left, seconds_left, reason, error_msg }) {
  if (!isRunning()) return error_msg && sentence(`last tour: ${error_msg}`);
  const toSweep = state.sweeps.reduce((sum, each) => sum + each.left, 0);
  const work = [
    (stops_left || !toSweep) && counted(stops_left, "stop"),
    toSweep && `${distance(toSweep)} of swaths`,
  ];
  const left = `${work.filter(Boolean).join(", ")} and ${clock(seconds_left)} left`;
  const parts = [stop_name, lap > 1 && `lap ${lap}`, stops_left + seconds_left > 0 && left];
  return [parts.filter(Boolean).join(" · "), capitalised(reason)].filter(Boolean).join("\n");
}

async function run() {
  const { mission, trial, graph, graphSaved, graphVersion } = state;
  if (graph !== graphSaved)
    return notify("robot", "Save the lanes first: the robot reads their file.");
  const inputs = element("span", { className: "form" });
  /** @type {number | null} */
  let laps = 1;
  form(inputs, [LAPS], (_, value) => (laps = value))({ laps });
  const text = ["The robot sets out from where it is, and drives the mission as you see it here."];
  if (Object.keys(trial).length)
    text.push("It goes by its own size, not by the one that you are trying.");
  if (!(await choose("Run this mission?", [...text, inputs], ["Drive"]))) return;
  if (inputs.querySelector(":invalid")) notify("robot", "Not started: laps must be 1 or more.");
  else if (await command("run", { mission, laps: laps ?? 0, graph_version: graphVersion }))
    update({ tab: "drive", selected: null });
}

/** @param {string} kind @param {object} [more] */
async function command(kind, more) {
  dismiss("robot");
  try {
    await ask(kind, more);
    return true;
  } catch (error) {
    notify("robot", sentence(/** @type {Error} */ (error).message));
    return false;
  }
}
