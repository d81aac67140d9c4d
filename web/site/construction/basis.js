// A small figure: each control point's share in the curve's point, as a function of t.

import { html, tint } from "./dom.js";
import { paletteColour, percent, symbol } from "./notation.js";
import { CORNER, Plane } from "./plane.js";

/** About two pixels for each step. */
const STEPS = 150;

/**
 * @param {number} t
 * @param {number} share
 * @returns {import("./plane.js").Point}
 */
function plot(t, share) {
  return { x: t * CORNER.x, y: share * CORNER.y };
}

/**
 * @param {import("./model.js").Model} model
 * @returns {HTMLElement[]} The graph and the shares at t.
 */
export function createBasis(model) {
  const plane = new Plane("Each control point's share, for t from 0 to 1", () => {
    graphed = null;
    draw();
  });
  const legend = html("p", "readout");
  /** @type {SVGElement[]} */
  let graphs = [];
  /** @type {typeof model.curve | null} The curve that `graphs` shows. They do not depend on t. */
  let graphed = null;

  function draw() {
    if (graphed !== model.curve) {
      graphed = model.curve;
      const samples = model.curve.basisSamples(STEPS);
      graphs = model.controls.map((_, i) => {
        const shares = [...samples.subarray(i * (STEPS + 1), (i + 1) * (STEPS + 1))];
        const points = shares.map((share, step) => plot(step / STEPS, share));
        return tint(plane.line("edge", points), paletteColour(i));
      });
    }
    const { t } = model;
    const shares = [...model.curve.basis(t)];
    plane.drawing.replaceChildren(
      plane.line("axis", [plot(0, 1), plot(0, 0), plot(1, 0), plot(1, 1)]),
      plane.line("guide", [plot(t, 0), plot(t, 1)]),
      ...graphs,
      ...shares.map((share, i) => tint(plane.circle("dot", plot(t, share), 4.5), paletteColour(i))),
    );
    legend.replaceChildren(
      ...shares.map((share, index) => {
        const entry = html("span", "key", [symbol("P", { level: 0, index }), ` ${percent(share)}`]);
        return tint(entry, paletteColour(index));
      }),
    );
  }
  model.watch(draw);
  return [plane.element, legend];
}
