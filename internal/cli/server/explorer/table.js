// A table that is dropped on the page comes back with the map's columns.

import { ask } from "./api.js";
import { find, html, messageOf } from "./dom.js";
import { short } from "./numbers.js";

/** @import {Scene} from "./view.js" */

/**
 * Sets up the form, and returns the function that brings it up to date.
 * @param {Scene} scene
 * @returns {() => void}
 */
export function table(scene) {
  const chooser = find("#file", HTMLInputElement), outcome = find("#outcome", HTMLElement);
  /** @type {File | undefined} */
  let file;
  let sending = new AbortController();
  const send = async (/** @type {File | undefined} */ chosen) => {
    if (!chosen) return;
    sending.abort();
    const { signal } = (sending = new AbortController());
    file = chosen;
    find("#again", HTMLButtonElement).hidden = false;
    URL.revokeObjectURL(outcome.querySelector("a")?.href ?? "");
    outcome.replaceChildren(`Dereddening ${chosen.name}…`);
    outcome.scrollIntoView({ block: "nearest" });
    const result = await deredden(scene, chosen, signal).catch((cause) => [html("p", { class: "error" }, `${chosen.name}: ${messageOf(cause)}`)]);
    if (!signal.aborted) outcome.replaceChildren(...result);
  };
  chooser.addEventListener("change", () => {
    void send(chooser.files?.[0]);
    chooser.value = ""; // so that the same file can be chosen again, once it is mended
  });
  find("#table", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    void send(file);
  });
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") void send(event.dataTransfer.files[0]);
    });
  }
  return () => {
    const { rows, bodyBytes } = scene.map.limits;
    find("#table-limits", HTMLElement).textContent =
      `CSV, FITS, VOTable or Parquet with positions: up to ${rows.toLocaleString("en")} rows and ${mebibytes(bodyBytes)}`;
  };
}

/**
 * @param {number} bytes
 * @returns {string}
 */
function mebibytes(bytes) {
  return `${short(bytes / 2 ** 20, 3)} MiB`;
}

/**
 * Sends a file, and returns what to show of the answer.
 * @param {Scene} scene
 * @param {File} file
 * @param {AbortSignal} signal
 * @returns {Promise<HTMLElement[]>}
 */
async function deredden({ map }, file, signal) {
  // A browser that is still sending does not hear the server's own refusal.
  if (file.size > map.limits.bodyBytes) throw new Error(`it is larger than the limit of ${mebibytes(map.limits.bodyBytes)}; send it in parts`);
  const parameters = new URLSearchParams(find("#options", HTMLInputElement).value.trim()), bands = find("#bands", HTMLInputElement).value.trim();
  if (bands) parameters.append("bands", bands);
  const response = await ask(`v1/query?${parameters}`, { method: "POST", body: file, signal });
  const csv = await response.blob(), name = `${file.name.replace(/(\.\w+)?(\.gz|\.zst)?$/, "")}-dereddened.csv`;
  const start = (await csv.slice(0, 8192).text()).split("\n").slice(0, 5).join("\n");
  const messages = (/** @type {string} */ header, /** @type {string} */ className) =>
    /** @type {string[]} */ (JSON.parse(response.headers.get(header) ?? "[]")).map((text) => html("p", { class: className }, text));
  return [
    html("a", { href: URL.createObjectURL(csv), download: name }, `Save ${name}`),
    html("p", {}, `${Number(response.headers.get("Dustmap-Rows")).toLocaleString("en")} rows, from run ${response.headers.get("Dustmap-Run")}`),
    ...messages("Dustmap-Warnings", "warning"),
    ...messages("Dustmap-Notes", "note"),
    html("pre", { tabindex: 0, "aria-label": "Its first rows" }, start),
  ];
}
