// The run, its scores and its verdict.

import { find, html } from "./dom.js";
import { isFlat } from "./geometry.js";
import { short } from "./numbers.js";

/**
 * Shows what there is to say of a map, and hides the parts of the page that it has no use for.
 * @param {import("./api.js").DustMap} map
 * @returns {void}
 */
export function showAbout(map) {
  const { verdict, files = [] } = map, flat = isFlat(map);
  const size = map.min.map((least, axis) => short(map.max[axis] - least)).join(" × ");
  const fitted = new Date(map.finished).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short", timeZone: "UTC" });
  document.title = `${map.run} · dustmap`;
  document.body.className = verdict.grade;
  for (const [selector, text] of Object.entries({
    "#run": map.run, "#summary": `${map.model} map of ${size} pc, fitted ${fitted} UTC`, "#headline": verdict.headline, "#verdict": verdict.headline,
  })) {
    find(selector, HTMLElement).textContent = text;
  }
  for (const [selector, shown] of Object.entries({
    "#main": true, "#headline": true, "#report": files.includes("report.html"), "#cube": files.includes("map.fits"),
    "#shells": !flat, "#sky-panel": !flat, "#height-control": !flat,
  })) {
    find(selector, HTMLElement).hidden = !shown;
  }
  find("#main", HTMLElement).classList.toggle("flat", flat);
  find("#figures", HTMLElement).replaceChildren(
    ...verdict.figures.map(({ name, value, note }) => html("div", {}, html("dt", {}, name), html("dd", {}, html("b", {}, value), html("span", {}, note)))),
  );
  find("#findings", HTMLElement).replaceChildren(
    ...(verdict.findings ?? []).map((text) => html("li", {}, text)),
    ...(verdict.warnings ?? []).map((text) => html("li", { class: "warning" }, `Warning: ${text}`)),
  );
}
