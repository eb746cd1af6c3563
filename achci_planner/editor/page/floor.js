// The map, with the cells that the robot cannot enter. It comes in tiles, as fine as the zoom needs.

import { token } from "./connection.js";
import { blank, colour } from "./pen.js";
import { beforePaint, state, watch } from "./state.js";
import { cellsToScreen } from "./view.js";

/** @import {Site} from "./types.js" */

const SIDE = 512; // as in tiles.py
const MOST_TILES = 100;

/**
 * By place, the least recently used first. `shown` stays until the picture for `query` has come.
 * @type {Map<string, {query: string, shown?: HTMLImageElement}>}
 */
const tiles = new Map();
let extent = "";

export function followFloor() {
  watch(["view", "site", "trial", "offline"], draw);
}

function draw() {
  const { site, view } = state;
  const pen = blank("floor", colour("desk"));
  if (!site) return;
  const now = String([site.width, site.height, site.resolution, site.origin]);
  if (now !== extent) tiles.clear();
  extent = now;

  const matrix = cellsToScreen(site);
  const pixelsPerCell = view.scale * site.resolution * devicePixelRatio;
  const coarsest = Math.max(0, Math.ceil(Math.log2(Math.max(site.width, site.height) / SIDE)));
  const wanted = Math.min(Math.max(0, Math.round(-Math.log2(pixelsPerCell))), coarsest);
  pen.transform(matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f);
  pen.imageSmoothingEnabled = pixelsPerCell < 2;
  for (const level of new Set([coarsest, wanted])) {
    for (const [column, row] of inSight(site, matrix, SIDE << level)) {
      const image = tile(site, `${level}/${column}/${row}`);
      const [x, y] = [(column * SIDE) << level, (row * SIDE) << level];
      if (!image) continue;
      const width = Math.min(image.width << level, site.width - x);
      pen.drawImage(image, x, y, width, Math.min(image.height << level, site.height - y));
    }
  }
}

/** Columns and rows of tiles that are `span` cells wide. */
function* inSight(/** @type {Site} */ site, /** @type {DOMMatrix} */ matrix, span = SIDE) {
  const { width, height } = state.view;
  const corners = [0, width].flatMap((x) =>
    [0, height].map((y) => matrix.inverse().transformPoint({ x, y })),
  );
  const range = (/** @type {number[]} */ values, size = 0) => [
    Math.floor(Math.max(Math.min(...values), 0) / span),
    Math.ceil(Math.min(Math.max(...values), size) / span),
  ];
  const [left, right] = range(
    corners.map(({ x }) => x),
    site.width,
  );
  const [low, high] = range(
    corners.map(({ y }) => y),
    site.height,
  );
  for (let row = low; row < high; row++) {
    for (let column = left; column < right; column++) yield [column, row];
  }
}

/** @param {Site} site @param {string} place */
function tile(site, place) {
  const trial = JSON.stringify(state.trial);
  const query = String(new URLSearchParams({ token, site: site.id, trial }));
  const entry = tiles.get(place) ?? { query: "" };
  tiles.delete(place);
  tiles.set(place, entry);
  if (tiles.size > MOST_TILES) tiles.delete([...tiles.keys()][0]);
  if (entry.query !== query && !state.offline) {
    const image = new Image();
    entry.query = query;
    image.onerror = () => entry.query === query && (entry.query = "");
    image.onload = () => {
      if (entry.query === query) entry.shown = image;
      beforePaint(draw);
    };
    image.src = `/tiles/${place}?${query}`;
  }
  return entry.shown;
}
