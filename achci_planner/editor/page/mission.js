// Changes to a mission. Each gives a new one, and keeps its rules on the stops that they were for.

/** @import {Area, Item, Mission, Point, Pose, Waypoint, Zone} from "./types.js" */

/** @type {Item} */
export const START = { kind: "start", index: 0 };

/** To the millimetre or milliradian, so that a file stays readable. @param {number} value */
export const rounded = (value) => Math.round(value * 1000) / 1000 + 0;

/** @param {Item | null} a @param {Item | null} b */
export const isSame = (a, b) => a?.kind === b?.kind && a?.index === b?.index;

/** @param {Mission} mission @param {"waypoints" | "chargers" | "zones" | "areas"} kind @returns {Item[]} */
export const itemsOf = (mission, kind) =>
  [...mission[kind].keys()].map((index) => ({ kind, index }));

/** Whether it is drawn as a polygon. @param {Item} item */
export const isShape = ({ kind }) => kind === "zones" || kind === "areas";

/** Whether a stop is passed at speed, and so can have no yaw. @param {any} stop */
export const isPassed = (stop) => stop.halt === false;

/** @param {Waypoint} stop */
export const needsHalt = (stop) => stop.yaw !== null || Boolean(stop.wait || stop.task);

/**
 * @param {Mission} mission
 * @param {Item} item
 * @returns {any} A Waypoint, a Zone, an Area, or the start as a Pose. Undefined if there is none.
 */
export function get(mission, { kind, index }) {
  if (kind !== "start") return mission[kind]?.[index];
  if (!Array.isArray(mission.start)) return undefined;
  const [x, y, yaw = null] = mission.start;
  return { x, y, yaw };
}

/**
 * An index past the end adds the item.
 * @param {Mission} mission
 * @param {Item} item
 * @param {Partial<Waypoint | Zone | Area | Pose>} changes
 * @returns {Mission}
 */
export function changed(mission, item, changes) {
  const value = { ...get(mission, item), ...changes };
  if (item.kind === "start") {
    return { ...mission, start: [value.x, value.y, value.yaw].filter((each) => each !== null) };
  }
  if (isPassed(value) && needsHalt(value)) value.halt = true;
  const list = [...mission[item.kind]];
  list[item.index] = value;
  return { ...mission, [item.kind]: list };
}

/** @param {Mission} mission @param {Item} item @param {Point} by */
export function shifted(mission, item, [dx, dy]) {
  const value = get(mission, item);
  if (!isShape(item)) {
    return changed(mission, item, { x: rounded(value.x + dx), y: rounded(value.y + dy) });
  }
  /** @param {Point[]} points @returns {Point[]} */
  const moved = (points) =>
    points.map(([x, y], corner) =>
      (item.corner ?? corner) === corner ? [rounded(x + dx), rounded(y + dy)] : [x, y],
    );
  const own = value.swaths && item.corner === undefined && { swaths: value.swaths.map(moved) };
  return changed(mission, item, { polygon: value.polygon && moved(value.polygon), ...own });
}

/** @param {Mission} mission @param {Item} item @returns {Mission} */
export function without(mission, item) {
  const { kind, index, corner } = item;
  if (kind === "start") return { ...mission, start: null };
  if (kind === "waypoints") {
    const others = [...mission.waypoints.keys()].filter((each) => each !== index);
    return reordered(mission, others);
  }
  if (corner !== undefined) {
    const { polygon } = /** @type {Zone} */ (get(mission, item));
    if (polygon.length <= 3) return mission;
    return changed(mission, item, { polygon: polygon.filter((_, each) => each !== corner) });
  }
  /** @type {object[]} */
  const list = mission[kind];
  return { ...mission, [kind]: list.filter((_, each) => each !== index) };
}

/** @param {Mission} mission @param {number} from @param {number} to */
export function renumbered(mission, from, to) {
  const order = [...mission.waypoints.keys()].filter((each) => each !== from);
  order.splice(to, 0, from);
  return reordered(mission, order);
}

/**
 * With the waypoints that `order` lists. A rule goes if one of its two stops does.
 * @param {Mission} mission
 * @param {number[]} order
 * @returns {Mission}
 */
export function reordered(mission, order) {
  const places = new Map(order.map((old, place) => [old, place]));
  const now = (/** @type {number} */ old) => places.get(old) ?? -1;
  return {
    ...mission,
    waypoints: order.map((old) => mission.waypoints[old]),
    precedences: mission.precedences
      .filter((rule) => rule.every((each) => places.has(each)))
      .map(([before, after]) => [now(before), now(after)]),
    shipments: mission.shipments
      .filter(({ pickup, drop_off }) => places.has(drop_off) && places.has(pickup ?? drop_off))
      .map(({ pickup, drop_off, load }) => ({
        pickup: pickup === null ? null : now(pickup),
        drop_off: now(drop_off),
        load,
      })),
  };
}

/** @param {Mission} mission @returns {[number, number][]} Each rule's earlier and later stop. */
export function pairs(mission) {
  /** @type {[number, number][]} */
  const carried = mission.shipments.flatMap(({ pickup, drop_off }) =>
    pickup === null ? [] : [[pickup, drop_off]],
  );
  return [...mission.precedences, ...carried];
}
