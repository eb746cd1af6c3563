// Values as the page writes them.

/** @import {GraphNode, Mission, Zone} from "./types.js" */

/** As minutes:seconds, or hours:minutes:seconds. @param {number} seconds */
export function clock(seconds) {
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (/** @type {number} */ value) => String(value).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

/** @param {number} metres */
export const distance = (metres) =>
  metres < 10000
    ? `${metres.toFixed(metres < 1000 ? 1 : 0)} m`
    : `${(metres / 1000).toFixed(1)} km`;

/** @param {{x: number | null, y: number | null}} place */
export const position = ({ x, y }) => `${x?.toFixed(2) ?? "?"}, ${y?.toFixed(2) ?? "?"}`;

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** One of the library's messages, with the page's name for the range. @param {string} text */
export const sentence = (text) => capitalised(text.replaceAll("max_trip_cost", "Range"));

/** @param {Mission} mission @param {number} index */
export const stopName = (mission, index) => `${index} ${mission.waypoints[index].name}`.trim();

/** Never rounded up to all. @param {number} share */
export const percent = (share) => `${Math.floor(1000 * share) / 10}%`;

/** @param {GraphNode} node */
export const nodeName = ({ name, id }) => name || String(id);

/** @param {number} count @param {string} noun */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {Zone} zone */
export const zoneKind = (zone) =>
  zone.keep_out ? "keep-out" : zone.one_way === null ? "slow" : "one-way";
