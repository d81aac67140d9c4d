// How points, levels and numbers are written and coloured. The names follow docs/algorithm.md.

import { html, tint } from "./dom.js";

/** The curve before t, and after it. */
export const HALF_COLOURS = ["#ff6b74", "#5aa9ff"];

const CONTROL_COLOUR = "#b4bcca";

// Neighbours in the list differ most, since neighbouring levels lie close in the figure.
const PALETTE = [
  "#35d0ba", "#ffb648", "#c495ff", "#9bd94e", "#ff94d1",
  "#6fd8ff", "#f2e566", "#949fff", "#ff9a6b", "#a9e8c4",
];

/**
 * @param {number} index
 * @returns {string}
 */
export function paletteColour(index) {
  return PALETTE[index % PALETTE.length];
}

/**
 * @param {number} level
 * @param {number} degree
 * @returns {string}
 */
export function levelColour(level, degree) {
  if (level === 0) {
    return CONTROL_COLOUR;
  }
  return level === degree ? HALF_COLOURS[0] : paletteColour(level - 1);
}

/**
 * A letter with the index below and the level above. Level 0 is left out.
 * @param {string} letter
 * @param {import("./model.js").Position} position
 * @returns {HTMLElement}
 */
export function symbol(letter, { level, index }) {
  const scripts = [html("sup", "", [level ? String(level) : ""]), html("sub", "", [String(index)])];
  return html("span", "symbol", [letter, html("span", "scripts", scripts)]);
}

/**
 * A point's name in its level's colour.
 * @param {import("./model.js").Position} position
 * @param {number} degree
 * @returns {HTMLElement}
 */
export function pointName(position, degree) {
  return tint(symbol("P", position), levelColour(position.level, degree));
}

/**
 * @param {number} value
 * @param {number} digits
 * @returns {string} With a true minus sign, and none before a zero.
 */
export function decimal(value, digits = 2) {
  return Number(value.toFixed(digits)).toFixed(digits).replace("-", "−");
}

/**
 * @param {import("./plane.js").Point} point
 * @returns {string}
 */
export function pair({ x, y }) {
  return `(${decimal(x)},\u00a0${decimal(y)})`;
}

/**
 * @param {number} fraction
 * @returns {string}
 */
export function percent(fraction) {
  return `${Math.round(100 * fraction)}%`;
}
