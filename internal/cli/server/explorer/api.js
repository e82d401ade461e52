// The server's answers, as /openapi.json describes them.

/**
 * @typedef {object} DustMap
 * @property {string} run
 * @property {string} finished
 * @property {string} model
 * @property {string} [band]
 * @property {number[]} min
 * @property {number[]} max
 * @property {Verdict} verdict
 * @property {string[]} [files]
 * @property {{extinction: number[], density: number[], colours: string[], l: number, b: number, distance: number, zoom: number}} pictures
 * @property {{bodyBytes: number, rows: number}} limits
 *
 * @typedef {object} Verdict
 * @property {string} grade
 * @property {string} headline
 * @property {string[]} [findings]
 * @property {string[]} [warnings]
 * @property {{name: string, value: string, note: string}[]} figures
 *
 * @typedef {object} Point
 * @property {number} distance
 * @property {number} extinction
 * @property {number} extinctionStd
 * @property {number} density
 * @property {number} densityStd
 * @property {boolean} inside
 * @property {boolean} supported
 *
 * @typedef {"extinction" | "density"} Quantity
 */

/** Has an event "run" for each answer, whose detail is the run that gave it. */
export const answers = new EventTarget();

/**
 * @param {string} path
 * @param {Record<string, string | number>} parameters
 * @returns {string}
 */
export function urlOf(path, parameters) {
  return `${path}?${new URLSearchParams(Object.entries(parameters).map(([name, value]) => [name, String(value)]))}`;
}

/**
 * Fetches a URL, and throws the server's own words if it refuses.
 * @param {string} url
 * @param {RequestInit} [request]
 * @returns {Promise<Response>}
 */
export async function ask(url, request) {
  const response = await fetch(url, request).catch(() => {
    throw new Error("the server cannot be reached");
  });
  if (!response.ok) {
    const refusal = await response.json().catch(() => ({ error: `the server answered ${response.status}` }));
    throw new Error(refusal.error);
  }
  answers.dispatchEvent(new CustomEvent("run", { detail: response.headers.get("Dustmap-Run") }));
  return response;
}

/**
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Returns a function that starts a task, or if that is running, has it run once more afterwards. So a
 * slider never has more than one request under way.
 * @param {(outdated: () => boolean) => Promise<void>} task
 * @param {(error?: unknown) => void} ended is told how each run ended.
 * @returns {() => void}
 */
export function oneAtATime(task, ended) {
  let running = false, wanted = false;
  const start = () => {
    wanted = running;
    if (running) return;
    running = true;
    task(() => wanted).then(() => ended(), ended).finally(() => {
      running = false;
      if (wanted) start();
    });
  };
  return start;
}
