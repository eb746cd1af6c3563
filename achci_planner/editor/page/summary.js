// The tour's figures, and what is wrong with it.

import { byId, element, write } from "./dom.js";
import { state, watch } from "./state.js";
import { sentence, clock, distance } from "./words.js";

/** @import {Tour} from "./types.js" */

export function followSummary() {
  let shown = "";
  watch(["tour", "mission"], () => {
    byId("summary").ariaBusy = String(state.tour?.mission !== state.mission);
  });
  watch(["tour"], () => {
    const { tour } = state;
    if (!tour) return;
    const [visited, count] = [tour.arrivals.size, tour.mission.waypoints.length];
    write("length", visited ? distance(tour.length) : "–");
    write("duration", visited ? clock(tour.duration) : "–");
    write("visited", visited === count ? String(count) : `${visited} of ${count}`);
    const messages = messagesOf(tour);
    if (shown === (shown = String(messages))) return;
    byId("messages").replaceChildren(
      ...messages.map(([className, text]) => element("p", { className }, sentence(text))),
    );
  });
}

/** Each with its tone. @param {Tour} tour */
function messagesOf({ mission, refusal, code, remarks, warnings }) {
  const { site, trial, robot } = state;
  const refused = [...remarks.values()].filter((each) => each.refused).length;
  const body = { ...site?.robot, ...trial };
  const messages = [];
  if (refusal && code !== "NO_WAYPOINTS") {
    messages.push(["bad", refusal]);
  } else if (refused) {
    const count = `${refused} ${refused > 1 ? "stops" : "stop"} cannot be served`;
    const way = "The mission will be refused, unless Rules says to skip such stops.";
    messages.push(
      mission.skip_unreachable
        ? ["warning", `${count}, and will be skipped.`]
        : ["bad", `${count}. ${way}`],
    );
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
