// What a press on the map means, by the tool and by what is under it.

import { PLACED_BY, SHAPE_TOOLS, finishShape, place, tidyHeading } from "./actions.js";
import { abandon, edit } from "./history.js";
import { extendLane, movingNode } from "./lane_gestures.js";
import { laneAt } from "./lane_picking.js";
import { changed, get, isSame, isShape, rounded, shifted } from "./mission.js";
import { between, gripAt, shapeAt } from "./picking.js";
import { state, update } from "./state.js";
import { moveView, toScreen, toWorld } from "./view.js";

/** @import {Grip} from "./picking.js" */
/** @import {Item, Point} from "./types.js" */

/**
 * A press ends as a `click`, or has `drag`s and a `drop`, or is given up with `cancel`.
 * @typedef {{click?(): void, drag(to: Point): void, drop?(): void, cancel?(): void}} Gesture
 */

/**
 * @param {Point} at On the screen.
 * @param {number} reach Pixels within which a thing is hit.
 * @param {boolean} turns Whether a drag is to give a heading.
 * @returns {Gesture}
 */
export function gestureAt(at, reach, turns) {
  const { tool, selected } = state;
  if (SHAPE_TOOLS.includes(tool)) return sketching(at, reach);
  const hit = laneAt(at, reach);
  const node = hit?.item.kind === "nodes" ? hit.item : null;
  if (tool === "lane") {
    const click = () => extendLane(hit?.place ?? toWorld(at), hit?.item);
    const drop = () => update({ selected }); // or the next click would lead a lane from this node
    return { ...(node ? movingNode(node, at) : panning(at)), click, drop };
  }
  const grip = gripAt(at, reach);
  // A charger or the start is often put where a stop is.
  if (grip && (tool === "select" || tool === "stop" || grip.item.kind === PLACED_BY[tool])) {
    update({ selected: grip.item });
    if (grip.part === "midpoint") return splitting(grip, at);
    if (grip.pivot || (turns && !isShape(grip.item))) return turning(grip.pivot ?? grip.at);
    return moving(grip.item, at);
  }
  if (tool === "select") {
    const shape = shapeAt(toWorld(at));
    const click = () => update({ selected: hit?.item ?? shape });
    if (node) return { ...movingNode(node, at), click };
    return { ...(shape && isSame(shape, selected) ? moving(shape, at) : panning(at)), click };
  }
  const put = (/** @type {unknown} */ gesture) =>
    place(
      PLACED_BY[tool],
      hit?.place ?? toWorld(at),
      gesture,
      state.graph.nodes[node?.index ?? -1],
    );
  if (!turns) return { ...panning(at), click: () => put(undefined) };
  const gesture = turning(at);
  put(gesture);
  return gesture;
}

/** @param {Point} from @returns {Gesture} */
export function panning(from) {
  return {
    drag(to) {
      moveView(from, to);
      from = to;
    },
  };
}

/** @param {Item} item @param {Point} at @returns {Gesture} */
function moving(item, at, before = state.mission) {
  const [x0, y0] = toWorld(at);
  const gesture = {
    drag(/** @type {Point} */ to) {
      const [x, y] = toWorld(to);
      edit(shifted(before, item, [x - x0, y - y0]), item, gesture);
    },
    cancel: () => abandon(gesture),
  };
  return gesture;
}

/** @param {Grip} grip @param {Point} at */
function splitting({ item, at: midpoint }, at) {
  const polygon = [...get(state.mission, item).polygon];
  polygon.splice(item.corner ?? 0, 0, toWorld(midpoint).map(rounded));
  update({ selected: { ...item, corner: undefined } });
  const gesture = moving(item, at, changed(state.mission, item, { polygon }));
  return { ...gesture, click: () => gesture.drag(at) };
}

/** Of the selected thing. A drag back onto a marker takes its heading away. @param {Point} pivot */
function turning(pivot) {
  const gesture = {
    drag(/** @type {Point} */ to) {
      const { mission, selected } = state;
      const heading = tidyHeading(Math.atan2(pivot[1] - to[1], to[0] - pivot[0]));
      const yaw = between(pivot, to) < 12 ? null : heading;
      const turned = selected?.kind === "zones" ? { one_way: heading } : { yaw };
      if (selected) edit(changed(mission, selected, turned), selected, gesture);
    },
    cancel: () => abandon(gesture),
  };
  return gesture;
}

/** Clicks set corners, and a drag makes a rectangle. @param {Point} at @returns {Gesture} */
function sketching(at, reach = 0) {
  const { sketch } = state;
  const click = () => {
    const ends = [...sketch.slice(0, 1), ...sketch.slice(-1)];
    if (ends.some((corner) => between(toScreen(corner), at) < reach)) finishShape();
    else update({ sketch: [...sketch, toWorld(at)] });
  };
  if (sketch.length) return { ...panning(at), click };
  const [x0, y0] = toWorld(at);
  const cancel = () => update({ sketch: [] });
  let isFlat = true;
  return {
    click,
    drag(to) {
      const [x, y] = toWorld(to);
      /** @type {Point[]} */
      const others = [
        [x, y0],
        [x, y],
        [x0, y],
      ];
      if (Math.abs(y - y0) > Math.abs(x - x0)) others.reverse(); // the long edge comes first
      isFlat = Math.min(Math.abs(to[0] - at[0]), Math.abs(to[1] - at[1])) < 3;
      update({ sketch: [[x0, y0], ...others] });
    },
    drop: () => (isFlat ? cancel() : finishShape()),
    cancel,
  };
}
