// What the sky and the plane share: a picture from the server, a drawing over it, and a colour bar.

import { ask, oneAtATime, pause, urlOf } from "./api.js";
import { find, label, path, svg } from "./dom.js";
import { clamp, measureOf, multiples, short } from "./numbers.js";
import { mostZoom } from "./view.js";

/** @import {Quantity} from "./api.js" */
/** @import {Scene, View} from "./view.js" */

/**
 * @typedef {object} Subject What a picture is of. Places in it are [u, v], from −1 to 1, to the right and upwards.
 * @property {"sky" | "plane"} name
 * @property {number} widest In pixels.
 * @property {() => {quantity: Quantity, zoom: number} & Record<string, string | number>} parameters
 * @property {(pixelOf: (place: number[]) => number[], width: number) => SVGElement[]} overlay
 * @property {(place: number[]) => {text: string, changes: Partial<View>} | undefined} at
 * @property {(right: number, up: number) => Partial<View>} nudge
 * @property {(zoom: number) => Partial<View>} zoomTo
 */

/** @type {Record<string, number[] | undefined>} */
const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * Sets up a picture, and returns the function that brings it up to date.
 * @param {Scene} scene
 * @param {Subject} subject
 * @returns {() => void}
 */
export function picture(scene, subject) {
  const frame = find(`#${subject.name}`, HTMLElement), overlay = find(`#${subject.name} svg`, SVGSVGElement);
  const zoomButtons = new Map([[2, find(`#${subject.name}-in`, HTMLButtonElement)], [0.5, find(`#${subject.name}-out`, HTMLButtonElement)]]);
  for (const [factor, button] of zoomButtons) {
    button.addEventListener("click", () => scene.change(subject.zoomTo(subject.parameters().zoom * factor)));
  }
  listen(scene, subject, frame);
  const paint = painter(scene, subject, frame);
  return () => {
    const { width, height } = frame.getBoundingClientRect(), { quantity, zoom } = subject.parameters();
    if (width === 0) return;
    overlay.replaceChildren(...subject.overlay(([u, v]) => [((1 + u) * width) / 2, ((1 - v) * height) / 2], width));
    drawScale(find(`#${subject.name}-scale svg`, SVGSVGElement), scene, quantity);
    for (const [factor, button] of zoomButtons) button.ariaDisabled = String(zoom === clamp(zoom * factor, 1, mostZoom));
    paint();
  };
}

/**
 * @param {Scene} scene
 * @param {Subject} subject
 * @param {HTMLElement} frame
 * @returns {void}
 */
function listen(scene, subject, frame) {
  const pointer = find(`#${subject.name} .pointer`, HTMLElement);
  const under = (/** @type {MouseEvent} */ event) => {
    const { left, top, width, height } = frame.getBoundingClientRect();
    return subject.at([(2 * (event.clientX - left)) / width - 1, 1 - (2 * (event.clientY - top)) / height]);
  };
  frame.addEventListener("click", (event) => scene.change(under(event)?.changes ?? {}));
  frame.addEventListener("pointermove", (event) => pointer.replaceChildren(under(event)?.text ?? ""));
  frame.addEventListener("pointerleave", () => pointer.replaceChildren());
  frame.addEventListener("keydown", (event) => {
    const arrow = arrows[event.key], steps = event.shiftKey ? 10 : 1;
    if (!arrow || event.altKey || event.metaKey) return;
    event.preventDefault();
    scene.change(subject.nudge(steps * arrow[0], steps * arrow[1]));
  });
}

/**
 * Returns the function that fetches the picture: a coarse one at once, and a sharp one when the view rests.
 * @param {Scene} scene
 * @param {Subject} subject
 * @param {HTMLElement} frame
 * @returns {() => void}
 */
function painter(scene, subject, frame) {
  const canvas = find(`#${subject.name} canvas`, HTMLCanvasElement), coarseness = 3, rest = 120;
  let sharp = "";
  const show = async (/** @type {string} */ url) => {
    const image = await createImageBitmap(await (await ask(url)).blob());
    [canvas.width, canvas.height] = [image.width, image.height];
    canvas.getContext("2d")?.drawImage(image, 0, 0);
    image.close();
  };
  const paint = oneAtATime(async (outdated) => {
    const parameters = subject.parameters(), width = Math.round(clamp(frame.clientWidth * devicePixelRatio, 200, subject.widest));
    const urlAt = (/** @type {number} */ pixels) => urlOf(`v1/${subject.name}.png`, { ...parameters, width: Math.round(pixels) });
    const wanted = scene.map.run + urlAt(width);
    if (sharp !== wanted) {
      sharp = "";
      await show(urlAt(width / coarseness));
      if (!outdated()) await pause(rest);
      if (outdated()) return;
      await show(urlAt(width));
      sharp = wanted;
    }
    frame.ariaBusy = String(outdated());
  }, scene.reporter(subject.name));
  return () => {
    frame.ariaBusy = "true";
    paint();
  };
}

/**
 * @param {SVGSVGElement} drawing
 * @param {Scene} scene
 * @param {Quantity} quantity
 * @returns {void}
 */
function drawScale(drawing, { map }, quantity) {
  const { name, unit, factor } = measureOf(quantity, map.band), { colours } = map.pictures;
  const [low, high] = map.pictures[quantity].map((end) => end * factor), width = drawing.getBoundingClientRect().width;
  const xOf = (/** @type {number} */ value) => (width * Math.log(value / low)) / Math.log(high / low);
  const marks = (/** @type {number[]} */ digits) =>
    multiples(Math.log10(low) - 1, Math.log10(high), 1).flatMap((power) => digits.map((digit) => digit * 10 ** power)).filter((value) => value >= low && value <= high);
  const all = marks([1, 2, 3, 4, 5, 6, 7, 8, 9]), named = high / low > 40 ? marks([1, 3]) : high / low > 5 ? marks([1, 2, 5]) : [low, Math.sqrt(low * high), high];
  const gradient = `${drawing.parentElement?.id}-colours`;
  drawing.ariaLabel = `${name}, on a logarithmic scale from ${short(low, 2)} to ${short(high, 2)} ${unit}`;
  drawing.replaceChildren(
    svg("linearGradient", { id: gradient }, ...colours.map((colour, i) => svg("stop", { offset: i / (colours.length - 1), "stop-color": colour }))),
    svg("rect", { width, height: 9, rx: 2, fill: `url(#${gradient})` }),
    path("tick", ...all.map((value) => [[xOf(value), 9], [xOf(value), named.includes(value) ? 14 : 11.5]])),
    ...named.map((value) => label(xOf(value), 26, short(value, 2))),
    label(width / 2, 41, `${name} (${unit})`),
  );
}
