// What is being looked at. All of it is in the page's URL.

import { farthest, isFlat } from "./geometry.js";
import { clamp, roundStep } from "./numbers.js";

/** @import {DustMap, Quantity} from "./api.js" */

/**
 * @typedef {object} View
 * @property {number} l The sight line.
 * @property {number} b
 * @property {number} distance
 * @property {Quantity} show What the sky shows.
 * @property {number} zoom The sky's.
 * @property {number} centreL The middle of the sky.
 * @property {number} centreB
 * @property {number} z The plane's height.
 * @property {number} planeZoom
 *
 * @typedef {object} Scene What the parts of the page share.
 * @property {DustMap} map
 * @property {View} view
 * @property {(changes: Partial<View>) => void} change
 * @property {(part: string) => (error?: unknown) => void} reporter Returns the way for a part to show, or to clear, its error.
 */

export const mostZoom = 128;

/**
 * The step of the distance's slider.
 * @param {DustMap} map
 * @returns {number}
 */
export function distanceStep(map) {
  return roundStep(farthest(map) / 1000);
}

/**
 * Brings a view within what the map allows, with no more digits than mean something.
 * @param {View} view
 * @param {DustMap} map
 * @returns {View}
 */
export function tidy(view, map) {
  const angle = (/** @type {number} */ degrees) => Number(degrees.toFixed(4));
  const length = (/** @type {number} */ parsecs) => Number(parsecs.toPrecision(6));
  const zoom = clamp(view.zoom, 1, mostZoom);
  return {
    l: angle(((view.l % 360) + 360) % 360),
    b: isFlat(map) ? 0 : angle(clamp(view.b, -90, 90)),
    distance: length(clamp(view.distance, 0, farthest(map))),
    show: view.show === "density" ? "density" : "extinction",
    zoom,
    centreL: zoom > 1 ? angle(view.centreL % 360) : 0,
    centreB: zoom > 1 ? angle(clamp(view.centreB, -90, 90)) : 0,
    z: clamp(length(view.z), map.min[2] ?? 0, map.max[2] ?? 0),
    planeZoom: clamp(view.planeZoom, 1, mostZoom),
  };
}

/**
 * The view of the page's URL. What that leaves out shows the map at its best.
 * @param {DustMap} map
 * @returns {View}
 */
export function viewOfURL(map) {
  const given = new URLSearchParams(location.search), best = map.pictures, step = distanceStep(map);
  const read = (/** @type {string} */ name, /** @type {number} */ otherwise) => {
    const value = Number(given.get(name) || NaN);
    return Number.isFinite(value) ? value : otherwise;
  };
  const l = read("l", Number(best.l.toFixed(2))), b = read("b", Number(best.b.toFixed(2)));
  return tidy({
    l, b, distance: read("distance", Math.floor(best.distance / step) * step), show: given.get("show") === "density" ? "density" : "extinction",
    zoom: read("zoom", best.zoom), centreL: read("centreL", l), centreB: read("centreB", b), z: read("z", 0), planeZoom: read("planeZoom", 1),
  }, map);
}
