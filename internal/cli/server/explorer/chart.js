// The chart of a sight line.

import { label, path, svg } from "./dom.js";
import { clamp, measureOf, multiples, roundStep, short } from "./numbers.js";

/** @import {Point, Quantity} from "./api.js" */
/** @import {Scene} from "./view.js" */

export const margin = { left: 40, right: 6, top: 6, bottom: 34, between: 12 };

/**
 * Draws extinction above density, against distance, with a mark at the view's.
 * @param {SVGSVGElement} drawing
 * @param {Scene} scene
 * @param {Point[]} points
 * @returns {void}
 */
export function drawChart(drawing, scene, points) {
  const { width, height } = drawing.getBoundingClientRect(), length = points.at(-1)?.distance;
  if (!length) return drawing.replaceChildren(label(width / 2, height / 2, "The map has no depth in this direction."));
  const xOf = (/** @type {number} */ distance) => margin.left + (distance / length) * (width - margin.left - margin.right);
  const { top } = margin, bottom = height - margin.bottom, divide = top + 0.62 * (bottom - top);
  const upright = (/** @type {number} */ distance) => [[xOf(distance), top], [xOf(distance), bottom]];
  const marks = multiples(0, length, roundStep((length * 70) / width));
  const guesses = points.slice(1).flatMap((point, i) => (point.supported ? [] : [[...upright(points[i].distance), ...upright(point.distance).toReversed()]]));
  drawing.replaceChildren(
    path("guess", ...guesses),
    path("grid", ...marks.map(upright)),
    ...marks.map((distance) => label(xOf(distance), bottom + 15, short(distance))),
    label(xOf(length / 2), height - 3, "Distance (pc)"),
    panel(scene, points, "extinction", xOf, [top, divide]),
    panel(scene, points, "density", xOf, [divide + margin.between, bottom]),
    path("aim faint", upright(Math.min(scene.view.distance, length))),
  );
}

/**
 * @param {Scene} scene
 * @param {Point[]} points
 * @param {Quantity} quantity
 * @param {(distance: number) => number} xOf
 * @param {number[]} span The panel's top and bottom.
 * @returns {SVGElement}
 */
function panel({ map }, points, quantity, xOf, [top, bottom]) {
  const { name, unit, factor } = measureOf(quantity, map.band);
  const values = (/** @type {number} */ sigmas) => points.map((point) => factor * (point[quantity] + sigmas * point[`${quantity}Std`]));
  const low = Math.min(0, ...values(0)), high = 1.08 * Math.max(...values(quantity === "density" ? 1 : 2), Number.EPSILON);
  const yOf = (/** @type {number} */ value) => bottom - ((clamp(value, low, high) - low) / (high - low)) * (bottom - top);
  const curve = (/** @type {number} */ sigmas) => values(sigmas).map((value, i) => [xOf(points[i].distance), yOf(value)]);
  const marks = multiples(low, high, roundStep(((high - low) * 24) / (bottom - top))), right = xOf(points[points.length - 1].distance);
  return svg("g", { class: quantity },
    path("grid", ...marks.map((value) => [[margin.left, yOf(value)], [right, yOf(value)]])),
    ...marks.map((value) => label(margin.left - 6, yOf(value) + 4, short(value), "end")),
    ...[2, 1].map((sigmas) => path("band", [...curve(sigmas), ...curve(-sigmas).toReversed()])),
    path("curve", curve(0)),
    label(margin.left + 8, top + 13, `${name} (${unit})`, "name start"),
  );
}
