// The mission's file, and the copy of unsaved work that the browser keeps.

import { ask } from "./connection.js";
import { choose, dismiss, notify } from "./dialogs.js";
import { byId, element } from "./dom.js";
import { edit } from "./history.js";
import { react, state, update, watch } from "./state.js";

/** @import {Mission} from "./types.js" */

let isOpen = false;
let isSaving = false;
/** What this page last put into the browser's storage. Another page's work is left alone. */
let kept = "";

export function followFile() {
  react(["file"], onFile);
  react(["mission", "saved", "dragging"], keepDraft);
  watch(["mission", "saved", "file", "version"], showName);
  addEventListener("beforeunload", (event) => {
    if (isUnsaved() && localStorage.getItem(draftKey()) !== kept) event.preventDefault();
  });
}

export async function save() {
  if (isSaving) return;
  isSaving = true;
  const { mission, version, file } = state;
  let choice = "";
  try {
    let reply = await ask("save", { mission, version });
    while (reply.concerns) {
      const choices = ["Download a copy", reply.verb];
      choice = await choose(`${reply.verb} ${reply.name}?`, reply.concerns, choices);
      if (choice !== reply.verb) return;
      reply = await ask("save", { mission, version, agreed: reply.question });
    }
    update({ saved: mission, version: reply.version });
    dismiss("file");
  } catch (error) {
    choice = await choose("Not saved", [/** @type {Error} */ (error).message], ["Download a copy"]);
  } finally {
    isSaving = false;
    if (state.file !== file && state.version === version) onFile();
    if (choice === "Download a copy") download(mission);
  }
}

/** @param {Mission} mission */
async function download(mission) {
  try {
    const href = URL.createObjectURL(new Blob([await ask("export", { mission })]));
    element("a", { href, download: "mission.yaml" }).click();
    URL.revokeObjectURL(href);
  } catch (error) {
    choose("No copy was made", [/** @type {Error} */ (error).message], []);
  }
}

const isUnsaved = () => state.mission !== state.saved;
const draftKey = () => `draft ${state.file?.path}`;

function onFile() {
  const { file } = state;
  if (!file) return;
  if (!isOpen) {
    update({ mission: file.mission, saved: file.mission, version: file.version });
    if (file.warnings.length) notify("reading", file.warnings.join("\n"));
    restoreDraft();
    isOpen = true;
  }
  if (file.version === state.version || isSaving) return;
  if (file.error || !file.version) {
    notify("file", file.error ?? `${file.name} is gone from the disk. Save writes it again.`);
    update({ saved: null });
  } else if (isUnsaved()) {
    const text = `${file.name} has changed on disk, and you have unsaved changes.`;
    notify("file", text, { "Load the file": load });
    update({ saved: null });
  } else {
    load();
    notify(
      "file",
      [`${file.name} has changed on disk, and was loaded again.`, ...file.warnings].join("\n"),
    );
  }
}

function load() {
  if (!state.file) return;
  const { mission, version } = state.file;
  update({ saved: mission, version });
  edit(mission, null);
}

function restoreDraft() {
  try {
    const text = localStorage.getItem(draftKey());
    if (!text) return;
    const { mission, version } = JSON.parse(text);
    kept = text;
    edit({ ...state.mission, ...mission }, null);
    update({ version });
    notify("file", "Your unsaved changes are back.", { "Discard them": load });
  } catch {
    // The browser allows no storage. `keepDraft` says so once there is something to lose.
  }
}

function keepDraft() {
  if (!isOpen || state.dragging) return;
  try {
    if (isUnsaved()) {
      kept = JSON.stringify({ mission: state.mission, version: state.version });
      localStorage.setItem(draftKey(), kept);
    } else if (localStorage.getItem(draftKey()) === kept) {
      localStorage.removeItem(draftKey());
    }
  } catch {
    notify("storage", "This browser keeps no copy of unsaved changes. Save often.");
  }
}

function showName() {
  const { file, version } = state;
  if (!file) return;
  byId("file-name").textContent = file.name;
  byId("file-name").title = file.path;
  byId("file-state").textContent = isUnsaved() ? "Unsaved changes" : version ? "Saved" : "New file";
  byId("file-state").classList.toggle("unsaved", isUnsaved());
  document.title = `${isUnsaved() ? "• " : ""}${file.name} – achci`;
}
