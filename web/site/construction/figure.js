// The main figure: the control polygon, the levels of the construction and the curve.

import { html, tint } from "./dom.js";
import { addHandles } from "./handles.js";
import { samePosition } from "./model.js";
import { HALF_COLOURS, decimal, levelColour, pointName } from "./notation.js";
import { CORNER, Plane, direction, distance, moved } from "./plane.js";

/** @typedef {import("./model.js").Model} Model */
/** @typedef {import("./model.js").SchemePoint} SchemePoint */
/** @typedef {import("./plane.js").Point} Point */

/**
 * @param {Model} model
 * @returns {HTMLElement}
 */
export function createFigure(model) {
  const plane = new Plane("The control polygon, the levels of the construction and the curve", draw);
  const labels = html("div", "labels", [], { "aria-hidden": "true" });
  plane.element.append(labels);
  addHandles(plane, model);

  function draw() {
    plane.drawing.replaceChildren(
      ...grid(plane),
      ...guideCircle(plane, model),
      ...edges(plane, model),
      ...curve(plane, model),
      ...unweightedMarks(plane, model),
      ...dots(plane, model),
    );
    labels.replaceChildren(...names(plane, model), ...radiusLabel(plane, model));
  }
  model.watch(draw);
  return html("div", "figure", [plane.element]);
}

/**
 * @param {Plane} plane
 * @returns {SVGElement[]} A line at every whole coordinate.
 */
function grid(plane) {
  const lines = [];
  for (let x = 0; x <= CORNER.x; x++) {
    lines.push(plane.line(x ? "grid" : "axis", [{ x, y: 0 }, { x, y: CORNER.y }]));
  }
  for (let y = 0; y <= CORNER.y; y++) {
    lines.push(plane.line(y ? "grid" : "axis", [{ x: 0, y }, { x: CORNER.x, y }]));
  }
  return lines;
}

/**
 * @param {Plane} plane
 * @param {Model} model
 * @returns {SVGElement[]}
 */
function guideCircle(plane, { preset, apex }) {
  const circle = preset?.circle;
  if (!circle) {
    return [];
  }
  return [
    plane.circle("line guide", circle, circle.radius * plane.scale),
    plane.line("guide", [circle, apex]),
    plane.circle("dot", circle, 3),
  ];
}

/**
 * @param {Plane} plane
 * @param {Model} model
 * @returns {HTMLElement[]}
 */
function radiusLabel(plane, { preset, apex }) {
  const circle = preset?.circle;
  if (!circle) {
    return [];
  }
  const label = html("span", "label radius", [`radius ${decimal(distance(circle, apex), 4)}`]);
  return [plane.place(label, moved(circle, { x: 0, y: -1 }, 16 / plane.scale))];
}

/**
 * @param {Plane} plane
 * @param {Model} model
 * @returns {SVGElement[]} Each level's polygon, and a glow on the edges that are being explained.
 */
function edges(plane, model) {
  const { inspected, degree } = model;
  const explained = inspected.level === 0 ? model.children(inspected) : [inspected];
  const glows = explained.map((point) =>
    tint(plane.line("glow", model.parents(point)), levelColour(point.level - 1, degree)),
  );
  const polygons = model.levels
    .slice(0, model.shown + 1)
    .map((points, level) => tint(plane.line("edge", points), levelColour(level, degree)));
  return [...glows, ...polygons];
}

/**
 * @param {Plane} plane
 * @param {Model} model
 * @returns {SVGElement[]} Only a hint of the curve until the last level reaches it.
 */
function curve(plane, { halves, shown, degree }) {
  const classes = shown < degree ? ["guide", "guide"] : ["curve", "curve ahead"];
  return halves.map((half, i) => tint(plane.line(classes[i], half), HALF_COLOURS[i]));
}

/**
 * @param {Plane} plane
 * @param {Model} model
 * @returns {SVGElement[]} A tick at the fraction t of each edge that weights divide elsewhere, and
 *   a stroke from there to the dividing point.
 */
function unweightedMarks(plane, model) {
  const points = model.levels.slice(1, model.shown + 1).flat();
  const { inspected } = model;
  return points
    .filter((point) => point.level === 1 || samePosition(point, inspected))
    .filter((point) => Math.abs(point.along - model.t) > 1e-3)
    .flatMap((point) => {
      const [from, to] = model.parents(point);
      const along = direction(from, to);
      const mark = moved(from, along, model.t * distance(from, to));
      const across = { x: -along.y / plane.scale, y: along.x / plane.scale };
      const tick = plane.line("tick", [moved(mark, across, -6), moved(mark, across, 6)]);
      const shift = plane.line("shift", [mark, point]);
      return [tint(shift, levelColour(point.level, model.degree)), tick];
    });
}

/**
 * @param {Plane} plane
 * @param {Model} model
 * @returns {SVGElement[]}
 */
function dots(plane, model) {
  const { inspected, degree } = model;
  /** @type {(point: SchemePoint) => number} */
  const radius = ({ level, weight }) => {
    if (level === 0) {
      return 7 * weight ** 0.25;
    }
    return level === degree ? 8 : 4.5;
  };
  const [controls, ...levels] = model.levels.slice(0, model.shown + 1);
  const ring = plane.circle("line ring", inspected, radius(inspected) + 4.5);
  return [
    ...levels
      .flat()
      .map((point) => tint(plane.circle("dot", point, radius(point)), levelColour(point.level, degree))),
    ...controls.map((point) => plane.circle("dot control", point, radius(point))),
    tint(ring, levelColour(inspected.level, degree)),
  ];
}

/**
 * Names the control points, the inspected point and its parents. More would crowd the figure.
 * @param {Plane} plane
 * @param {Model} model
 * @returns {HTMLElement[]}
 */
function names(plane, model) {
  const { inspected, levels } = model;
  const points = new Set([...levels[0], inspected, ...model.parents(inspected)]);
  const obstacles = [...levels.slice(0, model.shown + 1).flat()].map(({ x, y }) => ({ x, y }));
  return [...points].flatMap((point) => {
    const spot = moved(point, outwards(model, point), 23 / plane.scale);
    const crowded = obstacles.some((other) => distance(other, spot) * plane.scale < 15);
    if (crowded && point.level > 0 && point !== inspected) {
      return [];
    }
    obstacles.push(spot);
    return [plane.place(html("span", "label", [pointName(point, model.degree)]), spot)];
  });
}

/**
 * @param {Model} model
 * @param {SchemePoint} point
 * @returns {Point} A unit vector that leads away from the edges through the point.
 */
function outwards(model, point) {
  const origin = { x: 0, y: 0 };
  const row = model.levels[point.level];
  const neighbours = [row[point.index - 1], row[point.index + 1]].filter(Boolean);
  const away = neighbours.reduce((sum, other) => moved(sum, direction(other, point), 1), origin);
  if (point.level === 0) {
    return distance(origin, away) > 0.1 ? direction(origin, away) : { x: 0, y: 1 };
  }
  const [from, to] = model.parents(point);
  const along = direction(from, to);
  const across = distance(origin, along) > 0 ? { x: -along.y, y: along.x } : { x: 0, y: 1 };
  // The apex has no neighbours, and its label goes inside the bend, clear of the levels above it.
  const side = neighbours.length > 0 ? away : direction(point, model.levels[0][0]);
  return moved(origin, across, across.x * side.x + across.y * side.y < -1e-9 ? -1 : 1);
}
