// The fields of the mission as a whole, and the rules between its stops.

import { place } from "./actions.js";
import { button, byId, element } from "./dom.js";
import { field, form } from "./forms.js";
import { edit } from "./history.js";
import { state, watch } from "./state.js";
import { stopName } from "./words.js";

const START = field("start", "choice", "first", "Where the tour starts.", {
  choices: ["first", "pose", "robot"],
});
const ON_BOARD = "On board";
const FRAME = field("frame_id", "text", "", "The frame of all poses.", { unset: "the map's" });
const LOAD = field("load", "number", 1, "What the shipment counts against the capacity.", {
  low: 0,
});

export function followRules() {
  /** @type {(values: Record<string, any>) => void} */
  let show = () => {};
  const showValues = () => {
    const { start } = state.mission;
    // A real robot does not start at stop 0, but where it stands.
    byId("settings").querySelector("[value=first]")?.toggleAttribute("disabled", !!state.robot);
    const unset = state.robot ? "robot" : "first";
    show({ ...state.mission, start: Array.isArray(start) ? "pose" : (start ?? unset) });
  };
  watch(["fields"], () => {
    const first = state.fields.mission.filter(
      ({ name, choices }) => choices?.length || name === "capacity",
    );
    show = form(
      byId("settings"),
      [...new Set([START, ...first, ...state.fields.mission, FRAME])],
      set,
    );
    showValues();
  });
  watch(["mission", "tab"], showValues);
  followPairs("precedences", (before, after) => [before, after]);
  followPairs("shipments", (from, drop_off) => ({
    pickup: from < 0 ? null : from,
    drop_off,
    load: 1,
  }));
}

/** @param {string} name @param {any} value */
function set(name, value) {
  const { mission, view, robot } = state;
  if (name !== "start") edit({ ...mission, [name]: value });
  else if (value === "pose") place("start", robot?.pose ?? [view.x, view.y]);
  else edit({ ...mission, start: value === "robot" ? value : null }, null);
}

/**
 * @param {"precedences" | "shipments"} name
 * @param {(first: number, second: number) => object} make
 */
function followPairs(name, make) {
  const [first, second] = byId(name).querySelectorAll("select");
  const [list, add] = [byId(`${name}-list`), byId(`add-${name}`)];
  /** @param {object[]} rules */
  const replace = (rules) => edit({ ...state.mission, [name]: rules });
  const check = () => add.toggleAttribute("disabled", first.value === second.value);
  first.onchange = second.onchange = check;
  add.onclick = () => replace([...state.mission[name], make(+first.value, +second.value)]);

  let [shownNames, shownRules] = ["", {}];
  watch(["mission", "tab"], () => {
    const { mission, tab } = state;
    if (tab !== "rules") return;
    const names = mission.waypoints.map((_, index) => stopName(mission, index));
    /** @type {any[]} */
    const rules = mission[name];
    if (shownNames !== (shownNames = JSON.stringify(names))) {
      [first, second].forEach((select, place) => {
        select.replaceChildren(...names.map((text, index) => new Option(text, String(index))));
        select.selectedIndex = Math.min(place, names.length - 1);
      });
      if (name === "shipments" && names.length) first.append(new Option(ON_BOARD, "-1"));
      check();
    } else if (shownRules === rules) {
      return;
    }
    shownRules = rules;
    const lines = rules.map((rule, index) => {
      const [from, to] = Array.isArray(rule) ? rule : [rule.pickup, rule.drop_off];
      const line = element(
        "li",
        {},
        element("span", {}, `${names[from] ?? ON_BOARD} → ${names[to]}`),
      );
      if (!Array.isArray(rule)) {
        const setLoad = (/** @type {string} */ _, /** @type {number} */ load) =>
          replace(rules.map((each, at) => (at === index ? { ...each, load } : each)));
        form(line.appendChild(element("div")), [LOAD], setLoad)(rule);
      }
      line.append(button("Remove", () => replace(rules.filter((_, at) => at !== index)), "plain"));
      return line;
    });
    list.replaceChildren(...lines);
  });
}
