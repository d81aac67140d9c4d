// The section on De Casteljau's construction: its text, and where its parts go.

import { createBasis } from "./basis.js";
import { createCaption, createSliders, createToolbar } from "./controls.js";
import { html } from "./dom.js";
import { createFigure } from "./figure.js";
import { createInspector } from "./inspector.js";
import { Model } from "./model.js";
import { CUBIC } from "./presets.js";
import { createSplit } from "./split.js";
import { createSteps } from "./steps.js";
import { createTangent } from "./tangent.js";
import { createTriangle } from "./triangle.js";

const INTRODUCTION =
  "A Bézier curve comes from one step, repeated. Pick a number t from 0 to 1, mark that fraction " +
  "of each edge between the control points, and join the marks. Do the same with the new edges " +
  "until one point is left. As t runs from 0 to 1, that point draws the curve.";

const TANGENT =
  "The last edge touches the curve at the point, so the direction of travel comes with it. " +
  "With equal weights, the velocity is that edge times the degree.";

const SPLIT =
  "The triangle’s red upper side holds the control points of the curve up to t, and its blue " +
  "lower side those of the rest. Each part is a Bézier curve of the same degree.";

const BASIS =
  "An average of averages is still an average: the point is a mix of the control points, in shares " +
  "that add up to 100%. With equal weights, the shares are the Bernstein polynomials.";

const WEIGHTS =
  "Between two ends of equal weight, an edge is divided at t. Otherwise the mark slides toward " +
  "the heavier end, and a tick shows where it would have been. Each new point takes a mix of its " +
  "parents’ weights to the next level. Such a curve is called rational, and can be an exact circle.";

const GPU =
  "A triangle needs nothing but its control points and its t, so none has to wait for another. " +
  "That is what casteljau builds on: it chooses enough values of t to keep each curve within a " +
  "tolerance, and the GPU runs this triangle once for each curve and t, thousands at a time.";

/**
 * Fills an empty section. The WebAssembly module must be initialised first.
 * @param {HTMLElement} root
 * @returns {void}
 */
export function mount(root) {
  const model = new Model(CUBIC);
  const figure = [createCaption(model), createFigure(model), createSliders(model, root)];
  const numbers = [createSteps(model), createTriangle(model), createInspector(model)];
  root.append(
    html("h2", "", ["De Casteljau’s construction"]),
    html("p", "introduction", [INTRODUCTION]),
    createToolbar(model),
    html("div", "stage", [html("div", "panel", figure), html("div", "panel numbers", numbers)]),
    html("div", "cards", [
      card("tangent", "The tangent", TANGENT, createTangent(model)),
      card("split", "Two curves from one", SPLIT, createSplit(model)),
      card("basis", "Each point’s share", BASIS, createBasis(model)),
    ]),
    html("div", "notes", [
      html("div", "", passage("What weights do", WEIGHTS)),
      html("div", "", passage("From one triangle to a GPU", GPU)),
    ]),
  );
}

/**
 * @param {string} title
 * @param {string} text
 * @returns {HTMLElement[]}
 */
function passage(title, text) {
  return [html("h3", "", [title]), html("p", "", [text])];
}

/**
 * @param {string} name
 * @param {string} title
 * @param {string} text
 * @param {HTMLElement[]} figure
 * @returns {HTMLElement}
 */
function card(name, title, text, figure) {
  return html("div", `panel card ${name}`, [...passage(title, text), ...figure]);
}
