// The files of the mission and of the lanes.

import { ask } from "./connection.js";
import { byId } from "./dom.js";
import { edit, editGraph } from "./history.js";
import { sendGraph } from "./mirror.js";
import { react, state, watch } from "./state.js";
import { Stored } from "./stored.js";

const mission = new Stored({
  ...{ value: "mission", saved: "saved", version: "version", file: "file", copy: "mission.yaml" },
  edit: (value) => edit(value, null),
  ask: (kind, value, more) => ask(kind, { mission: value, ...more }),
});
const graph = new Stored({
  ...{ value: "graph", saved: "graphSaved", version: "graphVersion", file: "graphFile" },
  copy: "lanes.geojson",
  edit: (value) => editGraph(value, null),
  ask(kind, value, more) {
    sendGraph(value);
    return ask(`${kind} graph`, more);
  },
});

export function followFiles() {
  for (const each of [mission, graph]) {
    const { value, saved, version, file } = each.kind;
    react([file], () => each.onFile());
    react([value, saved, "dragging"], () => each.keepDraft());
    watch([value, saved, file, version], showName);
    addEventListener("beforeunload", (event) => {
      if (each.isUnsaved && localStorage.getItem(each.draftKey) !== each.kept)
        event.preventDefault();
    });
  }
  // Lanes that were drawn and all deleted again leave nothing to save.
  react(["graph"], () => graph.version || state.graph.nodes.length || graph.mark(state.graph));
}

/** What has changed, and otherwise the mission. */
export async function save() {
  if (mission.isSaving || graph.isSaving) return;
  const savesMission = mission.isUnsaved || !graph.isUnsaved;
  if (graph.isUnsaved) await graph.save();
  if (savesMission) await mission.save();
}

function showName() {
  if (!mission.file) return;
  const shown = [mission, graph].filter(
    (each) => each === mission || each.version || each.isUnsaved,
  );
  const names = shown.map((each) => each.file?.name).join(" + ");
  const isUnsaved = shown.some((each) => each.isUnsaved);
  const isOnDisk = shown.some((each) => each.version);
  byId("file-name").textContent = names;
  byId("file-name").title = shown.map((each) => each.file?.path).join("\n");
  byId("file-state").textContent = isUnsaved ? "Unsaved changes" : isOnDisk ? "Saved" : "New file";
  byId("file-state").classList.toggle("unsaved", isUnsaved);
  document.title = `${isUnsaved ? "• " : ""}${names} – achci`;
}
