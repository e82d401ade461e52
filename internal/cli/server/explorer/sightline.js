// The sight line: typing its coordinates, its chart, and the numbers at the view's distance.

import { ask, oneAtATime, urlOf } from "./api.js";
import { drawChart, margin } from "./chart.js";
import { find, html, messageOf } from "./dom.js";
import { isFlat, reach, unitVector } from "./geometry.js";
import { measureOf, short, withError } from "./numbers.js";

/** @import {Point} from "./api.js" */
/** @import {Scene} from "./view.js" */

const steps = 300;

/**
 * Sets up the sight line, and returns the function that brings it up to date.
 * @param {Scene} scene
 * @returns {() => void}
 */
export function sightline(scene) {
  const profile = find("#profile", HTMLElement), drawing = find("#profile svg", SVGSVGElement), showCoordinates = coordinateForm(scene);
  /** @type {Point[]} */
  let points = [];
  let fetched = "";
  profile.addEventListener("click", (event) => {
    const { left, width } = profile.getBoundingClientRect(), share = (event.clientX - left - margin.left) / (width - margin.left - margin.right);
    scene.change({ distance: Number((share * reach(scene.map, scene.view)).toPrecision(3)) });
  });
  const refresh = oneAtATime(async (outdated) => {
    const { map, view } = scene, length = reach(map, view) * (1 - 1e-9); // rounding must not put the end outside
    const url = urlOf("v1/sightline", { ...positionAt(scene, length), step: length / steps || 1 });
    const reading = urlOf("v1/extinction", { ...positionAt(scene, view.distance), beyond: "edge" });
    if (fetched !== map.run + url) {
      ({ points } = await (await ask(url)).json());
      fetched = map.run + url;
      find("#line-data", HTMLAnchorElement).href = url;
    }
    drawChart(drawing, scene, points);
    showReading(scene, await (await ask(reading)).json(), length);
    profile.ariaBusy = String(outdated());
  }, scene.reporter("sight line"));
  return () => {
    profile.ariaBusy = "true";
    showCoordinates();
    refresh();
  };
}

/**
 * The parameters of the position at a distance along the sight line.
 * @param {Scene} scene
 * @param {number} distance
 * @returns {Record<string, number>}
 */
function positionAt({ map, view }, distance) {
  const [x, y] = unitVector(view);
  return isFlat(map) ? { x: x * distance, y: y * distance } : { l: view.l, b: view.b, distance };
}

/**
 * @param {Scene} scene
 * @param {Point} point
 * @param {number} edge The distance to the map's.
 * @returns {void}
 */
function showReading({ map }, point, edge) {
  const density = measureOf("density");
  const where = point.inside
    ? ` to ${short(point.distance)} pc, where the density is ${withError(density.factor * point.density, density.factor * point.densityStd)} ${density.unit}.`
    : ` to the map's edge at ${short(edge)} pc.`;
  find("#reading", HTMLElement).replaceChildren(
    html("b", {}, `${withError(point.extinction, point.extinctionStd)} mag`), map.band ? ` in ${map.band}` : "", where,
    point.inside && !point.supported ? html("span", { class: "warning" }, " No star constrains the map there, so this is a guess.") : "",
  );
}

/**
 * Sets up the form, and returns the function that shows the view's direction in it.
 * @param {Scene} scene
 * @returns {() => void}
 */
function coordinateForm(scene) {
  const frame = find("#frame", HTMLSelectElement), clouds = find("#clouds", HTMLSelectElement), error = find("#aim-error", HTMLElement);
  const longitude = find("#longitude", HTMLInputElement), latitude = find("#latitude", HTMLInputElement);
  let shown = "";
  const show = () => {
    const { l, b } = scene.view;
    frame.hidden = clouds.hidden = latitude.hidden = isFlat(scene.map);
    if (shown === `${l} ${b}`) return;
    shown = `${l} ${b}`;
    [frame.value, longitude.value, latitude.value, error.textContent] = ["l b", String(l), String(b), ""];
    if (clouds.value !== shown) clouds.value = "";
  };
  // The server reads the angles, so that they may be written in every way that it knows.
  const aim = async () => {
    const [first, second] = frame.value.split(" "), typed = { [first]: longitude.value.replace("−", "-"), [second]: latitude.value.replace("−", "-") };
    const { l, b } = isFlat(scene.map) ? { l: Number(typed.l), b: 0 } : await (await ask(urlOf("v1/extinction", { ...typed, distance: 1 }))).json();
    if (!Number.isFinite(l)) throw new Error("give the longitude in degrees");
    error.textContent = "";
    scene.change({ l, b });
  };
  find("#aim", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    aim().catch((cause) => error.replaceChildren(messageOf(cause)));
  });
  frame.addEventListener("change", () => {
    [longitude.placeholder, latitude.placeholder] = frame.value === "l b" ? ["166.6", "-23.5"] : ["03:47:24", "+24:07:00"];
    longitude.value = latitude.value = shown = "";
  });
  clouds.addEventListener("change", () => {
    const [l, b] = clouds.value.split(" ").map(Number);
    if (clouds.value) scene.change({ l, b });
  });
  return show;
}
