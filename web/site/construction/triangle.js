// The triangle of numbers: a column for each level, and each point between its two parents.

import { button, html, setText, svg, tint } from "./dom.js";
import { samePosition } from "./model.js";
import { HALF_COLOURS, decimal, levelColour, pair, pointName } from "./notation.js";
import { clamp } from "./plane.js";

/** @typedef {import("./model.js").Model} Model */
/** @typedef {import("./model.js").Position} Position */

/**
 * @typedef {object} Cell
 * @property {Position} position
 * @property {HTMLElement} element
 * @property {HTMLElement[]} coordinates
 * @property {SVGElement[]} links The lines to its parents.
 */

/** @type {Record<string, Position | undefined>} */
const ARROWS = {
  ArrowLeft: { level: -1, index: 0 },
  ArrowRight: { level: 1, index: 0 },
  ArrowUp: { level: 0, index: -1 },
  ArrowDown: { level: 0, index: 1 },
};

/**
 * @param {Model} model
 * @returns {HTMLElement}
 */
export function createTriangle(model) {
  const links = svg("svg", "links", { preserveAspectRatio: "none", "aria-hidden": "true" });
  const triangle = html("div", "triangle", [], {
    role: "group",
    "aria-label": "The triangle of points. The arrow keys move through it.",
  });
  /** @type {Cell[][]} */
  let cells = [];

  model.watch(() => {
    const count = model.degree + 1;
    if (cells.length !== count) {
      cells = model.levels.map((row) => row.map((point) => createCell(model, point)));
      links.setAttribute("viewBox", `0 0 ${count} ${count}`);
      links.replaceChildren(...cells.flat().flatMap((cell) => cell.links));
      triangle.style.setProperty("--count", String(count));
      triangle.replaceChildren(links, ...cells.flat().map((cell) => cell.element));
    }
    cells.flat().forEach((cell) => updateCell(model, cell));
  });

  triangle.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (arrow && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      const level = clamp(model.chosen.level + arrow.level, 0, model.degree);
      const index = clamp(model.chosen.index + arrow.index, 0, model.degree - level);
      model.choose({ level, index });
      cells[level][index].element.focus();
    }
  });
  return triangle;
}

/**
 * @param {Model} model
 * @param {Position} position
 * @returns {Cell}
 */
function createCell(model, { level, index }) {
  const position = { level, index };
  const coordinates = [html("span"), html("span")];
  const element = button("cell", "", () => model.choose(position));
  element.append(pointName(position, model.degree), html("span", "coordinates", coordinates));
  tint(element, levelColour(level, model.degree));
  element.style.setProperty("grid-area", `${level + 2 * index + 1} / ${level + 1} / span 2`);
  element.addEventListener("pointerenter", (event) => {
    if (event.pointerType !== "touch" && level <= model.shown) {
      model.hover(position);
    }
  });
  element.addEventListener("pointerleave", () => model.hover(null));

  const [x, y] = [level + 0.5, level / 2 + index + 0.5];
  const onSide = [index === 0, index === model.degree - level];
  const links = model.parents(position).map((_, parent) => {
    const link = svg("line", "link", { x1: x - 1, y1: y + parent - 0.5, x2: x, y2: y });
    return onSide[parent] ? tint(link, HALF_COLOURS[parent]) : link;
  });
  return { position, element, coordinates, links };
}

/**
 * @param {Model} model
 * @param {Cell} cell
 */
function updateCell(model, { position, element, coordinates, links }) {
  const point = model.levels[position.level][position.index];
  const waiting = point.level > model.shown;
  const chosen = samePosition(point, model.chosen);
  const inspected = point === model.inspected;
  setText(coordinates[0], decimal(point.x, 1));
  setText(coordinates[1], decimal(point.y, 1));
  element.setAttribute("aria-label", `Level ${point.level}, point ${point.index}: ${pair(point)}`);
  element.setAttribute("aria-pressed", String(chosen));
  element.tabIndex = chosen ? 0 : -1;
  element.classList.toggle("construction-parent", model.parents(model.inspected).includes(point));
  for (const part of [element, ...links]) {
    part.classList.toggle("construction-waiting", waiting);
    part.classList.toggle("construction-inspected", inspected);
  }
}
