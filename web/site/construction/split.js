// A small figure: the triangle's two sides are the control polygons of the curve's two parts.

import { html, tint } from "./dom.js";
import { HALF_COLOURS, decimal } from "./notation.js";
import { Plane, direction, moved } from "./plane.js";

/** How far each part is drawn from its place, in the plane's units, to show the cut. */
const GAP = 0.35;

/**
 * @param {import("./model.js").Model} model
 * @returns {HTMLElement[]} The figure and its legend.
 */
export function createSplit(model) {
  const plane = new Plane("The curve cut in two at t, with each part's control points", draw);
  const legend = html("p", "readout");

  function draw() {
    const [from, to] = model.parents(model.apex);
    const along = direction(from, to);
    const parts = model.sides().flatMap((side, half) => {
      /** @type {(point: import("./plane.js").Point) => import("./plane.js").Point} */
      const apart = (point) => moved(point, along, half === 0 ? -GAP : GAP);
      return [
        plane.line("edge ahead", side.map(apart)),
        plane.line("curve", model.halves[half].map(apart)),
        ...side.map((point) => plane.circle("dot", apart(point), 4)),
      ].map((shape) => tint(shape, HALF_COLOURS[half]));
    });
    plane.drawing.replaceChildren(...parts);
    const t = decimal(model.t);
    const ranges = [`from 0 to ${t}`, `from ${t} to 1`];
    const entries = ranges.map((range, half) => tint(html("span", "key", [range]), HALF_COLOURS[half]));
    legend.replaceChildren(...entries);
  }
  model.watch(draw);
  return [plane.element, legend];
}
