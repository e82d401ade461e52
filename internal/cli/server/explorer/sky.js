// The sky at a distance.

import { find, label, path, svg } from "./dom.js";
import { degree, farthest, project, unproject } from "./geometry.js";
import { multiples, roundStep, short } from "./numbers.js";
import { picture } from "./picture.js";
import { distanceStep } from "./view.js";

/** @import {Direction} from "./geometry.js" */
/** @import {Scene, View} from "./view.js" */

/**
 * Sets up the sky, and returns the function that brings it up to date.
 * @param {Scene} scene
 * @returns {() => void}
 */
export function sky(scene) {
  const slider = find("#distance", HTMLInputElement), show = find("#show", HTMLSelectElement);
  slider.addEventListener("input", () => scene.change({ distance: slider.valueAsNumber }));
  show.addEventListener("change", () => scene.change({ show: show.value === "density" ? "density" : "extinction" }));
  const update = picture(scene, {
    name: "sky",
    widest: 1400,
    parameters() {
      const { distance, show: quantity, zoom, centreL: l, centreB: b } = scene.view;
      return { distance, quantity, zoom, l, b };
    },
    overlay(pixelOf, width) {
      const [x, y] = pixelOf(placeOf(scene.view, scene.view));
      const arms = [[1, 0], [-1, 0], [0, 1], [0, -1]].map(([across, down]) => [7, 13].map((far) => [x + far * across, y + far * down]));
      return [...graticule(scene.view, pixelOf, width), svg("circle", { class: "aim", cx: x, cy: y, r: 7 }), path("aim", ...arms)];
    },
    at([u, v]) {
      const { zoom } = scene.view, direction = unproject([u / zoom, v / zoom], centreOf(scene.view)), decimals = zoom > 4 ? 2 : 1;
      if (!direction) return undefined;
      const [l, b] = [direction.l, direction.b].map((angle) => Number(angle.toFixed(decimals)));
      return { text: `l = ${l}°, b = ${short(b)}°`, changes: { l, b } };
    },
    nudge: (right, up) => ({ l: scene.view.l - right / scene.view.zoom, b: scene.view.b + up / scene.view.zoom }),
    zoomTo: (zoom) => ({ zoom, centreL: scene.view.l, centreB: scene.view.b }),
  });
  return () => {
    const { map, view } = scene, text = `${short(view.distance)} pc`;
    Object.assign(slider, { max: farthest(map), step: distanceStep(map), value: view.distance, ariaValueText: text });
    find("#distance-text", HTMLOutputElement).value = text;
    show.value = view.show;
    update();
  };
}

/**
 * Returns the view, with the sky turned to the sight line if that is out of sight.
 * @param {View} view
 * @returns {View}
 */
export function keepInSight(view) {
  const visible = placeOf(view, view).every((part) => Math.abs(part) <= 1);
  return visible || view.zoom === 1 ? view : { ...view, centreL: view.l, centreB: view.b };
}

/**
 * @param {View} view
 * @returns {Direction}
 */
function centreOf(view) {
  return { l: view.centreL, b: view.centreB };
}

/**
 * @param {Direction} direction
 * @param {View} view
 * @returns {number[]}
 */
function placeOf(direction, view) {
  return project(direction, centreOf(view)).map((part) => part * view.zoom);
}

/**
 * Draws and labels the lines of longitude and latitude that may be in sight.
 * @param {View} view
 * @param {(place: number[]) => number[]} pixelOf
 * @param {number} width
 * @returns {SVGElement[]}
 */
function graticule(view, pixelOf, width) {
  const { l: middleL, b: middleB } = centreOf(view), whole = view.zoom === 1;
  const radius = 200 / view.zoom, apart = 25000 / (width * view.zoom); // in degrees: to a corner, and for some 75 pixels
  const south = Math.max(middleB - radius, -90), north = Math.min(middleB + radius, 90);
  const halfWidth = Math.min(radius / Math.cos(Math.max(-south, north) * degree), 180) * (1 - 1e-9);
  const stepFor = (/** @type {number} */ least) => (least > 10 ? [15, 30].find((step) => step >= least) ?? 60 : roundStep(least));
  const samples = (/** @type {number} */ from, /** @type {number} */ to) => multiples(0, 1, 1 / 256).map((share) => from + share * (to - from));
  const inSight = (/** @type {number[]} */ [u, v]) => Math.abs(u) < 0.97 && Math.abs(v) < 0.9;

  const meridians = multiples(middleL - halfWidth, middleL + halfWidth, stepFor(apart / Math.cos(middleB * degree))).flatMap((l) => {
    const places = samples(south, north).map((b) => placeOf({ l, b }, view));
    return line(places, whole ? placeOf({ l, b: -40 }, view) : places.find(inSight), (l + 720) % 360, [0, 4], "");
  });
  const parallels = multiples(south + 1e-6, north - 1e-6, stepFor(Math.min(apart, 30))).flatMap((b) => {
    const places = samples(middleL + halfWidth, middleL - halfWidth).map((l) => placeOf({ l, b }, view));
    return line(places, whole ? places[0] : places.find(inSight), b, [4, whole && b > 0 ? 11 : -3], "start");
  });
  return [...meridians, ...parallels];

  /**
   * @param {number[][]} places
   * @param {number[] | undefined} named Where its angle is written.
   * @param {number} angle
   * @param {number[]} offset Of that text, in pixels.
   * @param {string} side
   * @returns {SVGElement[]}
   */
  function line(places, named, angle, [right, down], side) {
    /** @type {number[][][]} */
    const runs = [];
    for (const [i, place] of places.entries()) {
      const leaps = i === 0 || Math.hypot(place[0] - places[i - 1][0], place[1] - places[i - 1][1]) > view.zoom / 8; // across the sky's edge
      if (leaps) runs.push([]);
      runs[runs.length - 1].push(pixelOf(place));
    }
    const texts = (named ? [pixelOf(named)] : []).map(([x, y]) => label(x + right, y + down, `${short(angle, 6)}°`, side));
    return [path("graticule", ...runs), ...texts];
  }
}
