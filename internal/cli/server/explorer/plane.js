// A plane of the map, from the north.

import { find, label, path, svg } from "./dom.js";
import { directionOf, isFlat, reach, unitVector } from "./geometry.js";
import { roundStep, short } from "./numbers.js";
import { picture } from "./picture.js";
import { distanceStep } from "./view.js";

/** @import {Scene} from "./view.js" */

/**
 * Sets up the plane, and returns the function that brings it up to date.
 * @param {Scene} scene
 * @returns {() => void}
 */
export function plane(scene) {
  const slider = find("#height", HTMLInputElement);
  slider.addEventListener("input", () => scene.change({ z: slider.valueAsNumber }));
  const update = picture(scene, {
    name: "plane",
    widest: 800,
    parameters: () => ({ quantity: "density", z: scene.view.z, zoom: scene.view.planeZoom }),
    overlay: (pixelOf) => overlay(scene, pixelOf),
    at(place) {
      const { middle, half } = squareOf(scene), [x, y] = place.map((part, axis) => middle[axis] + part * half), { z } = scene.view;
      const { l, b } = directionOf([x, y, z]);
      const changes = { l: Number(l.toFixed(2)), b: Number(b.toFixed(2)), distance: Number(Math.hypot(x, y, z).toPrecision(3)) };
      return { text: `x = ${short(x, 3)}, y = ${short(y, 3)} pc`, changes };
    },
    nudge: (right, up) => ({ l: scene.view.l - right, distance: scene.view.distance + 5 * up * distanceStep(scene.map) }),
    zoomTo: (planeZoom) => ({ planeZoom }),
  });
  return () => {
    const { map, view } = scene, text = `${short(view.z)} pc`;
    if (!isFlat(map)) {
      const step = roundStep((map.max[2] - map.min[2]) / 400);
      Object.assign(slider, { min: Math.ceil(map.min[2] / step) * step, max: map.max[2], step, value: view.z, ariaValueText: text });
      find("#height-text", HTMLOutputElement).value = text;
    }
    update();
  };
}

/**
 * The middle of what the picture shows, and half its side, in pc.
 * @param {Scene} scene
 * @returns {{middle: number[], half: number}}
 */
function squareOf({ map: { min, max }, view: { planeZoom } }) {
  return { middle: [0, 1].map((axis) => (min[axis] + max[axis]) / 2 / planeZoom), half: Math.max(max[0] - min[0], max[1] - min[1]) / 2 / planeZoom };
}

/**
 * Draws the Sun, the sight line from above, the circle where the sky cuts the plane, and a ruler.
 * @param {Scene} scene
 * @param {(place: number[]) => number[]} pixelOf
 * @returns {SVGElement[]}
 */
function overlay(scene, pixelOf) {
  const { map, view } = scene, { middle, half } = squareOf(scene);
  const along = (/** @type {number} */ distance) => pixelOf(middle.map((part, axis) => (distance * unitVector(view)[axis] - part) / half));
  const [cx, cy] = along(0), [x, y] = along(view.distance), [side] = pixelOf([1, 0]);
  const pixels = side / (2 * half), ruler = roundStep(half / 4), foot = side - 10;
  return [
    svg("circle", { class: "aim faint", cx, cy, r: pixels * Math.sqrt(Math.max(view.distance ** 2 - view.z ** 2, 0)) }),
    path("aim", [[cx, cy], along(reach(map, view))]),
    svg("circle", { class: "aim", cx: x, cy: y, r: 5 }),
    svg("circle", { class: "sun", cx, cy, r: 5 }),
    svg("circle", { class: "sun", cx, cy, r: 0.7 }),
    path("sun", [[10, foot], [10 + ruler * pixels, foot]]),
    label(10, foot - 5, `${short(ruler)} pc`, "start"),
    label(side - 6, side / 2 - 6, "l = 0° →", "end"),
    label(side / 2, 14, "↑ l = 90°"),
  ];
}
