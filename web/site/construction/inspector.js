// Spells out how the inspected point is made, with its numbers.

import { html, tint } from "./dom.js";
import { decimal, levelColour, pair, percent, pointName, symbol } from "./notation.js";

/** @typedef {import("./model.js").Model} Model */
/** @typedef {import("./model.js").SchemePoint} SchemePoint */

/**
 * @param {Model} model
 * @returns {HTMLElement}
 */
export function createInspector(model) {
  const inspector = html("div", "inspector");
  model.watch(() => {
    const explain = model.inspected.level === 0 ? controlPoint : interpolation;
    inspector.replaceChildren(...explain(model, model.inspected));
  });
  return inspector;
}

/**
 * @param {Model} model
 * @param {SchemePoint} point
 * @returns {HTMLElement[]}
 */
function controlPoint(model, point) {
  const summary = html("p", "", [
    pointName(point, model.degree),
    ` = ${pair(point)} is a control point of weight ${decimal(point.weight)}. `,
    "More weight draws the marks on its edges toward it.",
  ]);
  return [summary, ...model.children(point).map((child) => dividedEdge(model, child))];
}

/**
 * @param {Model} model
 * @param {SchemePoint} point
 * @returns {HTMLElement[]}
 */
function interpolation(model, point) {
  const { degree, t } = model;
  const [first, second] = model.parents(point);
  const shifted = Math.abs(first.weight / second.weight - 1) > 1e-9;
  const s = shifted ? "s" : "t";
  const [rest, along] = [decimal(1 - point.along), decimal(point.along)];
  const rows = [
    ...row(pointName(point, degree), [
      `(1 − ${s}) `, pointName(first, degree), ` + ${s} `, pointName(second, degree),
    ]),
    ...row("", [`${rest}\u00a0${pair(first)} + ${along}\u00a0${pair(second)}`]),
    ...row("", [html("strong", "", [pair(point)])]),
  ];
  if (shifted) {
    const [from, to, own] = [first, second, point].map(({ weight }) => decimal(weight));
    rows.push(
      ...row(symbol("w", point), [`${decimal(1 - t)} · ${from} + ${decimal(t)} · ${to} = ${own}`]),
      ...row("s", ["t ", symbol("w", second), " / ", symbol("w", point), ` = ${along}`]),
    );
  }
  return [dividedEdge(model, point), html("div", "equations", rows)];
}

/**
 * @param {import("./dom.js").Child} left
 * @param {import("./dom.js").Child[]} right
 * @returns {HTMLElement[]} The three columns of an equation.
 */
function row(left, right) {
  return [html("span", "", [left]), html("span", "", ["="]), html("span", "", right)];
}

/**
 * @param {Model} model
 * @param {SchemePoint} point
 * @returns {HTMLElement} The edge that the point divides, laid flat, with a tick at the fraction t.
 */
function dividedEdge(model, point) {
  const [first, second] = model.parents(point).map((parent) => pointName(parent, model.degree));
  const mark = html("span", "bar-point", [html("span", "", [percent(point.along)])]);
  const bar = html("span", "bar", [
    html("span", "bar-tick"),
    tint(mark, levelColour(point.level, model.degree)),
  ]);
  bar.style.setProperty("--t", String(model.t));
  bar.style.setProperty("--along", String(point.along));
  const colour = levelColour(point.level - 1, model.degree);
  return html("div", "division", [first, tint(bar, colour), second]);
}
