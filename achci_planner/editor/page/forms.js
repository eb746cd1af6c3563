// Labelled inputs for the fields that the server describes.

import { element } from "./dom.js";
import { capitalised } from "./words.js";

/** @import {Field} from "./types.js" */

/** Where a field's own name, or a choice's, does not say enough. @type {Record<string, string>} */
const LABELS = {
  x: "x (m)",
  y: "y (m)",
  yaw: "Heading (°)",
  wait: "Wait (s)",
  halt: "Halt here",
  one_way: "One way (°)",
  cost_factor: "Times as slow",
  max_trip_cost: "Range (m or s)",
  charge: "Range at the outset",
  skip_unreachable: "Skip stops that cannot be served",
  keep_order: "Visit the stops as listed",
  frame_id: "Frame",
  robot_radius: "Radius (m)",
  clearance: "Clearance (m)",
  speed: "Speed (m/s)",
  turn_rate: "Turn rate (rad/s)",
  allow_unknown: "Drive over unknown cells",
  width: "Tool's width (m)",
  sight: "Sight (m)",
  twoWay: "New lanes run both ways",
  speed_limit: "Limit (m/s)",
  speed_percent: "Limit (%)",
  cost: "Fixed cost",
  objective: "Shortest by",
  "end start": "At the start",
  "end last": "At the last stop",
  "start first": "At stop 0",
  "start pose": "At a place",
  "start robot": "At the robot",
};
const ANGLES = ["yaw", "one_way"]; // in radians, and shown in degrees

/**
 * @param {string} name
 * @param {Field["kind"]} kind
 * @param {any} byDefault
 * @param {string} description
 * @param {Partial<Field>} [more]
 * @returns {Field}
 */
export function field(name, kind, byDefault, description, more = {}) {
  return { name, kind, default: byDefault, description, ...more };
}

export const PLACE = ["x", "y"].map((axis) =>
  field(axis, "number", undefined, "In the map's frame."),
);

/**
 * Fills `parent` with inputs. `onChange` hears only of values that are in range.
 * @param {HTMLElement} parent
 * @param {Field[]} fields
 * @param {(name: string, value: any) => void} onChange
 * @returns {(values: Record<string, any>) => void} Shows values, but not over what is being typed.
 */
export function form(parent, fields, onChange) {
  const ordered = [...fields].sort((a, b) => +(a.kind === "flag") - +(b.kind === "flag"));
  const inputs = ordered.map((each) => inputFor(each, (value) => onChange(each.name, value)));
  parent.replaceChildren(...inputs.map(({ label }) => label));
  return (values) => inputs.forEach(({ show }, index) => show(values[ordered[index].name]));
}

/** @param {Field} field @param {(value: any) => void} onChange */
function inputFor(field, onChange) {
  const { name, kind, choices = [] } = field;
  const unit = ANGLES.includes(name) ? Math.PI / 180 : 1;
  const options = choices.map(
    (each) =>
      new Option(field.labels?.[each] ?? LABELS[`${name} ${each}`] ?? capitalised(each), each),
  );
  const input = /** @type {HTMLInputElement} */ (
    document.createElement(String(kind === "choice" ? "select" : "input"))
  );
  if (kind === "choice") input.append(...options);
  else input.type = kind === "flag" ? "checkbox" : kind;
  Object.assign(input, { name, placeholder: field.unset ?? "", step: "any", autocomplete: "off" });
  let isTyped = false;
  input.oninput = () => (isTyped = true);
  input.onblur = () => (isTyped = false);
  input.onchange = () => {
    isTyped = false;
    /** @type {any} */
    let value = kind === "flag" ? input.checked : input.value;
    if (value === "") value = field.default;
    else if (kind === "number") value = Number(value) * unit;
    input.setCustomValidity(kind === "number" ? objection(field, value) : "");
    if (input.reportValidity()) onChange(value);
  };
  const text = element("span", {}, LABELS[name] ?? capitalised(name.replaceAll("_", " ")));
  return {
    label: element(
      "label",
      { className: kind, title: `${name}: ${field.description}` },
      text,
      input,
    ),
    show(/** @type {any} */ value) {
      if (isTyped) return;
      input.setCustomValidity("");
      if (kind === "flag") input.checked = value;
      else if (kind !== "number" || value === null) input.value = value ?? "";
      else input.value = String(Number((value / unit).toFixed(unit === 1 ? 6 : 2)));
    },
  };
}

/** @param {Field} field @param {number | null | undefined} value */
function objection({ low = null, high = null, above }, value) {
  if (value === undefined) return "Give a number.";
  if (value === null) return "";
  if (low !== null && (above ? value <= low : value < low)) {
    return `It must be ${above ? "above" : "at least"} ${low}.`;
  }
  return high !== null && value > high ? `It must be at most ${high}.` : "";
}
