// Something that has a file: saving it, following the disk, and the copy that the browser keeps.

import { choose, dismiss, notify } from "./dialogs.js";
import { element } from "./dom.js";
import { state, update } from "./state.js";

/** @import {EditedFile} from "./types.js" */

/**
 * @typedef {object} Kind
 * @property {"mission" | "graph"} value Its keys in the state, as are the next three.
 * @property {"saved" | "graphSaved"} saved
 * @property {"version" | "graphVersion"} version
 * @property {"file" | "graphFile"} file
 * @property {string} copy The name of a download.
 * @property {(value: any) => void} edit
 * @property {(kind: string, value: any, more?: object) => Promise<any>} ask
 */

export class Stored {
  /** Of the file that was last shown. Empty until there is one. */
  path = "";
  isSaving = false;
  /** What this page last put into the browser's storage. Another page's work is left alone. */
  kept = "";
  /** What that was made from. @type {{value: object, version: string} | undefined} */
  drafted;

  /** @param {Kind} kind */
  constructor(kind) {
    this.kind = kind;
  }

  /** @returns {EditedFile | null} */
  get file() {
    return state[this.kind.file];
  }

  get version() {
    return state[this.kind.version];
  }

  get isUnsaved() {
    return state[this.kind.value] !== state[this.kind.saved];
  }

  get draftKey() {
    return `draft ${this.file?.path}`;
  }

  /** @param {object | null} saved @param {string} version */
  mark(saved, version = this.version) {
    update({ [this.kind.saved]: saved, [this.kind.version]: version });
  }

  async save() {
    const { file, version, kind } = this;
    const value = state[kind.value];
    let choice = "";
    this.isSaving = true;
    try {
      let reply = await kind.ask("save", value, { version });
      while (reply.concerns) {
        const choices = ["Download a copy", reply.verb];
        choice = await choose(`${reply.verb} ${reply.name}?`, reply.concerns, choices);
        if (choice !== reply.verb) return;
        reply = await kind.ask("save", value, { version, agreed: reply.question });
      }
      this.mark(value, reply.version);
      dismiss(kind.file);
    } catch (error) {
      const { message } = /** @type {Error} */ (error);
      choice = await choose("Not saved", [message], ["Download a copy"]);
    } finally {
      this.isSaving = false;
      if (this.file !== file && this.version === version) this.onFile();
      if (choice === "Download a copy") await this.download(value);
    }
  }

  /** @param {object} value */
  async download(value) {
    try {
      const href = URL.createObjectURL(new Blob([await this.kind.ask("export", value)]));
      element("a", { href, download: this.kind.copy }).click();
      URL.revokeObjectURL(href);
    } catch (error) {
      await choose("No copy was made", [/** @type {Error} */ (error).message], []);
    }
  }

  onFile() {
    const { file, kind } = this;
    if (!file) return;
    const isAnother = file.path !== this.path && file.version !== this.version && !this.isSaving;
    if (!this.path || (isAnother && !this.isUnsaved)) this.open(file);
    this.path = file.path;
    if (file.version === this.version || this.isSaving) return;
    if (file.error || !file.version) {
      notify(kind.file, file.error ?? `${file.name} is gone from the disk. Save writes it again.`);
      this.mark(null);
    } else if (this.isUnsaved) {
      const text = `${file.name} has changed on disk, and you have unsaved changes.`;
      notify(kind.file, text, { "Load the file": () => this.load() });
      this.mark(null);
    } else {
      this.load();
      const text = `${file.name} has changed on disk, and was loaded again.`;
      notify(kind.file, [text, ...file.warnings].join("\n"));
    }
  }

  /** @param {EditedFile} file */
  open({ held, version, warnings }) {
    const { kind } = this;
    this.path = "";
    update({ [kind.value]: held, [kind.saved]: held, [kind.version]: version, selected: null });
    if (warnings.length) notify(`reading ${kind.file}`, warnings.join("\n"));
    this.restoreDraft();
  }

  load() {
    if (!this.file) return;
    this.mark(this.file.held, this.file.version);
    this.kind.edit(this.file.held);
  }

  restoreDraft() {
    const { kind } = this;
    try {
      const text = localStorage.getItem(this.draftKey);
      if (!text) return;
      const draft = JSON.parse(text);
      this.kept = text;
      kind.edit({ ...state[kind.value], ...draft[kind.value] });
      update({ [kind.version]: draft.version });
      const back = `Your unsaved changes to ${this.file?.name} are back.`;
      notify(kind.file, back, { "Discard them": () => this.load() });
    } catch {
      // The browser allows no storage. `keepDraft` says so once there is something to lose.
    }
  }

  keepDraft() {
    if (!this.path || state.dragging) return;
    const [value, { version }] = [state[this.kind.value], this];
    try {
      if (!this.isUnsaved) {
        if (localStorage.getItem(this.draftKey) === this.kept)
          localStorage.removeItem(this.draftKey);
      } else if (value !== this.drafted?.value || version !== this.drafted.version) {
        this.drafted = { value, version };
        this.kept = JSON.stringify({ [this.kind.value]: value, version });
        localStorage.setItem(this.draftKey, this.kept);
      }
    } catch {
      notify("storage", "This browser keeps no copy of unsaved changes. Save often.");
    }
    if (!this.isUnsaved) this.drafted = undefined;
  }
}
