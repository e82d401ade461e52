// The explorer. Each part of the page shows one scene, and changes it through scene.change.

import { showAbout } from "./about.js";
import { answers, ask, oneAtATime, pause, urlOf } from "./api.js";
import { find, messageOf } from "./dom.js";
import { plane } from "./plane.js";
import { sightline } from "./sightline.js";
import { keepInSight, sky } from "./sky.js";
import { table } from "./table.js";
import { tidy, viewOfURL } from "./view.js";

/** @import {DustMap} from "./api.js" */
/** @import {Scene} from "./view.js" */

/** The error of each part that has one. @type {Map<string, string>} */
const troubles = new Map();

/** @type {Scene["reporter"]} */
function reporter(part) {
  return (error) => {
    if (error) troubles.set(part, messageOf(error));
    else troubles.delete(part);
    find("#trouble", HTMLElement).textContent = [...new Set(troubles.values())].join("; ");
  };
}

/**
 * Asks for the map until the server has one.
 * @returns {Promise<DustMap>}
 */
async function fetchMap() {
  try {
    const map = await (await ask("v1/map")).json();
    reporter("map")();
    return map;
  } catch (error) {
    reporter("map")(error);
    return pause(2000).then(fetchMap);
  }
}

const first = await fetchMap();

/** @type {Scene} */
const scene = {
  map: first,
  view: viewOfURL(first),
  reporter,
  change(changes) {
    scene.view = keepInSight(tidy({ ...scene.view, ...changes }, scene.map));
    update();
    writeURL();
  },
};

const parts = [sky, plane, sightline, table].map((setUp) => setUp(scene));

/** @returns {void} */
function update() {
  for (const part of parts) part();
}

// Browsers refuse to change the URL as often as a slider moves.
const writeURL = oneAtATime(async () => {
  history.replaceState(null, "", urlOf("", scene.view));
  await pause(400);
}, reporter("URL"));

// The pause is for replicas, which differ in their run for a while.
const followRun = oneAtATime(async () => {
  scene.map = await fetchMap();
  showAbout(scene.map);
  scene.change({});
  await pause(2000);
}, reporter("map"));

answers.addEventListener("run", (event) => {
  if (event instanceof CustomEvent && event.detail && event.detail !== scene.map.run) followRun();
});
window.addEventListener("resize", update);
showAbout(first);
update();
