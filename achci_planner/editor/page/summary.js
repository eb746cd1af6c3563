// The tour's figures, and what is wrong with it.

import { byId, element, write } from "./dom.js";
import { state, watch } from "./state.js";
import { sentence, clock, counted, distance, percent } from "./words.js";

/** @import {Tour} from "./types.js" */

export function followSummary() {
  let shown = "";
  watch(["tour", "mission", "graph"], () => {
    const { tour, mission, graph } = state;
    byId("summary").ariaBusy = String(tour?.mission !== mission || tour.graph !== graph);
  });
  watch(["tour"], () => {
    const { tour } = state;
    if (!tour) return;
    const [visited, count] = [tour.arrivals.size, tour.mission.waypoints.length];
    const { covered, mission } = tour;
    const hasPath = visited || covered !== undefined;
    byId("swept").hidden = !mission.areas.length;
    byId("stops").hidden = !count && mission.areas.length > 0;
    write("covered", covered === undefined ? "–" : percent(covered));
    write("length", hasPath ? distance(tour.length) : "–");
    write("duration", hasPath ? clock(tour.duration) : "–");
    write("visited", visited === count ? String(count) : `${visited} of ${count}`);
    const messages = messagesOf(tour);
    if (shown === (shown = String(messages))) return;
    byId("messages").replaceChildren(
      ...messages.map(([className, text]) => element("p", { className }, sentence(text))),
    );
  });
}

/** Each with its tone. @param {Tour} tour */
function messagesOf({ mission, refusal, code, remarks, warnings, swaths }) {
  const { site, trial, robot } = state;
  const refused = [...remarks.values()].filter((each) => each.refused).length;
  const body = { ...site?.robot, ...trial };
  const messages = [];
  if (refusal && code !== "NO_WAYPOINTS") {
    messages.push([code === "CANCELLED" ? "note" : "bad", refusal]);
  } else if (refused) {
    const count = `${refused} ${refused > 1 ? "stops" : "stop"} cannot be served`;
    const way = "The mission will be refused, unless Rules says to skip such stops.";
    messages.push(
      mission.skip_unreachable
        ? ["warning", `${count}, and will be skipped.`]
        : ["bad", `${count}. ${way}`],
    );
  }
  const bare = swaths.filter(
    (lines, index) => !lines.length && !mission.areas[index].swaths.length,
  );
  if (bare.length && !mission.skip_unreachable) {
    const count = `${counted(bare.length, "area")} cannot be swept`;
    messages.push(["bad", `${count}. The mission will be refused, unless Rules says to skip.`]);
  }
  if (Object.keys(trial).length) {
    messages.push(["warning", "This tour is for the robot that you are trying."]);
  }
  if (!body.robot_radius && !body.footprint) {
    messages.push(["warning", "The robot is a point. Give it a size under Robot."]);
  }
  if (mission.start === "robot" && !robot?.pose) {
    messages.push(["note", "No robot is in sight, so this tour starts at stop 0."]);
  }
  return [...messages, ...warnings.map((each) => ["warning", each])];
}
