// Directions, in degrees, and the map's box.

/** @import {DustMap} from "./api.js" */
/** @typedef {{l: number, b: number}} Direction */

export const degree = Math.PI / 180;

/**
 * @param {Direction} direction
 * @returns {number[]}
 */
export function unitVector({ l, b }) {
  return [Math.cos(b * degree) * Math.cos(l * degree), Math.cos(b * degree) * Math.sin(l * degree), Math.sin(b * degree)];
}

/**
 * @param {number[]} vector
 * @returns {Direction}
 */
export function directionOf([x, y, z]) {
  return { l: (Math.atan2(y, x) / degree + 360) % 360, b: Math.atan2(z, Math.hypot(x, y)) / degree };
}

/**
 * Turns a direction about the y axis, so that l = 0 rises by an angle.
 * @param {Direction} direction
 * @param {number} angle
 * @returns {Direction}
 */
function raise(direction, angle) {
  const [x, y, z] = unitVector(direction), cos = Math.cos(angle * degree), sin = Math.sin(angle * degree);
  return directionOf([x * cos - z * sin, y, x * sin + z * cos]);
}

/**
 * Hammer's projection onto the unit circle, with l rising to the left.
 * @param {Direction} direction
 * @param {Direction} centre
 * @returns {number[]}
 */
export function project(direction, centre) {
  const { l, b } = raise({ l: direction.l - centre.l, b: direction.b }, -centre.b);
  const [x, y, z] = unitVector({ l: (l > 180 ? l - 360 : l) / 2, b });
  return [-y / Math.sqrt(1 + x), z / Math.sqrt(1 + x)];
}

/**
 * The inverse of project.
 * @param {number[]} place
 * @param {Direction} centre
 * @returns {Direction | undefined}
 */
export function unproject([u, v], centre) {
  const r2 = u * u + v * v;
  if (r2 >= 1) return undefined;
  const half = directionOf([1 - r2, -u * Math.sqrt(2 - r2), v * Math.sqrt(2 - r2)]);
  const { l, b } = raise({ l: 2 * half.l, b: half.b }, centre.b);
  return { l: (l + centre.l + 360) % 360, b };
}

/**
 * The distance to the map's edge in a direction.
 * @param {DustMap} map
 * @param {Direction} direction
 * @returns {number}
 */
export function reach(map, direction) {
  const along = unitVector(direction);
  return Math.min(...map.min.map((least, axis) => (Math.abs(along[axis]) < 1e-15 ? Infinity : Math.max(least / along[axis], map.max[axis] / along[axis]))));
}

/**
 * The distance to the map's farthest corner.
 * @param {DustMap} map
 * @returns {number}
 */
export function farthest(map) {
  return Math.hypot(...map.min.map((least, axis) => Math.max(-least, map.max[axis])));
}

/**
 * @param {DustMap} map
 * @returns {boolean}
 */
export function isFlat(map) {
  return map.min.length === 2;
}
