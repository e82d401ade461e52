// Numbers as people read them.

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 * @returns {number}
 */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/**
 * Writes a number with up to that many significant digits, and a true minus sign.
 * @param {number} value
 * @param {number} [digits]
 * @returns {string}
 */
export function short(value, digits = 4) {
  return String(Number(value.toPrecision(digits))).replace("-", "−");
}

/**
 * Writes a value and its error, to the error's second digit.
 * @param {number} value
 * @param {number} error
 * @returns {string}
 */
export function withError(value, error) {
  const decimals = error > 0 ? clamp(1 - Math.floor(Math.log10(error)), 0, 9) : 3;
  return `${value.toFixed(decimals).replace("-", "−")} ± ${error.toFixed(decimals)}`;
}

/**
 * Returns the least of 1, 2 and 5 times a power of ten that is not below a size.
 * @param {number} size
 * @returns {number}
 */
export function roundStep(size) {
  const exponent = Math.floor(Math.log10(size));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((step) => step >= size) ?? size;
}

/**
 * Returns the multiples of a step in a range.
 * @param {number} low
 * @param {number} high
 * @param {number} step
 * @returns {number[]}
 */
export function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * How a quantity is shown. Densities are easier to read per kpc.
 * @param {import("./api.js").Quantity} quantity
 * @param {string} [band]
 * @returns {{name: string, unit: string, factor: number}}
 */
export function measureOf(quantity, band) {
  return quantity === "density" ? { name: "Density", unit: "mag/kpc", factor: 1000 } : { name: band ? `Extinction in ${band}` : "Extinction", unit: "mag", factor: 1 };
}
