// A small figure: the last edge of the construction is the tangent.

import { html, tint } from "./dom.js";
import { toPoints } from "./model.js";
import { HALF_COLOURS, levelColour, pair, pointName } from "./notation.js";
import { CORNER, Plane, direction, moved } from "./plane.js";

/**
 * @param {import("./model.js").Model} model
 * @returns {HTMLElement[]} The figure and its formula.
 */
export function createTangent(model) {
  const plane = new Plane("The curve and its tangent at t", draw);
  const formula = html("p", "readout");

  function draw() {
    const { apex, degree } = model;
    const edge = model.parents(apex);
    const colour = levelColour(degree - 1, degree);
    const along = direction(edge[0], edge[1]);
    const far = CORNER.x + CORNER.y;
    plane.drawing.replaceChildren(
      plane.line("edge", model.halves.flat()),
      plane.line("guide", [moved(apex, along, -far), moved(apex, along, far)]),
      tint(plane.line("curve", edge), colour),
      ...edge.map((end) => tint(plane.circle("dot", end, 4.5), colour)),
      tint(plane.circle("dot", apex, 6), HALF_COLOURS[0]),
    );
    const [from, to] = edge.map((end) => pointName(end, degree));
    // Weights leave the direction as it is, but change the factor.
    const multiple = model.weighted ? [] : [`${degree} (`, to, " − ", from, ") = "];
    const [derivative] = toPoints(model.curve.derivative(model.t));
    formula.replaceChildren("P′(t) = ", ...multiple, pair(derivative));
  }
  model.watch(draw);
  return [plane.element, formula];
}
