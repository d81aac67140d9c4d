// The buttons and sliders around the main figure.

import { button, html, setText } from "./dom.js";
import { MAX_DEGREE } from "./model.js";
import { decimal, symbol } from "./notation.js";
import { createPlayer } from "./player.js";
import { PRESETS } from "./presets.js";

/** @typedef {import("./model.js").Model} Model */

/**
 * @param {Model} model
 * @returns {HTMLElement} The presets, and the buttons that change the degree.
 */
export function createToolbar(model) {
  const presets = PRESETS.map((preset) => button("preset", preset.name, () => model.load(preset)));
  const add = button("", "Add point", () => model.addPoint());
  const remove = button("", "Remove point", () => model.removePoint());
  const degree = html("span", "degree");
  model.watch(() => {
    presets.forEach((element, i) => {
      element.setAttribute("aria-pressed", String(PRESETS[i] === model.preset));
    });
    // Unlike `disabled`, this leaves the keyboard's focus on the button.
    add.setAttribute("aria-disabled", String(model.degree === MAX_DEGREE));
    remove.setAttribute("aria-disabled", String(model.degree === 1));
    setText(degree, `Degree ${model.degree}`);
  });
  return html("div", "toolbar", [
    html("div", "group", presets, { role: "group", "aria-label": "Curves to start from" }),
    html("div", "group", [degree, add, remove]),
  ]);
}

/**
 * @param {Model} model
 * @returns {HTMLElement}
 */
export function createCaption(model) {
  const caption = html("p", "caption");
  model.watch(() => {
    setText(caption, model.preset?.caption ?? "Choose any point to see how it is made.");
  });
  return caption;
}

/**
 * @param {Model} model
 * @param {HTMLElement} section
 * @returns {HTMLElement} The sliders for t and for the current control point's weight.
 */
export function createSliders(model, section) {
  const t = slider({ min: 0, max: 1, step: 0.001, "aria-label": "t" }, (value) => model.scrub(value));
  // Only the ratios of weights count, so this slider holds the logarithm.
  const weight = slider({ min: -3, max: 3, step: 0.1 }, (value) => model.setWeight(2 ** value));
  const [tText, weightText] = [html("span", "value"), html("span", "value")];
  const reset = button("", "Reset", () => model.setWeight(1));
  reset.setAttribute("aria-label", "Reset the weight to 1");

  model.watch(() => {
    const value = model.controls[model.current].weight;
    t.valueAsNumber = model.t;
    setText(tText, `t = ${decimal(model.t)}`);
    weight.valueAsNumber = Math.log2(value);
    weight.setAttribute("aria-label", `Weight of control point ${model.current}`);
    weight.setAttribute("aria-valuetext", decimal(value));
    const name = symbol("w", { level: 0, index: model.current });
    weightText.replaceChildren(html("span", "wide", ["weight "]), name, ` = ${decimal(value)}`);
  });
  const player = createPlayer(model, section);
  return html("div", "sliders", [tText, t, player, weightText, weight, reset]);
}

/**
 * @param {import("./dom.js").Attributes} attributes
 * @param {(value: number) => void} action
 * @returns {HTMLInputElement}
 */
function slider(attributes, action) {
  const input = html("input", "", [], { type: "range", ...attributes });
  input.addEventListener("input", () => action(input.valueAsNumber));
  return input;
}
