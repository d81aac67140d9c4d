// Steps through the levels, with a sentence for each.

import { button, html, setText, tint } from "./dom.js";
import { levelColour, percent } from "./notation.js";

/** @typedef {import("./model.js").Model} Model */

/**
 * @param {Model} model
 * @returns {HTMLElement}
 */
export function createSteps(model) {
  const title = html("h3", "level");
  const text = html("p", "sentence");
  const back = button("", "Back", () => model.showLevel(Math.max(model.shown - 1, 0)));
  const next = button("next", "", () => model.showLevel((model.shown + 1) % (model.degree + 1)));
  model.watch(() => {
    const { shown, degree } = model;
    setText(tint(title, levelColour(shown, degree)), `Level ${shown} of ${degree}`);
    text.setAttribute("aria-live", model.playing ? "off" : "polite");
    setText(text, sentence(model));
    back.setAttribute("aria-disabled", String(shown === 0));
    setText(next, shown === degree ? "Step through" : "Next level");
  });
  return html("div", "steps", [html("div", "group", [title, back, next]), text]);
}

/**
 * @param {Model} model
 * @returns {string}
 */
function sentence({ shown, degree, t, weighted }) {
  if (shown === 0) {
    return `Start with the ${degree + 1} control points, and join them in order. ` +
      `That gives ${degree === 1 ? "one edge" : `${degree} edges`}.`;
  }
  const go = `${percent(t)} of the way along`;
  const shifted = weighted ? ", shifted toward the heavier end" : "";
  if (shown === degree) {
    return `${degree === 1 ? "There is one edge" : "One edge is left"}. ` +
      `The point ${go} it${shifted && `${shifted},`} is the curve’s point at this t.`;
  }
  const edges = degree - shown + 1;
  return `Mark the point ${go} each of the ${edges} ${shown > 1 ? "new " : ""}edges${shifted}. ` +
    `Joining the marks gives ${edges === 2 ? "one edge" : `${edges - 1} edges`}.`;
}
