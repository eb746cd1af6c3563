// The buttons round the map, and the keys. None of them moves the robot.

import { finishShape, nudge, remove, useTool } from "./actions.js";
import { byId, enable, write } from "./dom.js";
import { canRedo, canUndo, redo, undo } from "./history.js";
import { cancelPress } from "./pointer.js";
import { save } from "./saving.js";
import { state, update, watch } from "./state.js";
import { fit, zoom } from "./view.js";

/** @import {Point} from "./types.js" */

const DRAW = "Drag a rectangle, or click each corner and then the first.";
/** @type {Record<string, string>} */
const HINTS = {
  select: "Click a stop, a zone, an area or a lane to change it.",
  stop: "Click to add a stop. Drag it to move it, and its handle to turn it.",
  start: "Click where the tour starts.",
  charger: "Click to add a charger.",
  "keep-out": DRAW,
  "one-way": `${DRAW} Draw the way that the robot goes.`,
  slow: DRAW,
  area: DRAW,
  lane: "Click from node to node, old or new. Click the last again to end the lane.",
};
/** @type {Record<string, () => void>} */
const BUTTONS = {
  undo,
  redo,
  save,
  fit,
  "zoom-in": () => zoom(1.5),
  "zoom-out": () => zoom(1 / 1.5),
  help: () => /** @type {HTMLDialogElement} */ (byId("keys")).showModal(),
};
/** @type {Record<string, () => void>} */
const KEYS = {
  "ctrl+z": undo,
  "ctrl+shift+z": redo,
  "ctrl+y": redo,
  "ctrl+s": save,
  delete: remove,
  backspace: remove,
  enter: finishShape,
  escape: backOut,
  f: fit,
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
  "?": BUTTONS.help,
};
/** @type {Record<string, Point>} */
const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, 1], arrowdown: [0, -1] };

export function followControls() {
  const tools = [...byId("tools").querySelectorAll("button")];
  for (const [id, act] of Object.entries(BUTTONS)) byId(id).onclick = act;
  byId("close-keys").onclick = () => /** @type {HTMLDialogElement} */ (byId("keys")).close();
  for (const each of tools) {
    each.onclick = KEYS[each.ariaKeyShortcuts?.toLowerCase() ?? ""] = () => useTool(each.value);
  }
  addEventListener("keydown", onKey);
  watch(["tool"], () => {
    for (const each of tools) each.ariaPressed = String(each.value === state.tool);
    byId("drawing").dataset.tool = state.tool;
    write("hint", HINTS[state.tool]);
  });
  watch(["mission", "graph"], () => [enable("undo", canUndo()), enable("redo", canRedo())]);
  watch(["pointer"], () => {
    const [x, y] = state.pointer?.map((each) => each.toFixed(2)) ?? [];
    write("coordinates", x ? `x ${x}  y ${y}` : "");
  });
  watch(["view"], showScale);
  watch(["offline", "waiting"], () => write("alert", state.offline || state.waiting));
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const held = event.ctrlKey || event.metaKey ? `ctrl+${event.shiftKey ? "shift+" : ""}` : "";
  const key = held + event.key.toLowerCase();
  if (event.altKey || document.querySelector("dialog[open]")) return;
  if (state.dragging && key !== "escape") return;
  if (target.matches("select, input:not([type=checkbox])")) {
    if (key !== "ctrl+s" && key !== "escape") return;
    byId("drawing").focus(); // which takes what was typed
  }
  if (key === "enter" && target.matches("button")) return;
  if (key in ARROWS && state.selected) {
    const step = (state.site?.resolution ?? 0) * (event.shiftKey ? 10 : 1);
    nudge([ARROWS[key][0] * step, ARROWS[key][1] * step]);
  } else if (Object.hasOwn(KEYS, key)) {
    KEYS[key]();
  } else {
    return;
  }
  event.preventDefault();
}

function backOut() {
  if (cancelPress()) return;
  if (state.sketch.length) update({ sketch: [] });
  else if (state.selected) update({ selected: null });
  else useTool("select");
}

function showScale() {
  const most = 110 / state.view.scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((each) => each * power <= most) ?? 1);
  byId("scale").style.width = `${metres * state.view.scale}px`;
  write("scale", `${Number(metres.toPrecision(1))} m`);
}
