// A drawing of the plane that the control points live in, with y upwards. It is drawn in pixels, so
// that lines, dots and labels keep their size on a narrow screen.

import { html, svg } from "./dom.js";

/** @typedef {{ x: number, y: number }} Point */

/** Control points stay between the origin and this corner. */
export const CORNER = { x: 9, y: 7 };

/** Room for a handle and its label, in the plane's units. */
const MARGIN = 0.7;

const WIDTH = CORNER.x + 2 * MARGIN;
const HEIGHT = CORNER.y + 2 * MARGIN;

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 * @returns {number}
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/**
 * @param {Point} a
 * @param {Point} b
 * @returns {number}
 */
export function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/**
 * @param {Point} from
 * @param {Point} to
 * @returns {Point} A unit vector, or zero if the points coincide.
 */
export function direction(from, to) {
  const length = distance(from, to);
  return length < 1e-9 ? { x: 0, y: 0 } : { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/**
 * @param {Point} point
 * @param {Point} vector
 * @param {number} times
 * @returns {Point}
 */
export function moved(point, vector, times) {
  return { x: point.x + times * vector.x, y: point.y + times * vector.y };
}

export class Plane {
  /** Pixels per unit. */
  scale = 1;

  /**
   * @param {string} description For a screen reader.
   * @param {() => void} redraw Called when the scale changes.
   */
  constructor(description, redraw) {
    this.drawing = svg("svg", "", { role: "img", "aria-label": description });
    this.element = html("div", "plane", [this.drawing]);
    this.element.style.setProperty("aspect-ratio", String(WIDTH / HEIGHT));
    new ResizeObserver(([{ contentRect }]) => {
      // A hidden tab has no width.
      if (contentRect.width > 0) {
        this.scale = contentRect.width / WIDTH;
        redraw();
      }
    }).observe(this.element);
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  toPixels({ x, y }) {
    return { x: (x + MARGIN) * this.scale, y: (CORNER.y + MARGIN - y) * this.scale };
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point} Where in the plane it happened.
   */
  locate({ clientX, clientY }) {
    const { left, bottom } = this.element.getBoundingClientRect();
    return { x: (clientX - left) / this.scale - MARGIN, y: (bottom - clientY) / this.scale - MARGIN };
  }

  /**
   * @param {string} classes
   * @param {Point[]} points
   * @returns {SVGElement}
   */
  line(classes, points) {
    const pixels = points.map((point) => this.toPixels(point));
    const list = pixels.map(({ x, y }) => `${x.toFixed(2)},${y.toFixed(2)}`).join(" ");
    return svg("polyline", `line ${classes}`, { points: list });
  }

  /**
   * @param {string} classes
   * @param {Point} centre
   * @param {number} radius In pixels.
   * @returns {SVGElement}
   */
  circle(classes, centre, radius) {
    const { x, y } = this.toPixels(centre);
    return svg("circle", classes, { cx: x, cy: y, r: radius });
  }

  /**
   * Centres an HTML element on a point, or as near as keeps it within the drawing.
   * @param {HTMLElement} element
   * @param {Point} point
   * @returns {HTMLElement}
   */
  place(element, { x, y }) {
    const inset = Math.min(11 / this.scale, MARGIN);
    const left = clamp(x + MARGIN, inset, WIDTH - inset) / WIDTH;
    const bottom = clamp(y + MARGIN, inset, HEIGHT - inset) / HEIGHT;
    element.style.setProperty("left", `${100 * left}%`);
    element.style.setProperty("top", `${100 * (1 - bottom)}%`);
    return element;
  }
}
